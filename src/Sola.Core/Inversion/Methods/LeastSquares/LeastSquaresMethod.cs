using Sola.Data;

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

        if (settings.Signal is not null && IsSmoothed(settings))
        {
            throw SolaException.Argument(
                "BadMethod",
                $"The signal already says how smooth the Sun is. Leave out the smoothing, or give -Mu and no -Signal."
            );
        }
    }

    /// <summary>One μ cannot serve two units, so c2 beside a flow is scaled by their typical sizes.</summary>
    public override Metric Adapt(Metric metric, Problem problem, RunContext context)
    {
        IReadOnlyList<PhysicalQuantity> quantities = problem.Kernels.PhysicalQuantities;
        bool mixed = quantities.Any(quantity => quantity is { IsFlow: true, Unit: "m/s" });
        double[] sizes =
        [
            .. quantities.Select(quantity =>
                mixed && quantity.Is("c2") ? SolarSignal.TypicalSoundSpeed / SolarSignal.TypicalSpeed : 1
            ),
        ];
        return problem.Settings.Signal is null && (IsSmoothed(problem.Settings) || sizes.Any(size => size != 1))
            ? new PenaltyMetric(problem.Kernels, metric, problem.Settings, sizes)
            : metric;
    }

    public override WeightSolver Open(Problem problem, Needs needs, RunContext context)
    {
        // There is a map for every layer unless the user says otherwise, so their weights are what outgrows memory.
        double side = 2 * problem.Grid.Reach + 1 ?? problem.GridSize;
        problem.CheckRoom(
            sizeof(double) * side * side * problem.Kernels.Names.Count * problem.Targets.Count / 0.9,
            InvariantText.Of(
                $"It holds the weights of {problem.Targets.Count} least-squares maps. Report fewer with -Depth and "
                    + $"-Quantity, which leaves the model as it is, or raise -MemoryLimit."
            )
        );
        return base.Open(problem, needs, context);
    }

    private static bool IsSmoothed(InversionSettings settings) =>
        settings is not { DepthSmoothing: 0, HorizontalSmoothing: 0 };
}
