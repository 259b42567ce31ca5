using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>
/// Finds where a cube's gain changes in time. Loud frames would outweigh the rest, and leave the noise of a shorter
/// cube. The gain is a staircase with only the steps that chance cannot explain, so an even cube is left as it is.
/// </summary>
internal static class FrameGains
{
    /// <summary>In s: how long the waves' strength in a few rows stays alike.</summary>
    private const double Memory = 300;

    /// <summary>A step stands if it is this many standard deviations high.</summary>
    private const double Certain = 6;

    /// <summary>In octaves from a frame's mean: no spike or still pixel counts as further off.</summary>
    private const float Farthest = 2;

    private const int Rounds = 3;

    /// <summary>What brings each frame to the usual gain. NaN for a blank one.</summary>
    /// <param name="sample">[frame, pixel]: a few rows of each frame.</param>
    public static float[] Factors(float[] sample, bool[] blank, double cadence, RunContext context)
    {
        int pixels = sample.Length / blank.Length;
        var levels = new double[blank.Length - 1];
        context.ForEach(
            "",
            levels.Length,
            () => new float[pixels],
            (t, logs) => levels[t] = blank[t] || blank[t + 1] ? double.NaN : Level(sample.AsSpan(t * pixels), logs)
        );
        int[] known = [.. Enumerable.Range(0, levels.Length).Where(t => !double.IsNaN(levels[t]))];
        double[] steps = Staircase(Array.ConvertAll(known, t => levels[t]), Math.Max(1, (int)(Memory / cadence)));
        double usual = steps.DefaultIfEmpty().Median();

        // A frame has a change before it and one after. Either is large if the neighbour alone is loud.
        var factors = new float[blank.Length];
        for (int t = 0, next = 0; t < factors.Length; t++)
        {
            next += next < known.Length && known[next] < t ? 1 : 0;
            double level = steps is [] ? 0 : steps[Math.Min(next, steps.Length - 1)];
            if (next > 0 && known[next - 1] == t - 1)
            {
                level = next < known.Length && known[next] == t ? Math.Min(level, steps[next - 1]) : steps[next - 1];
            }

            factors[t] = blank[t] ? float.NaN : (float)double.Exp2(usual - level);
        }

        return factors;
    }

    /// <summary>
    /// The mean log₂ of a change to the next frame, less that two pixels on. No offset or slow flow shows in it.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double Level(ReadOnlySpan<float> frames, float[] logs)
    {
        (int pixels, int count, float sum) = (logs.Length, 0, 0);
        for (int i = 2; i < pixels; i++)
        {
            float change = Math.Abs(frames[pixels + i] - frames[i] - (frames[pixels + i - 2] - frames[i - 2]));
            if (change is > 0 and < SeriesScreen.Greatest)
            {
                // The bits of a float are its logarithm, to within 0.09.
                sum += logs[count++] = BitConverter.SingleToInt32Bits(change) / (float)(1 << 23);
            }
        }

        float mean = sum / count;
        for (int round = 0; round < Rounds; round++)
        {
            float trimmed = 0;
            foreach (float log in logs.AsSpan(0, count))
            {
                trimmed += float.ClampNative(log - mean, -Farthest, Farthest);
            }

            mean += trimmed / count;
        }

        return 4 * count > pixels ? mean : double.NaN;
    }

    /// <summary>Joins neighbouring stretches of values, the most alike first, and gives each value its mean.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Staircase(double[] values, int memory)
    {
        // Half of the differences between two normal variables exceed 0.954 standard deviations.
        double scatter = values.Zip(values.Skip(memory), (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Median() / 0.954;
        double Variance(int count) => scatter * scatter / (1 + (count - 1.0) / memory);
        (double Mean, int Count)[] stretches = Array.ConvertAll(values, value => (value, 1));
        for (double limit = Certain / 32; limit < 1.2 * Certain; limit *= Math.Sqrt(2))
        {
            int kept = 0;
            for (int i = 0; i < stretches.Length; i++)
            {
                (double mean, int count) = stretches[i];
                while (
                    kept > 0
                    && stretches[kept - 1] is var (before, earlier)
                    && (
                        scatter == 0 || Math.Abs(mean - before) < limit * Math.Sqrt(Variance(count) + Variance(earlier))
                    )
                )
                {
                    (mean, count) = ((mean * count + before * earlier) / (count + earlier), count + earlier);
                    kept--;
                }

                stretches[kept++] = (mean, count);
            }

            stretches = stretches[..kept];
        }

        return [.. stretches.SelectMany(stretch => Enumerable.Repeat(stretch.Mean, stretch.Count))];
    }
}
