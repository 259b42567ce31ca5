using System.Diagnostics;
using System.Runtime.CompilerServices;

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

    /// <summary>c = a b in floats or doubles, where all three have one stride.</summary>
    /// <param name="length">Of the rows of b and c: whole cache lines.</param>
    public static void Multiply<TReal>(TReal* a, int rows, int columns, TReal* b, TReal* c, int stride, int length)
        where TReal : unmanaged
    {
        Work<TReal> work = new(new(a, rows, columns, stride, 1), b, stride, c, stride, length, add: false);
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
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            // A block at an edge repeats its last row or vector, and stores the same result twice.
            for (int x = 0; x < length; x += 2 * T.Width)
            {
                nint second = x + T.Width < length ? T.Width : 0;
                for (int row = 0; row < a.Rows; row += 4)
                {
                    Block<T>(a.Values + row * a.RowStep, b + x, c + row * cStride + x, second, a.Rows - 1 - row);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Block<T>(TReal* from, TReal* rows, TReal* to, nint second, int spare)
            where T : unmanaged, ILanes<T>
        {
            nint one = Math.Min(1, spare),
                two = Math.Min(2, spare),
                three = Math.Min(3, spare);
            Pair<T> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            if (add)
            {
                s0.Load(to, to + second);
                s1.Load(to + one * cStride, to + one * cStride + second);
                s2.Load(to + two * cStride, to + two * cStride + second);
                s3.Load(to + three * cStride, to + three * cStride + second);
            }

            nint at1 = one * a.RowStep,
                at2 = two * a.RowStep,
                at3 = three * a.RowStep;
            nint step = a.ColumnStep,
                stride = bStride;
            for (int left = a.Columns; left > 0; left--, from += step, rows += stride)
            {
                T first = *(T*)rows,
                    next = *(T*)(rows + second);
                s0.Add(T.Repeat(from), first, next);
                s1.Add(T.Repeat(from + at1), first, next);
                s2.Add(T.Repeat(from + at2), first, next);
                s3.Add(T.Repeat(from + at3), first, next);
            }

            s0.Store(to, to + second);
            s1.Store(to + one * cStride, to + one * cStride + second);
            s2.Store(to + two * cStride, to + two * cStride + second);
            s3.Store(to + three * cStride, to + three * cStride + second);
        }
    }

    private struct Pair<T>
        where T : unmanaged, ILanes<T>
    {
        private T first,
            second;

        [MethodImpl(Simd.Inline)]
        public void Load(void* one, void* other)
        {
            first = *(T*)one;
            second = *(T*)other;
        }

        [MethodImpl(Simd.Inline)]
        public void Add(T factor, T one, T other)
        {
            first = T.MultiplyAdd(factor, one, first);
            second = T.MultiplyAdd(factor, other, second);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(void* one, void* other)
        {
            *(T*)one = first;
            *(T*)other = second;
        }
    }
}
