using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The normal equations reduced once for every μ. With G + μ0 Λ = UᴴU and U⁻ᴴΛU⁻¹ = Q T Qᴴ, they become
/// (I + (μ − μ0) T) x = c, with w = U⁻¹Q x. Whitening by both terms, in balance, works even where one is singular.
/// </summary>
internal sealed unsafe class ReducedSolver : BlockSolver
{
    private readonly Arena arena;
    private readonly DirectSolver direct;
    private readonly Cholesky factor;
    private readonly Householder reduction;
    private readonly BlockSystem system;
    private readonly ComplexMatrix? responses;

    /// <param name="system">The system to reduce.</param>
    /// <param name="arena">Where the reduction lives.</param>
    /// <param name="manyPoints">Whether it pays to reduce K too, so that a response is then one product.</param>
    public ReducedSolver(BlockSystem system, Arena arena, bool manyPoints = false)
    {
        (this.system, this.arena) = (system, arena);
        direct = new(system, arena);
        (double signal, double noise) = system.Traces();
        double balance = signal > 0 && noise > 0 ? signal / noise : 1;
        factor = direct.Factor(balance, out double ridge);

        // Λ takes its share of any ridge, or what is singular in both terms would seem free of noise.
        ComplexMatrix half = arena.Copy(system.Covariance);
        for (int a = 0; a < half.Rows && ridge > 0; a++)
        {
            half.Diagonal(a) += ridge * (system.Magnitudes?.Noise[a] ?? half.Diagonal(a));
        }

        factor.SolveLower(half, half);
        ComplexMatrix whitened = arena.Adjoint(half);
        factor.SolveLowerForUpper(whitened);
        reduction = new(whitened, arena);
        responses = manyPoints ? Reduce(arena.Copy(system.Adjoint)) : null;
        ComplexMatrix right = responses is ComplexMatrix known
            ? system.Project(known, arena)
            : Reduce(system.Project(system.Adjoint, arena));
        Reduced = ReducedCurve.InMeasurementSpace(reduction.Reduced, right, balance);
    }

    public ReducedCurve Reduced { get; }

    public override bool WasSingular => direct.WasSingular;

    public override Fit Solve(double[] mu, bool weights)
    {
        if (!Reduced.Covers(mu))
        {
            return direct.Solve(mu, weights);
        }

        ComplexMatrix x = Reduced.Solve(mu, arena, out double* variances);
        if (responses is ComplexMatrix known && !weights)
        {
            return new(default, arena.Product(known.H, x), variances);
        }

        reduction.Apply(x);
        factor.SolveUpper(x, x);
        return new(
            x,
            arena.Product(system.Adjoint.H, x),
            Elementwise.ColumnDots(x, arena.Product(system.Covariance, x), arena)
        );
    }

    /// <summary>QᴴU⁻ᴴ, in place.</summary>
    private ComplexMatrix Reduce(ComplexMatrix matrix)
    {
        factor.SolveLower(matrix, matrix);
        reduction.ApplyAdjoint(matrix);
        return matrix;
    }
}
