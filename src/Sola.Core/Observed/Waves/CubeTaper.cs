using FftSharp.Windows;
using Sola.Data;
using Sola.Numerics;
using Sola.Observed.Cleaning;

namespace Sola.Observed.Waves;

/// <summary>Fades a cube out toward its ends, and toward its edges unless it wraps around.</summary>
internal sealed class CubeTaper
{
    /// <summary>In Mm: about one wavelength.</summary>
    public const double EdgeWidth = 6;

    /// <summary>In s: two periods.</summary>
    private const double EndWidth = 600;

    private readonly double edge;

    /// <param name="periodic">Nothing is faded.</param>
    public CubeTaper(DopplerCube cube, bool periodic)
    {
        (IsPeriodic, edge) = (periodic || CubeSeams.AreJoined(cube), EdgeWidth / cube.PixelSize);
        Length = periodic ? cube.Frames : Fft.FastSize(cube.Frames);
        (AlongX, AlongY) = (Window(cube.Width, IsPeriodic ? 0 : edge), Window(cube.Height, IsPeriodic ? 0 : edge));
        InTime = periodic ? null : Window(cube.Frames, EndWidth / cube.Cadence);
    }

    /// <summary>In x and y: by the caller's word, or because the waves are seen to match across the edges.</summary>
    public bool IsPeriodic { get; }

    /// <summary>Of the transform in time.</summary>
    public int Length { get; }

    public float[] AlongX { get; }

    public float[] AlongY { get; }

    public float[]? InTime { get; }

    public static double MeanPower(float[]? window, int power) =>
        window?.Average(value => power == 2 ? (double)value * value : Math.Pow(value, power)) ?? 1;

    /// <summary>The duration of a whole, untapered cube that has the same noise.</summary>
    public double Hours(CubeCoverage coverage) =>
        coverage.EffectiveHours * Math.Pow(MeanPower(InTime, 2), 2) / MeanPower(InTime, 4);

    /// <summary>Fades a plane, and returns it.</summary>
    public float[] Apply(float[] plane) => Multiply(plane, AlongX, AlongY);

    /// <summary>A window on the pixels that lie at least so many from the edges.</summary>
    public float[] Middle(int blankX, int blankY)
    {
        float[] Inner(int length, int blank) =>
            [.. new float[blank], .. Window(length - 2 * blank, edge), .. new float[blank]];
        var plane = new float[AlongX.Length * AlongY.Length];
        Array.Fill(plane, 1);
        return Multiply(plane, Inner(AlongX.Length, blankX), Inner(AlongY.Length, blankY));
    }

    private static float[] Multiply(float[] plane, float[] alongX, float[] alongY)
    {
        for (int y = 0, i = 0; y < alongY.Length; y++)
        {
            foreach (float factor in alongX)
            {
                plane[i++] *= alongY[y] * factor;
            }
        }

        return plane;
    }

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
