using System.Runtime.CompilerServices;
using FftSharp.Windows;
using Sola.Data;
using Sola.Numerics;
using Sola.Observed.Cleaning;
using Sola.Observed.Spectrum;

namespace Sola.Observed.TravelTimes;

/// <summary>Fades a cube out toward its edges and its ends, unless it is periodic.</summary>
internal sealed class CubeTaper
{
    /// <summary>In Mm: about one wavelength.</summary>
    public const double EdgeWidth = 6;

    /// <summary>In s: two periods.</summary>
    private const double EndWidth = 600;

    public CubeTaper(DopplerCube cube, bool periodic)
    {
        IsPeriodic = periodic;
        Length = periodic ? cube.Frames : Fft.FastSize(cube.Frames);
        AlongX = Window(cube.Width, periodic ? 0 : EdgeWidth / cube.PixelSize);
        AlongY = Window(cube.Height, periodic ? 0 : EdgeWidth / cube.PixelSize);
        InTime = periodic ? null : Window(cube.Frames, EndWidth / cube.Cadence);
    }

    public bool IsPeriodic { get; }

    /// <summary>Of the transform in time.</summary>
    public int Length { get; }

    public float[] AlongX { get; }

    public float[] AlongY { get; }

    public float[]? InTime { get; }

    /// <summary>The duration of a whole, untapered cube that has the same noise.</summary>
    public double Hours(CubeCoverage coverage) =>
        coverage.EffectiveHours * (InTime is null ? 1 : Math.Pow(MeanPower(InTime, 2), 2) / MeanPower(InTime, 4));

    [MethodImpl(Simd.Hot)]
    public void Apply(Span<float> plane)
    {
        for (int y = 0; y < AlongY.Length && !IsPeriodic; y++)
        {
            Span<float> row = plane.Slice(y * AlongX.Length, AlongX.Length);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] *= AlongY[y] * AlongX[x];
            }
        }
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
