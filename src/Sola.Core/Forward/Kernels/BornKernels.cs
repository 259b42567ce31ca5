using Sola.Data;
using Sola.Numerics;
using Part = Sola.Forward.GreenLayers.Part;

namespace Sola.Forward;

/// <summary>Computes a setup's kernels, one filter and layer at a time.</summary>
internal sealed class BornKernels
{
    private const int MostLayers = 1000,
        FiltersAtOnce = 8,
        C2 = 3;
    private const long GreenBytes = 256 << 20;

    /// <summary>The atmosphere counts: above 0.3 Mm lies up to a tenth of the response at short distances.</summary>
    private const double DefaultTop = 0.5;

    private readonly ForwardSetup setup;
    private readonly Layers layers;
    private readonly int[] quantities;
    private readonly bool flows;
    private readonly PolarPlanes planes;
    private readonly KernelCheck check;
    private readonly PlaneSum[,] sums;

    // At each family's first member.
    private readonly (PolarRecipe?[], PolarCanvas)[] recipes;

    private BornKernels(ForwardSetup setup, KernelCheck check, int[] quantities, Layers layers)
    {
        (this.setup, this.check, this.quantities, this.layers) = (setup, check, quantities, layers);
        flows = quantities is not [C2];
        long each = (long)quantities.Length * layers.Count * sizeof(double);
        long bytes = setup.Measurements.Sum(measurement =>
            each
            * (
                measurement.Shape.Second.IsCentred
                    ? 4 * setup.Size * measurement.Shape.Second.Lobes.Count
                    : setup.Box.Area
            )
        );
        MemoryBudget.Check(bytes, "These kernels", "Lower -Size or -LayerCount, or ask for fewer measurements.");

        planes = new(setup.Measurements.Count * quantities.Length * layers.Count, setup.Size);
        recipes = new (PolarRecipe?[], PolarCanvas)[setup.Measurements.Count];
        sums = new PlaneSum[setup.Measurements.Count, layers.Count];
    }

    public static IReadOnlyList<string> Quantities { get; } = ["vx", "vy", "vz", "c2"];

    /// <summary>The indices of quantities. By default: flows for differences and sound speed for means.</summary>
    public static int[] FindQuantities(IReadOnlyList<string>? names, IReadOnlyList<Measurement> measurements) =>
        names is null or []
            ?
            [
                .. Enumerable
                    .Range(0, Quantities.Count)
                    .Where(quantity => measurements.Any(measurement => measurement.Shape.IsMean == (quantity == C2))),
            ]
            :
            [
                .. names
                    .Select(name =>
                        Quantities.ToList().IndexOf(name.ToLowerInvariant()) is >= 0 and int index
                            ? index
                            : throw SolaException.Argument(
                                "UnknownQuantity",
                                $"There are no kernels for '{name}'. "
                                    + $"Give -Quantity some of: {string.Join(", ", Quantities)}."
                            )
                    )
                    .Distinct(),
            ];

    /// <summary>Heights even in sound travel time, from a depth up into the atmosphere.</summary>
    public static double[] Heights(SolarModel model, double depth, int count) =>
        count is >= 2 and <= MostLayers
            ? WaveColumn.EvenInTime(
                model,
                Inside(-Checks.Positive(depth, "-MaximumDepth"), model, "-MaximumDepth"),
                Math.Min(DefaultTop, model.Top),
                count
            )
            : throw SolaException.Argument("OutOfRange", $"-LayerCount is {count}. Give from 2 to {MostLayers}.");

    public static KernelSet Compute(
        ForwardSetup setup,
        KernelCheck check,
        int[] quantities,
        IReadOnlyList<double> heights,
        RunContext context
    )
    {
        Layers layers =
            heights.Count <= MostLayers
                ? new(heights, "the kernels")
                : throw SolaException.Limit(
                    "TooManyLayers",
                    $"-Height has {heights.Count} values. Give {MostLayers} at most."
                );
        foreach (double height in heights)
        {
            Inside(height, setup.Spectrum.Model, "-Height");
        }

        if (quantities is [C2] && !setup.Measurements.Any(measurement => measurement.Shape.IsMean))
        {
            throw SolaException.Argument(
                "NoSensitivity",
                $"Travel-time differences do not feel the sound speed, so every c2 kernel would be zero. "
                    + $"Use geometry mn or pp-mn."
            );
        }

        return new BornKernels(setup, check, quantities, layers).Compute(context);
    }

    private static double Inside(double height, SolarModel model, string parameter) =>
        height >= WaveColumn.Bottom(model) && height <= model.Top
            ? height
            : throw SolaException.Argument(
                "OutsideModel",
                $"{parameter} asks for height {height:G4} Mm, but waves are computed from "
                    + $"{WaveColumn.Bottom(model):G4} to {model.Top:G4} Mm. "
                    + $"Heights are negative below the surface, and depths positive."
            );

