using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// (2+1)D OLA, after Jackiewicz et al. (2008): all the kernels of one filter are taken to have one depth profile. At
/// each wave vector the problem is then a horizontal inversion for each filter, and one in depth that combines the
/// filters. The engine solves both in one system, which keeps the noise that filters share.
/// </summary>
internal sealed class SeparableMethod : Method
{
    // A method serves every problem, and Restate is given nothing but the problem to find its profiles by.
    private readonly ConditionalWeakTable<Problem, FilterProfiles> profiles = [];

    public override InversionMethod Id => InversionMethod.Separable;

    public override bool SkipsWaveVectors => true;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) => "(2+1)D OLA";

    public override void Check(InversionSettings settings)
    {
        base.Check(settings);
        if (settings.MassConserving)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method Separable keeps depth apart from the horizontal, and -MassConserving ties the two together. "
                    + $"Leave out one of them."
            );
        }
    }

    public override IChangeOfVariables? Restate(PosedSystem posed, Arena arena) =>
        profiles.TryGetValue(posed.Plan.Problem, out FilterProfiles? found)
            ? new SeparatedSystem(posed.Whole, found.Separate(posed.Whole.Adjoint, arena), arena)
            : null;

    public override WeightSolver Open(Problem problem, Needs needs, RunContext context)
    {
        // Kernels of depth alone have nothing to separate.
        if (problem.Kernels.Box.Area > 1)
        {
            profiles.AddOrUpdate(problem, new(problem, context));
        }

        return base.Open(problem, needs, context);
    }

    /// <summary>The weights are found for the separated kernels, and judged by the whole ones.</summary>
    private sealed unsafe class SeparatedSystem(BlockSystem whole, ComplexMatrix adjoint, Arena arena)
        : IChangeOfVariables
    {
        public BlockSystem Free { get; } = whole with { Adjoint = adjoint };

        public Fit Restore(Fit free) => new(free.Weights, arena.Product(whole.Adjoint.H, free.Weights), free.Variances);
    }
}
