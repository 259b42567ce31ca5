using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// SOLA with weights that reach a given number of shifts each way (Jackiewicz et al. 2012, section 4).
/// </summary>
internal sealed class RealSpaceMethod : Method
{
    /// <summary>Beyond this many unknowns, iterating is far quicker than factorising the whole matrix.</summary>
    private const int MostDenseUnknowns = 20_000;

    public override InversionMethod Id => InversionMethod.RealSpace;

    public override bool TakesShifts => true;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) =>
        settings.Shifts == 1 ? "1 shift" : InvariantText.Of($"{settings.Shifts ?? 0} shifts");

    public override WeightSolver Open(Problem problem, Needs needs, RunContext context)
    {
        ShiftGrid grid = ShiftGrid.Of(problem);
        bool dense = grid.Unknowns <= MostDenseUnknowns && DenseSolver.Fits(problem, grid, needs);

        // The iteration needs as many shifts on each side, which an even grid that is full does not have.
        if (dense || grid.Side % 2 == 0)
        {
            return new DenseSolver(problem, grid, needs, context);
        }

        // It keeps at least a block of the matrix for each shift. Its own check comes only after a slow set-up.
        problem.CheckRoom(
            sizeof(double) * (double)grid.Unknowns * grid.Measurements,
            "Use fewer -Shifts or fewer measurements, or -Method Fourier, or raise -MemoryLimit."
        );
        return new CompactSolver(problem, Precision.Full, needs, context, grid.Side / 2);
    }
}