    private KernelSet Compute(RunContext context)
    {
        ModelSpectrum spectrum = setup.Spectrum;
        context.Tell(
            $"Kernels: {setup.Size} x {setup.Size} pixels and {layers.Count} layers, from {spectrum.K.Length} "
                + $"wavenumbers and {spectrum.Omega.Length} frequencies."
        );

        // Differences do not feel the sound speed. The box of a mean is judged by it, whichever quantities are kept.
        Family[] families = Array.FindAll(setup.Families, family => flows || family.IsMean);
        Part[] parts =
            !flows ? [Part.Divergence]
            : families.Any(family => family.IsMean) ? [Part.U, Part.USlope, Part.V, Part.VSlope, Part.Divergence]
            : [Part.U, Part.USlope, Part.V, Part.VSlope];
        Array.ForEach(families, family => recipes[family.Members[0]] = (Recipes(family), setup.CanvasFor(family)));
        double[] heights = [.. layers.Heights];
        int most = (int)Math.Clamp(GreenBytes / GreenLayers.Bytes(spectrum, parts), 1, MostLayers);
        for (int first = 0; first < heights.Length; first += most)
        {
            using GreenLayers green = new(spectrum, parts, heights[first..Math.Min(heights.Length, first + most)]);
            green.Solve(context);
            foreach (var filters in families.GroupBy(family => family.Packet.Filter).Chunk(FiltersAtOnce))
            {
                Fill(Array.ConvertAll(filters, filter => filter.ToArray()), green, first, context);
            }
        }

        check.Report(sums, layers, context);
        return new(
            planes,
            setup.Names(),
            [.. quantities.Select(quantity => PhysicalQuantity.Named(Quantities[quantity]))],
            layers,
            setup.PixelSize,
            setup.Box,
            "s"
        );
    }

    /// <param name="filters">The families of each.</param>
    /// <param name="first">The index of the first of these layers.</param>
    private void Fill(Family[][] filters, GreenLayers green, int first, RunContext context)
    {
        var scatterings = new FilterScattering?[filters.Length];
        try
        {
            context.ForEach("", filters.Length, filter => scatterings[filter] = new(setup, filters[filter], flows));
            context.ForEach(
                "Computing kernels",
                filters.Length * green.Heights.Length,
                () => new Arena { IsReal = true },
                (item, arena) =>
                {
                    (int filter, int layer) = Math.DivRem(item, green.Heights.Length);
                    scatterings[filter]!.Scatter(green, layer, arena, (family, rings, pairs) =>
                        Store(family, first + layer, rings, pairs)
                    );
                }
            );
        }
        finally
        {
            Array.ForEach(scatterings, scattering => scattering?.Dispose());
        }
    }

    /// <summary>
    /// As [member, quantity], with null for a plane that has no profiles. The last is what the box is judged by: no
    /// uniform flow moves oi, so the dipole of the same waves stands in for every difference.
    /// </summary>
    private PolarRecipe?[] Recipes(Family family)
    {
        var made = new PolarRecipe?[family.Members.Length * quantities.Length + 1];
        for (int i = 0; i < made.Length - 1; i++)
        {
            (Aperture second, int quantity) = (
                setup.Measurements[family.Members[i / quantities.Length]].Shape.Second,
                quantities[i % quantities.Length]
            );
            made[i] =
                second.IsCentred && (family.IsMean || quantity != C2)
                    ? LobeKernels.Recipe(second.Lobes, quantity)
                    : null;
        }

        made[^1] = family.IsMean ? LobeKernels.Recipe([Lobe.Even], C2) : LobeKernels.Recipe([Lobe.Dipole(0)], 0);
        return made;
    }

    private void Store(Family family, int z, double[][] rings, PairKernel? pairs)
    {
        (PolarRecipe?[] own, PolarCanvas canvas) = recipes[family.Members[0]];
        PlaneSum sum = PlaneSum.Of(own[^1]!.Make(canvas, rings));
        for (int i = 0; i < family.Members.Length; i++)
        {
            int member = family.Members[i];
            Geometry shape = setup.Measurements[member].Shape;
            double[][]? pixels = shape.Second.IsCentred ? null : pairs!.Planes(shape);
            sums[member, z] = pixels is null ? sum : PlaneSum.Of(family.IsMean ? pixels[C2] : Along(shape, pixels));
            for (int q = 0; q < quantities.Length; q++)
            {
                int plane = (member * quantities.Length + q) * layers.Count + z;
                if (pixels is not null)
                {
                    planes.Set(plane, pixels[quantities[q]]);
                }
                else if (own[i * quantities.Length + q] is PolarRecipe recipe)
                {
                    planes.Set(plane, recipe.Make(canvas, rings));
                }
            }
        }
    }

    /// <summary>A pair's kernel for the flow from its first point toward its second.</summary>
    private static double[] Along(Geometry pair, double[][] pixels)
    {
        (double sin, double cos) = Math.SinCos(pair.Direction!.Value);
        var along = new double[pixels[0].Length];
        Vectors.AddMultiple(along, cos, pixels[0]);
        Vectors.AddMultiple(along, sin, pixels[1]);
        return along;
    }
}
