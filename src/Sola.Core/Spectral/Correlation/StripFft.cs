using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// A 2D transform in two halves, for planes that are mostly padding. The first half, along y, skips the empty columns.
/// Its result is a row of strips, each one vector of wavenumbers in y wide, and the second half takes one strip at a
/// time, so that its result is used while it is still in the cache. It holds scratch: one for each thread.
/// </summary>
internal sealed unsafe class StripFft<T> : IDisposable
    where T : unmanaged, ISimd<T>
{
    private readonly int rows,
        columns,
        longest;
    private readonly LaneFft<double> alongY,
        alongX;

    // Two buffers for the transforms, and then a complex plane.
    private readonly NativeBuffer scratch;

    public StripFft(int rows, int columns)
    {
        (this.rows, this.columns) = (rows, columns);
        (alongY, alongX) = (LaneFft.Of<double>(rows), LaneFft.Of<double>(columns));
        longest = Simd.Pad(Math.Max(alongY.Room, alongX.Room));
        scratch = new(4L * T.Width * longest + 2L * Simd.Pad(rows) * Simd.Pad(columns), clear: false);
        scratch.Slice(0, 4 * T.Width * longest).Clear();
    }

    private double* Plane => scratch.Pointer + 4 * T.Width * longest;

    public static int Strips(int rows) => (rows + T.Width - 1) / T.Width;

    /// <summary>
    /// Gathers two real planes into the corner of one complex plane, adding where runs overlap, and transforms it along
    /// y.
    /// </summary>
    /// <param name="pair">The real plane, then the imaginary one.</param>
    /// <param name="sourceColumns">Of those planes.</param>
    /// <param name="down">Where their rows land.</param>
    /// <param name="across">Where their columns land.</param>
    /// <param name="used">The corner's width, a multiple of the vector's.</param>
    /// <param name="to">[strip, <paramref name="used"/>, real and imaginary]</param>
    /// <param name="stripStride">Of <paramref name="to"/>, in vectors.</param>
    [MethodImpl(Simd.Hot)]
    public void AlongY(
        ReadOnlySpan<double> pair,
        int sourceColumns,
        IndexRun[] down,
        IndexRun[] across,
        int used,
        T* to,
        nint stripStride
    )
    {
        int filled = down.Max(run => run.To + run.Length),
            width = T.Width;
        Debug.Assert(filled <= rows && used % width == 0 && used <= Simd.Pad(columns));
        Debug.Assert(
            down.All(run => run.From >= 0)
                && (down.Max(run => run.From + run.Length) * sourceColumns <= pair.Length / 2)
        );
        Debug.Assert(
            across.All(run => run.From >= 0 && run.From + run.Length <= sourceColumns && run.To + run.Length <= used)
        );
        double* re = Plane,
            im = re + filled * used;
        scratch.Slice(re - scratch.Pointer, 2 * filled * used).Clear();
        fixed (double* source = pair)
        {
            Gather(source, sourceColumns, down, across, re, used);
            Gather(source + pair.Length / 2, sourceColumns, down, across, im, used);
        }

        T* data = (T*)scratch.Pointer,
            spare = data + 2 * longest;
        for (nint x = 0; x < used; x += width)
        {
            for (nint y = 0; y < filled; y++)
            {
                data[2 * y] = T.Load(re + y * used + x);
                data[2 * y + 1] = T.Load(im + y * used + x);
            }

            new Span<T>(data + 2 * filled, 2 * (rows - filled)).Clear();
            T* result = alongY.Transform(data, spare);
            new Span<T>(result + 2 * rows, 2 * (Simd.Pad(rows) - rows)).Clear();
            for (nint strip = 0; strip * width < rows; strip++)
            {
                T* from = result + 2 * strip * width,
                    block = to + strip * stripStride + 2 * x;
                T.Transpose((double*)from, 2 * width, (double*)block, 2 * width);
                T.Transpose((double*)(from + 1), 2 * width, (double*)(block + 1), 2 * width);
            }
        }
    }

    /// <summary>
    /// Finishes one strip, of which <paramref name="used"/> columns are not zero. Wavenumber i goes to <c>to + i *
    /// stride</c>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void AlongX(T* strip, int used, T* to, nint stride)
    {
        Debug.Assert(used <= columns);
        T* data = (T*)scratch.Pointer;
        new Span<T>(strip, 2 * used).CopyTo(new Span<T>(data, 2 * used));
        new Span<T>(data + 2 * used, 2 * (columns - used)).Clear();
        T* result = alongX.Transform(data, data + 2 * longest);
        for (nint i = 0; i < columns; i++, to += stride)
        {
            to[0] = result[2 * i];
            to[1] = result[2 * i + 1];
        }
    }

    /// <summary>
    /// The real part of the normalised inverse of a finished spectrum, of which only a corner is wanted.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Inverse(
        T* spectrum,
        nint stripStride,
        nint stride,
        Span<double> to,
        int toColumns,
        int keepRows,
        int keepColumns
    )
    {
        Debug.Assert(keepRows <= rows && keepColumns <= columns);

        // The inverse is the forward transform with the real and imaginary parts swapped, before and after.
        int width = T.Width,
            padded = Simd.Pad(rows);
        T* data = (T*)scratch.Pointer,
            spare = data + 2 * longest,
            half = (T*)Plane;
        for (nint strip = 0; strip * width < rows; strip++)
        {
            T* from = spectrum + strip * stripStride;
            for (nint i = 0; i < columns; i++, from += stride)
            {
                data[2 * i] = from[1];
                data[2 * i + 1] = from[0];
            }

            T* result = alongX.Transform(data, spare);
            for (nint x = 0; x < keepColumns; x += width)
            {
                T* block = half + 2 * (x / width * padded + strip * width);
                T.Transpose((double*)(result + 2 * x), 2 * width, (double*)block, 2 * width);
                T.Transpose((double*)(result + 2 * x + 1), 2 * width, (double*)(block + 1), 2 * width);
            }
        }

        double scale = 1.0 / rows / columns;
        for (int x = 0; x < keepColumns; x += width)
        {
            new Span<T>(half + 2 * (x / width * padded), 2 * rows).CopyTo(new Span<T>(data, 2 * rows));
            T* result = alongY.Transform(data, spare);
            for (int y = 0; y < keepRows; y++)
            {
                for (int lane = 0; lane < Math.Min(width, keepColumns - x); lane++)
                {
                    to[y * toColumns + x + lane] = scale * ((double*)(result + 2 * y + 1))[lane];
                }
            }
        }
    }

    public void Dispose() => scratch.Dispose();

    [MethodImpl(Simd.Hot)]
    private static void Gather(
        double* source,
        nint sourceColumns,
        IndexRun[] down,
        IndexRun[] across,
        double* corner,
        nint used
    )
    {
        foreach (IndexRun rowRun in down)
        {
            for (nint y = 0; y < rowRun.Length; y++)
            {
                foreach (IndexRun run in across)
                {
                    double* from = source + (rowRun.From + y) * sourceColumns + run.From,
                        to = corner + (rowRun.To + y) * used + run.To;
                    nint x = 0;
                    for (; x + T.Width <= run.Length; x += T.Width)
                    {
                        T.Store(T.Load(to + x) + T.Load(from + x), to + x);
                    }

                    for (; x < run.Length; x++)
                    {
                        to[x] += from[x];
                    }
                }
            }
        }
    }
}
