using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The normal equations (G + μΛ) w = KᴴE b, with G = KᴴEK + εI, factorised for each μ. It takes any system.
/// </summary>
internal sealed unsafe class DirectSolver : BlockSolver
{
    private readonly BlockSystem system;
    private readonly Arena arena;
    private readonly ComplexMatrix gram;
    private bool singular;

    public DirectSolver(BlockSystem system, Arena arena)
    {
        (this.system, this.arena) = (system, arena);
        gram = system.Gram(arena);
        Elementwise.MirrorUpper(system.Covariance);
    }

    public override bool WasSingular => singular;

    public override Fit Solve(double[] mu, bool weights)
    {
        ComplexMatrix w = SolveByFactors(
            mu,
            system.Project(system.Adjoint, arena),
            value => Factor(value, out _),
            arena
        );
        return new(
            w,
            arena.Product(system.Adjoint.H, w),
            Elementwise.ColumnDots(w, arena.Product(system.Covariance, w), arena)
        );
    }

    /// <summary>The factor of G + μΛ, and the ridge that it needed.</summary>
    public Cholesky Factor(double mu, out double ridge)
    {
        ComplexMatrix matrix = arena.Matrix(gram.Rows, gram.Rows);
        Elementwise.Add(gram, mu, system.Covariance, matrix);
        Cholesky factor;
        fixed (
            double* magnitudes = system
                .Magnitudes?.Signal.Zip(system.Magnitudes.Value.Noise, (signal, noise) => signal + mu * noise)
                .ToArray()
        )
        {
            factor = Cholesky.FactorSemidefinite(matrix, arena, out ridge, magnitudes);
        }

        singular |= ridge > 0;
        return factor;
    }
}
