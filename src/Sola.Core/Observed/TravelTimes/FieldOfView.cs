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
    /// A filter smears an edge or a hole. Beyond this share of a kernel's spread, what is left of that is random, and
    /// adds a few per cent to the noise.
    /// </summary>
    private const double SpreadShare = 0.2;

    /// <summary>
    /// A pixel is lost where any ring about it lacks over this share of the annulus's length, or where over this share
    /// of its surroundings is missing.
    /// </summary>
    private const double MostOfAnnulus = 0.05,
        MostOfSurroundings = 0.2;

    /// <summary>The radius of those surroundings, and the greatest step between the rings, in Mm.</summary>
    private const double Near = 3;

    private const int Directions = 64;

    private readonly int width,
        height;
    private readonly double pixelSize;
    private readonly bool periodic,
        hasBorder;
    private readonly (int X, int Y)[] holes;
    private readonly (float[] Values, int Width, int Height)? overlaps;

    public FieldOfView(DopplerCube cube, CubeTaper taper, CubeCoverage coverage, bool hasBorder)
    {
        this.hasBorder = hasBorder;
        (width, height, pixelSize, periodic) = (cube.Width, cube.Height, cube.PixelSize, taper.IsPeriodic);
        holes =
        [
            .. from i in Enumerable.Range(0, width * height)
            where coverage.PixelShare[i] < CubeCoverage.LeastShare
            select (i % width, i / width),
        ];
        overlaps = periodic && holes.Length == 0 ? null : Correlate(taper, taper.Mask(coverage));
    }

    /// <summary>The pixels at each edge of a cube that is not periodic which have no travel time.</summary>
    public static int Margin(Measurement measurement, double pixelSize) =>
        (int)Math.Ceiling((Smeared(measurement) + CubeTaper.EdgeWidth) / pixelSize);

    /// <summary>
    /// The cross-covariance at a distance that the middle's power gives, as a share of a good pixel's.
    /// </summary>
    public double Overlap(double distance) =>
        overlaps is var (values, columns, rows)
            ? Ring(distance).Average(lag => values[Planes.Wrap(lag.Y, rows) * columns + Planes.Wrap(lag.X, columns)])
            : 1;

    /// <summary>Sets to NaN the pixels that the edge or a hole spoils.</summary>
    public void Mark(Measurement measurement, float[] map)
    {
        if (hasBorder)
        {
            MarkBorder(Margin(measurement, pixelSize), map);
        }

        if (holes.Length == 0)
        {
            return;
        }

        Array.ForEach(holes, hole => map[hole.Y * width + hole.X] = float.NaN);
        MarkRing(Near, MostOfSurroundings, map);
        double reach = measurement.Shape.Reach,
            step = reach / Math.Ceiling(reach / Near);
        for (int ring = 1; ring * step <= Smeared(measurement); ring++)
        {
            MarkRing(ring * step, MostOfAnnulus * Math.Max(1, reach / (ring * step)), map);
        }
    }

    /// <summary>How far from its pixel a measurement feels an edge or a hole, in Mm.</summary>
    private static double Smeared(Measurement measurement) =>
        measurement.Shape.Reach + SpreadShare * measurement.WaveFilter.Spread(false);

    private void MarkBorder(int margin, float[] map)
    {
        for (int y = 0; y < height; y++)
        {
            Span<float> row = map.AsSpan(y * width, width);
            int lost = Math.Min(y, height - 1 - y) < margin ? width : margin;
            row[..lost].Fill(float.NaN);
            row[^lost..].Fill(float.NaN);
        }
    }

    /// <summary>Sets to NaN the pixels whose ring of this radius has more than a share in holes.</summary>
    [MethodImpl(Simd.Hot)]
    private void MarkRing(double radius, double most, float[] map)
    {
        var missing = new byte[map.Length];
        foreach ((int dx, int dy) in Ring(radius))
        {
            int[] columns = [.. Enumerable.Range(-dx, width).Select(x => Planes.Wrap(x, width))],
                rows = [.. Enumerable.Range(-dy, height).Select(y => width * Planes.Wrap(y, height))];
            foreach ((int x, int y) in holes)
            {
                int pixel = rows[y] + columns[x];
                if (++missing[pixel] > most * Directions)
                {
                    map[pixel] = float.NaN;
                }
            }
        }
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
