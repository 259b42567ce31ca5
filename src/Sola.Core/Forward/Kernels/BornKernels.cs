using System.Collections.Concurrent;
using Sola.Data;

namespace Sola.Forward;

/// <summary>Computes a setup's kernels, one filter and layer at a time.</summary>
internal sealed class BornKernels
{
    private const int MostLayers = 1000,
        C2 = 3;
    private const long GreenBytes = 256 << 20;

    /// <summary>The atmosphere counts: above 0.3 Mm lies up to a tenth of the response at short distances.</summary>
    private const double DefaultTop = 0.5;

    private readonly ForwardSetup setup;
    private readonly Layers layers;
    private readonly int[] quantities;
    private readonly bool flows,
        soundSpeed;
    private readonly Painter?[] planes;
    private readonly KernelCheck check;
    private readonly PlaneSum[,] sums;
    private readonly ConcurrentDictionary<double, Annulus> annuli = [];
    private readonly ConcurrentDictionary<(double X, double Y), Place[]> offsets = [];

    private BornKernels(ForwardSetup setup, KernelCheck check, int[] quantities, Layers layers)
    {
        (this.setup, this.check, this.quantities, this.layers) = (setup, check, quantities, layers);

        // The box of a mean is judged by its c2 kernel, whichever quantities are kept.
        (flows, soundSpeed) = (
            quantities.Any(quantity => quantity != C2),
            setup.Measurements.Any(measurement => measurement.Shape.IsMean)
        );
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

        planes = new Painter?[setup.Measurements.Count * quantities.Length * layers.Count];
        sums = new PlaneSum[setup.Measurements.Count, layers.Count];
    }

    /// <summary>In the order of <see cref="Sensitivity"/>.</summary>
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
        int most = (int)Math.Max(1, GreenBytes / GreenLayer.Bytes(spectrum));
        foreach (int[] batch in Enumerable.Range(0, layers.Count).Chunk(most))
        {
            GreenLayer[] green = GreenLayer.Solve(spectrum, batch.Select(z => layers.Heights[z]), context);
            FillThin(green, batch, context);
            foreach (Family family in setup.Families.Where(family => !family.IsThin))
            {
                RingScattering scattering = new(setup, family, flows);
                context.ForEach(
                    $"Computing the kernels of {setup.Measurements[family.Members[0]].Name}",
                    batch.Length,
                    scattering.NewFields,
                    (layer, fields) =>
                        FillRings(family, batch[layer], scattering.Scatter(green[layer], fields.First, fields.Second))
                );
            }
        }

        check.Report(sums, layers, context);
        return new(
            new PaintedPlanes(planes, setup.Size, setup.Size),
            setup.Names(),
            [.. quantities.Select(quantity => PhysicalQuantity.Named(Quantities[quantity]))],
            layers,
            setup.PixelSize,
            setup.Box,
            "s"
        );
    }

    /// <summary>Thin rings and pairs of points, which share one Green's function for each filter and layer.</summary>
    private void FillThin(GreenLayer[] green, int[] batch, RunContext context)
    {
        ModelSpectrum spectrum = setup.Spectrum;
        (Family Family, double[] Weights)[][] byFilter =
        [
            .. setup
                .Families.Where(family => family.IsThin)
                .GroupBy(
                    family => family.Packet.Filter,
                    family => (family, Array.ConvertAll(spectrum.Omega, family.Weight))
                )
                .Select(group => group.ToArray()),
        ];
        if (byFilter.Length == 0)
        {
            return;
        }

        WaveField.Transforms transforms = new(setup.Polar.Grid, 0);
        context.ForEach(
            "Computing kernels",
            batch.Length * byFilter.Length,
            () => new PointScattering(spectrum, setup.Polar.Grid, transforms, flows, soundSpeed),
            (item, scattering) =>
            {
                (int layer, int filter) = Math.DivRem(item, byFilter.Length);
                scattering.Load(green[layer], byFilter[filter][0].Family.Packet.Gain);
                foreach ((Family family, double[] weights) in byFilter[filter])
                {
                    scattering.Weigh(family, weights);
                    FillPoints(family, batch[layer], scattering);
                    if (family.Members.Any(IsRing))
                    {
                        Annulus annulus = annuli.GetOrAdd(family.Packet.Path.Distance, radius =>
                            new(spectrum, setup.Polar, radius, setup.Corner)
                        );
                        FillRings(family, batch[layer], annulus.Average(scattering));
                    }
                }
            }
        );
    }

    private bool IsRing(int measurement) => setup.Measurements[measurement].Shape.Second.IsCentred;

    private void FillRings(Family family, int z, LobeKernels kernels)
    {
        // No uniform flow moves oi, so the dipole of the same waves stands in for every difference.
        PlaneSum sum =
            family.IsMean ? check.Sum(kernels.Paint([Lobe.Even], C2))
            : flows ? check.Sum(kernels.Paint([Lobe.Dipole(0)], 0))
            : default;
        foreach (int index in family.Members.Where(IsRing))
        {
            IReadOnlyList<Lobe> lobes = setup.Measurements[index].Shape.Second.Lobes;
            Store(index, z, sum, quantity => quantity == C2 && !family.IsMean ? null : kernels.Paint(lobes, quantity));
        }
    }

    private void FillPoints(Family family, int z, PointScattering scattering)
    {
        foreach (int index in family.Members.Where(index => !IsRing(index)))
        {
            Geometry shape = setup.Measurements[index].Shape;
            Sensitivity[] kernel = PointToPoint(shape, scattering);
            Painter Plane(Converter<Sensitivity, double> part) => PaintedPlanes.Copy(Array.ConvertAll(kernel, part));
            (double sin, double cos) = Math.SinCos(shape.Direction ?? 0);
            PlaneSum sum = check.Sum(Plane(pixel => family.IsMean ? pixel.C2 : cos * pixel.X + sin * pixel.Y));
            Store(index, z, sum, quantity => Plane(pixel => pixel[quantity]));
        }
    }

    private void Store(int measurement, int z, PlaneSum sum, Func<int, Painter?> paint)
    {
        sums[measurement, z] = sum;
        for (int q = 0; q < quantities.Length; q++)
        {
            planes[(measurement * quantities.Length + q) * layers.Count + z] = paint(quantities[q]);
        }
    }

    private Sensitivity[] PointToPoint(Geometry shape, PointScattering scattering)
    {
        Place[] first = Pixels(-shape.First.X, -shape.First.Y),
            second = Pixels(-shape.Second.X, -shape.Second.Y);
        var kernel = new Sensitivity[first.Length];
        for (int i = 0; i < kernel.Length; i++)
        {
            RunContext.Checkpoint();
            kernel[i] = scattering.At(first[i], second[i]);
        }

        return kernel;
    }

    // Kept for the other layers and filters, until that would take as much memory as the Green's functions.
    private Place[] Pixels(double x, double y) =>
        offsets.TryGetValue((x, y), out Place[]? known) ? known
        : (long)offsets.Count * setup.Box.Area * 100 < GreenBytes
            ? offsets.GetOrAdd((x, y), setup.Polar.Grid.LocatePixels(setup.Size, setup.PixelSize, x, y))
        : setup.Polar.Grid.LocatePixels(setup.Size, setup.PixelSize, x, y);
}
