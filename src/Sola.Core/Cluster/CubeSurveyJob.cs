using Sola.Data;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.Forward;
using Sola.Observed;
using Sola.Observed.TravelTimes;

namespace Sola.Cluster;

/// <summary>A survey of cubes. Their travel times cost most of the work, so they are kept beside the maps.</summary>
internal sealed record CubeSurveyJob : MappingJob
{
    public required IReadOnlyList<CubeOrigin> Cubes { get; init; }

    public required IReadOnlyList<JobMeasurement> Measurements { get; init; }

    /// <summary>As <see cref="WaveSpectrum.Encode"/> writes it. Null is each cube's own.</summary>
    public required string? Spectrum { get; init; }

    private protected override int FileCount => Cubes.Count;

    /// <summary>With no measurements given, they are those that the inversions weigh.</summary>
    public static JobPlan Plan(
        IReadOnlyList<InversionResult> inversions,
        IReadOnlyList<DopplerCube> cubes,
        IReadOnlyList<Measurement>? measurements,
        WaveSpectrum? spectrum,
        bool periodic,
        int shardCount,
        RunContext context
    )
    {
        measurements ??= [.. inversions.SelectMany(MeasurementsOf).DistinctBy(measurement => measurement.Name)];
        MeasurementNames names = MeasurementText.Names(measurements, Provenance.Unknown);
        foreach (InversionResult inversion in inversions)
        {
            inversion.Names.FindIn(names, Label(inversion), "the measurements");
        }

        CubeSurveyJob job = new()
        {
            Format = 2,
            ShardCount = Math.Min(shardCount, cubes.Count),
            InputDigest = Digest.OfInputs(inversions, context),
            Periodic = periodic,
            Cubes = [.. cubes.Select(OriginOf)],
            Measurements = [.. names.Names.Zip(names.Definitions, (name, text) => new JobMeasurement(name, $"{text}"))],
            Spectrum = spectrum?.Encode(),
        };
        foreach (DopplerCube cube in cubes)
        {
            CheckPixel(inversions, cube);
            CubeChecks.Before(cube, measurements, periodic, context);
        }

        return new(job, [inversions]);
    }

    public override IReadOnlyList<string> OutputsOf(int shard) =>
        [.. base.OutputsOf(shard), .. FilesOf(shard).Select(file => OutputName(JobFolder.TravelTimes, file))];

    private protected override string PathOf(int file) => Cubes[file].Path;

    private protected override TravelTimeMaps TravelTimesOf(
        JobFolder folder,
        int file,
        long? memoryLimit,
        RunContext context
    )
    {
        string request = $"'{folder.Locate(JobFolder.RequestFile)}'",
            saved = folder.Locate(OutputName(JobFolder.TravelTimes, file));
        MeasurementNames names = MeasurementNames
            .Of(Measurements.Select(measurement => measurement.Name))
            .With([.. Measurements.Select(each => MeasurementDefinition.Parse(each.Definition))], Provenance.Unknown);
        TravelTimeMaps measured = CubeTravelTimes.Measure(
            Cubes[file].Read(context),
            MeasurementText.Decode(names, request),
            Spectrum is null ? null : WaveSpectrum.Decode(Spectrum, request),
            Periodic,
            memoryLimit,
            context
        );
        SolaFile.Save(saved, [measured], overwrite: true, context);

        // From the file, so that each map and warning names the cube that it belongs to.
        return SolaFile.ReadTravelTimes(saved, context: context);
    }

    private static string Label(InversionResult inversion) => $"the inversion for {inversion.Target}";

    private static void CheckPixel(IEnumerable<InversionResult> inversions, DopplerCube cube)
    {
        foreach (InversionResult inversion in inversions)
        {
            Checks.SamePixel(inversion.PixelSize, Label(inversion), cube.PixelSize, cube.Label);
        }
    }

    private static Measurement[] MeasurementsOf(InversionResult inversion)
    {
        try
        {
            return MeasurementText.Decode(inversion.Names, Label(inversion));
        }
        catch (SolaException error) when (error.Id == "NoDefinition")
        {
            throw SolaException.Argument(
                "NoDefinition",
                $"Nothing in {Label(inversion)} says how its travel times are measured. "
                    + $"Give -Measurement, from New-SolaMeasurement."
            );
        }
    }

    private static CubeOrigin OriginOf(DopplerCube cube, int index) =>
        CubeOrigin.Of(cube)
        ?? throw SolaException.Argument(
            "CubeInMemory",
            $"Item {index + 1} of -Cube is in no single file that a node could open. "
                + $"Save it with Export-SolaData, and give that file."
        );
}

/// <summary>A measurement as text, in the form that travel-time files carry.</summary>
internal sealed record JobMeasurement(string Name, string Definition);
