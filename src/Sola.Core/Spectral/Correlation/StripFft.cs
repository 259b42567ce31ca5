using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// The 2D transform of a real plane, at ky ≥ 0, in two halves. The first half, along y, skips the empty columns. Its
/// result is a row of strips, each one vector of wavenumbers in y wide, and the second half takes one strip at a time,
/// so that its result is used while it is still in the cache. It holds scratch: one for each thread.
/// </summary>
/// <remarks>Along y, two neighbouring vectors of columns are the real and imaginary parts of one transform.</remarks>
internal sealed unsafe class StripFft<T> : IDisposable
    where T : unmanaged, ISimd<T>
{
    private readonly int rows,
        columns,
        longest;
    private readonly LaneFft<double> alongY,
        alongX;

    // Two buffers for the transforms, and then half of a complex plane.
    private readonly NativeBuffer scratch;

    public StripFft(int rows, int columns)
    {
        (this.rows, this.columns) = (rows, columns);
        (alongY, alongX) = (LaneFft.Of<double>(rows), LaneFft.Of<double>(columns));
        longest = Padded(Math.Max(alongY.Room, alongX.Room)) + 2 * T.Width;
        scratch = new(T.Width * (4L * longest + 2L * Strips(rows) * Padded(columns)), clear: false);
        scratch.Slice(0, 4 * T.Width * longest).Clear();
    }

    public static int Strips(int rows) => rows / 2 / T.Width + 1;

    /// <summary>The columns that <see cref="AlongY"/> writes for so many.</summary>
    public static int Padded(int columns) => (columns + 2 * T.Width - 1) / (2 * T.Width) * 2 * T.Width;

    /// <summary>Gathers runs of a plane, adding where they overlap, and transforms them along y.</summary>
    /// <param name="down">Where its rows land.</param>
    /// <param name="across">Where its columns land, all before <paramref name="used"/>.</param>
    /// <param name="to">[strip, column, real and imaginary]</param>
    /// <param name="stripStride">Of <paramref name="to"/>, in vectors.</param>
    [MethodImpl(Simd.Hot)]
    public void AlongY(
        ReadOnlySpan<double> plane,
        int planeColumns,
        IndexRun[] down,
        IndexRun[] across,
        int used,
        T* to,
        nint stripStride
    )
    {
        Debug.Assert(down.All(run => run.From >= 0 && run.To + run.Length <= rows));
        Debug.Assert(down.Max(run => run.From + run.Length) * planeColumns <= plane.Length);
        Debug.Assert(
            across.All(run => run.From >= 0 && run.From + run.Length <= planeColumns && run.To + run.Length <= used)
        );
        T* data = (T*)scratch.Pointer,
            spare = data + 2 * longest;
        T half = T.Broadcast(0.5);
        for (int x = 0; x < used; x += 2 * T.Width)
        {
            new Span<T>(data, 2 * rows).Clear();
            fixed (double* source = plane)
            {
                Gather(source, planeColumns, down, across, x, data);
            }

            T* result = alongY.Transform(data, spare),
                apart = result == data ? spare : data;
            for (nint strip = 0, strips = Strips(rows); strip < strips; strip++)
            {
                // The lanes beyond half of the rows are never used.
                for (nint lane = 0; lane < T.Width; lane++)
                {
                    nint k = strip * T.Width + lane;
                    T* up = result + (k < rows ? 2 * k : 0),
                        back = result + (k > 0 && k < rows ? 2 * (rows - k) : 0);
                    apart[4 * lane] = half * (up[0] + back[0]);
                    apart[4 * lane + 1] = half * (up[1] - back[1]);
                    apart[4 * lane + 2] = half * (up[1] + back[1]);
                    apart[4 * lane + 3] = half * (back[0] - up[0]);
                }

                T* block = to + strip * stripStride + 2 * x;
                for (nint part = 0; part < 4; part++)
                {
                    T.Transpose(apart + part, 4 * T.Width, block + (part & 2) * T.Width + (part & 1), 2 * T.Width);
                }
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
    /// The normalised inverse of a finished spectrum, of which only a corner is wanted.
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

        // The inverse is the forward transform of the spectrum at −k.
        int width = T.Width,
            padded = Strips(rows) * width;
        T* data = (T*)scratch.Pointer,
            spare = data + 2 * longest,
            half = spare + 2 * longest;
        T scale = T.Broadcast(1.0 / rows / columns);
        for (nint strip = 0; strip * width < padded; strip++)
        {
            T* from = spectrum + strip * stripStride;
            for (nint i = 0; i < columns; i++, from += stride)
            {
                T* place = data + (i == 0 ? 0 : 2 * (columns - i));
                place[0] = scale * from[0];
                place[1] = scale * from[1];
            }

            T* result = alongX.Transform(data, spare);
            new Span<T>(result + 2 * keepColumns, 2 * (Padded(keepColumns) - keepColumns)).Clear();
            for (nint x = 0; x < Padded(keepColumns); x += width)
            {
                T* block = half + 2 * (x / width * padded + strip * width);
                T.Transpose(result + 2 * x, 2 * width, block, 2 * width);
                T.Transpose(result + 2 * x + 1, 2 * width, block + 1, 2 * width);
            }
        }

        for (int x = 0; x < keepColumns; x += 2 * width)
        {
            T* first = half + 2 * (x / width * padded),
                second = first + 2 * padded;
            for (nint k = 0; 2 * k <= rows; k++, first += 2, second += 2)
            {
                T* back = data + (k == 0 ? 0 : 2 * (rows - k));
                back[0] = first[0] - second[1];
                back[1] = first[1] + second[0];
                data[2 * k] = first[0] + second[1];
                data[2 * k + 1] = second[0] - first[1];
            }

            T* result = alongY.Transform(data, spare);
            int count = Math.Min(2 * width, keepColumns - x);
            for (int y = 0; y < keepRows; y++)
            {
                new Span<double>(result + 2 * y, count).CopyTo(to[(y * toColumns + x)..]);
            }
        }
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Adds to each row's pair of vectors the columns that land there, from <paramref name="x"/> on.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Gather(double* source, nint sourceColumns, IndexRun[] down, IndexRun[] across, int x, T* data)
    {
        foreach (IndexRun run in across)
        {
            int first = Math.Max(run.To, x),
                count = Math.Min(run.To + run.Length, x + 2 * T.Width) - first;
            foreach (IndexRun rowRun in count > 0 ? down : [])
            {
                double* from = source + rowRun.From * sourceColumns + run.From + first - run.To;
                for (
                    T* to = data + 2 * rowRun.To, end = to + 2 * rowRun.Length;
                    to < end;
                    to += 2, from += sourceColumns
                )
                {
                    if (count == 2 * T.Width)
                    {
                        to[0] += T.Load(from);
                        to[1] += T.Load(from + T.Width);
                        continue;
                    }

                    for (int i = 0; i < count; i++)
                    {
                        ((double*)to)[first - x + i] += from[i];
                    }
                }
            }
        }
    }
}
