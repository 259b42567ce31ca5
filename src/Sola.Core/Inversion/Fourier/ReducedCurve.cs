using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion.Fourier;

/// <summary>
/// A <see cref="WaveSystem"/> as a tridiagonal one, so that a value of μ costs next to nothing: (I + (μ − μ0) T) x = c in
/// measurement space, or (μI + T) x = c in model space, where μ0 is 0. Either way the variance is xᴴTx.
/// </summary>
/// <param name="Matrix">T</param>
/// <param name="Right">c, a column for each target.</param>
/// <param name="Origin">μ0</param>
/// <param name="Lowest">Below this μ, rounding takes over.</param>
/// <param name="Highest">The same above.</param>
internal readonly unsafe record struct ReducedCurve(Tridiagonal Matrix, ComplexMatrix Right, double Origin, double Lowest, double Highest)
{
    /// <summary>The system must be definite by this much.</summary>
    private const double Margin = 1e-12;

    public static ReducedCurve InMeasurementSpace(Tridiagonal matrix, ComplexMatrix right, double origin)
    {
        bool IsSafe(double mu) => matrix.IsDefinite(1 - Margin * Math.Max(1, mu / origin), mu - origin);
        double lowest = 0, highest = double.PositiveInfinity;
        while (!IsSafe(lowest) && lowest < origin)
        {
            lowest = Math.Max(2 * Margin * origin, 4 * lowest);
        }

        // With no noise-free direction, no μ is too large.
        if (!matrix.IsDefinite(-Margin, origin))
        {
            for (highest = origin / Margin / 2; !IsSafe(highest) && highest > origin; highest /= 4)
            {
            }
        }

        return new(matrix, right, origin, lowest, highest);
    }

    /// <summary>Here x grows as 1/μ where T is null, and magnifies its rounding. The curve ends before that shows in the variance.</summary>
    public static ReducedCurve InModelSpace(Tridiagonal matrix, ComplexMatrix right, Arena arena)
    {
        double bound = Math.Max(matrix.Bound(), 1e-150);
        ReducedCurve curve = new(matrix, right, 0, 0, double.PositiveInfinity);
        double lowest = 1e-5 * bound;
        for (; lowest > Margin * bound; lowest /= 10)
        {
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix x = curve.Solve([.. Enumerable.Repeat(lowest / 10, right.Columns)], arena, out _, out double* variances);
            double* squares = Elementwise.ColumnDots(x, x, arena);
            if (Enumerable.Range(0, right.Columns).Any(Shows(squares, variances, bound)))
            {
                break;
            }
        }

        return curve with { Lowest = lowest };

        static Func<int, bool> Shows(double* squares, double* variances, double bound) =>
            column => 1e-16 * bound * squares[column] > 1e-4 * variances[column];
    }

    public bool Covers(double[] mu) => mu.Min() >= Lowest && mu.Max() <= Highest;

    public double Clamp(double mu) => Math.Min(Math.Max(mu, Lowest), Highest);

    /// <summary>
    /// x for each μ, with Re cᴴx and the variance. For several points at once, <paramref name="mu"/> holds a run for each,
    /// padded like a row of c.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Solve(ReadOnlySpan<double> mu, Arena arena, out double* projections, out double* variances)
    {
        double* shift = arena.Doubles(mu.Length), scale = arena.Doubles(mu.Length);
        for (int column = 0; column < Simd.Pad(mu.Length); column++)
        {
            double value = Clamp(mu[Math.Min(column, mu.Length - 1)]);
            (shift[column], scale[column]) = Origin > 0 ? (1.0, value - Origin) : (value, 1.0);
        }

        ComplexMatrix x = arena.Matrix(Matrix.Size, mu.Length);
        projections = arena.Doubles(mu.Length);
        variances = arena.Doubles(mu.Length);
        Matrix.Solve(shift, scale, Right, x, projections, variances, arena);
        return x;
    }
}
