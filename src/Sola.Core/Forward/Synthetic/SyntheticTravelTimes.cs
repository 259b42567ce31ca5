using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Forward;

/// <summary>Sends a perturbation through kernels on a periodic map, and adds noise.</summary>
public static class SyntheticTravelTimes
{
    internal const int DefaultSize = 128;

    private const int LargestSize = 4096;

    /// <param name="kernels">The measurements' kernels.</param>
    /// <param name="perturbation">Centred on pixel (width div 2, height div 2). Null is the quiet Sun.</param>
    /// <param name="width">In pixels.</param>
    /// <param name="height">In pixels.</param>
    /// <param name="noise">Null adds none.</param>
    /// <param name="seed">The same seed gives the same noise. Null draws one.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static TravelTimeMaps Make(
        KernelSet kernels,
        Perturbation? perturbation,
        int width = DefaultSize,
        int height = DefaultSize,
        NoiseCovariance? noise = null,
        int? seed = null,
        RunContext? context = null
    )
    {
        context ??= RunContext.Default;
        return Make(kernels, Sample(kernels, perturbation, width, height, context), noise, seed, 1, context)[0];
    }

    /// <summary>The perturbation on the kernels' layers: [quantity, z, y, x].</summary>
    internal static PlaneSource Sample(
        KernelSet kernels,
        Perturbation? perturbation,
        int width,
        int height,
        RunContext context
    )
    {
        if (Math.Min(width, height) < 1 || Math.Max(width, height) > LargestSize)
        {
            throw SolaException.Limit(
                "BadSize",
                $"The map would be {width} x {height} pixels. Give -Size from 1 to {LargestSize}."
            );
        }

        if (perturbation is not null)
        {
            CheckQuantities(kernels, perturbation, context);
            CheckFit(kernels, perturbation, width, height, context);
        }

        return new ComputedPlanes(kernels.PlanesPerMeasurement, height, width, (index, plane) =>
        {
            (int quantity, int z) = Math.DivRem(index, kernels.Layers.Count);
            plane.Clear();
            perturbation
                ?.Painter(kernels.Quantities[quantity], -kernels.Heights[z], width, height, kernels.PixelSize)
                ?.Invoke(plane);
        });
    }

    /// <summary>Checks that a user's array is [quantity, z, y, x], or [z, y, x] for kernels of one quantity.</summary>
    internal static void CheckShape(KernelSet kernels, IReadOnlyList<int> shape)
    {
        int[] wanted = [kernels.Quantities.Count, kernels.Heights.Count];
        if (
            shape.Count < 3
            || !(shape.SkipLast(2).SequenceEqual(wanted) || shape.SkipLast(2).Prepend(1).SequenceEqual(wanted))
        )
        {
            throw SolaException.BadData(
                "ShapeMismatch",
                $"The perturbation is [{string.Join(", ", shape)}], but {kernels.Label} need [{wanted[0]}, "
                    + $"{wanted[1]}, y, x]: a plane for each quantity ({string.Join(", ", kernels.Quantities)}) and "
                    + $"each of their heights."
            );
        }
    }

    /// <summary>As many maps as asked for, with the same signal and independent noise.</summary>
    internal static TravelTimeMaps[] Make(
        KernelSet kernels,
        PlaneSource field,
        NoiseCovariance? noise,
        int? seed,
        int count,
        RunContext context
    )
    {
        NoiseCovariance? matched = noise?.MatchedTo(kernels);
        (int width, int height) = (field.Columns, field.Rows);
        long area = Math.Max(width, matched?.Box.Span ?? 1) * (long)Math.Max(height, matched?.Box.Span ?? 1);
        double bytes = sizeof(double) * (double)area * (field.Count + (1 + 3.0 * count) * kernels.Names.Count);
        MemoryBudget.Check(bytes, "These maps", "Lower -Size or -Count.");

        context.Tell(
            $"Making {count} x {kernels.Names.Count} maps of {width} x {height} pixels, "
                + $"in about {MemoryBudget.Describe(bytes)}."
        );
        using RunContext.StageTimer stage = context.Stage("Making the travel times");
        double[][] signal = Signal(kernels, field, context);
        double[][][] maps = matched is null
            ? [signal]
            : NoiseSampler.Draw(matched, width, height, seed ?? Random.Shared.Next(), count, context);
        foreach (double[][] map in matched is null ? [] : maps)
        {
            foreach ((double[] plane, double[] clean) in map.Zip(signal))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                for (int i = 0; i < plane.Length; i++)
                {
                    plane[i] += clean[i];
                }
            }
        }

        return
        [
            .. maps.Select(map => new TravelTimeMaps(
                new MemoryPlanes(map, height, width),
                matched is null ? kernels.Names : kernels.Names.Knowing(matched.Names),
                MapCoordinates.Centred(kernels.PixelSize, width, height),
                kernels.MeasurementUnit ?? matched?.MeasurementUnit
            )),
        ];
    }

    private static void CheckQuantities(KernelSet kernels, Perturbation perturbation, RunContext context)
    {
        string[] unseen = [.. perturbation.Quantities.Except(kernels.Quantities, StringComparer.OrdinalIgnoreCase)];
        if (unseen.Length > 0 && unseen.Length == perturbation.Quantities.Count)
        {
            throw SolaException.Argument(
                "UnknownQuantity",
                $"The perturbation, {perturbation}, is in {string.Join(", ", unseen)}, but {kernels.Label} are for "
                    + $"{string.Join(", ", kernels.Quantities)}. Use kernels for that quantity."
            );
        }

        if (unseen.Length > 0)
        {
            context.Warn(
                $"The travel times leave out {string.Join(" and ", unseen)} of {perturbation}: {kernels.Label} have no "
                    + $"such quantity."
            );
        }

        foreach (
            (string name, string unit) in kernels.PhysicalQuantities.Where(quantity =>
                perturbation.Quantities.Contains(quantity.Name, StringComparer.OrdinalIgnoreCase)
            )
        )
        {
            if (unit != "" && unit != PhysicalQuantity.Named(name).Unit)
            {
                throw SolaException.BadData(
                    "UnitMismatch",
                    $"{name} is in '{unit}' in {kernels.Label}, but ready-made flows are in m/s and c2 is a pure "
                        + $"number. Give -Perturbation an array in the kernels' unit."
                );
            }
        }
    }

    /// <summary>
    /// Travel times are those of the perturbation's samples, which a user will compare with the perturbation itself.
    /// </summary>
    private static void CheckFit(
        KernelSet kernels,
        Perturbation perturbation,
        int width,
        int height,
        RunContext context
    )
    {
        if (kernels.Box.Area > 1 && perturbation.Across is (double finest, double side))
        {
            if (Math.Min(width, height) * kernels.PixelSize < side)
            {
                context.Warn(
                    $"A map of {width} x {height} pixels cuts off {perturbation}, which is {side:G3} Mm across. "
                        + $"Raise -Size to {Math.Ceiling(side / kernels.PixelSize)}."
                );
            }

            if (finest < 2 * kernels.PixelSize)
            {
                context.Warn(
                    $"Pixels of {kernels.PixelSize} Mm do not resolve {perturbation}. "
                        + $"Give it a -Radius or -Fwhm of {2 * kernels.PixelSize:G3} Mm at least."
                );
            }
        }

        if (
            perturbation.Layer is (double depth, double thickness)
            && kernels.Heights.Min(z => Math.Abs(z + depth)) > thickness / 2
        )
        {
            context.Warn(
                $"No layer of {kernels.Label} lies within {thickness / 2:G3} Mm of {perturbation} at depth {depth} Mm, "
                    + $"so the travel times miss it. Raise -DepthFwhm, or use kernels with layers there."
            );
        }
    }

    /// <summary>τ(r) = h² Σ Δz Σ K(r′ − r) q(r′), over the layers that are perturbed.</summary>
    private static double[][] Signal(KernelSet kernels, PlaneSource field, RunContext context)
    {
        var layers = new double[]?[kernels.PlanesPerMeasurement];
        context.ForEach("Sampling the perturbation", layers.Length, field.Open, (layer, reader) =>
        {
            var values = new double[field.Area];
            reader.Read(layer, values);
            if (!Vectors.AllFinite(values))
            {
                throw SolaException.BadData(
                    "NotFinite",
                    $"The perturbation holds NaN or infinity. Replace them, with 0 where there is no perturbation."
                );
            }

            layers[layer] = values.AsSpan().ContainsAnyExcept(0.0) ? values : null;
        });
        int[] perturbed = [.. Enumerable.Range(0, layers.Length).Where(layer => layers[layer] is not null)];
        if (perturbed.Length == 0)
        {
            return [.. Enumerable.Range(0, kernels.Names.Count).Select(_ => new double[field.Area])];
        }

        double pixelArea = kernels.PixelSize * kernels.PixelSize;
        PlaneSource Kernel(int measurement) =>
            new BoxPlanes(
                kernels.Values.Planes,
                kernels.Box,
                [.. perturbed.Select(layer => (long)measurement * layers.Length + layer)]
            )
            {
                Scale = plane => pixelArea * kernels.Layers.Thickness[(int)(plane % kernels.Layers.Count)],
                NotFinite = kernels.NotFinite,
            };
        return new Correlation(
            "Applying the kernels",
            new MemoryPlanes([.. layers.OfType<double[]>()], field.Rows, field.Columns),
            [.. Enumerable.Range(0, kernels.Names.Count).Select(Kernel)],
            Periodic: true
        ).Compute(context);
    }
}
