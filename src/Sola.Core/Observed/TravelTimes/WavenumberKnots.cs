using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Evenly spaced wavenumbers, with a cubic between them. An aperture is smooth in k, so a few hundred of them stand for
/// the many thousand lengths that a large cube's wave vectors have.
/// </summary>
internal sealed class WavenumberKnots
{
    /// <summary>Radians of the widest ring's Bessel function between knots. The cubic then errs by 1e-5.</summary>
    private const double Turn = 0.15;

    private readonly int[] firstKnots;
    private readonly Vector4[] weights;

    /// <param name="lengths">Rising, in rad/Mm.</param>
    /// <param name="radius">Of the widest ring, in Mm.</param>
    [MethodImpl(Simd.Hot)]
    public WavenumberKnots(double[] lengths, double radius)
    {
        double step = Turn / radius,
            lowest = lengths.FirstOrDefault();
        (firstKnots, weights) = (new int[lengths.Length], new Vector4[lengths.Length]);
        for (int i = 0; i < lengths.Length; i++)
        {
            double place = (lengths[i] - lowest) / step;
            float x = (float)(1 + place - (firstKnots[i] = (int)place));
            weights[i] = new(
                (1 - x) * (2 - x) * (3 - x) / 6,
                x * (2 - x) * (3 - x) / 2,
                x * (x - 1) * (3 - x) / 2,
                x * (x - 1) * (x - 2) / 6
            );
        }

        Values = [.. Enumerable.Range(-1, firstKnots.LastOrDefault() + 4).Select(knot => lowest + knot * step)];
    }

    /// <summary>In rad/Mm.</summary>
    public double[] Values { get; }

    /// <summary>
    /// The knots that some consecutive lengths need. The other methods count from the first of those.
    /// </summary>
    public (int First, int Count) Under(int firstLength, int count) =>
        count == 0
            ? (0, 0)
            : (firstKnots[firstLength], firstKnots[firstLength + count - 1] + 4 - firstKnots[firstLength]);

    /// <summary>Fills in, from one length on, the cubic through some values times a factor for each length.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Interpolate(ReadOnlySpan<double> atKnots, int firstLength, float[] factors, float[] atLengths)
    {
        (int first, int count) = Under(firstLength, factors.Length);
        float* values = stackalloc float[count];
        for (int knot = 0; knot < count; knot++)
        {
            values[knot] = (float)atKnots[knot];
        }

        ReadOnlySpan<int> knots = firstKnots.AsSpan(firstLength, factors.Length);
        ReadOnlySpan<Vector4> cubics = weights.AsSpan(firstLength, factors.Length);
        Span<float> results = atLengths.AsSpan(firstLength, factors.Length);
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = factors[i] * Vector4.Dot(cubics[i], Vector4.Load(values + knots[i] - first));
        }
    }

    /// <summary>Moves a power, times the square of a gain, from the lengths to the knots.</summary>
    /// <param name="bound">
    /// False keeps the sum of its product with a cubic. True bounds that with a cubic's square.
    /// </param>
    [MethodImpl(Simd.Hot)]
    public double[] Spread(double[] power, int firstLength, float[] gains, bool bound)
    {
        (int first, int count) = Under(firstLength, gains.Length);
        var sums = new double[count];
        for (int i = 0; i < gains.Length; )
        {
            (int knot, Vector4 sum) = (firstKnots[firstLength + i], default);
            for (; i < gains.Length && firstKnots[firstLength + i] == knot; i++)
            {
                Vector4 cubic = weights[firstLength + i];
                sum += (float)(power[firstLength + i] * gains[i] * gains[i]) * (bound ? Vector4.Abs(cubic) : cubic);
            }

            for (int j = 0; j < 4; j++)
            {
                sums[knot - first + j] += sum[j];
            }
        }

        return sums;
    }
}
