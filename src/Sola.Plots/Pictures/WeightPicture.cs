using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// A map of weights for each inversion and measurement on one colour scale, and for one measurement their cuts.
/// </summary>
internal static class WeightPicture
{
    public static void Add(Figure figure, IReadOnlyList<InversionResult> inversions, PlotRequest request)
    {
        var named = inversions
            .Zip(request.Name("inversions", Captions.Of(inversions)), (inversion, label) =>
                (Inversion: inversion, Label: label)
            )
            .ToLookup(entry => entry.Inversion.GridSize > 1);
        Tile[] tiles =
        [
            .. request
                .AtMost(
                    24,
                    from entry in named[true]
                    from a in request.Measurements(entry.Inversion.Measurements)
                    select (entry.Inversion, entry.Label, a),
                    "maps of weights",
                    Picture.ChooseMeasurements
                )
                .Select(entry => Read(entry.Inversion, entry.Label, entry.a, request)),
        ];
        foreach (IGrouping<Measure, Tile> alike in tiles.GroupBy(tile => MeasureOf(tile.Inversion)))
        {
            ColourScale colours = request.Colours(alike.Key, alike.Max(tile => tile.Weights.Peak));
            double reach = alike.Max(tile =>
                Math.Min(tile.Weights.Reach(0.02 * colours.Axis.End), Extent(tile.Inversion))
            );
            figure.Add(
                alike.Select(tile =>
                    new[]
                    {
                        Panel.Map(
                            inversions.Count > 1 ? tile.Label : tile.Measurement,
                            tile.Weights,
                            colours,
                            Math.Min(reach, Extent(tile.Inversion))
                        ) with
                        {
                            Note = inversions.Count > 1 ? tile.Measurement : tile.Label,
                            MoreNotes = ReferenceEquals(tile, alike.First(other => other.Inversion == tile.Inversion))
                                ? MapNotes.Figures(tile.Inversion)
                                : [],
                        },
                    }
                )
            );
            if (alike.DistinctBy(tile => tile.Measurement).Count() == 1)
            {
                Curve[] cuts =
                [
                    .. alike.Select(
                        (tile, series) =>
                            Cut(tile) with
                            {
                                Series = series,
                                Broad = Captions.IsReference(tile.Inversion, inversions),
                            }
                    ),
                ];
                Axis x = Axis.Across("x", alike.MaxBy(tile => tile.Weights.X.Edges[^1])!.Weights.X, reach);
                Panel chart = Panel.Chart("y = 0", x, alike.Key, cuts) with
                {
                    Height = 220,
                    Legend = cuts.Length > 1 ? LegendPlace.Beside : LegendPlace.None,
                };
                figure.Charts.Add([
                    request.ColourLimit is double limit ? chart with { Y = chart.Y.Within(limit) } : chart,
                ]);
            }
        }

        figure.Charts.AddRange(
            request
                .AtMost(24, named[false], "inversions", Picture.PlotFewer)
                .GroupBy(entry => MeasureOf(entry.Inversion))
                .Select(alike =>
                    Picture.ByMeasurement(
                        "Weights",
                        alike.Key,
                        alike.Select(entry =>
                            (
                                entry.Label,
                                request.Measurements(entry.Inversion.Measurements),
                                (Func<int, double>)(a => entry.Inversion.Weights[a, 0, 0])
                            )
                        )
                    )
                )
        );
    }

    private static Tile Read(InversionResult inversion, string label, int a, PlotRequest request)
    {
        request.Context.Cancellation.ThrowIfCancellationRequested();
        return new(
            inversion,
            label,
            inversion.Measurements[a],
            Picture.Plane(
                inversion.Weights.Slice(a),
                Box.Centred(inversion.GridSize, inversion.GridSize),
                inversion.PixelSize
            )
        );
    }

    private static Measure MeasureOf(InversionResult inversion) =>
        new(
            "weight",
            inversion.Unit == inversion.MeasurementUnit
                ? ""
                : Join(" ", Power(inversion.Unit, ""), Power(inversion.MeasurementUnit ?? Picture.DataUnit, "⁻¹"))
        );

    /// <summary>Real-space weights end at their last shift.</summary>
    private static double Extent(InversionResult inversion) =>
        (inversion.Settings.Shifts + 0.5) * inversion.PixelSize ?? double.PositiveInfinity;

    private static Curve Cut(Tile tile)
    {
        Field field = tile.Weights;
        int[] inside =
        [
            .. Enumerable.Range(0, field.X.Count).Where(x => Math.Abs(field.X.Centres[x]) < Extent(tile.Inversion)),
        ];
        int y = field.Y.Nearest(0);
        return new(tile.Label, [.. inside.Select(x => field.X.Centres[x])], [.. inside.Select(x => field[y, x])]);
    }

    private sealed record Tile(InversionResult Inversion, string Label, string Measurement, Field Weights);
}
