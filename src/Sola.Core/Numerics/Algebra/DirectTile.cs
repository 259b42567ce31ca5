using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// The tile that reads its operands where they lie: 4 rows of a complex product, by 3 vectors in 32 registers or by one
/// in 16.
/// </summary>
internal unsafe struct DirectTile<T> : ITile<T>
    where T : unmanaged, ISimd<T>
{
    private int end;

    public static bool IsReal => false;

    public static int Rows => 4;

    public static int RowLength => 8;

    public static int Step => T.Width;

    [MethodImpl(Simd.Inline)]
    public int StartPanel(in ComplexMatrix b, int column)
    {
        // With 32 registers a panel is one block, and two of 2 vectors are quicker than 3 and 1.
        int left = (b.Columns - column + T.Width - 1) / T.Width,
            most = !Simd.ManyRegisters ? RowLength
            : left == 4 ? 2
            : 3;
        return end = column + Math.Min(left, most) * T.Width;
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
        Debug.Assert(first >= 0 && first + depth <= Math.Min(a.Columns, b.Rows));
        nint inA = row * a.RowStep + first * a.ColumnStep,
            inB = first * b.Stride + column;

        // Swapping the parts of b and of the result conjugates a.
        double* aRe = a.Re + inA,
            aIm = a.Im + inA,
            bRe = (a.Conjugate ? b.Im : b.Re) + inB,
            bIm = (a.Conjugate ? b.Re : b.Im) + inB;
        T* re = a.Conjugate ? sums + RowLength : sums,
            im = a.Conjugate ? sums : sums + RowLength;
        int vectors = (end - column) / T.Width;
        if (Simd.ManyRegisters && vectors == 3)
        {
            Accumulate<Three>(aRe, aIm, a.RowStep, a.ColumnStep, rows, bRe, bIm, b.Stride, depth, re, im);
        }
        else if (Simd.ManyRegisters && vectors == 2)
        {
            Accumulate<Two>(aRe, aIm, a.RowStep, a.ColumnStep, rows, bRe, bIm, b.Stride, depth, re, im);
        }
        else
        {
            for (int v = 0; v < vectors; v++, bRe += T.Width, bIm += T.Width)
            {
                Accumulate<One>(aRe, aIm, a.RowStep, a.ColumnStep, rows, bRe, bIm, b.Stride, depth, re + v, im + v);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Accumulate<TVectors>(
        double* aRe,
        double* aIm,
        nint rowStep,
        nint aStep,
        int rows,
        double* bRe,
        double* bIm,
        nint bStep,
        int depth,
        T* re,
        T* im
    )
        where TVectors : struct, ICount
    {
        // Missing rows repeat the last one, which keeps reads inside the matrix.
        nint row1 = Math.Min(1, rows - 1) * rowStep,
            row2 = Math.Min(2, rows - 1) * rowStep,
            row3 = (rows - 1) * rowStep;
        Sums s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        for (; depth > 0; depth--, aRe += aStep, aIm += aStep, bRe += bStep, bIm += bStep)
        {
            Sums b = default;
            b.Load<TVectors>(bRe, bIm);
            s0.Add<TVectors>(T.Broadcast(*aRe), T.Broadcast(*aIm), b);
            s1.Add<TVectors>(T.Broadcast(aRe[row1]), T.Broadcast(aIm[row1]), b);
            s2.Add<TVectors>(T.Broadcast(aRe[row2]), T.Broadcast(aIm[row2]), b);
            s3.Add<TVectors>(T.Broadcast(aRe[row3]), T.Broadcast(aIm[row3]), b);
        }

        s0.Store<TVectors>(re, im);
        s1.Store<TVectors>(re + 2 * RowLength, im + 2 * RowLength);
        s2.Store<TVectors>(re + 4 * RowLength, im + 4 * RowLength);
        s3.Store<TVectors>(re + 6 * RowLength, im + 6 * RowLength);
    }

    /// <summary>
    /// One row of a tile. The compiler keeps its fields in registers, and drops those that the count leaves out.
    /// </summary>
    private struct Sums
    {
        private T re0,
            im0,
            re1,
            im1,
            re2,
            im2;

        [MethodImpl(Simd.Inline)]
        public void Load<TVectors>(double* re, double* im)
            where TVectors : struct, ICount
        {
            re0 = *(T*)re;
            im0 = *(T*)im;
            if (TVectors.Value > 1)
            {
                re1 = ((T*)re)[1];
                im1 = ((T*)im)[1];
            }

            if (TVectors.Value > 2)
            {
                re2 = ((T*)re)[2];
                im2 = ((T*)im)[2];
            }
        }

        [MethodImpl(Simd.Inline)]
        public void Add<TVectors>(T re, T im, in Sums b)
            where TVectors : struct, ICount
        {
            T.AddProduct(ref re0, re, b.re0);
            T.SubtractProduct(ref re0, im, b.im0);
            T.AddProduct(ref im0, re, b.im0);
            T.AddProduct(ref im0, im, b.re0);
            if (TVectors.Value > 1)
            {
                T.AddProduct(ref re1, re, b.re1);
                T.SubtractProduct(ref re1, im, b.im1);
                T.AddProduct(ref im1, re, b.im1);
                T.AddProduct(ref im1, im, b.re1);
            }

            if (TVectors.Value > 2)
            {
                T.AddProduct(ref re2, re, b.re2);
                T.SubtractProduct(ref re2, im, b.im2);
                T.AddProduct(ref im2, re, b.im2);
                T.AddProduct(ref im2, im, b.re2);
            }
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store<TVectors>(T* re, T* im)
            where TVectors : struct, ICount
        {
            re[0] = re0;
            im[0] = im0;
            if (TVectors.Value > 1)
            {
                re[1] = re1;
                im[1] = im1;
            }

            if (TVectors.Value > 2)
            {
                re[2] = re2;
                im[2] = im2;
            }
        }
    }
}
