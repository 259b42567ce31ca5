using System.Numerics;
using System.Runtime.CompilerServices;
using FftSharp.Windows;
using Sola.Data;
using Sola.Numerics;
using Sola.Observed.Cleaning;
using Sola.Observed.Spectrum;

namespace Sola.Observed.TravelTimes;

/// <summary>Fades a cube out toward its ends, and toward its edges unless it wraps around.</summary>
internal sealed class CubeTaper
{
    /// <summary>In Mm: about one wavelength.</summary>
    public const double EdgeWidth = 6;

    /// <summary>In s: two periods.</summary>
    private const double EndWidth = 600;

    /// <param name="cube">The cube.</param>
    /// <param name="periodic">Nothing is faded.</param>
    /// <param name="margin">The widest border of any map, in pixels.</param>
    public CubeTaper(DopplerCube cube, bool periodic, int margin)
    {
        float[] Inner(int length)
        {
            int blank = Math.Min(margin, length / 4);
            return
            [
                .. new float[blank],
                .. Window(length - 2 * blank, EdgeWidth / cube.PixelSize),
                .. new float[blank],
            ];
        }

        IsPeriodic = periodic || CubeSeams.AreJoined(cube);
        Middle = IsPeriodic ? null : (Inner(cube.Width), Inner(cube.Height));
        Length = periodic ? cube.Frames : Fft.FastSize(cube.Frames);
        AlongX = Window(cube.Width, IsPeriodic ? 0 : EdgeWidth / cube.PixelSize);
        AlongY = Window(cube.Height, IsPeriodic ? 0 : EdgeWidth / cube.PixelSize);
        InTime = periodic ? null : Window(cube.Frames, EndWidth / cube.Cadence);
    }

    /// <summary>In x and y: by the caller's word, or because the waves are seen to match across the edges.</summary>
    public bool IsPeriodic { get; }

    /// <summary>Of the transform in time.</summary>
    public int Length { get; }

    public float[] AlongX { get; }

    public float[] AlongY { get; }

    public float[]? InTime { get; }

    /// <summary>A further taper, which keeps only the pixels that are clear of the edges.</summary>
    public (float[] AlongX, float[] AlongY)? Middle { get; }

    /// <summary>The duration of a whole, untapered cube that has the same noise.</summary>
    public double Hours(CubeCoverage coverage) =>
        coverage.EffectiveHours * (InTime is null ? 1 : Math.Pow(MeanPower(InTime, 2), 2) / MeanPower(InTime, 4));

    public void Apply(Span<float> plane)
    {
        if (!IsPeriodic)
        {
            Multiply(plane, AlongX, AlongY, plane);
        }
    }

    /// <summary>Copies the middle of a tapered plane, or all of a periodic one.</summary>
    public void CopyMiddle(ReadOnlySpan<float> plane, Span<float> middle)
    {
        (float[] alongX, float[] alongY) = Middle ?? (AlongX, AlongY);
        Multiply(plane, alongX, alongY, middle);
    }

    /// <summary>The factor on each pixel, which is zero where the cube has too few values.</summary>
    public float[] Mask(CubeCoverage coverage)
    {
        float[] mask = Array.ConvertAll(coverage.PixelShare, share => share < CubeCoverage.LeastShare ? 0f : 1f);
        Apply(mask);
        return mask;
    }

    public PowerBins NewBins(DopplerCube cube, CubeCoverage coverage, double first, double step, int count)
    {
        double seconds = 3600 * coverage.EffectiveHours * (InTime is null ? 1 : MeanPower(InTime, 2)),
            pixels = cube.Width * cube.Height * MeanPower(Mask(coverage), 2);
        return new(cube.Width, cube.Height, cube.PixelSize, first, step, count)
        {
            TaperX = IsPeriodic ? null : AlongX,
            TaperY = IsPeriodic ? null : AlongY,
            Seconds = seconds,
            Scale = Math.Pow(cube.PixelSize * cube.Cadence, 2) / (Math.Tau * seconds * pixels),
        };
    }

    [MethodImpl(Simd.Hot)]
    private static void Multiply(ReadOnlySpan<float> plane, float[] alongX, float[] alongY, Span<float> product)
    {
        for (int y = 0; y < alongY.Length; y++)
        {
            ReadOnlySpan<float> from = plane.Slice(y * alongX.Length, alongX.Length);
            Span<float> to = product.Slice(y * alongX.Length, alongX.Length);
            int x = 0;
            for (; x + Vector<float>.Count <= to.Length; x += Vector<float>.Count)
            {
                (alongY[y] * new Vector<float>(alongX, x) * new Vector<float>(from[x..])).CopyTo(to[x..]);
            }

            for (; x < to.Length; x++)
            {
                to[x] = alongY[y] * alongX[x] * from[x];
            }
        }
    }

    private static double MeanPower(float[] window, int power) =>
        window.Average(value => power == 2 ? (double)value * value : Math.Pow(value, power));

    /// <summary>Flat, between the two halves of a Hann window.</summary>
    private static float[] Window(int length, double edge)
    {
        int faded = (int)Math.Min(Math.Round(edge), length / 2);
        double[] hann = new Hanning().Create(2 * faded + 3);
        return
        [
            .. Enumerable.Range(0, length).Select(i => (float)hann[1 + Math.Min(Math.Min(i, length - 1 - i), faded)]),
        ];
    }
}
