using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// For many more measurements than rows. With Λ = UᴴU and B = E^½ K U⁻¹, the weights are U⁻¹Bᴴy, where
/// (BBᴴ + μI) y = E^½ b is only as large as the rows.
/// </summary>
internal sealed unsafe class ModelSpaceSolver : BlockSolver
{
    /// <summary>The least ratio of measurements to rows at which this is the quicker way.</summary>
    private const double LeastRatio = 1.5;

    /// <summary>
    /// Whitening by a Λ with a smaller pivot, or a smaller μ against the trace of BBᴴ, would lose too many digits.
    /// </summary>
    private const double LeastPivot = 1e-8,
        LeastMu = 1e-11;

    private readonly Arena arena;
    private readonly Cholesky noiseFactor;
    private readonly ComplexMatrix whitened,
        gram,
        right;
    private readonly double* roots;
    private readonly Householder? reduction;

    private ModelSpaceSolver(BlockSystem system, Cholesky noiseFactor, ComplexMatrix whitened, bool reduce, Arena arena)
    {
        (this.noiseFactor, this.whitened, this.arena) = (noiseFactor, whitened, arena);
        roots = arena.Zeros(system.Rows);
        for (int row = 0; row < system.Rows; row++)
        {
            roots[row] = Math.Sqrt(system.Emphasis[row]);
        }

        gram = arena.Matrix(system.Rows, system.Rows);
        Products.MultiplyUpper(whitened.H, whitened, gram);
        Elementwise.ScaleRows(gram, roots, gram);
        Elementwise.ScaleColumns(gram, roots, gram);
        right = arena.Matrix(system.Rows, system.Targets.Columns);
        Elementwise.ScaleRows(system.Targets, roots, right);
        reduction = reduce ? new(gram, arena) : null;
        reduction?.ApplyAdjoint(right);
    }

    /// <summary>Null where another solver is quicker or more accurate.</summary>
    public static ModelSpaceSolver? TryCreate(BlockSystem system, double leastMu, bool reduce, Arena arena)
    {
        if (
            system.Unknowns < LeastRatio * system.Rows
            || system.Spread > 0
            || leastMu == 0
            || (system.NoiseFactor ?? Cholesky.TryFactor(system.Covariance, arena)) is not Cholesky factor
        )
        {
            return null;
        }

        for (int a = 0; a < system.Unknowns; a++)
        {
            if (
                Math.Pow(factor.Upper.Diagonal(a), 2)
                < LeastPivot * (system.Magnitudes?.Noise[a] ?? system.Covariance.Diagonal(a))
            )
            {
                return null;
            }
        }

        ComplexMatrix whitened = arena.Matrix(system.Unknowns, system.Rows);
        factor.SolveLower(system.Adjoint, whitened);
        double trace = 0;
        for (int a = 0; a < system.Unknowns; a++)
        {
            trace += Elementwise.RowSquares(whitened, a, system.Emphasis);
        }

        return leastMu >= LeastMu * trace ? new(system, factor, whitened, reduce, arena) : null;
    }

    public ReducedCurve SearchCurve() => ReducedCurve.InModelSpace(reduction!.Reduced, right, arena);

    public override Fit Solve(double[] mu, bool weights)
    {
        ComplexMatrix y = reduction is null
            ? SolveByFactors(mu, right, Factor, arena)
            : new ReducedCurve(reduction.Reduced, right, 0, 0, double.PositiveInfinity).Solve(mu, arena, out _);
        reduction?.Apply(y);
        Elementwise.ScaleRows(y, roots, y);

        // U w, whose square is the variance. Taking that from y would magnify the rounding in BBᴴ.
        ComplexMatrix w = arena.Product(whitened, y);
        Fit fit = new(weights ? w : default, arena.Product(whitened.H, w), Elementwise.ColumnDots(w, w, arena));
        if (weights)
        {
            noiseFactor.SolveUpper(w, w);
        }

        return fit;
    }

    private Cholesky Factor(double mu)
    {
        ComplexMatrix shifted = arena.Copy(gram);
        for (int row = 0; row < gram.Rows; row++)
        {
            shifted.Diagonal(row) += mu;
        }

        return Cholesky.FactorSemidefinite(shifted, arena, out _);
    }
}
