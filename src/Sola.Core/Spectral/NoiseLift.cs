using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Mends a covariance spectrum that is indefinite, as it is once the covariance has been cut to a box. With V the
/// variances and λ the lowest eigenvalue of V^-½ Λ V^-½, it adds 2 max(0, −λ) V. Zeroing the negative eigenvalues
/// instead would offer the solver directions that seem free of noise.
/// </summary>
internal static unsafe class NoiseLift
{
    /// <summary>An eigenvalue that is negative by less than this share of the largest is a rounded zero.</summary>
    private const double Rounding = 1e-14;

    /// <summary>Lifts the upper triangle in place, and returns the multiple of V that was added.</summary>
    /// <param name="covariance">The spectrum at one wave vector.</param>
    /// <param name="variances">V, the diagonal of the covariance at zero offset.</param>
    /// <param name="arena">Scratch, and the home of the factor.</param>
    /// <param name="factor">The factor of a spectrum that was definite as it came.</param>
    public static double Apply(
        ComplexMatrix covariance,
        ReadOnlySpan<double> variances,
        Arena arena,
        out Cholesky? factor
    )
    {
        factor = Cholesky.TryFactor(covariance, arena);
        double lift = factor is null ? 2 * Deficit(covariance, variances, arena) : 0;
        Add(covariance, variances, lift);
        return lift;
    }

    public static void Add(ComplexMatrix covariance, ReadOnlySpan<double> variances, double lift)
    {
        for (int a = 0; a < variances.Length; a++)
        {
            covariance.Diagonal(a) += lift * variances[a];
        }
    }

    /// <summary>
    /// Each block on the diagonal has eigenvalues of its own, and most need only be seen to have none lower.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double Deficit(ComplexMatrix covariance, ReadOnlySpan<double> variances, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        DiagonalBlocks blocks = new(variances.Length, arena);
        blocks.Find(covariance);
        double deficit = 0,
            largest = 0;
        for (int a = 0; a < variances.Length; a++)
        {
            largest = Math.Max(largest, variances[a] > 0 ? covariance.Diagonal(a) / variances[a] : 0);
        }

        for (int start = 0; start < variances.Length; start = blocks.End(start))
        {
            using Arena.Mark blockScope = arena.Scope();
            ComplexMatrix scaled = Scaled(covariance, variances[start..blocks.End(start)], start, arena);
            for (int a = 0; a < scaled.Rows; a++)
            {
                scaled.Diagonal(a) += deficit;
            }

            if (deficit == 0 || Cholesky.TryFactor(scaled, arena) is null)
            {
                Tridiagonal reduced = new Householder(scaled, arena).Reduced;
                (deficit, largest) = (
                    deficit + Math.Max(0, -reduced.LowestEigenvalue()),
                    Math.Max(largest, reduced.Bound())
                );
            }
        }

        return deficit > Rounding * largest ? deficit : 0;
    }

    /// <summary>The upper triangle of one block of V^-½ Λ V^-½.</summary>
    [MethodImpl(Simd.Hot)]
    private static ComplexMatrix Scaled(
        ComplexMatrix covariance,
        ReadOnlySpan<double> variances,
        int start,
        Arena arena
    )
    {
        double* scales = arena.Zeros(variances.Length);
        for (int a = 0; a < variances.Length; a++)
        {
            scales[a] = variances[a] > 0 ? 1 / Math.Sqrt(variances[a]) : 0;
        }

        // The block's rows are read in whole vectors, which end within the spare one of the matrix's row.
        nint corner = start * (covariance.Stride + 1);
        ComplexMatrix block = new(
            covariance.Re + corner,
            covariance.Im + corner,
            covariance.Stride,
            variances.Length,
            variances.Length
        );
        ComplexMatrix scaled = arena.Matrix(block.Rows, block.Rows);
        Elementwise.ScaleRows(block, scales, scaled);
        Elementwise.ScaleColumns(scaled, scales, scaled);
        return scaled;
    }
}
