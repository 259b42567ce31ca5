using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <param name="Usable">How many values are neither missing nor spikes.</param>
/// <param name="IsStill">All bits are set where those values are all the same.</param>
internal readonly record struct SeriesSummary(Vector<float> Usable, Vector<int> IsStill);

/// <summary>
/// Takes the slow trend and the spikes out of one series in each vector lane. The trend is a blend of lines, each
/// fitted to the values that exist within one step of its knot, so gaps do not bend it. It holds scratch: one a thread.
/// </summary>
internal sealed class SeriesScreen
{
    /// <summary>Larger magnitudes are the fill values of some formats.</summary>
    public const float Greatest = 1e30f;

    /// <summary>Fewer values than this tell no spike from the rest, and no trend from a wave.</summary>
    private const int FewestValues = 32;

    /// <summary>Seven standard deviations of a normal variable, over its mean magnitude.</summary>
    private const float SpikeRatio = 7 * 1.2533f;

    /// <summary>A spike hides those much smaller than itself, which the next round then finds.</summary>
    private const int MostRounds = 24;

    private readonly int[] knots;
    private readonly float step;
    private readonly Moments[] segments;

    /// <param name="length">Of the series.</param>
    /// <param name="trendStep">About how many values lie between the trend's knots.</param>
    public SeriesScreen(int length, double trendStep)
    {
        int count = Math.Max(1, (int)Math.Round(length / Math.Max(trendStep, FewestValues)));
        knots = [.. Enumerable.Range(0, count + 1).Select(knot => (int)((long)knot * length / count))];
        step = (float)count / length;
        segments = new Moments[count];
    }

