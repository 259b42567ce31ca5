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
    public override InversionMethod Id => InversionMethod.Separable;

    public override bool ConservesMass => false;

    public override bool SkipsWaveVectors => true;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) => "(2+1)D OLA";

    public override void Check(InversionSettings settings)
    {
        base.Check(settings);
        if (settings.MassConserving == true)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method Separable keeps depth apart from the horizontal, and -MassConserving ties the two together. "
                    + $"Leave out one of them."
            );
        }
    }

    // Kernels of depth alone have nothing to separate.
    public override Metric Adapt(Metric metric, Problem problem, RunContext context) =>
        problem.Kernels.Box.Area > 1 ? new SeparatedMetric(problem.Kernels, metric, new(problem, context)) : metric;

    /// <summary>The weights are found for the separated kernels, and judged by the whole ones.</summary>
    private sealed class SeparatedMetric(KernelSet kernels, Metric whole, FilterProfiles profiles) : Metric(kernels)
    {
        public override ComplexMatrix Weigh(ComplexMatrix columns, GridWave wave, Arena arena) =>
            whole.Weigh(columns, wave, arena);

        public override BlockSystem Restate(BlockSystem white, SoughtQuantity own, GridWave wave, Arena arena) =>
            whole.Restate(white with { Adjoint = profiles.Separate(white.Adjoint, arena) }, own, wave, arena);

        public override Misfits Measure(ComplexMatrix residual, SoughtQuantity[] own, GridWave wave, Arena arena) =>
            whole.Measure(residual, own, wave, arena);
    }
}
