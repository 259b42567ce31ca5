using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

namespace Sola.Numerics;

/// <summary>
/// The register block behind products, factorisations and triangular solves: 4 rows by up to 3 vectors of a complex
/// product.
/// </summary>
internal static unsafe class Tile<T>
    where T : unmanaged, ISimd<T>
{
    public const int Rows = 4;

    /// <summary>
    /// Sums are laid out as [real, imaginary][row][vector], with this many vectors in a row and in a part.
    /// </summary>
    public const int RowLength = 3,
        PartLength = Rows * RowLength;

    private interface ICount
    {
        static abstract int Value { get; }
    }

    /// <summary>How many vectors of the remaining columns the next tile takes. Three need 32 registers.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Vectors(int columns)
    {
        int left = (columns + T.Width - 1) / T.Width;
        return T.Width != 8 && !AdvSimd.Arm64.IsSupported ? 1
            : left == 4 ? 2
            : Math.Min(left, RowLength);
    }

    /// <summary>sums = a[row…, first…] b[first…, column…], over <paramref name="depth"/> terms.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Multiply(
        in Operand a,
        int row,
        int rows,
        in ComplexMatrix b,
        int column,
        int vectors,
        int first,
        int depth,
        T* sums
    )
    {
        nint inA = row * a.RowStep + first * a.ColumnStep,
            inB = first * b.Stride + column;
        double* bRe = b.Re + inB,
            bIm = b.Im + inB;
        T* re = sums,
            im = sums + PartLength;
        if (a.Conjugate)
        {
            // Swapping the parts of b and of the result conjugates a.
            bRe = b.Im + inB;
            bIm = b.Re + inB;
            im = sums;
            re = sums + PartLength;
        }

        switch (vectors)
        {
            case 3:
                Accumulate<Three>(
                    a.Re + inA,
                    a.Im + inA,
                    a.RowStep,
                    a.ColumnStep,
                    rows,
                    bRe,
                    bIm,
                    b.Stride,
                    depth,
                    re,
                    im
                );
                break;
            case 2:
                Accumulate<Two>(
                    a.Re + inA,
                    a.Im + inA,
                    a.RowStep,
                    a.ColumnStep,
                    rows,
                    bRe,
                    bIm,
                    b.Stride,
                    depth,
                    re,
                    im
                );
                break;
            default:
                Accumulate<One>(
                    a.Re + inA,
                    a.Im + inA,
                    a.RowStep,
                    a.ColumnStep,
                    rows,
                    bRe,
                    bIm,
                    b.Stride,
                    depth,
                    re,
                    im
                );
                break;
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
        s1.Store<TVectors>(re + RowLength, im + RowLength);
        s2.Store<TVectors>(re + 2 * RowLength, im + 2 * RowLength);
        s3.Store<TVectors>(re + 3 * RowLength, im + 3 * RowLength);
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
            re0 = T.MultiplySubtract(im, b.im0, T.MultiplyAdd(re, b.re0, re0));
            im0 = T.MultiplyAdd(im, b.re0, T.MultiplyAdd(re, b.im0, im0));
            if (TVectors.Value > 1)
            {
                re1 = T.MultiplySubtract(im, b.im1, T.MultiplyAdd(re, b.re1, re1));
                im1 = T.MultiplyAdd(im, b.re1, T.MultiplyAdd(re, b.im1, im1));
            }

            if (TVectors.Value > 2)
            {
                re2 = T.MultiplySubtract(im, b.im2, T.MultiplyAdd(re, b.re2, re2));
                im2 = T.MultiplyAdd(im, b.re2, T.MultiplyAdd(re, b.im2, im2));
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

    private struct One : ICount
    {
        public static int Value => 1;
    }

    private struct Two : ICount
    {
        public static int Value => 2;
    }

    private struct Three : ICount
    {
        public static int Value => 3;
    }
}
