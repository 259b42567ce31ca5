using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// What kernels and noise share: the measurements, their box, the waves and each measurement's packet.
/// </summary>
internal sealed class ForwardSetup
{
    private const int LargestSize = 511,
        MostMeasurements = 5000;
    private const double LongestReach = 800;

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
        (Measurements, PixelSize) = (measurements, Checks.Positive(pixelSize, "-PixelSize"));
        if (measurements.Count is 0 or > MostMeasurements)
        {
            throw SolaException.Argument(
                "MeasurementCount",
                $"There are {measurements.Count} measurements. Give from 1 to {MostMeasurements}, from "
                    + $"New-SolaMeasurement."
            );
        }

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
        Corner = PolarBox.Corner(Size, pixelSize);
        Spectrum = new(model, settings, measurements, pixelSize, Corner + longest, context);
        var groups = Enumerable
            .Range(0, measurements.Count)
            .GroupBy(index =>
                (measurements[index].WaveFilter, measurements[index].Distance, measurements[index].IsMean)
            )
            .ToArray();
        Families = new Family[groups.Length];
        context.ForEach("Finding wave packets", groups.Length, index =>
        {
            (WaveFilter filter, double distance, bool mean) = groups[index].Key;
            Families[index] = new(new(Spectrum, filter, distance), mean, [.. groups[index]]);
        });

        // An annulus's profiles run a stencil's width past the corner.
        Grid = new(Spectrum, Corner + longest + RadialGrid.Taps / Spectrum.HighestWavenumber, context);
        Polar = new(Grid, Size, pixelSize);
    }

    public IReadOnlyList<Measurement> Measurements { get; }

    public MeasurementNames Names => MeasurementNames.Of(Measurements.Select(measurement => measurement.Name));

    public double PixelSize { get; }

    public int Size { get; }

    public Box Box => Box.Centred(Size, Size);

    /// <summary>The distance of the box's furthest pixel.</summary>
    public double Corner { get; }

    public ModelSpectrum Spectrum { get; }

    public Family[] Families { get; }

    public RadialGrid Grid { get; }

    public PolarBox Polar { get; }

    /// <summary>The size that holds every kernel.</summary>
    public double DefaultSize =>
        2
            * Math.Ceiling(
                Measurements.Max(measurement =>
                    measurement.Distance + measurement.WaveFilter.Spread(measurement.IsMean)
                ) / PixelSize
            )
        + 1;

    /// <summary>Refuses a measurement that has no wave packet in the built-in Sun.</summary>
    public static void CheckPackets(IReadOnlyList<Measurement> measurements, RunContext context)
    {
        foreach (
            (WaveFilter filter, double distance) in measurements
                .Select(measurement => (measurement.WaveFilter, measurement.Distance))
                .Distinct()
        )
        {
            filter.CheckReaches(distance, SolarModel.BuiltIn);
        }

        // At ordinary distances every filter has one, and no waves need be solved for.
        Measurement[] doubtful =
        [
            .. measurements
                .Where(measurement => measurement.Distance is < 5 or > 80)
                .DistinctBy(measurement => (measurement.WaveFilter, measurement.Distance)),
        ];
        if (doubtful.Length > 0)
        {
            new ForwardModel { Size = 1 }.Plan(doubtful, context);
        }
    }
}

/// <summary>
/// The measurements, by index, that are means (or that are differences) of one packet's travel times.
/// </summary>
internal sealed record Family(WavePacket Packet, bool IsMean, int[] Members);
