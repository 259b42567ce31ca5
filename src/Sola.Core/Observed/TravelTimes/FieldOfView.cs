using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Cleaning;

namespace Sola.Observed.TravelTimes;

/// <summary>What the edges of a cube, and any holes in it, do to a measurement.</summary>
internal sealed class FieldOfView
{
    /// <summary>
    /// A filter smears the edge inward. At this share of a kernel's spread past the taper, what is left of that is
    /// about a fifth of the noise.
    /// </summary>
    private const double SpreadShare = 0.2;

    /// <summary>A pixel is lost where over this share of its annulus, or of its surroundings, is missing.</summary>
    private const double MostOfAnnulus = 0.05,
        MostOfSurroundings = 0.2;

    /// <summary>The radius of those surroundings, in Mm.</summary>
    private const double Near = 3;

    private const int Directions = 64;

    private readonly int width,
        height;
    private readonly double pixelSize;
    private readonly bool periodic,
        hasBorder;
    private readonly bool[]? holes;
    private readonly (float[] Values, int Width, int Height)? overlaps;

    public FieldOfView(DopplerCube cube, CubeTaper taper, CubeCoverage coverage, bool hasBorder)
    {
        this.hasBorder = hasBorder;
        (width, height, pixelSize, periodic) = (cube.Width, cube.Height, cube.PixelSize, taper.IsPeriodic);
        bool[] missing = Array.ConvertAll(coverage.PixelShare, share => share < CubeCoverage.LeastShare);
        holes = missing.Contains(true) ? missing : null;
        overlaps = periodic && holes is null ? null : Correlate(taper, taper.Mask(coverage));
    }

    /// <summary>The pixels at each edge of a cube that is not periodic which have no travel time.</summary>
    public static int Margin(Measurement measurement, double pixelSize) =>
        (int)
            Math.Ceiling(
                (measurement.Shape.Reach + CubeTaper.EdgeWidth + SpreadShare * measurement.WaveFilter.Spread(false))
                    / pixelSize
            );

    /// <summary>
    /// The cross-covariance at a distance that the middle's power gives, as a share of a good pixel's.
    /// </summary>
    public double Overlap(double distance) =>
        overlaps is var (values, columns, rows)
            ? Ring(distance).Average(lag => values[Wrap(lag.Y, rows) * columns + Wrap(lag.X, columns)])
            : 1;

    /// <summary>Sets to NaN the pixels that the edge or a hole spoils.</summary>
    [MethodImpl(Simd.Hot)]
    public void Mark(Measurement measurement, float[] map)
    {
        int margin = hasBorder ? Margin(measurement, pixelSize) : 0;
        (int X, int Y)[] near = Ring(Near),
            annulus = Ring(measurement.Shape.Reach);
        for (int y = 0; y < height && (margin > 0 || holes is not null); y++)
        {
            for (int x = 0; x < width; x++)
            {
                bool isEdge = Math.Min(Math.Min(x, width - 1 - x), Math.Min(y, height - 1 - y)) < margin;
                if (
                    isEdge
                    || (
                        holes is not null
                        && (
                            holes[y * width + x]
                            || Missing(near, x, y) > MostOfSurroundings
                            || Missing(annulus, x, y) > MostOfAnnulus
                        )
                    )
                )
                {
                    map[y * width + x] = float.NaN;
                }
            }
        }
    }

    private static int Wrap(int index, int length) => (index % length + length) % length;

    [MethodImpl(Simd.Hot)]
    private double Missing((int X, int Y)[] ring, int x, int y)
    {
        int missing = 0;
        foreach ((int dx, int dy) in ring)
        {
            missing += holes![Wrap(y + dy, height) * width + Wrap(x + dx, width)] ? 1 : 0;
        }

        return (double)missing / ring.Length;
    }

    private (int X, int Y)[] Ring(double radius) =>
        [
            .. Enumerable
                .Range(0, Directions)
                .Select(i => double.SinCosPi(2 * (i + 0.5) / Directions))
                .Select(way =>
                    ((int)Math.Round(radius / pixelSize * way.CosPi), (int)Math.Round(radius / pixelSize * way.SinPi))
                ),
        ];

    /// <summary>
    /// The mean product of the mask's middle with the mask at each lag. Padding keeps the edges apart.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (float[], int, int) Correlate(CubeTaper taper, float[] mask)
    {
        (int columns, int rows) = periodic
            ? (width, height)
            : (Fft.FastSize(3 * width / 2), Fft.FastSize(3 * height / 2));
        float[] plane = new float[rows * columns],
            middle = new float[mask.Length];
        (float[] Re, float[] Im) Spectrum(float[] values)
        {
            for (int y = 0; y < height; y++)
            {
                values.AsSpan(y * width, width).CopyTo(plane.AsSpan(y * columns));
            }

            (float[] Re, float[] Im) half = (new float[rows * (columns / 2 + 1)], new float[rows * (columns / 2 + 1)]);
            Fft.RealForward<float>(plane, rows, columns, half.Re, half.Im);
            return half;
        }

        taper.CopyMiddle(mask, middle);
        ((float[] re, float[] im), (float[] middleRe, float[] middleIm)) = (Spectrum(mask), Spectrum(middle));
        float scale = 1f / plane.Length / mask.Length;
        for (int i = 0; i < re.Length; i++)
        {
            (re[i], im[i]) = (
                scale * (re[i] * middleRe[i] + im[i] * middleIm[i]),
                scale * (im[i] * middleRe[i] - re[i] * middleIm[i])
            );
        }

        Fft.RealInverse<float>(re, im, rows, columns, plane);
        return (plane, columns, rows);
    }
}
