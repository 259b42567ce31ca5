using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// Each measurement's covariance with itself as a map above its cuts, or σ alone where the box is one pixel.
/// </summary>
internal static class NoisePicture
{
    public static void Add(Figure figure, IReadOnlyList<NoiseCovariance> sets, PlotRequest request)
    {
        var named = sets.Zip(request.Name("noise covariances", [.. sets.Select(_ => "")]), (set, label) =>
                (Set: set, Label: label)
            )
            .ToLookup(entry => entry.Set.Box.Area > 1);
        Panel[][] stacks =
        [
            .. request
                .AtMost(
                    12,
                    from entry in named[true]
                    from a in request.Measurements(entry.Set.Measurements)
                    select (entry.Set, entry.Label, a),
                    "measurements' noise",
                    Picture.ChooseMeasurements
                )
                .Select(entry => Stack(entry.Set, entry.Label, entry.a, request)),
        ];
        figure.Add(
            stacks is [Panel[] only] ? only.Select(panel => new[] { panel with { Height = only[0].Height } }) : stacks
        );
        figure.Charts.AddRange(
            named[false]
                .GroupBy(entry => entry.Set.MeasurementUnit)
                .Select(alike =>
                    Picture.ByMeasurement(
                        "Noise",
                        new("σ", alike.Key ?? ""),
                        alike.Select(entry =>
                            (
                                entry.Label,
                                request.Measurements(entry.Set.Measurements),
                                (Func<int, double>)(a => Math.Sqrt(entry.Set.Values[a, a, 0, 0]))
                            )
                        )
                    )
                )
        );
    }

    private static Panel[] Stack(NoiseCovariance noise, string label, int a, PlotRequest request)
    {
        Field field = Picture.Plane(noise.Values.Slice(a).Slice(a), noise.Box, noise.PixelSize!.Value);
        Measure covariance = new("covariance", Power(noise.MeasurementUnit, "²"));
        int y = field.Y.Nearest(0),
            x = field.X.Nearest(0);
        Panel map = Panel.Map(
            Join(", ", label, noise.Measurements[a]),
            field,
            request.Colours(covariance, field.Peak),
            Window.Across(field, field.Reach(0.005 * field.Peak))
        );
        Curve[] cuts =
        [
            new("along x", field.X.Centres, field.Row(y)) { Series = 0 },
            new("along y", field.Y.Centres, field.Column(x)),
        ];
        Axis offset = new(new("offset", "Mm"), Math.Min(map.X.Start, map.Y.Start), Math.Max(map.X.End, map.Y.End));
        return
        [
            map with
            {
                Note = $"σ = {Amount(Math.Sqrt(field[y, x]), noise.MeasurementUnit ?? "")}",
            },
            Panel.Chart("Cuts through zero offset", offset, covariance, cuts) with
            {
                Legend = LegendPlace.UpperRight,
                Height = 150,
            },
        ];
    }
}
