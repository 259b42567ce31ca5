using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>𝒦_β(r, z) = Σ_a Σ_r′ w_a(r′) K_aβ(r − r′, z)</summary>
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
        if (8.0 * n * n * (rows + 2.0 * count) > MemoryBudget.Of(new()))
        {
            throw SolaException.Limit(
                "OutOfMemory",
                $"The averaging kernel of {inversion.Target} needs "
                    + $"{MemoryBudget.Describe(8.0 * n * n * (rows + 2.0 * count))}, which is more than is free. "
                    + $"Invert on a smaller -GridSize."
            );
        }

        double[][] weights = WeightSpectra(inversion, context),
            planes = new double[rows][];
        context.ForEach(
            "Convolving the kernels",
            (rows + 1) / 2,
            () => new Fft2D(n, n),
            (pair, fft) =>
            {
                double[][] convolved = Convolve(kernels, 2 * pair, Math.Min(2, rows - 2 * pair), weights, fft, n);
                Array.Copy(convolved, 0, planes, 2 * pair, Math.Min(2, rows - 2 * pair));
            }
        );
        AveragingKernel result = new(
            inversion.Estimate,
            new MemoryPlanes(planes, n, n),
            kernels.PhysicalQuantities,
            kernels.Layers,
            kernels.PixelSize
        );
        if (inversion.Kernels is null || kernels.Values != inversion.Kernels.Values)
        {
            CheckMisfit(result, kernels, planes, context);
        }

        return result;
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
    /// Each is its real part and then its imaginary part. The weights' centring carries over to the result.
    /// </summary>
    private static double[][] WeightSpectra(InversionResult inversion, RunContext context)
    {
        int n = inversion.GridSize,
            area = n * n;
        var spectra = new double[inversion.Names.Count][];
        context.ForEach(
            "Transforming the weights",
            spectra.Length,
            () => new Fft2D(n, n),
            (a, fft) =>
            {
                using PlaneReader reader = inversion.Weights.Planes.Open();
                double[] spectrum = spectra[a] = new double[2 * area];
                reader.Read(a, spectrum.AsSpan(0, area));
                fft.Forward(spectrum.AsSpan(0, area), spectrum.AsSpan(area));
            }
        );
        return spectra;
    }

    /// <summary>The weights are real, so two layers ride one transform as its real and imaginary parts.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Simd.Hot)]
    private static double[][] Convolve(KernelSet kernels, int firstRow, int rows, double[][] weights, Fft2D fft, int n)
    {
        Box box = kernels.Box;
        int area = n * n;
        double[] read = new double[rows * box.Area],
            layers = new double[2 * area],
            re = new double[area],
            im = new double[area];
        int[] columns = [.. Enumerable.Range(0, box.Width).Select(x => Planes.Wrap(x - box.CentreX, n))];
        using PlaneReader reader = kernels.Values.Planes.Open();
        for (int a = 0; a < weights.Length; a++)
        {
            RunContext.Checkpoint();
            long first = (long)a * kernels.PlanesPerMeasurement + firstRow;
            reader.Read(first, read);
            Array.Clear(layers);
            for (int line = 0; line < rows * box.Height; line++)
            {
                int start = line / box.Height * area + Planes.Wrap(line % box.Height - box.CentreY, n) * n;
                for (int x = 0; x < columns.Length; x++)
                {
                    double value = read[line * box.Width + x];
                    layers[start + columns[x]] += double.IsFinite(value)
                        ? value / area
                        : throw kernels.NotFinite(first + line / box.Height);
                }
            }

            fft.Forward(layers.AsSpan(0, area), layers.AsSpan(area));
            double[] weight = weights[a];
            for (int k = 0; k < area; k++)
            {
                re[k] += layers[k] * weight[k] - layers[area + k] * weight[area + k];
                im[k] += layers[k] * weight[area + k] + layers[area + k] * weight[k];
            }
        }

        fft.Inverse(re, im);
        return [re, im];
    }

    /// <summary>
    /// Other kernels give a true averaging kernel, but not the one that the inversion's figures describe.
    /// </summary>
    private static void CheckMisfit(AveragingKernel result, KernelSet kernels, double[][] planes, RunContext context)
    {
        int count = kernels.Layers.Count,
            own = kernels.IndexOfQuantity(result.Quantity);
        double misfit = planes
            .Select(
                (plane, row) =>
                    kernels.PixelSize
                    * kernels.PixelSize
                    * kernels.Layers.Thickness[row % count]
                    * (
                        row / count == own
                            ? plane
                                .Zip(result.TargetValues.Slice(row % count).ToArray(), (value, wanted) =>
                                    (value - wanted) * (value - wanted)
                                )
                                .Sum()
                            : plane.Sum(value => value * value)
                    )
            )
            .Sum();
        double relative = misfit / result.Misfit * result.RelativeMisfit;
        if (Math.Abs(relative - result.RelativeMisfit) > 1e-3 * result.RelativeMisfit + 1e-9)
        {
            context.Warn(
                $"The inversion for {result.Target} was not made with {kernels.Label}: its relative misfit is "
                    + $"{result.RelativeMisfit:G4}, but {relative:G4} with them. "
                    + $"The figures shown are the inversion's own."
            );
        }
    }
}
