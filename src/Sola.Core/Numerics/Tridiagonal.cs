using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>A view of a real symmetric tridiagonal matrix T. The off-diagonal ends with a zero, so both have one length.</summary>
internal readonly unsafe struct Tridiagonal(double* diagonal, double* offDiagonal, int size)
{
    public readonly double* Diagonal = diagonal, OffDiagonal = offDiagonal;
    public readonly int Size = size;

    /// <summary>Whether shift I + scale T is positive definite.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsDefinite(double shift, double scale)
    {
        double carried = 0;
        for (int i = 0; i < Size; i++)
        {
            double pivot = shift + scale * Diagonal[i] - carried, beside = scale * OffDiagonal[i];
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
            bound = Math.Max(bound, Math.Abs(Diagonal[i]) + Math.Abs(OffDiagonal[i]) + (i > 0 ? Math.Abs(OffDiagonal[i - 1]) : 0));
        }

        return bound;
    }

    /// <summary>
    /// Newton's method on the determinant, from below, where it cannot overshoot. Laguerre's step makes it quick from afar.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double LowestEigenvalue()
    {
        double bound = Bound(), lowest = -bound * (1 + 1e-9);
        for (int iteration = 0; iteration < 1000; iteration++)
        {
            // Σ 1 / (λ − x) and Σ 1 / (λ − x)², from the pivots of T − x I and their derivatives in x.
            double first = 0, second = 0, carried = 0, slope = 0, bend = 0;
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
    /// Solves (shift I + scale T) x = c, positive definite, with a shift and scale for each column of x, and finds
    /// Re cᴴx and xᴴTx. If x is wider than c, the padded columns of c repeat across it. All four arrays are padded.
    /// </summary>
    public void Solve(double* shift, double* scale, ComplexMatrix c, ComplexMatrix x, double* projection, double* form, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix factors = arena.Matrix(Size, x.Columns);
        new Span<double>(projection, Simd.Pad(x.Columns)).Clear();
        new Span<double>(form, Simd.Pad(x.Columns)).Clear();
        switch (Simd.Width)
        {
            case 8: Solve<Simd512>(shift, scale, c, x, factors, projection, form); break;
            case 4: Solve<Simd256>(shift, scale, c, x, factors, projection, form); break;
            default: Solve<Simd128>(shift, scale, c, x, factors, projection, form); break;
        }
    }

    /// <summary>L D Lᵀ. The real part of <paramref name="factors"/> holds 1 / D, and its imaginary part L.</summary>
    [MethodImpl(Simd.Hot)]
    private void Solve<T>(double* shift, double* scale, in ComplexMatrix c, in ComplexMatrix x, in ComplexMatrix factors, double* projection, double* form)
        where T : unmanaged, ISimd<T>
    {
        nint period = Simd.Pad(c.Columns), columns = x.Columns;
        for (nint i = 0; i < Size; i++)
        {
            double* cRe = c.Re + i * c.Stride, cIm = c.Im + i * c.Stride, xRe = x.Re + i * x.Stride, xIm = x.Im + i * x.Stride;
            double* inverses = factors.Re + i * factors.Stride, lower = factors.Im + i * factors.Stride;
            for (nint j = 0, from = 0; j < columns; j += T.Width, from = from + T.Width == period ? 0 : from + T.Width)
            {
                T stretch = T.Load(scale + j), pivot = T.MultiplyAdd(stretch, T.Broadcast(Diagonal[i]), T.Load(shift + j));
                T re = T.Load(cRe + from), im = T.Load(cIm + from);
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
                T.Store(T.MultiplyAdd(T.MultiplyAdd(re, re, im * im), inverse, T.Load(projection + j)), projection + j);
            }
        }

        for (nint i = Size - 1; i >= 0; i--)
        {
            double* xRe = x.Re + i * x.Stride, xIm = x.Im + i * x.Stride;
            double* inverses = factors.Re + i * factors.Stride, lower = factors.Im + i * factors.Stride;
            for (nint j = 0; j < columns; j += T.Width)
            {
                T inverse = T.Load(inverses + j), re = T.Load(xRe + j) * inverse, im = T.Load(xIm + j) * inverse, sum = T.Load(form + j);
                if (i + 1 < Size)
                {
                    T below = T.Load(lower + j), nextRe = T.Load(xRe + x.Stride + j), nextIm = T.Load(xIm + x.Stride + j);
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
}
