using Sola.Data;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// 𝒦_β(r, z) = Σ_a Σ_r′ w_a(r′) K_aβ(r − r′, z). For div and curl it is given for those two, in place of vx and vy.
/// For vz under mass conservation, what it takes from the divergence is shown as the vz that goes with it.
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
        SoughtQuantity own = SoughtQuantity.Find(inversion.Quantity, kernels);
        OwnTerms terms = new(kernels, inversion.Settings);
        Lazy<KernelSpectrum> spectrum = new(() => new(planes, kernels, n, context));
        bool otherKernels = inversion.Kernels is null || kernels.Values != inversion.Kernels.Values;
        if (otherKernels && !Methods.Of(inversion.Settings.Method).MinimisesSpread)
        {
            double misfit = spectrum.Value.Misfit(inversion.Target, Assumptions.Metric(inversion.Settings, kernels));
            CheckMisfit(inversion, misfit, kernels, context);
        }

        if (terms.Changes(own))
        {
            spectrum.Value.Restate(terms, own, planes);
        }

        return new(
            inversion.Estimate,
            new MemoryPlanes(planes, n, n),
            OwnTerms.Quantities(kernels, own),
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
        SoughtQuantity.IndexOf(inversion.Quantity, given);
        if (inversion.Settings.MassConserving == true)
        {
            MassConservation.Check(given);
        }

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
