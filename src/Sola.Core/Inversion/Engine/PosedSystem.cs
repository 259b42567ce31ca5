using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One group of targets at one wave vector. It lasts as long as the visit that it is handed to.</summary>
/// <param name="Wave">An index into the plan's wave vectors.</param>
/// <param name="White">The kernels and the targets as they are, before any metric weighs them.</param>
/// <param name="Constraints">Set at k = 0, if there are any.</param>
/// <param name="Lift">The multiple of each variance that was added to Λ̂ to make it definite.</param>
internal sealed record PosedSystem(
    WavePlan Plan,
    int Wave,
    int Group,
    BlockSystem White,
    Constraints? Constraints,
    double Lift
)
{
    public bool Lifted => Lift > 0;

    public WaveVector Vector => Plan.Waves[Wave];

    /// <summary>The problem's index of each column's target.</summary>
    public int[] Targets => Plan.Groups[Group];

    /// <summary>The system whose cost is minimised.</summary>
    public BlockSystem Cost(Arena arena) =>
        Plan.Problem.Metric.Restate(White, Plan.Problem.QuantityOf(Targets[0]), Plan.Problem.At(Vector), arena);

    /// <summary>That with its constraints eliminated. Null where there are none.</summary>
    public ConstrainedSystem? Constrain(BlockSystem cost, Arena arena) =>
        Constraints is { Rank: > 0 }
            ? new(cost, Constraints, [.. Targets.Select(target => Plan.Problem.Quantities[target])], arena)
            : null;

    /// <summary>The fit of <see cref="White"/>, from that of the cost. Only a white metric needs no weights.</summary>
    public unsafe Fit Unweigh(Fit fit, Arena arena) =>
        Plan.Problem.Metric.IsWhite
            ? fit
            : new(fit.Weights, arena.Product(White.Adjoint.H, fit.Weights), fit.Variances);
}
