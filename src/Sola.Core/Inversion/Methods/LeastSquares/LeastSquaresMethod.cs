using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Least squares on the engine: SOLA's system for a target of one cell, whitened by the model's penalty.
/// </summary>
internal class LeastSquaresMethod : Method
{
    public override InversionMethod Id => InversionMethod.LeastSquares;

    public override bool TakesTargets => false;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) =>
        "least squares";

    public override void Check(InversionSettings settings)
    {
        base.Check(settings);
        Checks.NotNegative(settings.DepthSmoothing, "-DepthSmoothing");
        Checks.NotNegative(settings.HorizontalSmoothing, "-HorizontalSmoothing");
        if (settings.CrossTalkWeight != 1)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"The cross-talk weight belongs to SOLA. Leave it at 1 for least squares."
            );
        }
    }

    public override IChangeOfVariables? Restate(PosedSystem posed, Arena arena) =>
        SmoothedSystem.TryCreate(posed.Whole, posed.Plan.Problem, posed.Vector, arena);

    public override WeightSolver Open(Problem problem, Needs needs, RunContext context)
    {
        // There is a map for every layer unless the user says otherwise, so their weights are what outgrows memory.
        double side = 2 * problem.Settings.Reach + 1 ?? problem.GridSize;
        problem.CheckRoom(
            sizeof(double) * side * side * problem.Kernels.Names.Count * problem.Targets.Count / 0.9,
            InvariantText.Of(
                $"It holds the weights of {problem.Targets.Count} least-squares maps. Report fewer with -Depth and "
                    + $"-Quantity, which leaves the model as it is, or raise -MemoryLimit."
            )
        );
        return base.Open(problem, needs, context);
    }
}
