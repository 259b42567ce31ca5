using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// Noise against misfit on logarithmic axes, one chart for each unit, with every curve's corner ringed.
/// </summary>
internal static class LCurvePicture
{
    public static void Add(Figure figure, IReadOnlyList<LCurvePoint> points, PlotRequest request)
    {
        List<LCurvePoint>[] curves = Split(points);
        LCurvePoint[] firsts = [.. curves.Select(curve => curve[0])];
        var named = request.AtMost(
            24,
            curves.Zip(request.Name("L-curves", Captions.Of(firsts, byMu: false))),
            "L-curves",
            Picture.PlotFewer
        );
        foreach (var alike in named.GroupBy(entry => entry.First[0].Unit))
        {
            Curve[] drawn =
            [
                .. alike.Select(
                    (entry, series) =>
                        ToCurve(entry.First, entry.Second) with
                        {
                            Series = series,
                            Broad = Captions.IsReference(entry.First[0], firsts),
                        }
                ),
            ];
            double[] mu = [.. alike.SelectMany(entry => entry.First).Select(point => point.Mu)];
            string noise =
                alike.Key == ""
                && alike.Select(entry => Symbol(entry.First[0].Quantity)).Distinct().ToArray() is [string only]
                    ? $"noise in {only}"
                    : "noise";
            string misfit = string.Join(
                " or ",
                alike.Select(entry => entry.First[0].Target.Shape == TargetShape.Point ? "spread" : "misfit").Distinct()
            );
            Panel chart = new(
                Join(": ", "Trade-off", Captions.CommonTarget(alike.Select(entry => entry.First[0]))),
                Axis.Around(new($"relative {misfit}"), drawn.SelectMany(curve => curve.X)) with
                {
                    Logarithmic = true,
                },
                Axis.Around(new(noise, alike.Key), drawn.SelectMany(curve => curve.Y)) with
                {
                    Logarithmic = true,
                }
            );
            string note =
                $"μ from {Number(mu.Min())} (top) to {Number(mu.Max())}"
                + (drawn.Any(curve => curve.Ringed is not null) ? "; a ring marks the corner" : "");
            figure.Charts.Add([chart with { Curves = drawn, Note = note, Width = 460, Height = 340 }]);
        }
    }

    /// <summary>
    /// Points of one problem make one curve, in whatever order they come; a μ that comes again starts another.
    /// </summary>
    private static List<LCurvePoint>[] Split(IReadOnlyList<LCurvePoint> points) =>
        [
            .. points
                .GroupBy(point =>
                    (
                        point.Quantity,
                        point.Depth,
                        point.Target.Fwhm,
                        point.Target.DepthFwhm,
                        point.Target.Shape,
                        point.Settings,
                        point.Estimate.KernelSource,
                        point.Estimate.NoiseSource,
                        point.Kernels,
                        point.Covariance
                    )
                )
                .SelectMany(problem =>
                    problem
                        .GroupBy(point => point.Mu)
                        .SelectMany(repeats => repeats.Index())
                        .GroupBy(entry => entry.Index, entry => entry.Item)
                )
                .Select(curve => curve.OrderBy(point => point.Mu).ToList()),
        ];

    private static Curve ToCurve(List<LCurvePoint> points, string label)
    {
        // Zero has no place on these axes.
        List<LCurvePoint> shown = points.FindAll(point => point is { RelativeMisfit: > 0, Noise: > 0 });
        int corner = shown.FindIndex(point => point.IsCorner);
        return new(
            corner < 0 ? label : $"{label} (corner μ = {Number(shown[corner].Mu, 2)})",
            [.. shown.Select(point => Math.Log10(point.RelativeMisfit))],
            [.. shown.Select(point => Math.Log10(point.Noise))]
        )
        {
            Markers = true,
            Ringed = corner < 0 ? null : corner,
        };
    }
}
