using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// A view of a real symmetric tridiagonal matrix T. The off-diagonal ends with a zero, so both have one length.
/// </summary>
internal readonly unsafe struct Tridiagonal(double* diagonal, double* offDiagonal, int size)
{
    public readonly double* Diagonal = diagonal,
        OffDiagonal = offDiagonal;
    public readonly int Size = size;

    /// <summary>Whether shift I + scale T is positive definite.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsDefinite(double shift, double scale)
    {
        double carried = 0;
        for (int i = 0; i < Size; i++)
        {
            double pivot = shift + scale * Diagonal[i] - carried,
                beside = scale * OffDiagonal[i];
            if (!(pivot > 0))
            {
                return false;
            }

            carried = beside * beside / pivot;
        }

        return true;
    }

    /// <summary>No eigenvalue is larger in magnitude.</summary>
    public double Bound()
    {
        double bound = 0;
        for (int i = 0; i < Size; i++)
        {
            bound = Math.Max(
                bound,
                Math.Abs(Diagonal[i]) + Math.Abs(OffDiagonal[i]) + (i > 0 ? Math.Abs(OffDiagonal[i - 1]) : 0)
            );
        }

        return bound;
    }

    /// <summary>
    /// Newton's method on the determinant, from below, where it cannot overshoot. Laguerre's step makes it quick from
    /// afar.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double LowestEigenvalue()
    {
        double bound = Bound(),
            lowest = -bound * (1 + 1e-9);
        for (int iteration = 0; iteration < 1000; iteration++)
        {
            // Σ 1 / (λ − x) and Σ 1 / (λ − x)², from the pivots of T − x I and their derivatives in x.
            double first = 0,
                second = 0,
                carried = 0,
                slope = 0,
                bend = 0;
            for (int i = 0; i < Size; i++)
            {
                double pivot = Diagonal[i] - lowest - carried;
                if (!(pivot > 0))
                {
                    return lowest;
                }

                double inverse = 1 / pivot;
                slope = (1 + carried * slope) * inverse;
                bend = carried * bend * inverse;
                first += slope;
                second += slope * slope + bend;
                bend += 2 * slope * slope;
                carried = OffDiagonal[i] * OffDiagonal[i] * inverse;
            }

            double step = Size / (first + Math.Sqrt(Math.Max(0, (Size - 1) * (Size * second - first * first))));
            lowest += step;
            if (!(step > 1e-16 * bound))
            {
                break;
            }
        }

        return lowest;
    }

    /// <summary>
    /// Solves (shift I + scale T) x = c, positive definite, with a shift and scale for each column, and finds xᴴTx.
    /// All three arrays are padded.
    /// </summary>
    public void Solve(double* shift, double* scale, ComplexMatrix c, ComplexMatrix x, double* form, Arena arena)
    {
        Debug.Assert(x.Rows == Size && c.Holds(x));
        using Arena.Mark scope = arena.Scope();
        int half = Simd.Pad(x.Columns);
        double* room = arena.Doubles(2L * half * Size);
        ComplexMatrix factors = new(room, room + half, 2 * half, Size, x.Columns);
        new Span<double>(form, Simd.Pad(x.Columns)).Clear();
        Simd.Run(new Solving(this, shift, scale, c, x, factors, form));
        HalveIfReal(c, form, half);
    }

    /// <summary>
    /// Re cᴴx and xᴴTx of the same systems, without x. The four arrays hold a run for each of
    /// <paramref name="points"/>, padded like a row of c.
    /// </summary>
    public void Forms(double* shift, double* scale, int points, ComplexMatrix c, double* projection, double* form)
    {
        Simd.Run(new Forming(this, shift, scale, points, c, projection, form));
        HalveIfReal(c, projection, points * Simd.Pad(c.Columns));
        HalveIfReal(c, form, points * Simd.Pad(c.Columns));
    }

    /// <summary>The loops wait for their divisions, and lose little by solving a real c as both its parts.</summary>
    [MethodImpl(Simd.Hot)]
    private static void HalveIfReal(in ComplexMatrix c, double* sums, int count)
    {
        for (int i = 0; i < count && c.IsReal; i++)
        {
            sums[i] /= 2;
        }
    }

    /// <summary>L D Lᵀ. The real part of <paramref name="factors"/> holds 1 / D, and its imaginary part L.</summary>
    [MethodImpl(Simd.Hot)]
    private void Solve<T>(
        double* shift,
        double* scale,
        in ComplexMatrix c,
        in ComplexMatrix x,
        in ComplexMatrix factors,
        double* form
    )
        where T : unmanaged, ISimd<T>
    {
        nint columns = x.Columns;
        for (nint i = 0; i < Size; i++)
        {
            double* cRe = c.Re + i * c.Stride,
                cIm = c.Im + i * c.Stride,
                xRe = x.Re + i * x.Stride,
                xIm = x.Im + i * x.Stride;
            double* inverses = factors.Re + i * factors.Stride,
                lower = factors.Im + i * factors.Stride;
            for (nint j = 0; j < columns; j += T.Width)
            {
                T stretch = T.Load(scale + j),
                    pivot = T.MultiplyAdd(stretch, T.Broadcast(Diagonal[i]), T.Load(shift + j));
                T re = T.Load(cRe + j),
                    im = T.Load(cIm + j);
                if (i > 0)
                {
                    T above = T.Load(lower - factors.Stride + j);
                    pivot = T.MultiplySubtract(above, stretch * T.Broadcast(OffDiagonal[i - 1]), pivot);
                    re = T.MultiplySubtract(above, T.Load(xRe - x.Stride + j), re);
                    im = T.MultiplySubtract(above, T.Load(xIm - x.Stride + j), im);
                }

                T inverse = T.Broadcast(1) / pivot;
                T.Store(inverse, inverses + j);
                T.Store(stretch * T.Broadcast(OffDiagonal[i]) * inverse, lower + j);
                T.Store(re, xRe + j);
                T.Store(im, xIm + j);
            }
        }

        for (nint i = Size - 1; i >= 0; i--)
        {
            double* xRe = x.Re + i * x.Stride,
                xIm = x.Im + i * x.Stride;
            double* inverses = factors.Re + i * factors.Stride,
                lower = factors.Im + i * factors.Stride;
            for (nint j = 0; j < columns; j += T.Width)
            {
                T inverse = T.Load(inverses + j),
                    re = T.Load(xRe + j) * inverse,
                    im = T.Load(xIm + j) * inverse,
                    sum = T.Load(form + j);
                if (i + 1 < Size)
                {
                    T below = T.Load(lower + j),
                        nextRe = T.Load(xRe + x.Stride + j),
                        nextIm = T.Load(xIm + x.Stride + j);
                    re = T.MultiplySubtract(below, nextRe, re);
                    im = T.MultiplySubtract(below, nextIm, im);
                    sum = T.MultiplyAdd(T.MultiplyAdd(re, nextRe, im * nextIm), T.Broadcast(2 * OffDiagonal[i]), sum);
                }

                T.Store(re, xRe + j);
                T.Store(im, xIm + j);
                T.Store(T.MultiplyAdd(T.MultiplyAdd(re, re, im * im), T.Broadcast(Diagonal[i]), sum), form + j);
            }
        }
    }

    /// <summary>Two eliminations run side by side, so that one works while the other waits for its division.</summary>
    [MethodImpl(Simd.Hot)]
    private void Forms<T>(
        double* shift,
        double* scale,
        int points,
        in ComplexMatrix c,
        double* projection,
        double* form
    )
        where T : unmanaged, ISimd<T>
    {
        Debug.Assert(c.Rows >= Size);
        int width = Simd.Pad(c.Columns),
            end = points * width;
        for (int one = 0; one < end; one += 2 * T.Width)
        {
            int two = Math.Min(one + T.Width, end - T.Width),
                oneColumn = one % width,
                twoColumn = two % width;
            Elimination<T> first = default,
                second = default;
            double* re = c.Re,
                im = c.Im;
            for (nint i = 0; i < Size; i++, re += c.Stride, im += c.Stride)
            {
                T diagonal = T.Broadcast(Diagonal[i]),
                    beside = T.Broadcast(OffDiagonal[i]);
                first.Step(
                    T.Load(shift + one),
                    T.Load(scale + one),
                    diagonal,
                    beside,
                    T.Load(re + oneColumn),
                    T.Load(im + oneColumn)
                );
                second.Step(
                    T.Load(shift + two),
                    T.Load(scale + two),
                    diagonal,
                    beside,
                    T.Load(re + twoColumn),
                    T.Load(im + twoColumn)
                );
            }

            first.Store(projection + one, form + one);
            second.Store(projection + two, form + two);
        }
    }

    /// <summary>
    /// With L y = c, cᴴx is Σ |y|² / D, and xᴴTx is minus its derivative in the scale. Carrying each term's derivative
    /// (its slope) along leaves no need for the backward sweep, or for memory.
    /// </summary>
    private struct Elimination<T>
        where T : unmanaged, ISimd<T>
    {
        // What the row above takes off this row's pivot and y.
        private T pivotLoss,
            pivotLossSlope,
            reLoss,
            imLoss,
            reLossSlope,
            imLossSlope;
        private T projection,
            form;

        [MethodImpl(Simd.Inline)]
        public void Step(T shift, T scale, T diagonal, T beside, T re, T im)
        {
            T inverse = T.Broadcast(1) / (T.MultiplyAdd(scale, diagonal, shift) - pivotLoss),
                pivotSlope = diagonal - pivotLossSlope;
            re -= reLoss;
            im -= imLoss;
            T term = T.MultiplyAdd(re, re, im * im) * inverse,
                mixed = T.MultiplyAdd(re, reLossSlope, im * imLossSlope);
            projection += term;
            form = T.MultiplyAdd(T.MultiplyAdd(term, pivotSlope, mixed + mixed), inverse, form);

            T offDiagonal = scale * beside,
                lower = offDiagonal * inverse,
                lowerSlope = T.MultiplySubtract(lower, pivotSlope, beside) * inverse;
            pivotLoss = lower * offDiagonal;
            pivotLossSlope = T.MultiplyAdd(lowerSlope, offDiagonal, lower * beside);
            reLossSlope = T.MultiplySubtract(lower, reLossSlope, lowerSlope * re);
            imLossSlope = T.MultiplySubtract(lower, imLossSlope, lowerSlope * im);
            reLoss = lower * re;
            imLoss = lower * im;
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(double* projections, double* forms)
        {
            T.Store(projection, projections);
            T.Store(form, forms);
        }
    }

    private readonly struct Solving(
        Tridiagonal matrix,
        double* shift,
        double* scale,
        ComplexMatrix c,
        ComplexMatrix x,
        ComplexMatrix factors,
        double* form
    ) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => matrix.Solve<T>(shift, scale, c, x, factors, form);
    }

    private readonly struct Forming(
        Tridiagonal matrix,
        double* shift,
        double* scale,
        int points,
        ComplexMatrix c,
        double* projection,
        double* form
    ) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => matrix.Forms<T>(shift, scale, points, c, projection, form);
    }
}
