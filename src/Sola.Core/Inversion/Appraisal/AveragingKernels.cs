using Sola.Data;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// 𝒦_β(r, z) = Σ_a Σ_r′ w_a(r′) K_aβ(r − r′, z). Under mass conservation it is T + Π(𝒦 − T), which acts on every flow
/// that conserves mass as 𝒦 does.
/// </summary>
public static class AveragingKernels
{
    /// <param name="inversion">The weights.</param>
    /// <param name="kernels">Needed for an inversion read from disk. Null is the kernels that it was made with.</param>
    /// <param name="context">Cancellation, progress and threads.</param>
    public static AveragingKernel Of(InversionResult inversion, KernelSet? kernels = null, RunContext? context = null)
    {
        context ??= RunContext.Default;
        kernels = Matching(inversion, kernels);
        int n = inversion.GridSize,
            count = kernels.Names.Count,
            rows = kernels.PlanesPerMeasurement;
        PlaneSource Layer(int row) =>
            new BoxPlanes(
                kernels.Values.Planes,
                kernels.Box,
                [.. Enumerable.Range(0, count).Select(a => (long)a * rows + row)]
            )
            {
                Mirrored = true,
                NotFinite = kernels.NotFinite,
            };
        Correlation job = new(
            "Convolving the kernels",
            inversion.Weights.Planes,
            [.. Enumerable.Range(0, rows).Select(Layer)],
            Periodic: true
        );
        MemoryBudget.Check(
            job.Bytes(context.Threads) + 8.0 * n * n * rows,
            $"The averaging kernel of {inversion.Target}",
            "Give kernels with fewer layers, or invert on a smaller -GridSize.",
            id: "OutOfMemory"
        );
        double[][] planes = job.Compute(context);
        MassConservation? continuity = MassConservation.For(kernels, inversion.Settings);
        bool otherKernels = inversion.Kernels is null || kernels.Values != inversion.Kernels.Values;
        if (continuity is not null || (otherKernels && !Methods.Of(inversion.Settings.Method).MinimisesSpread))
        {
            double misfit = KernelResidual.Settle(planes, inversion.Target, kernels, continuity, n, context);
            CheckMisfit(inversion, misfit, kernels, context);
        }

        // The target of least squares is one cell, whose spike would pass for resolution. So it gets Π𝒦.
        if (continuity is not null && !Methods.Of(inversion.Settings.Method).TakesTargets)
        {
            KernelResidual.Settle(planes, null, kernels, continuity, n, context);
        }

        return new(
            inversion.Estimate,
            new MemoryPlanes(planes, n, n),
            kernels.PhysicalQuantities,
            kernels.Layers,
            kernels.PixelSize
        );
    }

    private static KernelSet Matching(InversionResult inversion, KernelSet? given)
    {
        if (given is null || given == inversion.Kernels)
        {
            return inversion.Kernels
                ?? throw SolaException.Argument(
                    "MissingKernel",
                    $"The inversion for {inversion.Target} was read from disk, without its kernels. "
                        + $"Give -Kernel ({inversion.Estimate.KernelSource ?? "the set that it was made with"})."
                );
        }

        Checks.SamePixel(inversion.PixelSize, "the inversion", given.PixelSize, given.Label);
        Checks.SameUnit(inversion.MeasurementUnit, "the inversion", given.MeasurementUnit, given.Label);
        given.IndexOfQuantity(inversion.Quantity);
        IReadOnlyList<double> heights = inversion.Target.Profile!.Layers.Heights;
        double slack = 1e-6 * heights.Max(Math.Abs);
        return
            heights.Count == given.Heights.Count
            && heights.Zip(given.Heights).All(pair => Math.Abs(pair.First - pair.Second) <= slack)
            ? given.Select(inversion.Names.FindIn(given.Names, "the inversion", given.Label))
            : throw SolaException.BadData(
                "HeightMismatch",
                $"The heights of {given.Label} are not those of the inversion for {inversion.Target}. "
                    + $"Give the kernels that it was made with."
            );
    }

    /// <summary>
    /// Other kernels give a true averaging kernel, but not the one that the inversion's figures describe.
    /// </summary>
    private static void CheckMisfit(InversionResult inversion, double misfit, KernelSet kernels, RunContext context)
    {
        double own = inversion.RelativeMisfit,
            relative = misfit / inversion.Misfit * own;
        if (Math.Abs(relative - own) > 1e-3 * own + 1e-9)
        {
            context.Warn(
                $"The inversion for {inversion.Target} was not made with {kernels.Label}: its relative misfit is "
                    + $"{own:G4}, but {relative:G4} with them. The figures shown are the inversion's own."
            );
        }
    }
}
