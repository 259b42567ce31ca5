using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// Multichannel regularised least squares (Jacobsen et al. 1999). The model q minimises
/// χ² + μ ∫ (q² + ℓz² (∂q/∂z)² + ℓh² |∇h q|²), with the smoothing lengths ℓ of the settings. It is linear in the travel
/// times, so each quantity and depth has weights, which <see cref="MapMaker"/> and <see cref="AveragingKernels"/> take.
/// </summary>
public static class LeastSquares
{
    /// <summary>One inversion for each depth and quantity, the quantity varying fastest.</summary>
    /// <param name="kernels">The model holds all their quantities and layers.</param>
    /// <param name="noise">Weights χ², lifted where it is indefinite.</param>
    /// <param name="mu">Above zero. Null takes the settings' signal as the prior, or else the typical one.</param>
    /// <param name="quantities">Those to report. Null is all.</param>
    /// <param name="depths">
    /// In Mm; the model is interpolated linearly between layers. Null is every layer, from the top down.
    /// </param>
    /// <param name="settings">
    /// Its smoothing lengths, grid size, mass conservation and memory limit count. A spread weight ε adds white noise
    /// of variance ε/μ to the covariance in χ². </param>
    /// <param name="context">Cancellation, progress and threads.</param>
    public static IReadOnlyList<InversionResult> Invert(
        KernelSet kernels,
        NoiseCovariance noise,
        double? mu,
        IReadOnlyList<string>? quantities = null,
        IReadOnlyList<double>? depths = null,
        InversionSettings? settings = null,
        RunContext? context = null
    )
    {
        ArgumentNullException.ThrowIfNull(kernels);
        ArgumentNullException.ThrowIfNull(noise);
        context ??= RunContext.Default;
        (settings, double weight) = Prior(mu, settings, kernels);
        Problem problem = Pose(kernels, noise, quantities, depths, settings, context);
        return Solver.InvertAll(problem, TradeOff.FromMu(weight), context);
    }

    /// <summary>The penalty and its weight: without a μ, the signal's inverse covariance, and 1.</summary>
    internal static (InversionSettings Settings, double Mu) Prior(
        double? mu,
        InversionSettings? settings,
        KernelSet kernels
    )
    {
        settings ??= new();
        return mu is double given ? (settings, Checks.Positive(given, "-Mu"))
            : settings.Signal is not null || SignalMetric.Describes(kernels)
                ? (
                    settings with
                    {
                        Signal = settings.Signal ?? SolarSignal.Typical(),
                        MassConserving = settings.MassConserving ?? MassConservation.Obstacle(kernels) is null,
                    },
                    1
                )
            : throw SolaException.Argument(
                "NoSignal",
                $"Without -Mu, least squares needs kernels of vx, vy and vz in m/s or of c2, in a box wider than one "
                    + $"pixel, but {kernels.Label} have {string.Join(", ", kernels.Quantities)} in a box of "
                    + $"{kernels.Box}. Give -Mu."
            );
    }

    internal static Problem Pose(
        KernelSet kernels,
        NoiseCovariance noise,
        IReadOnlyList<string>? quantities,
        IReadOnlyList<double>? depths,
        InversionSettings? settings,
        RunContext context
    )
    {
        Target[] targets =
        [
            .. from depth in depths ?? [.. kernels.Heights.Select(z => 0 - z).Order()]
            from quantity in quantities ?? kernels.Quantities
            select Point(quantity, depth, kernels.Layers),
        ];
        settings = (settings ?? new()) with { Method = InversionMethod.LeastSquares, Unconstrained = true };
        return new(kernels, noise, targets, settings, context);
    }

    /// <summary>The target whose integral with the model is the model's value at one pixel and depth.</summary>
    private static Target Point(string quantity, double depth, Layers layers)
    {
        double[] nodes = [.. layers.Heights.Select(z => 0 - z)];
        double above = nodes.Where(node => node <= depth).DefaultIfEmpty(nodes.Min()).Max(),
            below = nodes.Where(node => node >= depth).DefaultIfEmpty(nodes.Max()).Min();
        double Share(double node) =>
            node != above && node != below ? 0
            : above == below ? 1
            : 1 - Math.Abs(depth - node) / (below - above);
        return Target.Custom(quantity, null, node => Share(node) / layers.Thickness[Array.IndexOf(nodes, node)], depth);
    }
}
