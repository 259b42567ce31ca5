using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Numerics;

/// <summary>Single passes over matrices. Memory sets their pace, so the portable vector type serves.</summary>
/// <remarks>Sums of squares meet a real matrix twice, as its real and its imaginary part, and so are halved.</remarks>
internal static unsafe class Elementwise
{
    public static void Clear(ComplexMatrix matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int part = 0; part < matrix.Parts; part++)
            {
                new Span<double>(matrix.Part(part) + row * matrix.Stride, Simd.Pad(matrix.Columns)).Clear();
            }
        }
    }

    public static void Copy(ComplexMatrix source, ComplexMatrix result) => ScaleRows(source, null, result);

    /// <summary>result = diag(factors) source. Null factors are ones.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScaleRows(ComplexMatrix source, double* factors, ComplexMatrix result)
    {
        Debug.Assert(result.Holds(source));
        for (int row = 0; row < source.Rows; row++)
        {
            Lanes factor = new(factors is null ? 1 : factors[row]);
            for (int part = 0; part < source.Parts; part++)
            {
                double* from = source.Part(part) + row * source.Stride,
                    to = result.Part(part) + row * result.Stride;
                for (nint x = 0; x < source.Columns; x += Lanes.Count)
                {
                    (Vector.Load(from + x) * factor).Store(to + x);
                }
            }
        }
    }

    /// <summary>result = source diag(factors), conjugated if asked. The factors are padded like a row.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScaleColumns(ComplexMatrix source, double* factors, ComplexMatrix result, bool conjugate = false)
    {
        Debug.Assert(result.Holds(source));
        for (int row = 0; row < source.Rows; row++)
        {
            for (int part = 0; part < source.Parts; part++)
            {
                Lanes sign = new(conjugate && part == 1 ? -1.0 : 1.0);
                double* from = source.Part(part) + row * source.Stride,
                    to = result.Part(part) + row * result.Stride;
                for (nint x = 0; x < source.Columns; x += Lanes.Count)
                {
                    (Vector.Load(from + x) * Vector.Load(factors + x) * sign).Store(to + x);
                }
            }
        }
    }

    /// <summary>result = a + factor b</summary>
    /// <param name="upper">Whether only the upper triangle is wanted.</param>
    [MethodImpl(Simd.Hot)]
    public static void Add(ComplexMatrix a, double factor, ComplexMatrix b, ComplexMatrix result, bool upper = false)
    {
        Debug.Assert(b.Holds(a) && result.Holds(a));
        for (int row = 0; row < a.Rows; row++)
        {
            for (int part = 0; part < a.Parts; part++)
            {
                double* inA = a.Part(part) + row * a.Stride,
                    inB = b.Part(part) + row * b.Stride,
                    to = result.Part(part) + row * result.Stride;
                for (nint x = upper ? row / Simd.Alignment * Simd.Alignment : 0; x < a.Columns; x += Lanes.Count)
                {
                    (Vector.Load(inA + x) + factor * Vector.Load(inB + x)).Store(to + x);
                }
            }
        }
    }

    /// <summary>Re(aᴴ b) for each column, padded like a row.</summary>
    [MethodImpl(Simd.Hot)]
    public static double* ColumnDots(ComplexMatrix a, ComplexMatrix b, Arena arena)
    {
        Debug.Assert(b.Holds(a));
        double* dots = arena.Doubles(a.Columns);
        for (nint x = 0; x < a.Columns; x += Lanes.Count)
        {
            Lanes re = Lanes.Zero,
                im = Lanes.Zero;
            for (nint row = 0, inA = x, inB = x; row < a.Rows; row++, inA += a.Stride, inB += b.Stride)
            {
                re += Vector.Load(a.Re + inA) * Vector.Load(b.Re + inB);
                im += Vector.Load(a.Im + inA) * Vector.Load(b.Im + inB);
            }

            (a.IsReal ? re : re + im).Store(dots + x);
        }

        return dots;
    }

    /// <summary>|a − b|² for each column, padded like a row.</summary>
    [MethodImpl(Simd.Hot)]
    public static double* ColumnDistances(ComplexMatrix a, ComplexMatrix b, Arena arena)
    {
        Debug.Assert(b.Holds(a));
        double* squares = arena.Doubles(a.Columns);
        for (nint x = 0; x < a.Columns; x += Lanes.Count)
        {
            Lanes sum = Lanes.Zero;
            for (nint row = 0, inA = x, inB = x; row < a.Rows; row++, inA += a.Stride, inB += b.Stride)
            {
                Lanes re = Vector.Load(a.Re + inA) - Vector.Load(b.Re + inB),
                    im = Vector.Load(a.Im + inA) - Vector.Load(b.Im + inB);
                sum += re * re + im * im;
            }

            (a.IsReal ? sum / 2 : sum).Store(squares + x);
        }

        return squares;
    }

    /// <summary>Σ weights |element|² along one row.</summary>
    [MethodImpl(Simd.Hot)]
    public static double RowSquares(ComplexMatrix matrix, int row, double* weights)
    {
        Debug.Assert((uint)row < matrix.Rows);
        double* re = matrix.Re + row * matrix.Stride,
            im = matrix.Im + row * matrix.Stride;
        Lanes sums = Lanes.Zero;
        int x = 0;
        for (; x + Lanes.Count <= matrix.Columns; x += Lanes.Count)
        {
            sums +=
                Vector.Load(weights + x)
                * (Vector.Load(re + x) * Vector.Load(re + x) + Vector.Load(im + x) * Vector.Load(im + x));
        }

        double sum = Vector.Sum(sums);
        for (; x < matrix.Columns; x++)
        {
            sum += weights[x] * (re[x] * re[x] + im[x] * im[x]);
        }

        return matrix.IsReal ? sum / 2 : sum;
    }

    /// <summary>result = sourceᴴ</summary>
    [MethodImpl(Simd.Hot)]
    public static void Adjoint(ComplexMatrix source, ComplexMatrix result)
    {
        Debug.Assert(result.Rows == source.Columns && result.Columns == source.Rows);
        Planes.Transpose(source.Re, source.Stride, result.Re, result.Stride, source.Rows, source.Columns);
        if (source.IsReal)
        {
            return;
        }

        Planes.Transpose(source.Im, source.Stride, result.Im, result.Stride, source.Rows, source.Columns);
        for (int row = 0; row < result.Rows; row++)
        {
            for (nint x = 0, at = row * result.Stride; x < result.Columns; x += Lanes.Count)
            {
                (-Vector.Load(result.Im + at + x)).Store(result.Im + at + x);
            }
        }
    }

    /// <summary>Fills the lower triangle of a Hermitian matrix from the upper.</summary>
    public static void MirrorUpper(ComplexMatrix matrix)
    {
        MirrorDiagonalBlocks(matrix);
        for (int top = Simd.Alignment; top < matrix.Rows; top += Simd.Alignment)
        {
            int rows = Math.Min(Simd.Alignment, matrix.Rows - top);
            Adjoint(matrix.RowRange(0, top).ColumnRange(top, rows), matrix.RowRange(top, rows).ColumnRange(0, top));
        }
    }

    /// <summary>The same, only within the square blocks of <see cref="Simd.Alignment"/> along the diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    public static void MirrorDiagonalBlocks(ComplexMatrix matrix)
    {
        Debug.Assert(matrix.Rows <= matrix.Columns);
        for (int row = 0; row < matrix.Rows; row++)
        {
            double* re = matrix.Re + row * matrix.Stride,
                im = matrix.Im + row * matrix.Stride;
            int first = row / Simd.Alignment * Simd.Alignment;
            for (int column = first; column < row; column++)
            {
                re[column] = matrix.Re[column * matrix.Stride + row];
            }

            for (int column = first; column <= row && !matrix.IsReal; column++)
            {
                im[column] = column == row ? 0 : -matrix.Im[column * matrix.Stride + row];
            }
        }
    }
}
