using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Inversion;

/// <summary>
/// A view of the two Hermitian matrices of one wave vector's normal equations, G = KᴴEK + εI and Λ, as packed upper
/// triangles. The first half holds the real parts of both, and the second their imaginary parts.
/// </summary>
internal readonly unsafe struct MatrixPair(double* values, int size)
{
    private readonly int triangle = Length(size) / 4;

    /// <summary>In doubles. Each triangle has a vector to spare, since a row is read in whole vectors.</summary>
    public static int Length(int size) => 4 * (Simd.Pad(size * (size + 1) / 2) + Simd.Alignment);

    [MethodImpl(Simd.Hot)]
    public void Fill(BlockSystem system, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix gram = system.Gram(arena);
        Pack(gram, values);
        Pack(system.Covariance, values + triangle);
    }

    /// <summary>The upper triangle of signal G + noise Λ.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Sum(double signal, double noise, Arena arena)
    {
        // A row's last vector runs past its end, into what the next write covers or into the row's spare vector.
        ComplexMatrix sum = arena.Matrix(size, size);
        double* from = values;
        for (int row = 0; row < size; from += size - row, row++)
        {
            double* re = sum.Re + row * (sum.Stride + 1),
                im = sum.Im + row * (sum.Stride + 1);
            for (int x = 0; x < size - row; x += Lanes.Count)
            {
                (signal * Vector.Load(from + x) + noise * Vector.Load(from + triangle + x)).Store(re + x);
            }

            double* imaginary = from + 2 * triangle;
            for (int x = 0; x < size - row; x += Lanes.Count)
            {
                (signal * Vector.Load(imaginary + x) + noise * Vector.Load(imaginary + triangle + x)).Store(im + x);
            }
        }

        return sum;
    }

    /// <summary>
    /// rows × (signal G + noise Λ), which for conjugated rows is the conjugate of the matrix times each.
    /// </summary>
    public ComplexMatrix Multiply(ComplexMatrix rows, double signal, double noise, Arena arena)
    {
        ComplexMatrix product = arena.Matrix(rows.Rows, size);
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix matrix = Sum(signal, noise, arena);
        Elementwise.MirrorUpper(matrix);
        Products.Multiply(rows, matrix, product);
        return product;
    }

    /// <summary>Of G and of Λ, with each measurement in units of its own noise.</summary>
    public (double Signal, double Noise) Traces(double[] variances)
    {
        (double signal, double noise) = (0, 0);
        for (int row = 0, at = 0; row < size; at += size - row, row++)
        {
            double unit = variances[row] > 0 ? 1 / variances[row] : 0;
            (signal, noise) = (signal + unit * values[at], noise + unit * values[triangle + at]);
        }

        return (signal, noise);
    }

    [MethodImpl(Simd.Inline)]
    private void Pack(in ComplexMatrix matrix, double* to)
    {
        int at = 0;
        for (int row = 0; row < size; at += size - row, row++)
        {
            nint diagonal = row * (matrix.Stride + 1);
            new Span<double>(matrix.Re + diagonal, size - row).CopyTo(new(to + at, size - row));
            new Span<double>(matrix.Im + diagonal, size - row).CopyTo(new(to + 2 * triangle + at, size - row));
        }

        new Span<double>(to + at, triangle - at).Clear();
        new Span<double>(to + 2 * triangle + at, triangle - at).Clear();
    }
}
