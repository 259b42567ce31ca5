using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// Classical OLA (Backus and Gilbert 1968): of all averaging kernels with unit integral, the one with the least
/// <see cref="SpreadTable">spread</see> + μσ².
/// </summary>
internal sealed class ClassicalMethod : Method
{
    public override InversionMethod Id => InversionMethod.Classical;

    public override bool MinimisesSpread => true;

    public override bool ConservesMass => false;

    public override bool TakesShifts => true;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) =>
        shown.Any(other => other.Method == Id && other.Shifts != settings.Shifts)
            ? InvariantText.Of($"classical OLA, shifts {settings.Shifts ?? 0}")
            : "classical OLA";

    public override void Check(InversionSettings settings)
    {
        base.Check(settings);
        if (settings.Unconstrained)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method Classical needs the unit integral: without it, weights of zero have the least spread. "
                    + $"Leave out -Unconstrained."
            );
        }

        if (settings.MassConserving == true || settings.Signal is not null)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method Classical cannot take -MassConserving or -Signal: kernels of any spread may act alike on "
                    + $"such a Sun. Leave out one of them."
            );
        }
    }

    public override WeightSolver Open(Problem problem, Needs needs, RunContext context)
    {
        ShiftGrid grid = ShiftGrid.Of(problem);
        int least = SpreadTable.LeastGrid(problem.Kernels, grid);
        return problem.GridSize >= least
            ? new ClassicalSolver(problem, grid, needs, context)
            : throw SolaException.Argument(
                "GridTooSmall",
                $"The averaging kernel would wrap around -GridSize {problem.GridSize}, and then has no spread. "
                    + $"Give at least {least}, or leave it out."
            );
    }
}
