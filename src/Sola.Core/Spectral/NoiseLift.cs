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

    private static double Deficit(ComplexMatrix covariance, ReadOnlySpan<double> variances, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        double* scales = arena.Zeros(variances.Length);
        for (int a = 0; a < variances.Length; a++)
        {
            scales[a] = variances[a] > 0 ? 1 / Math.Sqrt(variances[a]) : 0;
        }

        ComplexMatrix scaled = arena.Matrix(covariance.Rows, covariance.Rows);
        Elementwise.ScaleRows(covariance, scales, scaled);
        Elementwise.ScaleColumns(scaled, scales, scaled);
        Tridiagonal reduced = new Householder(scaled, arena).Reduced;
        double deficit = -reduced.LowestEigenvalue();
        return deficit > Rounding * reduced.Bound() ? deficit : 0;
    }
}
