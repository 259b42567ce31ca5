using System.Collections.Concurrent;
using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// What kernels, noise and the measurer share: the measurements, their box, the waves and each measurement's packet.
/// </summary>
internal sealed class ForwardSetup
{
    private const int LargestSize = 511,
        MostMeasurements = 5000;
    private const double LongestReach = 800;

    private readonly ConcurrentDictionary<RingSet, RingBessels> tables = [];
    private readonly Dictionary<RingSet, int> highestOrders;
    private readonly Lazy<PixelRings> pixels;
    private readonly List<PolarCanvas> canvases = [];

    public ForwardSetup(
        IReadOnlyList<Measurement> measurements,
        SolarModel model,
        WaveSettings settings,
        double pixelSize,
        int? size,
        RunContext context
    )
    {
        settings.Check();
        (Measurements, PixelSize) = (CheckCount(measurements), Checks.Positive(pixelSize, "-PixelSize"));
        DefaultSize = 2 * Math.Ceiling(measurements.Max(Extent) / pixelSize) + 1;
        double longest = measurements.Max(measurement => measurement.Distance),
            wanted = size ?? DefaultSize;
        if (wanted is < 1 or > LargestSize || wanted * pixelSize > LongestReach)
        {
            throw SolaException.Limit(
                "BadSize",
                $"The box would be {wanted} pixels of {pixelSize} Mm. "
                    + $"Give -Size from 1 to {LargestSize} pixels, and -PixelSize in Mm, for a side of {LongestReach} "
                    + $"Mm at most."
            );
        }

        Size = (int)wanted;
        Corner = Math.Sqrt(2) * (Size / 2) * pixelSize * (1 + 1e-12);
        highestOrders = measurements
            .GroupBy(one => one.Shape.Second.Rings)
            .ToDictionary(same => same.Key, HighestOrder);
        Spectrum = new(model, settings, measurements, pixelSize, Corner + longest, context);
        Families = FindFamilies(context);
        pixels = new(() => new(Size, pixelSize));
    }

    public IReadOnlyList<Measurement> Measurements { get; }

    public double PixelSize { get; }

    public int Size { get; }

    public Box Box => Box.Centred(Size, Size);

    /// <summary>The distance of the box's furthest pixel.</summary>
    public double Corner { get; }

    public ModelSpectrum Spectrum { get; }

    public Family[] Families { get; }

    /// <summary>The size that holds every kernel.</summary>
    public double DefaultSize { get; }

    public static IReadOnlyList<Measurement> CheckCount(IReadOnlyList<Measurement> measurements) =>
        measurements.Count is > 0 and <= MostMeasurements
            ? measurements
            : throw SolaException.Argument(
                "MeasurementCount",
                $"There are {measurements.Count} measurements. Give from 1 to {MostMeasurements}, from "
                    + $"New-SolaMeasurement."
            );

    /// <summary>Of the lobes of any aperture.</summary>
    public static int HighestOrder(IEnumerable<Measurement> measurements) =>
        measurements.Max(measurement => measurement.Shape.Second.Lobes.Max(lobe => lobe.Order));

    /// <summary>Refuses a measurement that has no wave packet in the built-in Sun.</summary>
    public static void CheckPackets(IReadOnlyList<Measurement> measurements, RunContext context)
    {
        Measurement[] distinct = [.. measurements.DistinctBy(PacketOf)];
        foreach (Measurement measurement in distinct)
        {
            WavePacket.CheckReaches(
                measurement.WaveFilter,
                measurement.Window,
                measurement.Shape.Path,
                SolarModel.BuiltIn
            );
        }

        // At ordinary distances every filter has one, and no waves need be solved for.
        Measurement[] doubtful = [.. distinct.Where(one => one.Distance is < 5 or > 80 && one.Window.Centre is null)];
        if (doubtful.Length > 0)
        {
            new ForwardModel { Size = 1 }.Plan(doubtful, context);
        }
    }

    /// <summary>The measurements' names and definitions, with what they were computed from.</summary>
    public MeasurementNames Names(double? hours = null) =>
        MeasurementText.Names(Measurements, new(new CarriedWaves(Spectrum.Settings), hours, Spectrum.Model.Name));

    /// <summary>Of the lobes that any measurement puts on these rings.</summary>
    public int HighestOrderOn(RingSet rings) => highestOrders.GetValueOrDefault(rings);

    public RingBessels Table(RingSet rings) =>
        tables.GetOrAdd(rings, _ => new(FocusedRays.Rings(rings), Spectrum.K, HighestOrderOn(rings)));

    /// <summary>
    /// Radii for one family's kernels, or for the noise between two, fine enough to interpolate a product of two waves.
    /// Unless all are thin, they are as coarse as their waves allow, and go only as far out as the values matter.
    /// </summary>
    public PolarCanvas CanvasFor(params Family[] families)
    {
        (double extent, double offset, double highest, bool thin) = (0, 0, Spectrum.HighestWavenumber, true);
        foreach (Family family in families)
        {
            (double widest, double furthest) = (0, 0);
            foreach (int member in family.Members)
            {
                Aperture second = Measurements[member].Shape.Second;
                widest = Math.Max(widest, Extent(Measurements[member]));
                furthest = Math.Max(furthest, double.Hypot(second.X, second.Y));
            }

            (extent, offset) = (extent + widest, offset + furthest);
            (highest, thin) = (Math.Min(highest, family.Packet.HighestWavenumber), thin && family.IsThin);
        }

        double step = 0.6 / (thin ? Spectrum.HighestWavenumber : highest),
            reach = Corner + offset * (1 + 1e-12);
        reach = thin ? reach : Math.Min(reach, Math.Sqrt(2) * extent * Math.Max(1, Size / DefaultSize));
        lock (canvases)
        {
            PolarCanvas? canvas = canvases.Find(known => known.Step == step && known.Reach == reach);
            if (canvas is null)
            {
                canvases.Add(canvas = new(pixels.Value, step, reach));
            }

            return canvas;
        }
    }

    /// <summary>How far from its pixel a measurement's kernel matters.</summary>
    private static double Extent(Measurement measurement) =>
        measurement.Shape.Path.To.Outer + measurement.WaveFilter.Spread(measurement.Shape.IsMean);

    private static (WaveFilter Filter, TimeWindow Window, WavePath Path) PacketOf(Measurement measurement) =>
        (measurement.WaveFilter, measurement.Window, measurement.Shape.Path);

    private static bool IsThin(Geometry shape) =>
        shape.Path is { From: ThinRing { Radius: 0 }, To: ThinRing } && shape.Second.Lobes is [{ Order: 0 or 1 }];

    private Family[] FindFamilies(RunContext context)
    {
        var groups = Enumerable.Range(0, Measurements.Count).GroupBy(index => PacketOf(Measurements[index])).ToArray();
        var families = new Family[groups.Length][];
        context.ForEach("Finding wave packets", groups.Length, index =>
        {
            (WaveFilter filter, TimeWindow window, WavePath path) = groups[index].Key;
            WavePacket packet = new(Spectrum, filter, window, path, Table);
            families[index] =
            [
                .. groups[index]
                    .GroupBy(member => (Measurements[member].Shape.IsMean, IsThin: IsThin(Measurements[member].Shape)))
                    .Select(kind => new Family(packet, kind.Key.IsMean, kind.Key.IsThin, [.. kind])),
            ];
        });
        return [.. families.SelectMany(group => group)];
    }
}
