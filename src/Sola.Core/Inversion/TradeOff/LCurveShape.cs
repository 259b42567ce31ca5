using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// The ends and the corner of an L-curve, found from ratios alone, so that no unit matters. As μ falls the misfit drops
/// ever faster and then levels off: the corner is where its rate, d log misfit / d log μ, is down to half of its peak.
/// The point of greatest curvature would not do: on most SOLA curves that is an end, where the points pile up.
/// </summary>
internal static class LCurveShape
{
    /// <summary>A curve has ended once it is within this share of its limit.</summary>
    private const double Settled = 0.005;

    /// <summary>A rate that rises again from under this share of its peak has passed a first corner.</summary>
    private const double Dip = 0.75;

    /// <summary>
    /// For points in order of rising μ: the first and last between which misfit and noise both still change.
    /// </summary>
    public static (int First, int Last) Span(CurvePoint[] curve)
    {
        double[] costs = LogCosts(curve),
            noises = [.. LogVariances(curve).Select(value => value / 2)];
        double Margin(double[] values) => Settled * Math.Min(1, Math.Abs(values[^1] - values[0]));
        int last = Array.FindLastIndex(costs, cost => Math.Abs(cost - costs[^1]) > Margin(costs)) + 1;
        int first =
            Math.Max(
                Array.FindIndex(costs, cost => Math.Abs(cost - costs[0]) > Margin(costs)),
                Array.FindIndex(noises, noise => Math.Abs(noise - noises[0]) > Margin(noises))
            ) - 1;
        return first >= 0 && last - first >= 2 ? (first, last) : (0, curve.Length - 1);
    }

    /// <summary>Where the corner is, on an axis that rises with the points as log μ does.</summary>
    public static double Corner(double[] axis, CurvePoint[] curve)
    {
        (int first, int last) = Span(curve);
        Range span = first..(last + 1);

        // Where the target can be matched exactly the misfit never levels off, but the noise does.
        return Knee(axis[span], LogCosts(curve[span]))
            ?? Knee(axis[span], LogVariances(curve[span]))
            ?? (axis[first] + axis[last]) / 2;
    }

    /// <summary>The nearest to the corner of some points that were solved, in any order.</summary>
    public static Estimate Corner(Estimate[] points) =>
        Sorted(points) is ({ Length: > 0 } axis, var curve)
            ? Nearest(points, Math.Exp(Corner(axis, curve)))
            : points[0];

    /// <summary>Whether some points show the whole turn: the misfit's rate rises to a peak, and then falls.</summary>
    public static bool HasCorner(Estimate[] points)
    {
        (double[] axis, CurvePoint[] curve) = Sorted(points);
        double[] costs = LogCosts(curve);
        double Rate(int i) => (costs[i] - costs[i - 1]) / (axis[i] - axis[i - 1]);
        return axis.Length > 3 && Rate(axis.Length - 1) < Rate(axis.Length - 2) && Knee(axis, costs) is not null;
    }

    public static Estimate Nearest(Estimate[] points, double mu) =>
        points.MinBy(point => Math.Abs(Math.Log(point.Mu / mu)))!;

    /// <summary>In order of rising log μ.</summary>
    private static (double[] Axis, CurvePoint[] Curve) Sorted(Estimate[] points)
    {
        Estimate[] sorted =
        [
            .. points.Where(point => point.Mu > 0).DistinctBy(point => point.Mu).OrderBy(point => point.Mu),
        ];
        static CurvePoint OnCurve(Estimate point) =>
            new(point.Misfit + (point.Settings.CrossTalkWeight - 1) * point.CrossTalk, point.Noise * point.Noise);
        return ([.. sorted.Select(point => Math.Log(point.Mu))], [.. sorted.Select(OnCurve)]);
    }

    private static double[] LogCosts(CurvePoint[] curve) =>
        [.. curve.Select(point => Math.Log(Math.Max(point.Cost, double.Epsilon)))];

    private static double[] LogVariances(CurvePoint[] curve) =>
        [.. curve.Select(point => Math.Log(Math.Max(point.Variance, double.Epsilon)))];

    private static double? Knee(double[] axis, double[] values)
    {
        double peak = 0,
            before = 0,
            beforeAt = 0;
        for (int i = axis.Length - 1; i > 0; i--)
        {
            double rate = Math.Abs(values[i] - values[i - 1]) / (axis[i] - axis[i - 1]),
                at = (axis[i] + axis[i - 1]) / 2;
            if (rate < peak / 2)
            {
                return double.Lerp(beforeAt, at, (before - peak / 2) / (before - rate));
            }

            if (rate > before && before < Dip * peak)
            {
                return beforeAt;
            }

            (peak, before, beforeAt) = (Math.Max(peak, rate), rate, at);
        }

        return null;
    }
}
