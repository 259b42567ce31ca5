using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.Signal;

/// <summary>
/// Hermitian matrices as rows of real numbers: the upper triangle's real parts, which are even in k, and then its
/// imaginary parts, which are odd. The dot product of two rows is the trace of the product of their matrices.
/// </summary>
internal readonly unsafe struct PackedHermitian(int size)
{
    private static readonly double RootTwo = Math.Sqrt(2);

    /// <summary>The length of each half of a row.</summary>
    public int Half { get; } = Simd.Pad(size * (size + 1) / 2);

    public int Length => 2 * Half;

    /// <summary>A real matrix of zeros, with a row for each of so many.</summary>
    public ComplexMatrix Rows(int count, Arena arena)
    {
        int stride = Length + Simd.Alignment;
        double* values = arena.Zeros(count * stride);
        return new(values, values, stride, count, Length);
    }

    public Span<double> Row(ComplexMatrix rows, int row) => new(rows.Re + row * rows.Stride, Length);

    /// <summary>Adds a multiple of a matrix, of which the upper triangle is read.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(Span<double> row, double factor, ComplexMatrix matrix)
    {
        double twice = RootTwo * factor;
        for (int a = 0, at = 0; a < size; a++)
        {
            double* re = matrix.Re + a * matrix.Stride,
                im = matrix.Im + a * matrix.Stride;
            row[at++] += factor * re[a];
            for (int b = a + 1; b < size; b++, at++)
            {
                row[at] += twice * re[b];
                row[Half + at] += twice * im[b];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Unpack(ReadOnlySpan<double> row, Arena arena)
    {
        ComplexMatrix matrix = arena.Matrix(size, size);
        Elementwise.Clear(matrix);
        (double share, nint stride) = (1 / RootTwo, matrix.Stride);
        for (int a = 0, at = 0; a < size; a++)
        {
            matrix.Diagonal(a) = row[at++];
            for (int b = a + 1; b < size; b++, at++)
            {
                matrix.Re[a * stride + b] = matrix.Re[b * stride + a] = share * row[at];
                matrix.Im[a * stride + b] = share * row[Half + at];
                matrix.Im[b * stride + a] = -share * row[Half + at];
            }
        }

        return matrix;
    }

    public double Trace(ReadOnlySpan<double> row)
    {
        double trace = 0;
        for (int a = 0, at = 0; a < size; at += size - a, a++)
        {
            trace += row[at];
        }

        return trace;
    }
}
