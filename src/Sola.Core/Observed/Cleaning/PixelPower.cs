using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Cleaning;

/// <summary>
/// How strong the waves are in each pixel. A travel time is a product of two fields, so it shrinks with their power,
/// and a filter turns any edge of a weak patch into a false flow (Rajaguru et al. 2006).
/// </summary>
internal sealed class PixelPower
{
    /// <summary>
    /// In Hz: where the waves are strongest, and where there is only background, which falls as 1 / ν².
    /// </summary>
    public const double WavesFrom = 2.5e-3,
        WavesTo = 4.5e-3,
        QuietFrom = 1.3e-3,
        QuietTo = 1.8e-3;

    /// <summary>Waves with under this share of the usual power are too weak to measure.</summary>
    private const double Weakest = 1 / 16.0;

    /// <summary>So are those whose share of their pixel's power is under this much of the usual share.</summary>
    private const double LeastShare = 0.5;

    /// <summary>Frequencies go to two sums by turns, so many at a time. Those differ only by chance.</summary>
    private const int Turn = 3;

    private readonly int width,
        height;
    private readonly Band waves,
        quiet;

    /// <param name="step">Between the frequencies of the cube's transform, in Hz.</param>
    public PixelPower(DopplerCube cube, double step)
    {
        (width, height) = (cube.Width, cube.Height);
        int Index(double hertz) => (int)Math.Ceiling(Math.Min(hertz, 0.5 / cube.Cadence) / step);
        float[][] Halves() =>
            [new float[width * height + SeriesBlock.Lanes], new float[width * height + SeriesBlock.Lanes]];
        waves = new(Index(WavesFrom), Index(WavesTo), Halves());
        quiet = new(Index(QuietFrom), Index(QuietTo), Halves());
    }

    /// <summary>The number of frequencies that <see cref="Add"/> needs.</summary>
    public int End => waves.End;

    /// <summary>Takes a block's transform, [frequency, lane]. Threads may add different blocks at once.</summary>
    public void Add(SeriesBlock block, ReadOnlySpan<float> re, ReadOnlySpan<float> im)
    {
        waves.Add(block.FirstPixel, re, im);
        quiet.Add(block.FirstPixel, re, im);
    }

    /// <summary>
    /// What brings each pixel's waves to the usual strength: 1 throughout an even cube, and 0 where the pixel has too
    /// few values or too weak waves.
    /// </summary>
    public float[] Factors(CubeCoverage coverage, RunContext context)
    {
        bool[] live = Array.ConvertAll(coverage.PixelShare, share => share >= CubeCoverage.LeastShare);
        Logs total = waves.Logs(live),
            low = quiet.Logs(live);

        // Where only the waves are damped, the background takes more of the power. A short cube cannot tell.
        double usualBackground =
            quiet.End - quiet.First < 4 * Turn
                ? 0
                : Math.Min(0.5, low.Usual / total.Usual * waves.Background / quiet.Background);
        Vectors.AddMultiple(low.Values, -1, total.Values);
        Vectors.AddMultiple(low.Chance, -1, total.Chance);
        Logs[] both = [total, low];
        context.ForEach("", usualBackground > 0 ? 2 : 1, i => KeepWhatIsCertain(both[i], live));

        var factors = new float[live.Length];
        (int weak, int changed) = (0, 0);
        for (int i = 0; i < factors.Length; i++)
        {
            double share = (1 - usualBackground * Math.Exp(low.Values[i])) / (1 - usualBackground),
                power = Math.Exp(total.Values[i]) * share;
            factors[i] = live[i] && power > Weakest && share > LeastShare ? (float)(1 / Math.Sqrt(power)) : 0;
            weak += live[i] && factors[i] == 0 ? 1 : 0;
            changed += factors[i] is > 1.1f or (> 0 and < 0.9f) ? 1 : 0;
        }

        if (weak + changed > 0)
        {
            context.Tell($"Evened out the waves of {changed} pixels by over 10 %, and left out {weak} as too weak.");
        }

        return factors;
    }

    /// <summary>Of the live pixels, or of some thousands of them.</summary>
    private static double MedianOf(double[] values, bool[] live)
    {
        int step = values.Length / 8192 | 1;
        IEnumerable<int> some = Enumerable.Range(0, (values.Length + step - 1) / step).Select(i => i * step);
        return some.Where(i => live[i]).Select(i => values[i]).DefaultIfEmpty().Median();
    }

