using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>A cube's power, summed over thin rings of wave vectors at each frequency.</summary>
internal sealed class PowerBins
{
    /// <summary>Rings are this wide in √k, so that a ridge rises by about 30 µHz across any of them.</summary>
    private const double RootStep = 0.01;

    private readonly int[] places,
        ringOf;
    private readonly double[][] sums;

    /// <param name="width">Of the transformed planes.</param>
    /// <param name="height">Of the transformed planes.</param>
    /// <param name="pixelSize">In Mm.</param>
    /// <param name="first">The first frequency, in Hz.</param>
    /// <param name="step">In Hz.</param>
    /// <param name="count">Of the frequencies.</param>
    /// <param name="highestWavenumber">Where the planes end, if they are not whole.</param>
    public PowerBins(
        int width,
        int height,
        double pixelSize,
        double first,
        double step,
        int count,
        double highestWavenumber = RidgeLaws.HighestWavenumber
    )
    {
        (PixelSize, First, Step) = (pixelSize, first, step);
        HighestWavenumber = Math.Min(Math.Min(highestWavenumber, RidgeLaws.HighestWavenumber), Math.PI / pixelSize);
        (places, ringOf, Rings) = Sort(width, height, pixelSize, HighestWavenumber);
        sums = new double[count][];
    }

    public double PixelSize { get; }

    public double First { get; }

    public double Step { get; }

    public int Count => sums.Length;

    public double HighestWavenumber { get; }

    /// <summary>Some may be empty.</summary>
    public Ring[] Rings { get; }

    /// <summary>What the rows were multiplied by. Null for a periodic cube.</summary>
    public float[]? TaperX { get; init; }

    /// <summary>What the columns were multiplied by. Null for a periodic cube.</summary>
    public float[]? TaperY { get; init; }

    /// <summary>From <see cref="Coherence"/>. It widens the lines.</summary>
    public required double Seconds { get; init; }

    /// <summary>From a transform's squared modulus to the power of a <see cref="WaveSpectrum"/>.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>
    /// The time in which a series' ends and gaps alone would take a covariance down to 1/e, judged at a lag of about
    /// the waves' life. For a long series without gaps it is the duration.
    /// </summary>
    /// <param name="weights">For each frame, the share of the waves' power that it holds.</param>
    /// <param name="taper">A factor on each frame, or null.</param>
    /// <param name="cadence">In s.</param>
    public static double Coherence(double[] weights, float[]? taper, double cadence)
    {
        const double Life = 3000;
        double[] window = [.. weights.Select((weight, t) => Math.Sqrt(Math.Max(weight, 0)) * (taper?[t] ?? 1))];
        int lag = Math.Max(1, Math.Min((int)(Life / cadence), window.Length / 3));
        double kept = Vectors.Dot(window.AsSpan(lag), window.AsSpan(..^lag)) / Vectors.Dot(window, window);
        return -lag * cadence / Math.Log(Math.Clamp(kept, 0.3, 1 - 1e-9));
    }

    /// <summary>Takes one frequency's plane, [ky, kx]. Threads may add different frequencies at once.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(int frequency, ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        var sum = new double[Rings.Length];
        for (int i = 0; i < places.Length; i++)
        {
            double re = real[places[i]],
                im = imaginary[places[i]];
            sum[ringOf[i]] += re * re + im * im;
        }

        sums[frequency] = sum;
    }

    /// <summary>The mean over a ring, in each bin of frequency.</summary>
    [MethodImpl(Simd.Hot)]
    public void Average(int ring, FrequencyBins bins, double[] means)
    {
        double factor = Scale / ((double)bins.Merged * Rings[ring].Count);
        for (int i = 0; i < bins.Count * bins.Merged; i++)
        {
            means[i / bins.Merged] += factor * sums[bins.Skipped + i][ring];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static (int[], int[], Ring[]) Sort(int width, int height, double pixelSize, double highest)
    {
        List<int> places = [],
            ringOf = [];
        var moments = new (int Count, double Sum, double Squares)[1 + (int)(Math.Sqrt(highest) / RootStep)];
        for (int y = 0; y < height; y++)
        {
            double ky = Math.Tau * Math.Min(y, height - y) / (height * pixelSize);
            for (int x = 0; x < width; x++)
            {
                double kx = Math.Tau * Math.Min(x, width - x) / (width * pixelSize),
                    k = Math.Sqrt(kx * kx + ky * ky);
                if (k >= RidgeLaws.LowestWavenumber && k < highest)
                {
                    int ring = (int)(Math.Sqrt(k) / RootStep);
                    places.Add(y * width + x);
                    ringOf.Add(ring);
                    (int count, double sum, double squares) = moments[ring];
                    moments[ring] = (count + 1, sum + k, squares + k * k);
                }
            }
        }

        var rings = new Ring[moments.Length];
        for (int ring = 0; ring < rings.Length; ring++)
        {
            (int count, double sum, double squares) = moments[ring];
            rings[ring] = new(count, sum / count, Math.Sqrt(Math.Max(0, squares / count - sum * sum / count / count)));
        }

        return ([.. places], [.. ringOf], rings);
    }

    /// <summary>How many wave vectors a ring holds, and the mean and the standard deviation of their lengths.</summary>
    public readonly record struct Ring(int Count, double Wavenumber, double Spread);
}
