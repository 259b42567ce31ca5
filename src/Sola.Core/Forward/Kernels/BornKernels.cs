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
    private readonly BoxCheck check;
    private readonly ConcurrentDictionary<double, Annulus> annuli = [];
    private readonly ConcurrentDictionary<(double X, double Y), Place[]> offsets = [];

    private BornKernels(ForwardSetup setup, int[] quantities, Layers layers)
    {
        (this.setup, this.quantities, this.layers) = (setup, quantities, layers);

        // The box of a mean is judged by its c2 kernel, whichever quantities are kept.
        (flows, soundSpeed) = (
            quantities.Any(quantity => quantity != C2),
            setup.Measurements.Any(measurement => measurement.IsMean)
        );
        long each = (long)quantities.Length * layers.Count * sizeof(double);
        long bytes = setup.Measurements.Sum(measurement =>
            each * (measurement.IsPointToPoint ? setup.Box.Area : 2 * setup.Grid.Count)
        );
        Memory.Check(bytes, "These kernels", "Lower -Size or -LayerCount, or ask for fewer measurements.");

        planes = new Painter?[setup.Measurements.Count * quantities.Length * layers.Count];
        check = new(setup, layers);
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
                    .Where(quantity => measurements.Any(measurement => measurement.IsMean == (quantity == C2))),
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

        if (quantities is [C2] && !setup.Measurements.Any(measurement => measurement.IsMean))
        {
            throw SolaException.Argument(
                "NoSensitivity",
                $"Travel-time differences do not feel the sound speed, so every c2 kernel would be zero. "
                    + $"Use geometry mn or pp-mn."
            );
        }

        return new BornKernels(setup, quantities, layers).Compute(context);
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
        Scattering.Transforms transforms = new(spectrum, setup.Grid);
        int[][] byFilter =
        [
            .. Enumerable
                .Range(0, setup.Families.Length)
                .GroupBy(family => setup.Families[family].Packet.Filter)
                .Select(group => group.ToArray()),
        ];
        foreach (
            int[] batch in Enumerable
                .Range(0, layers.Count)
                .Chunk((int)Math.Max(1, GreenBytes / GreenLayer.Bytes(spectrum)))
        )
        {
            GreenLayer[] green = GreenLayer.Solve(spectrum, batch.Select(z => layers.Heights[z]), context);
            context.ForEach(
                "Computing kernels",
                batch.Length * byFilter.Length,
                () => new Scattering(spectrum, setup.Grid, transforms, flows, soundSpeed),
                (item, scattering) =>
                {
                    (int layer, int filter) = Math.DivRem(item, byFilter.Length);
                    scattering.Load(green[layer], setup.Families[byFilter[filter][0]].Packet.Gain);
                    foreach (int family in byFilter[filter])
                    {
                        Fill(family, batch[layer], scattering);
                    }
                }
            );
        }

        check.Report(context);
        return new(
            new PaintedPlanes(planes, setup.Size, setup.Size),
            setup.Names,
            [.. quantities.Select(quantity => PhysicalQuantity.Named(Quantities[quantity]))],
            layers,
            setup.PixelSize,
            setup.Box,
            "s"
        );
    }

    private void Fill(int familyIndex, int z, Scattering scattering)
    {
        (WavePacket packet, bool mean, int[] members) = setup.Families[familyIndex];
        scattering.Weigh(packet, mean);
        Annulus.Profiles? profiles = null;
        foreach (int index in members)
        {
            Measurement measurement = setup.Measurements[index];
            bool isChecked = mean || flows;
            Func<int, Painter?> paint;
            if (measurement.IsPointToPoint)
            {
                Sensitivity[] kernel = PointToPoint(measurement, scattering);
                paint = quantity => PaintedPlanes.Copy(Array.ConvertAll(kernel, pixel => pixel[quantity]));
                (double sin, double cos) = Math.SinCos(measurement.Direction);
                if (isChecked)
                {
                    check.Add(
                        index,
                        z,
                        PaintedPlanes.Copy(
                            Array.ConvertAll(kernel, pixel => mean ? pixel.C2 : cos * pixel.X + sin * pixel.Y)
                        )
                    );
                }
            }
            else
            {
                Annulus.Profiles radial = profiles ??= annuli
                    .GetOrAdd(packet.Distance, radius => new(setup.Spectrum, setup.Grid, radius, setup.Corner))
                    .Average(scattering);
                paint = quantity =>
                    radial.Paint(setup.Polar, quantity, measurement.IsDipole ? measurement.Direction : null);
                if (isChecked)
                {
                    // No uniform flow moves oi, so the ew kernel of the same waves stands in for it.
                    check.Add(index, z, mean ? paint(C2) : radial.Paint(setup.Polar, 0, 0));
                }
            }

            for (int q = 0; q < quantities.Length; q++)
            {
                planes[(index * quantities.Length + q) * layers.Count + z] = paint(quantities[q]);
            }
        }
    }

    private Sensitivity[] PointToPoint(Measurement measurement, Scattering scattering)
    {
        (double sin, double cos) = Math.SinCos(measurement.Direction);
        double x = measurement.Distance / 2 * cos,
            y = measurement.Distance / 2 * sin;
        Place[] first = Pixels(x, y),
            second = Pixels(-x, -y);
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
            ? offsets.GetOrAdd((x, y), setup.Grid.LocatePixels(setup.Size, setup.PixelSize, x, y))
        : setup.Grid.LocatePixels(setup.Size, setup.PixelSize, x, y);
}
