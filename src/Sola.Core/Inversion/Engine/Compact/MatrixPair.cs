using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Inversion;

/// <summary>
/// A view of the two Hermitian matrices of one wave vector's normal equations, G = KᴴEK + εI and Λ, as packed upper
/// triangles. The first half holds the real parts of both, and the second their imaginary parts.
/// </summary>
/// <param name="parts">1 where they are real, and have no second half. Else 2.</param>
internal readonly unsafe struct MatrixPair(double* values, int size, int parts)
{
    private readonly int triangle = Length(size, 1) / 2;

    /// <summary>In doubles. Each triangle has a vector to spare, since a row is read in whole vectors.</summary>
    public static int Length(int size, int parts) => 2 * parts * (Simd.Pad(size * (size + 1) / 2) + Simd.Alignment);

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
            for (int part = 0; part < parts; part++)
            {
                double* to = sum.Part(part) + row * (sum.Stride + 1),
                    own = from + 2 * part * triangle;
                for (int x = 0; x < size - row; x += Lanes.Count)
                {
                    (signal * Vector.Load(own + x) + noise * Vector.Load(own + triangle + x)).Store(to + x);
                }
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
        for (int part = 0; part < parts; part++, to += 2 * triangle)
        {
            int at = 0;
            for (int row = 0; row < size; at += size - row, row++)
            {
                new Span<double>(matrix.Part(part) + row * (matrix.Stride + 1), size - row).CopyTo(
                    new(to + at, size - row)
                );
            }

            new Span<double>(to + at, triangle - at).Clear();
        }
    }
}
