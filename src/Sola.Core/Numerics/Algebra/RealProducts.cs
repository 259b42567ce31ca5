using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>A small real matrix in any layout, as the left side of <see cref="RealProducts"/>.</summary>
internal readonly record struct Factors(double[] Values, int Rows, int Columns, int RowStep, int ColumnStep)
{
    public Factors Transposed => new(Values, Columns, Rows, ColumnStep, RowStep);

    public double this[int row, int column] => Values[row * RowStep + column * ColumnStep];

    public static Factors Of(int rows, int columns, Func<int, int, double> element)
    {
        var values = new double[rows * columns];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = element(i / columns, i % columns);
        }

        return new(values, rows, columns, columns, 1);
    }
}

/// <summary>Linear combinations of long real rows.</summary>
internal static unsafe class RealProducts
{
    /// <summary>
    /// c = a b, or c += a b. Each element is summed in order, so adding in several calls rounds as one call does.
    /// </summary>
    /// <param name="length">Of the rows of b and c: a multiple of <see cref="Simd.Alignment"/>.</param>
    public static void Multiply(
        in Factors a,
        double* b,
        nint bStride,
        double* c,
        nint cStride,
        int length,
        bool add = false
    )
    {
        Debug.Assert(length % Simd.Alignment == 0 && length <= bStride && length <= cStride);
        fixed (double* factors = a.Values)
        {
            Left<double> left = new(factors, a.Rows, a.Columns, a.RowStep, a.ColumnStep);
            Simd.Run<double, Work<double>>(new(left, b, bStride, c, cStride, length, add));
        }
    }

    /// <summary>c = a b in floats or doubles, for one panel of a matrix that is too large for the cache.</summary>
    /// <param name="b">Rows of <paramref name="length"/>, one after another, in whole cache lines.</param>
    /// <param name="stride">Of a and c.</param>
    /// <param name="next">So many bytes from here are fetched meanwhile, for a later call.</param>
    [MethodImpl(Simd.Inline)]
    public static void MultiplyPanel<TReal>(
        TReal* a,
        int rows,
        int columns,
        TReal* b,
        TReal* c,
        int stride,
        int length,
        byte* next,
        int bytes
    )
        where TReal : unmanaged
    {
        Work<TReal> work = new(new(a, rows, columns, stride, 1), b, length, c, stride, length, add: false)
        {
            Next = next,
            NextStep = Math.Min(Simd.CacheLine, bytes / (columns * ((rows + 5) / 6)) + 1),
        };
        if (typeof(TReal) == typeof(float))
        {
            Simd.RunWidestSingles(work);
        }
        else
        {
            Simd.Run<TReal, Work<TReal>>(work);
        }
    }

    private readonly struct Left<TReal>(TReal* values, int rows, int columns, nint rowStep, nint columnStep)
        where TReal : unmanaged
    {
        public readonly TReal* Values = values;
        public readonly int Rows = rows,
            Columns = columns;
        public readonly nint RowStep = rowStep,
            ColumnStep = columnStep;
    }

    private readonly struct Work<TReal>(
        Left<TReal> a,
        TReal* b,
        nint bStride,
        TReal* c,
        nint cStride,
        int length,
        bool add
    ) : ILaneWork
        where TReal : unmanaged
    {
        public byte* Next { get; init; } = (byte*)b;

        /// <summary>The bytes fetched with each term of a block.</summary>
        public nint NextStep { get; init; }

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            byte* ahead = Next;

            // A block at an edge repeats its last row or vector, and stores the same result twice.
            for (int x = 0; x < length; x += 2 * T.Width)
            {
                nint second = x + T.Width < length ? 1 : 0;
                for (int row = 0, left = a.Rows; left > 0; left = a.Rows - row)
                {
                    TReal* from = a.Values + row * a.RowStep,
                        to = c + row * cStride + x;
                    row += left is <= 4 or 7 or 8
                        ? Block<T, Four>(from, b + x, to, second, left - 1, ahead)
                        : Block<T, Six>(from, b + x, to, second, left - 1, ahead);
                    ahead += NextStep * a.Columns;
                }
            }
        }

        /// <summary>Returns how many rows it did.</summary>
        [MethodImpl(Simd.Hot)]
        private int Block<T, TRows>(TReal* from, TReal* rows, TReal* to, nint second, int spare, byte* ahead)
            where T : unmanaged, ILanes<T>
            where TRows : struct, ICount
        {
            // Only a block of four can lack more than its last row.
            bool six = TRows.Value == 6;
            nint one = six ? 1 : Math.Min(1, spare),
                two = six ? 2 : Math.Min(2, spare),
                three = six ? 3 : Math.Min(3, spare),
                five = Math.Min(5, spare);
            VectorPair<T> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default;
            if (add)
            {
                s0.Load((T*)to, second);
                s1.Load((T*)(to + one * cStride), second);
                s2.Load((T*)(to + two * cStride), second);
                s3.Load((T*)(to + three * cStride), second);
                if (TRows.Value == 6)
                {
                    s4.Load((T*)(to + 4 * cStride), second);
                    s5.Load((T*)(to + five * cStride), second);
                }
            }

            nint at1 = one * a.RowStep,
                at2 = two * a.RowStep,
                at3 = three * a.RowStep,
                at4 = 4 * a.RowStep,
                at5 = five * a.RowStep;
            nint step = a.ColumnStep,
                stride = bStride,
                further = NextStep;
            for (int left = a.Columns; left > 0; left--, from += step, rows += stride, ahead += further)
            {
                if (Sse.IsSupported)
                {
                    Sse.Prefetch1(ahead);
                }

                T first = *(T*)rows,
                    next = ((T*)rows)[second];
                s0.Add(T.Repeat(from), first, next);
                s1.Add(T.Repeat(from + at1), first, next);
                s2.Add(T.Repeat(from + at2), first, next);
                s3.Add(T.Repeat(from + at3), first, next);
                if (TRows.Value == 6)
                {
                    s4.Add(T.Repeat(from + at4), first, next);
                    s5.Add(T.Repeat(from + at5), first, next);
                }
            }

            s0.Store((T*)to, second);
            s1.Store((T*)(to + one * cStride), second);
            s2.Store((T*)(to + two * cStride), second);
            s3.Store((T*)(to + three * cStride), second);
            if (TRows.Value == 6)
            {
                s4.Store((T*)(to + 4 * cStride), second);
                s5.Store((T*)(to + five * cStride), second);
            }

            return TRows.Value;
        }
    }
}
