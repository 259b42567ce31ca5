using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>
/// The even radii that profiles are sampled at, and how they fall on a square of pixels. They start a few steps below
/// zero, where every profile carries on as an even or odd function, so that no interpolation is one-sided.
/// </summary>
internal sealed class PolarCanvas
{
    /// <summary>Samples in an interpolation.</summary>
    public const int Taps = 6;

    /// <summary>The sample at radius zero.</summary>
    public const int Zero = Taps / 2 - 1;

    // For a vector of the pixels' radii at a time: the first sample that any uses, and [sample, lane] from there.
    private readonly int[] starts;
    private readonly double[][] bands;

    /// <param name="pixels">The box.</param>
    /// <param name="step">In Mm.</param>
    /// <param name="reach">Pixels further out than this, in Mm, are zero.</param>
    public PolarCanvas(PixelRings pixels, double step, double reach)
    {
        (Pixels, Step, Reach, Count) = (pixels, step, reach, Simd.Pad((int)(reach / step) + Taps));
        (Areas, Shares, Probe) = (new double[Count], new double[Count], new double[Count]);
        int lanes = Vector<double>.Count,
            rings = Array.FindLastIndex(pixels.Radii, radius => radius <= reach) + 1;
        Half = Math.Min(pixels.Size / 2, (int)Math.Round(pixels.Radii[rings - 1] / pixels.PixelSize));
        (starts, bands) = (new int[(rings + lanes - 1) / lanes], new double[(rings + lanes - 1) / lanes][]);
        Span<double> weights = stackalloc double[Taps];
        for (int ring = rings - 1; ring >= 0; ring--)
        {
            (int band, int lane) = Math.DivRem(ring, lanes);
            int start = Locate(pixels.Radii[ring], weights);
            starts[band] = (int)(pixels.Radii[ring - lane] / step);
            bands[band] ??= new double[(start - starts[band] + Taps) * lanes];
            for (int tap = 0; tap < Taps; tap++)
            {
                bands[band][(start - starts[band] + tap) * lanes + lane] = weights[tap];
                Areas[start + tap] += pixels.Counts[ring] * weights[tap];
            }

            Shares[start + Zero] += pixels.Counts[ring] / 2.0;
            Shares[start + Zero + 1] += pixels.Counts[ring] / 2.0;
        }

        for (int sample = 0; sample < Count; sample++)
        {
            Probe[sample] = Shares[sample] * Math.Cos((double)sample * sample);
        }
    }

    public PixelRings Pixels { get; }

    public double Step { get; }

    public double Reach { get; }

    /// <summary>The samples of a profile, in whole vectors.</summary>
    public int Count { get; }

    /// <summary>Beyond this many pixels from the middle there are only zeros.</summary>
    public int Half { get; }

    /// <summary>The weight of each sample in a profile's sum over the pixels.</summary>
    public double[] Areas { get; }

    /// <summary>The pixels that lie nearest to each sample. Unlike the areas, they are never negative.</summary>
    public double[] Shares { get; }

    /// <summary>Weights with no pattern, so that a profile's sum with them tells it from others.</summary>
    public double[] Probe { get; }

    public double Radius(int sample) => (sample - Zero) * Step;

    /// <summary>Fills Lagrange's weights for a radius, and returns the first sample that they belong to.</summary>
    public int Locate(double radius, Span<double> weights)
    {
        int start = (int)(radius / Step);
        double place = radius / Step - start + Zero;
        for (int i = 0; i < Taps; i++)
        {
            (double above, double below) = (1, 1);
            for (int j = 0; j < Taps; j++)
            {
                (above, below) = j == i ? (above, below) : (above * (place - j), below * (i - j));
            }

            weights[i] = above / below;
        }

        return start;
    }

    /// <summary>A multiple of a profile at each radius of the pixels.</summary>
    /// <param name="rings">Padded to whole vectors.</param>
    [MethodImpl(Simd.Hot)]
    public void Interpolate(ReadOnlySpan<double> profile, double factor, Span<double> rings)
    {
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(rings);
        for (int band = 0; band < bands.Length; band++)
        {
            ReadOnlySpan<Vector<double>> weights = MemoryMarshal.Cast<double, Vector<double>>(bands[band].AsSpan());
            ReadOnlySpan<double> samples = profile.Slice(starts[band], weights.Length);
            Vector<double> sum = default;
            for (int i = 0; i < weights.Length; i++)
            {
                sum = Vector.MultiplyAddEstimate(weights[i], new(samples[i]), sum);
            }

            results[band] = factor * sum;
        }

        rings[(bands.Length * Vector<double>.Count)..].Clear();
    }
}
