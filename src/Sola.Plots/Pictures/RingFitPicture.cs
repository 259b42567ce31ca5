using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// A row for each tile: its fitted ux and uy against the depth that each mode senses, ridge by ridge.
/// </summary>
internal static class RingFitPicture
{
    public static void Add(Figure figure, IReadOnlyList<RingFit> fits, PlotRequest request)
    {
        IReadOnlyList<string> labels = request.Name(
            "tiles",
            [.. fits.Select(fit => fit.Table.Place?.ToString() ?? Path.GetFileName(fit.Source))]
        );
        foreach ((RingFit fit, string label) in request.AtMost(6, fits.Zip(labels), "tiles", Picture.PlotFewer))
        {
            int[] quantities = request.Quantities(fit.Kernel.Quantities);
            figure.Charts.Add([
                .. quantities.Select(quantity =>
                    Velocities(fit, quantity, label, request) with
                    {
                        Legend = quantity == quantities[^1] ? LegendPlace.Beside : LegendPlace.None,
                    }
                ),
            ]);
        }
    }

    private static Panel Velocities(RingFit fit, int quantity, string label, PlotRequest request)
    {
        Layers layers = fit.Kernel.Layers;
        var points = fit
            .Modes.Where(mode => mode.Status == RingModeStatus.Used)
            .Zip(fit.Profiles, (mode, kernel) =>
                (
                    mode.Ridge,
                    Depth: -kernel.Select((share, z) => share * layers.Thickness[z] * layers.Heights[z]).Sum(),
                    Velocity: quantity == 0 ? mode.Ux : mode.Uy,
                    Error: quantity == 0 ? mode.UxError : mode.UyError
                )
            )
            .ToArray();
        Curve[] ridges =
        [
            .. points
                .GroupBy(point => point.Ridge)
                .Select(
                    (ridge, series) =>
                        new Curve(
                            ridge.Key,
                            [.. ridge.Select(point => point.Depth)],
                            [.. ridge.Select(point => point.Velocity)]
                        )
                        {
                            Series = series,
                            Markers = true,
                            Joined = false,
                            Errors = [.. ridge.Select(point => point.Error)],
                        }
                ),
        ];

        // The worst fits would squeeze the rest into a line, so they may run off the panel.
        string name = quantity == 0 ? "ux" : "uy";
        Axis velocities = Axis.Around(
            new(name, "m/s"),
            points
                .OrderBy(point => point.Error)
                .Take((int)Math.Ceiling(0.9 * points.Length))
                .SelectMany(point => new[] { point.Velocity - point.Error, point.Velocity + point.Error })
        );
        return new(
            Join(", ", name, label),
            Axis.Around(new("mean depth of the mode's kernel", "Mm"), points.Select(point => point.Depth)),
            velocities.Within(request.ColourLimit ?? double.PositiveInfinity)
        )
        {
            Note = InvariantText.Of($"{fit.UsedCount} of {fit.Modes.Count} fits; bars: ±1 σ"),
            Curves = ridges,
            Width = 380,
            Height = 260,
        };
    }
}
