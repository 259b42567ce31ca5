using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>The tile for real matrices: 6 rows, by 4 vectors in 32 registers or by 2 in 16.</summary>
internal unsafe struct RealTile<T> : ITile<T>
    where T : unmanaged, ISimd<T>
{
    private int end;

    public static bool IsReal => true;

    public static int Rows => 6;

    public static int RowLength => 4;

    public static int Step => T.Width;

    [MethodImpl(Simd.Inline)]
    public int StartPanel(in ComplexMatrix b, int column)
    {
        // A last panel of one vector would leave most of the multipliers idle.
        int left = (b.Columns - column + T.Width - 1) / T.Width;
        return end = column + Math.Min(left, Simd.ManyRegisters && left == 5 ? 3 : RowLength) * T.Width;
    }

    [MethodImpl(Simd.Inline)]
    public readonly void Take(in ComplexMatrix b, int first, int count, int column) { }

    [MethodImpl(Simd.Inline)]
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
        Debug.Assert(rows > 0 && rows <= Rows && row + rows <= a.Rows && column < end && end <= Simd.Pad(b.Columns));
        Debug.Assert(first >= 0 && first + depth <= Math.Min(a.Columns, b.Rows) && a.IsReal && b.IsReal);
        double* left = a.Re + row * a.RowStep + first * a.ColumnStep,
            right = b.Re + first * b.Stride + column;
        int vectors = (end - column) / T.Width;
        if (Simd.ManyRegisters && vectors == 4)
        {
            Accumulate<Four>(left, a.RowStep, a.ColumnStep, rows, right, b.Stride, depth, sums);
            return;
        }

        if (Simd.ManyRegisters && vectors == 3)
        {
            Accumulate<Three>(left, a.RowStep, a.ColumnStep, rows, right, b.Stride, depth, sums);
            return;
        }

        for (; vectors >= 2; vectors -= 2, right += 2 * T.Width, sums += 2)
        {
            Accumulate<Two>(left, a.RowStep, a.ColumnStep, rows, right, b.Stride, depth, sums);
        }

        if (vectors == 1)
        {
            Accumulate<One>(left, a.RowStep, a.ColumnStep, rows, right, b.Stride, depth, sums);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Accumulate<TVectors>(
        double* a,
        nint rowStep,
        nint aStep,
        int rows,
        double* b,
        nint bStep,
        int depth,
        T* sums
    )
        where TVectors : struct, ICount
    {
        // Missing rows repeat the last one, which keeps reads inside the matrix.
        nint row1 = Math.Min(1, rows - 1) * rowStep,
            row2 = Math.Min(2, rows - 1) * rowStep,
            row3 = Math.Min(3, rows - 1) * rowStep,
            row4 = Math.Min(4, rows - 1) * rowStep,
            row5 = (rows - 1) * rowStep;
        Sums s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default;
        for (; depth > 0; depth--, a += aStep, b += bStep)
        {
            Sums term = default;
            term.Load<TVectors>((T*)b);
            s0.Add<TVectors>(T.Broadcast(*a), term);
            s1.Add<TVectors>(T.Broadcast(a[row1]), term);
            s2.Add<TVectors>(T.Broadcast(a[row2]), term);
            s3.Add<TVectors>(T.Broadcast(a[row3]), term);
            s4.Add<TVectors>(T.Broadcast(a[row4]), term);
            s5.Add<TVectors>(T.Broadcast(a[row5]), term);
        }

        s0.Store<TVectors>(sums);
        s1.Store<TVectors>(sums + 2 * RowLength);
        s2.Store<TVectors>(sums + 4 * RowLength);
        s3.Store<TVectors>(sums + 6 * RowLength);
        s4.Store<TVectors>(sums + 8 * RowLength);
        s5.Store<TVectors>(sums + 10 * RowLength);
    }

    /// <summary>One row of a tile, in registers.</summary>
    private struct Sums
    {
        private T v0,
            v1,
            v2,
            v3;

        [MethodImpl(Simd.Inline)]
        public void Load<TVectors>(T* from)
            where TVectors : struct, ICount
        {
            v0 = from[0];
            v1 = TVectors.Value > 1 ? from[1] : default;
            v2 = TVectors.Value > 2 ? from[2] : default;
            v3 = TVectors.Value > 3 ? from[3] : default;
        }

        [MethodImpl(Simd.Inline)]
        public void Add<TVectors>(T factor, in Sums b)
            where TVectors : struct, ICount
        {
            T.AddProduct(ref v0, factor, b.v0);
            if (TVectors.Value > 1)
            {
                T.AddProduct(ref v1, factor, b.v1);
            }

            if (TVectors.Value > 2)
            {
                T.AddProduct(ref v2, factor, b.v2);
            }

            if (TVectors.Value > 3)
            {
                T.AddProduct(ref v3, factor, b.v3);
            }
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store<TVectors>(T* to)
            where TVectors : struct, ICount
        {
            to[0] = v0;
            if (TVectors.Value > 1)
            {
                to[1] = v1;
            }

            if (TVectors.Value > 2)
            {
                to[2] = v2;
            }

            if (TVectors.Value > 3)
            {
                to[3] = v3;
            }
        }
    }
}
