using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Waves;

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

    /// <summary>A hole that drifts past a pixel spoils it by hiding it for over this share of the time.</summary>
    private const double MostOfTime = 0.1;

    private const int Directions = 64;

    private readonly int width,
        height;
    private readonly double pixelSize;
    private readonly bool periodic,
        hasBorder;
    private readonly (int X, int Y) swept;
    private readonly (int X, int Y)[] holes;
    private readonly (float[] Values, int Width, int Height)? overlaps;

    /// <param name="widest">The measurement with the widest <see cref="Margin"/>.</param>
    /// <param name="hasBorder">False only if the caller says that the cube is periodic.</param>
    public FieldOfView(CubeWaves waves, Measurement widest, bool hasBorder)
    {
        (width, height, pixelSize) = (waves.Cube.Width, waves.Cube.Height, waves.Cube.PixelSize);
        (periodic, this.hasBorder) = (waves.Taper.IsPeriodic, hasBorder);

        // In the frame of the drift, the edges and the holes move this many pixels either way.
        Vector2 path = waves.Drift * (float)(1e-6 * 3600 * waves.Cube.Hours / 2 / pixelSize);
        swept = periodic ? default : ((int)Math.Abs(path.X), (int)Math.Abs(path.Y));
        int margin = Margin(widest, pixelSize);
        if (!periodic && (2 * (margin + swept.X) >= width || 2 * (margin + swept.Y) >= height))
        {
            throw CubeChecks.NotTracked(waves.Cube, waves.Drift);
        }

        float[] missing = Smear(Array.ConvertAll(waves.Mask, factor => factor > 0 ? 0f : 1), path);
        holes =
        [
            .. from i in Enumerable.Range(0, missing.Length)
            where missing[i] > MostOfTime
            select (i % width, i / width),
        ];
        Middle = periodic
            ? null
            : waves.Taper.Middle(Math.Min(margin, width / 4) + swept.X, Math.Min(margin, height / 4) + swept.Y);
        if (Middle is not null || waves.Mask.Contains(0))
        {
            float[] seen = Middle is null ? waves.Mask : [.. Smear(Middle, path).Zip(waves.Mask, (a, b) => a * b)];
            overlaps = Correlate(waves.Mask, seen);
        }
    }

    /// <summary>A window on the pixels that no edge spoils. Null where there are no edges.</summary>
    public float[]? Middle { get; }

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
            int lost = Math.Min(y, height - 1 - y) < margin + swept.Y ? width : margin + swept.X;
            row[..lost].Fill(float.NaN);
            row[^lost..].Fill(float.NaN);
        }
    }

    /// <summary>The mean of a plane as it moves from −path to +path.</summary>
    [MethodImpl(Simd.Hot)]
    private float[] Smear(float[] plane, Vector2 path)
    {
        int steps = (int)path.Length();
        var mean = new float[plane.Length];
        for (int step = -steps; step <= steps && plane.AsSpan().ContainsAnyExcept(0); step++)
        {
            Vector2 shift = Vector2.Round(path * step / Math.Max(1, steps));
            int right = Planes.Wrap((int)shift.X, width);
            for (int y = 0; y < height; y++)
            {
                int row = width * Planes.Wrap(y + (int)shift.Y, height);
                for (int x = 0, from = right; x < width; x++, from = from + 1 < width ? from + 1 : 0)
                {
                    mean[y * width + x] += plane[row + from] / (2 * steps + 1);
                }
            }
        }

        return mean;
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
    private (float[], int, int) Correlate(float[] mask, float[] middle)
    {
        (int columns, int rows) = periodic
            ? (width, height)
            : (Fft.FastSize(3 * width / 2), Fft.FastSize(3 * height / 2));
        var plane = new float[rows * columns];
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
