using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>Solves one <see cref="BlockSystem"/>. What does not depend on μ is done once, on construction.</summary>
internal abstract unsafe class BlockSolver
{
    /// <summary>Up to this many values of μ, factorising for each is quicker than reducing once.</summary>
    private const int FewValues = 3;

    /// <summary>Whether any solve so far needed a ridge.</summary>
    public virtual bool WasSingular => false;

    /// <summary>
    /// The quickest solver that is accurate for these distinct values of μ, in so many calls of <see cref="Solve"/>.
    /// </summary>
    public static BlockSolver For(BlockSystem system, double[] values, int points, Arena arena)
    {
        bool reduce = values.Length > FewValues;
        return ModelSpaceSolver.TryCreate(system, values.Min(), reduce, arena)
            ?? (
                reduce
                    ? new ReducedSolver(system, arena, 2 * points * system.Targets.Columns > system.Rows && points > 1)
                    : (BlockSolver)new DirectSolver(system, arena)
            );
    }

    /// <summary>The system's L-curves. They last as long as the arena's scope.</summary>
    public static ReducedCurve Curve(BlockSystem system, Arena arena) =>
        ModelSpaceSolver.TryCreate(system, double.PositiveInfinity, reduce: true, arena)?.SearchCurve()
        ?? new ReducedSolver(system, arena).Reduced;

    /// <param name="mu">One for each target.</param>
    /// <param name="weights">False lets the solver leave them out.</param>
    public abstract Fit Solve(double[] mu, bool weights);

    /// <summary>Solves each column of <paramref name="right"/> with the factor for its own μ.</summary>
    protected static ComplexMatrix SolveByFactors(
        double[] mu,
        ComplexMatrix right,
        Func<double, Cholesky> factor,
        Arena arena
    )
    {
        ComplexMatrix solution = arena.Matrix(right.Rows, right.Columns);
        for (int first = 0; first < mu.Length; first++)
        {
            if (Array.IndexOf(mu, mu[first]) < first)
            {
                continue;
            }

            using Arena.Mark scope = arena.Scope();
            ComplexMatrix trial = first == 0 ? solution : arena.Matrix(right.Rows, right.Columns);
            factor(mu[first]).Solve(right, trial);
            for (int column = first; column < mu.Length && first > 0; column++)
            {
                for (int row = 0; row < right.Rows && mu[column] == mu[first]; row++)
                {
                    solution[row, column] = trial[row, column];
                }
            }
        }

        return solution;
    }
}
