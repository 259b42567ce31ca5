using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// The tile for 16 registers. They hold 6 rows by 2 vectors of a real product, and three real products make a complex
/// one: with s = a″(b′ + b″), the real part is (a′ + a″) b′ − s and the imaginary part is (a′ − a″) b″ + s. Those
/// factors are packed in the order that they are read. Real matrices still give an imaginary part of exactly zero.
/// </summary>
internal unsafe struct PackedTile<T> : ITile<T>
    where T : unmanaged, ISimd<T>
{
    private const int Height = 6;

    /// <summary>The most columns in a panel. A wide one spreads the cost of packing a.</summary>
    private const int PanelColumns = 128;

    // Each factor of the tile's rows, and then [strip of two vectors][factor][term] of the panel.
    private readonly double* left;
    private readonly T* right;
    private readonly nint capacity;
    private int panel,
        end;

    /// <param name="room">Of <see cref="Room"/> doubles.</param>
    /// <param name="depth">The rows of b.</param>
    public PackedTile(double* room, int depth)
    {
        capacity = Capacity(depth);
        Sums = (T*)(((nint)room + 63) & -64);
        left = (double*)Sums + 2 * Height * PanelColumns;
        right = (T*)(left + 3 * Height * capacity);
    }

    public static bool IsReal => false;

    public static int Rows => Height;

    public static int RowLength => PanelColumns / T.Width;

    public static int Step => 2 * T.Width;

    public T* Sums { get; }

    public static int Room(int depth) =>
        checked(Simd.Alignment + 2 * Height * PanelColumns + 3 * (Height + PanelColumns) * Capacity(depth));

    [MethodImpl(Simd.Inline)]
    public int StartPanel(in ComplexMatrix b, int column)
    {
        // Panels of equal width, since each costs a packing of a.
        int strips = (b.Columns - column + Step - 1) / Step,
            panels = (b.Columns - column + PanelColumns - 1) / PanelColumns;
        panel = column;
        return end = column + (strips + panels - 1) / panels * Step;
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Take(in ComplexMatrix b, int first, int count, int column)
    {
        Debug.Assert(first >= 0 && first + count <= Math.Min(b.Rows, capacity) && column >= panel);
        Debug.Assert(column % Step == 0 && end <= Simd.Pad(b.Columns));
        nint part = 2 * capacity,
            vectors = (end - column) / T.Width;
        T* start = Strip(column);
        for (nint k = first; k < first + count; k++)
        {
            T* re = (T*)(b.Re + k * b.Stride + column),
                im = (T*)(b.Im + k * b.Stride + column),
                to = start + 2 * k;
            for (nint v = 0; v < vectors; v += 2, to += 3 * part)
            {
                T re0 = re[v],
                    re1 = re[v + 1],
                    im0 = im[v],
                    im1 = im[v + 1];
                to[0] = re0 + im0;
                to[1] = re1 + im1;
                to[part] = im0;
                to[part + 1] = im1;
                to[2 * part] = re0;
                to[2 * part + 1] = re1;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Multiply(
        in Operand a,
        int row,
        int rows,
        in ComplexMatrix b,
        int column,
        int first,
        int depth,
        T* sums
    )
    {
        Debug.Assert(rows is > 0 and <= Height && row + rows <= a.Rows && column >= panel && column % Step == 0);
        Debug.Assert(first >= 0 && first + depth <= Math.Min(a.Columns, capacity));
        nint at = row * a.RowStep + first * a.ColumnStep;
        double sign = a.Conjugate ? -1 : 1;
        bool byRows = a.ColumnStep == 1 && depth >= T.Width;
        if (byRows)
        {
            PackRows(a.Re + at, a.Im + at, a.RowStep, sign, rows, depth);
        }
        else
        {
            PackTerms(a.Re + at, a.Im + at, a.RowStep, a.ColumnStep, sign, rows, depth);
        }

        for (; column < end; column += Step, sums += 2)
        {
            Accumulate(
                left,
                byRows ? capacity : 1,
                byRows ? 1 : Height,
                Strip(column) + 2 * first,
                capacity,
                depth,
                sums
            );
        }
    }

    /// <summary>An odd number of cache lines, which spreads the streams over the cache's sets.</summary>
    private static int Capacity(int depth) => Simd.Pad(depth) | Simd.Alignment;

    [MethodImpl(Simd.Inline)]
    private static void Pack(T re, T im, double* to, nint part)
    {
        T.Store(im, to);
        T.Store(re - im, to + part);
        T.Store(re + im, to + 2 * part);
    }

    [MethodImpl(Simd.Hot)]
    private static void Accumulate(double* a, nint rowStep, nint termStep, T* b, nint capacity, nint depth, T* sums)
    {
        VectorPair<T> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default;
        nint row2 = 2 * rowStep,
            row3 = 3 * rowStep,
            row4 = 4 * rowStep,
            row5 = 5 * rowStep;
        for (int factor = 0; factor < 3; factor++, a += Height * capacity, b += 2 * capacity)
        {
            double* term = a;
            for (T* from = b, stop = b + 2 * depth; from < stop; from += 2, term += termStep)
            {
                T b0 = from[0],
                    b1 = from[1];
                s0.Add(T.Broadcast(*term), b0, b1);
                s1.Add(T.Broadcast(term[rowStep]), b0, b1);
                s2.Add(T.Broadcast(term[row2]), b0, b1);
                s3.Add(T.Broadcast(term[row3]), b0, b1);
                s4.Add(T.Broadcast(term[row4]), b0, b1);
                s5.Add(T.Broadcast(term[row5]), b0, b1);
            }

            // The first product, s, waits in the real part's place while the imaginary part is built on it.
            T* to = factor == 1 ? sums + RowLength : sums;
            s0.Store(to);
            s1.Store(to + 2 * RowLength);
            s2.Store(to + 4 * RowLength);
            s3.Store(to + 6 * RowLength);
            s4.Store(to + 8 * RowLength);
            s5.Store(to + 10 * RowLength);
            if (factor == 1)
            {
                s0.LoadNegated(sums);
                s1.LoadNegated(sums + 2 * RowLength);
                s2.LoadNegated(sums + 4 * RowLength);
                s3.LoadNegated(sums + 6 * RowLength);
                s4.LoadNegated(sums + 8 * RowLength);
                s5.LoadNegated(sums + 10 * RowLength);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly T* Strip(int column) => right + (column - panel) / Step * 6 * capacity;

    /// <summary>As [factor][row][term], from rows whose terms are adjacent. Missing rows repeat the last one.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void PackRows(double* re, double* im, nint rowStep, double sign, int rows, nint depth)
    {
        T signs = T.Broadcast(sign);
        nint part = Height * capacity,
            last = depth - T.Width;
        for (int row = 0; row < Height; row++)
        {
            double* rowRe = re + Math.Min(row, rows - 1) * rowStep,
                rowIm = im + Math.Min(row, rows - 1) * rowStep,
                to = left + row * capacity;
            for (nint k = 0; k < last; k += T.Width)
            {
                Pack(T.Load(rowRe + k), signs * T.Load(rowIm + k), to + k, part);
            }

            Pack(T.Load(rowRe + last), signs * T.Load(rowIm + last), to + last, part);
        }
    }

    /// <summary>As [factor][term][row], from any layout.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void PackTerms(
        double* re,
        double* im,
        nint rowStep,
        nint termStep,
        double sign,
        int rows,
        nint depth
    )
    {
        T signs = T.Broadcast(sign);
        nint part = Height * capacity,
            last = Height - T.Width;
        double* to = left;
        for (; depth > 0 && rowStep == 1 && rows == Height; depth--, re += termStep, im += termStep, to += Height)
        {
            Pack(T.Load(re), signs * T.Load(im), to, part);
            if (T.Width == 2)
            {
                Pack(T.Load(re + 2), signs * T.Load(im + 2), to + 2, part);
            }

            Pack(T.Load(re + last), signs * T.Load(im + last), to + last, part);
        }

        for (; depth > 0; depth--, re += termStep, im += termStep, to += Height)
        {
            for (nint row = 0; row < Height; row++)
            {
                double real = row < rows ? re[row * rowStep] : 0,
                    imaginary = row < rows ? sign * im[row * rowStep] : 0;
                to[row] = imaginary;
                to[part + row] = real - imaginary;
                to[2 * part + row] = real + imaginary;
            }
        }
    }
}
