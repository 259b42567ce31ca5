using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Fits one autoregressive model to many series with gaps, by Burg's method, which is always stable.</summary>
internal static class Autoregression
{
    /// <summary>
    /// White noise of this share of the series' amplitude is added, which bounds the range of the model's spectrum
    /// and so lets single precision solve with it.
    /// </summary>
    private const double Dither = 0.01;

    /// <summary>An order is fitted only from this many runs of values that are long enough for it.</summary>
    private const int FewestRuns = 500;

    /// <summary>
    /// The filter a, with a[0] = 1, for which Σ a[k] x[t − k] is white. It is shorter where gaps leave no long runs.
    /// </summary>
    /// <param name="series">Of zero mean, with NaN in the gaps. Each counts alike, whatever its amplitude.</param>
    public static double[] Fit(IEnumerable<float[]> series, int order)
    {
        Random random = new(1);
        double[][] forward = [.. series.Select(values => Normalised(values, random))],
            backward = [.. forward.Select(values => values.ToArray())];
        double[] filter = [1];
        for (int lag = 1; lag <= order && Reflection(forward, backward, lag) is double reflection; lag++)
        {
            double[] shorter = [.. filter, 0];
            filter = [.. shorter.Select((value, k) => value + reflection * shorter[^(k + 1)])];
            foreach ((double[] ahead, double[] behind) in forward.Zip(backward))
            {
                Advance(ahead, behind, lag, reflection);
            }
        }

        return filter;
    }

    private static double[] Normalised(float[] values, Random random)
    {
        (double squares, int count) = (0, 0);
        foreach (float value in values)
        {
            (squares, count) = float.IsNaN(value) ? (squares, count) : (squares + (double)value * value, count + 1);
        }

        double scale = Math.Sqrt(count / squares);
        return Array.ConvertAll(values, value => value * scale + Dither * Math.Sqrt(12) * (random.NextDouble() - 0.5));
    }

    /// <summary>An error is NaN wherever its run of values meets a gap.</summary>
    [MethodImpl(Simd.Hot)]
    private static double? Reflection(double[][] forward, double[][] backward, int lag)
    {
        (double products, double squares, long runs) = (0, 0, 0);
        for (int i = 0; i < forward.Length; i++)
        {
            (double[] ahead, double[] behind) = (forward[i], backward[i]);
            for (int t = lag; t < ahead.Length; t++)
            {
                (double f, double b) = (ahead[t], behind[t - lag]);
                if (double.IsFinite(f + b))
                {
                    (products, squares, runs) = (products + f * b, squares + f * f + b * b, runs + 1);
                }
            }
        }

        return runs < FewestRuns ? null : -2 * products / squares;
    }

    [MethodImpl(Simd.Hot)]
    private static void Advance(double[] ahead, double[] behind, int lag, double reflection)
    {
        for (int t = lag; t < ahead.Length; t++)
        {
            (double f, double b) = (ahead[t], behind[t - lag]);
            (ahead[t], behind[t - lag]) = (f + reflection * b, b + reflection * f);
        }
    }
}