    /// <summary>
    /// Splits a map into details of each size, and keeps those that stand well above the ones of chance. This is the
    /// à trous wavelet transform. A detail that is kept vouches for those of the next two sizes, which are its edges.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void KeepWhatIsCertain(Logs map, bool[] live)
    {
        const double Certain = 6,
            Negligible = 0.01;
        double[] New() => new double[live.Length];
        (double[] kept, double[] values, double[] chance) = (map.Values, [.. map.Values], map.Chance);
        (double[] smooth, double[] squares, double[] scratch) = (New(), New(), New());
        (double[] finer, double[] finest) = (New(), New());
        (double variance, int count) = (0, live.AsSpan().Count(true));
        Array.Clear(kept);
        for (int step = 1; step < Math.Max(width, height); step *= 2)
        {
            // The largest details are too few to show their own scatter, which falls no faster than white noise's.
            Smooth(chance, step, scratch, smooth);
            Vectors.AddMultiple(chance, -1, smooth);
            variance = Math.Max(Vectors.Dot(chance, chance) / count, Math.Max(variance / 4, Negligible * Negligible));
            (chance, smooth) = (smooth, chance);

            Smooth(values, step, scratch, smooth);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] -= smooth[i];
                squares[i] = values[i] * values[i];
            }

            Smooth(squares, step, scratch, squares);
            for (int i = 0; i < values.Length; i++)
            {
                double doubt = Certain * variance / squares[i],
                    left = doubt < 1 ? doubt * doubt : 1;
                kept[i] += (1 - left) * (values[i] + finer[i] + finest[i]);
                (finest[i], finer[i]) = (left * finer[i], step > 1 ? left * values[i] : 0);
            }

            (values, smooth) = (smooth, values);
        }

        Vectors.Add(kept, -MedianOf(kept, live));
    }

    /// <summary>A cubic B-spline whose knots are so many pixels apart. The map wraps around.</summary>
    [MethodImpl(Simd.Hot)]
    private void Smooth(double[] map, int step, double[] scratch, double[] smooth)
    {
        ReadOnlySpan<double> weights = [1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0];
        for (int y = 0; y < height; y++)
        {
            Span<double> sum = scratch.AsSpan(y * width, width);
            sum.Clear();
            for (int tap = 0; tap < weights.Length; tap++)
            {
                Vectors.AddMultiple(
                    sum,
                    weights[tap],
                    map.AsSpan(Planes.Wrap(y + (tap - 2) * step, height) * width, width)
                );
            }
        }

        for (int y = 0; y < height; y++)
        {
            Span<double> row = scratch.AsSpan(y * width, width),
                sum = smooth.AsSpan(y * width, width);
            sum.Clear();
            for (int tap = 0; tap < weights.Length; tap++)
            {
                int shift = Planes.Wrap((tap - 2) * step, width);
                Vectors.AddMultiple(sum[..^shift], weights[tap], row[shift..]);
                Vectors.AddMultiple(sum[^shift..], weights[tap], row[..shift]);
            }
        }
    }

    /// <param name="Values">The logarithm of each pixel's power over the usual.</param>
    /// <param name="Chance">A map that has the same noise, and nothing else.</param>
    private sealed record Logs(double[] Values, double[] Chance, double Usual);

    private sealed record Band(int First, int End, float[][] Halves)
    {
        /// <summary>In proportion to the background's power.</summary>
        public double Background => Enumerable.Range(First, End - First).Sum(n => 1.0 / n / n);

        [MethodImpl(Simd.Hot)]
        public void Add(int firstPixel, ReadOnlySpan<float> re, ReadOnlySpan<float> im)
        {
            for (int lane = 0; lane < SeriesBlock.Lanes; lane += Vector<float>.Count)
            {
                (Vector<float> even, Vector<float> odd) = (default, default);
                for (int n = First; n < End; n++)
                {
                    Vector<float> real = new(re[(n * SeriesBlock.Lanes + lane)..]),
                        imaginary = new(im[(n * SeriesBlock.Lanes + lane)..]);
                    if (n / Turn % 2 == 0)
                    {
                        even += real * real + imaginary * imaginary;
                    }
                    else
                    {
                        odd += real * real + imaginary * imaginary;
                    }
                }

                even.CopyTo(Halves[0], firstPixel + lane);
                odd.CopyTo(Halves[1], firstPixel + lane);
            }
        }

        [MethodImpl(Simd.Hot)]
        public Logs Logs(bool[] live)
        {
            // The floor keeps a pixel without waves from darkening its neighbours.
            const double Floor = Weakest / 4;
            double[] values = new double[live.Length],
                chance = new double[live.Length];
            for (int i = 0; i < live.Length; i++)
            {
                (double even, double odd) = (Halves[0][i], Halves[1][i]);
                (values[i], chance[i]) = (even + odd, even > 0 && odd > 0 ? Math.Log(even / odd) / 2 : 0);
            }

            (double usual, double offset) = (MedianOf(values, live), MedianOf(chance, live));
            for (int i = 0; i < live.Length; i++)
            {
                (values[i], chance[i]) =
                    live[i] && usual > 0 ? (Math.Log(Math.Max(values[i] / usual, Floor)), chance[i] - offset) : (0, 0);
            }

            return new(values, chance, usual);
        }
    }
}
