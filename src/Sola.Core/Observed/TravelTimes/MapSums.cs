using System.Runtime.CompilerServices;
using Sola.Numerics;
using Sola.Observed.Waves;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Adds up maps that were made on grids of several sizes. Long waves fill only part of the band that a pixel can carry,
/// so their products are exact on a coarser grid, and are interpolated by their spectra.
/// </summary>
internal sealed class MapSums(WaveVectorList vectors, int count)
{
    /// <summary>A grid's row starts with a whole strip of wave vectors, however little of it is used.</summary>
    private const int LongestStrip = 16;

    /// <summary>The sides of the coarser grids, as shares of the cube's.</summary>
    private static readonly double[] Shares = [0.25, 0.375, 0.5, 0.75];

    private readonly int width = vectors.Width,
        height = vectors.Height;
    private readonly float[]?[] maps = new float[count][];
    private readonly float[]?[] spectra = new float[count][];
    private float[] plane = [],
        coarse = [];

    private int Half => width / 2 + 1;

    /// <summary>The smallest grid that holds a product of two waves no shorter than this.</summary>
    public (int Width, int Height) GridFor(double wavenumber)
    {
        static int Side(double share, int whole) => 8 * Fft.FastSize((int)Math.Ceiling(share * whole / 8));
        foreach (double share in Shares)
        {
            (int columns, int rows) = (Side(share, width), Side(share, height));
            if (
                columns < width
                && rows < height
                && columns > 4 * (int)(wavenumber / vectors.StepX + 1e-6)
                && columns > 2 * wavenumber / vectors.StepX + LongestStrip
                && rows > 4 * (int)(wavenumber / vectors.StepY + 1e-6)
            )
            {
                return (columns, rows);
            }
        }

        return (width, height);
    }

    /// <summary>Takes every map of a grid. Each size of grid comes once.</summary>
    public void Add<T>(ProductGrid<T> grid, int columns, int rows)
        where T : unmanaged, ILanes<T>
    {
        for (int map = 0; map < count; map++)
        {
            if (columns == width)
            {
                grid.Read(map, maps[map] = GC.AllocateUninitializedArray<float>(width * height));
                continue;
            }

            (plane, coarse) = plane is [] ? (new float[width * height], new float[2 * Half * height]) : (plane, coarse);
            grid.Read(map, plane);
            AddSpectrum(spectra[map] ??= new float[2 * Half * height], columns, rows);
        }
    }

    public float[] Finish(int map)
    {
        float[] sum = maps[map] ?? new float[width * height];
        if (spectra[map] is float[] spectrum)
        {
            Fft.RealInverse<float>(
                spectrum.AsSpan(0, Half * height),
                spectrum.AsSpan(Half * height),
                height,
                width,
                plane
            );
            AddMultiple(sum, 1, plane);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public static void AddMultiple(Span<float> sums, float factor, ReadOnlySpan<float> values)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += factor * values[i];
        }
    }

    private void AddSpectrum(float[] spectrum, int columns, int rows)
    {
        int kept = columns / 2;
        Fft.RealForward<float>(plane, rows, columns, coarse, coarse.AsSpan(rows * kept), kept);
        for (int row = 0; row < 2 * rows; row++)
        {
            int y = (Planes.Signed(row % rows, rows) + height) % height;
            AddMultiple(
                spectrum.AsSpan((row / rows * height + y) * Half, kept),
                1f / (rows * columns),
                coarse.AsSpan(row * kept, kept)
            );
        }
    }
}
