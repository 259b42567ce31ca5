using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One group of targets at one wave vector. It lasts as long as the visit that it is handed to.</summary>
/// <param name="Wave">An index into the plan's wave vectors.</param>
/// <param name="Whole">
/// The system whose misfit is reported. Its targets may differ from one wave vector to the next.
/// </param>
/// <param name="Profiles">The targets as they were asked for, before any projection.</param>
/// <param name="Constraints">Set at k = 0, if there are any.</param>
internal sealed record PosedSystem(
    WavePlan Plan,
    int Wave,
    int Group,
    BlockSystem Whole,
    ComplexMatrix Profiles,
    Constraints? Constraints,
    bool Lifted
)
{
    public WaveVector Vector => Plan.Waves[Wave];

    /// <summary>The problem's index of each column's target.</summary>
    public int[] Targets => Plan.Groups[Group];

    /// <summary>The system whose cost the method minimises. Null if that is <see cref="Whole"/>.</summary>
    public IChangeOfVariables? Restated(Arena arena) => Plan.Problem.Method.Restate(this, arena);

    /// <summary>The same with the constraints eliminated, for weights that are free at every wave vector.</summary>
    public IChangeOfVariables? RestatedAndConstrained(Arena arena)
    {
        IChangeOfVariables? restated = Restated(arena);
        if (Constraints is not { Rank: > 0 })
        {
            return restated;
        }

        int[] quantities = [.. Targets.Select(target => Plan.Problem.Quantities[target])];
        return IChangeOfVariables.Compose(
            restated,
            new ConstrainedSystem(restated?.Free ?? Whole, Constraints, quantities, arena)
        );
    }
}
