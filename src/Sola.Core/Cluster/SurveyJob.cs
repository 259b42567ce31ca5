using Sola.Data;
using Sola.Formats;
using Sola.Inversion;

namespace Sola.Cluster;

/// <summary>A survey of travel-time files.</summary>
internal sealed record SurveyJob : MappingJob
{
    public required IReadOnlyList<TravelTimeOrigin> TravelTimes { get; init; }

    private protected override int FileCount => TravelTimes.Count;

    public static JobPlan Plan(
        IReadOnlyList<InversionResult> inversions,
        IReadOnlyList<TravelTimeMaps> travelTimes,
        bool periodic,
        int shardCount,
        RunContext context
    )
    {
        List<TravelTimeOrigin> origins = [];
        foreach (TravelTimeMaps maps in travelTimes)
        {
            origins.Add(
                TravelTimeOrigin.Of(maps)
                    ?? throw SolaException.Argument(
                        "TravelTimesInMemory",
                        $"Item {origins.Count + 1} of -TravelTime is in no file that a node could open. "
                            + $"Save it with Export-SolaData, and read it with Get-SolaTravelTime."
                    )
            );
            foreach (InversionResult inversion in inversions)
            {
                MapMaker.Match(inversion, maps);
            }
        }

        SurveyJob job = new()
        {
            ShardCount = Math.Min(shardCount, origins.Count),
            InputDigest = Digest.OfInputs(inversions, context),
            Periodic = periodic,
            TravelTimes = origins,
        };
        return new(job, [inversions]);
    }

    private protected override string PathOf(int file) => TravelTimes[file].Path;

    private protected override TravelTimeMaps TravelTimesOf(
        JobFolder folder,
        int file,
        long? memoryLimit,
        RunContext context
    ) => TravelTimes[file].Read(context);
}
