using System.Runtime.CompilerServices;
using Sola.Numerics;
using Sola.Observed.Waves;

namespace Sola.Observed.Spectrum;

/// <summary>A cube's power, summed over thin rings of wave vectors at each frequency.</summary>
internal sealed class PowerBins
{
    /// <summary>Rings are this wide in √k, so that a ridge rises by about 30 µHz across any of them.</summary>
    private const double RootStep = 0.01;

    private readonly double[][] sums;

    /// <summary>From a transform's squared modulus to the power of a wave spectrum.</summary>
    private readonly double scale;

    /// <param name="power">From <see cref="CubeWaves.Power"/>.</param>
    [MethodImpl(Simd.Hot)]
    public PowerBins(CubeWaves waves, double[][] power)
    {
        (WaveVectorList vectors, CubeTaper taper, double cadence) = (waves.Vectors, waves.Taper, waves.Cube.Cadence);
        (PixelSize, First, Step) = (waves.Cube.PixelSize, waves.Omega[0] / Math.Tau, waves.Step);
        (HighestWavenumber, Cadence) = (vectors.Highest, cadence);
        (TaperX, TaperY) = taper.IsPeriodic ? (null, null) : (taper.AlongX, taper.AlongY);
        Seconds = Coherence(waves.Coverage.Weights, taper.InTime, cadence);
        double seconds = 3600 * waves.Coverage.EffectiveHours * CubeTaper.MeanPower(taper.InTime, 2),
            pixels = waves.Mask.Length * CubeTaper.MeanPower(waves.Mask, 2);
        scale = Math.Pow(PixelSize * cadence, 2) / (Math.Tau * seconds * pixels);

        int[] ringOf = Array.ConvertAll(vectors.Lengths, k => (int)(Math.Sqrt(k) / RootStep));
        var moments = new (int Count, double Sum, double Squares)[1 + ringOf.LastOrDefault()];
        for (int i = 0; i < ringOf.Length; i++)
        {
            (int count, double sum, double squares) = moments[ringOf[i]];
            (int more, double k) = (vectors.Counts[i], vectors.Lengths[i]);
            moments[ringOf[i]] = (count + more, sum + more * k, squares + more * k * k);
        }

        Rings = Array.ConvertAll(moments, ring =>
        {
            double mean = ring.Sum / ring.Count;
            return new Ring(ring.Count, mean, Math.Sqrt(Math.Max(0, ring.Squares / ring.Count - mean * mean)));
        });
        sums = new double[power.Length][];
        for (int n = 0; n < sums.Length; n++)
        {
            (double[] sum, double[] own) = (sums[n] = new double[Rings.Length], power[n]);
            for (int i = 0; i < ringOf.Length; i++)
            {
                sum[ringOf[i]] += own[i];
            }
        }
    }

    public double PixelSize { get; }

    public double Cadence { get; }

    public double First { get; }

    public double Step { get; }

    public int Count => sums.Length;

    public double HighestWavenumber { get; }

    /// <summary>Some may be empty.</summary>
    public Ring[] Rings { get; }

    /// <summary>What the rows were multiplied by. Null for a periodic cube.</summary>
    public float[]? TaperX { get; }

    /// <summary>What the columns were multiplied by. Null for a periodic cube.</summary>
    public float[]? TaperY { get; }

    /// <summary>From <see cref="Coherence"/>. It widens the lines.</summary>
    public double Seconds { get; }

    /// <summary>
    /// The time in which a series' ends and gaps alone would take a covariance down to 1/e, judged at a lag of about
    /// the waves' life. For a long series without gaps it is the duration.
    /// </summary>
    /// <param name="weights">For each frame, the share of the waves' power that it holds.</param>
    /// <param name="taper">A factor on each frame, or null.</param>
    /// <param name="cadence">In s.</param>
    private static double Coherence(double[] weights, float[]? taper, double cadence)
    {
        const double Life = 3000;
        double[] window = [.. weights.Select((weight, t) => Math.Sqrt(Math.Max(weight, 0)) * (taper?[t] ?? 1))];
        int lag = Math.Max(1, Math.Min((int)(Life / cadence), window.Length / 3));
        double kept = Vectors.Dot(window.AsSpan(lag), window.AsSpan(..^lag)) / Vectors.Dot(window, window);
        return -lag * cadence / Math.Log(Math.Clamp(kept, 0.3, 1 - 1e-9));
    }

    /// <summary>The mean over a ring, in each bin of frequency.</summary>
    [MethodImpl(Simd.Hot)]
    public void Average(int ring, FrequencyBins bins, double[] means)
    {
        double factor = scale / ((double)bins.Merged * Rings[ring].Count);
        for (int i = 0; i < bins.Count * bins.Merged; i++)
        {
            means[i / bins.Merged] += factor * sums[bins.Skipped + i][ring];
        }
    }

    /// <summary>How many wave vectors a ring holds, and the mean and the standard deviation of their lengths.</summary>
    public readonly record struct Ring(int Count, double Wavenumber, double Spread);
}
