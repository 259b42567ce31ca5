using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>Each sensitivity kernel as a map above a slice in depth, or as a curve where it has no width.</summary>
internal static class KernelPicture
{
    // Kernels spike at the observation points; the full range would leave the rest white.
    private const double ColouredShare = 0.995;

    public static void Add(Figure figure, IReadOnlyList<KernelSet> sets, PlotRequest request)
    {
        IReadOnlyList<string> labels = request.Name("kernel sets", [.. sets.Select(_ => "")]);
        var shown = request.AtMost(
            12,
            from entry in sets.Index()
            let set = entry.Item
            from a in request.Measurements(set.Measurements)
            from quantity in request.Quantities(set.Quantities)
            select (
                Set: set,
                Title: Join(", ", labels[entry.Index], set.Measurements[a], Symbol(set.Quantities[quantity])),
                Volume: set.Values.Slice(a).Slice(quantity),
                Unit: Join(" ", set.MeasurementUnit ?? Picture.DataUnit, Power(set.Units[quantity], "⁻¹"))
            ),
            "kernels",
            "Choose with -Measurement and -Quantity."
        );
        List<(string Title, Cuts Cuts, ColourScale Map, ColourScale Slice)> wide = [];
        List<(string Unit, Curve Curve)> curves = [];
        foreach ((KernelSet set, string title, NumericArray volume, string unit) in shown)
        {
            request.Context.Cancellation.ThrowIfCancellationRequested();
            Cuts cuts = new(volume, set.Box, set.PixelSize, set.Layers, request.Depth);
            Measure density = new("K", Join(" ", unit, "Mm⁻³")),
                map = request.Depth is null ? new("∫K dz", Join(" ", unit, "Mm⁻²")) : density;
            if (cuts.HasWidth)
            {
                wide.Add(
                    (
                        title,
                        cuts,
                        request.Colours(map, cuts.Map.Quantile(ColouredShare)),
                        request.Colours(density, cuts.Slice.Quantile(ColouredShare))
                    )
                );
            }
            else
            {
                curves.Add((density.Unit, cuts.ProfileCurve(title) with { Series = curves.Count }));
            }
        }

        int quantities = request.Quantities(sets[0].Quantities).Length;
        Window window = Window.Union(wide.Select(entry => Window.Around(entry.Cuts, entry.Map, entry.Slice)));
        figure.Add(
            wide.Select(entry => entry.Cuts.Stack(entry.Title, "", entry.Map, entry.Slice, window)),
            quantities is 3 or 4 ? quantities : null
        );
        figure.Charts.AddRange(
            curves
                .GroupBy(entry => entry.Unit, entry => entry.Curve)
                .Select(alike =>
                    new[]
                    {
                        Panel.Profile("Sensitivity kernels", new("K", alike.Key), [.. alike]) with
                        {
                            Width = 360,
                            Height = 320,
                        },
                    }
                )
        );
    }
}