    /// <summary>Writes the series less their trends. Whatever is unusable becomes NaN in both.</summary>
    public SeriesSummary Apply(Span<Vector<float>> series, Span<Vector<float>> residuals)
    {
        for (int round = 1; ; round++)
        {
            (Vector<float> low, Vector<float> high) = Accumulate(series);
            (Vector<float> total, Vector<float> peak) = SubtractTrend(series, residuals);
            Vector<float> usable = default;
            foreach (Moments segment in segments)
            {
                usable += segment.Count;
            }

            // The second term keeps rounding errors from counting as spikes in a series that is all trend.
            Vector<float> limit = Vector.ConditionalSelect(
                Vector.GreaterThanOrEqual(usable, new Vector<float>(FewestValues)),
                SpikeRatio * total / usable + 1e-4f * Vector.Max(Vector.Abs(low), Vector.Abs(high)),
                new Vector<float>(float.PositiveInfinity)
            );
            if (round == MostRounds || !Vector.GreaterThanAny(peak, limit))
            {
                return new(
                    usable,
                    Vector.Equals(low, high) & Vector.GreaterThanOrEqual(usable, new Vector<float>(FewestValues))
                );
            }

            // A large spike drags the trend away from its neighbours, so only the largest go in one round.
            MarkSpikes(series, residuals, Vector.Max(limit, peak / 3));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void MarkSpikes(Span<Vector<float>> series, Span<Vector<float>> residuals, Vector<float> limit)
    {
        for (int t = 0; t < series.Length; t++)
        {
            series[t] |= Vector.AsVectorSingle(Vector.GreaterThan(Vector.Abs(residuals[t]), limit));
        }
    }

    /// <summary>Sums each segment, sets what is missing to NaN, and returns the range of the rest.</summary>
    [MethodImpl(Simd.Hot)]
    private (Vector<float> Low, Vector<float> High) Accumulate(Span<Vector<float>> series)
    {
        Vector<float> greatest = new(Greatest),
            low = greatest,
            high = -greatest,
            increment = new(step);
        for (int segment = 0; segment < segments.Length; segment++)
        {
            Vector<float> u = default,
                count = default,
                sumU = default,
                sumUU = default,
                sumX = default,
                sumUX = default;
            foreach (ref Vector<float> value in series[knots[segment]..knots[segment + 1]])
            {
                Vector<float> present = Vector.AsVectorSingle(Vector.LessThan(Vector.Abs(value), greatest)),
                    x = value & present,
                    at = u & present;
                value = x | ~present;
                low = Vector.MinNative(low, x | Vector.AndNot(greatest, present));
                high = Vector.MaxNative(high, x | Vector.AndNot(-greatest, present));
                count += Vector<float>.One & present;
                sumU += at;
                sumUU += at * at;
                sumX += x;
                sumUX += at * x;
                u += increment;
            }

            segments[segment] = new(count, sumU, sumUU, sumX, sumUX);
        }

        return (low, high);
    }

    [MethodImpl(Simd.Hot)]
    private Magnitudes SubtractTrend(Span<Vector<float>> series, Span<Vector<float>> residuals)
    {
        Magnitudes sizes = default;
        (Vector<float> level, Vector<float> slope) = LineAt(0);
        for (int segment = 0; segment < segments.Length; segment++)
        {
            // (1 − u/w)(level + slope u) + (u/w)(next + nextSlope (u − w)), as a polynomial in u.
            (Vector<float> next, Vector<float> nextSlope) = LineAt(segment + 1);
            float w = Span(segment);
            Vector<float> linear = slope - nextSlope + (next - level) / w,
                quadratic = (nextSlope - slope) / w;
            Range times = knots[segment]..knots[segment + 1];
            Subtract(level, linear, quadratic, series[times], residuals[times], ref sizes);
            (level, slope) = (next, nextSlope);
        }

        return sizes;
    }

    /// <summary>On its own, since a loop in a method with calls keeps its vectors on the stack.</summary>
    [MethodImpl(Simd.Hot)]
    private void Subtract(
        Vector<float> level,
        Vector<float> linear,
        Vector<float> quadratic,
        Span<Vector<float>> series,
        Span<Vector<float>> residuals,
        ref Magnitudes sizes
    )
    {
        Vector<float> total = sizes.Total,
            peak = sizes.Peak,
            increment = new(step),
            u = default;
        for (int t = 0; t < series.Length; t++, u += increment)
        {
            Vector<float> residual = series[t] - level - u * (linear + u * quadratic),
                size = Vector.AndNot(Vector.Abs(residual), Vector.IsNaN(residual));
            residuals[t] = residual;
            total += size;
            peak = Vector.MaxNative(peak, size);
        }

        sizes = new(total, peak);
    }

    private float Span(int segment) => (knots[segment + 1] - knots[segment]) * step;

    /// <summary>The least-squares line through the segments on both sides of a knot, with u = 0 at the knot.</summary>
    [MethodImpl(Simd.Hot)]
    private (Vector<float> Level, Vector<float> Slope) LineAt(int knot)
    {
        Moments after = knot < segments.Length ? segments[knot] : default,
            before = knot > 0 ? segments[knot - 1] : default;
        float shift = knot > 0 ? Span(knot - 1) : 0;
        Vector<float> count = Vector.Max(before.Count + after.Count, Vector<float>.One),
            meanU = (after.U + before.U - shift * before.Count) / count,
            meanUU = (after.UU + before.UU - 2 * shift * before.U + shift * shift * before.Count) / count,
            meanX = (after.X + before.X) / count,
            meanUX = (after.UX + before.UX - shift * before.X) / count;

        // The small term gives a lone value no slope.
        Vector<float> slope = (meanUX - meanU * meanX) / (meanUU - meanU * meanU + new Vector<float>(1e-5f));
        return (meanX - slope * meanU, slope);
    }

    /// <summary>The sum and the greatest of the residuals' magnitudes.</summary>
    private readonly record struct Magnitudes(Vector<float> Total, Vector<float> Peak);

    /// <summary>Sums over the values x of a segment, at times u that run from 0 to about 1.</summary>
    private readonly record struct Moments(
        Vector<float> Count,
        Vector<float> U,
        Vector<float> UU,
        Vector<float> X,
        Vector<float> UX
    );
}
