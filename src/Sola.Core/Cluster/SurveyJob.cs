using Sola.Data;
using Sola.Formats;
using Sola.Inversion;

namespace Sola.Cluster;

/// <summary>Applies inversions to many travel-time files. Shard i of n takes files i, i + n, and so on.</summary>
internal sealed record SurveyJob : JobRequest
{
    private const string InversionFile = "inversions.fits";

    public required bool Periodic { get; init; }

    public required IReadOnlyList<TravelTimeOrigin> TravelTimes { get; init; }

    internal override IReadOnlyList<string> InputFiles => [InversionFile];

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

    public override IReadOnlyList<string> OutputsOf(int shard) => [.. FilesOf(shard).Select(MapName)];

    public override IReadOnlyList<string> SourcesOf(int shard) =>
        [.. FilesOf(shard).Select(file => TravelTimes[file].Path)];

    public override void Run(JobFolder folder, int shard, long? memoryLimit, RunContext context)
    {
        InversionResult[] inversions = [.. folder.Load(InversionFile, context).Cast<InversionResult>()];
        foreach (int file in FilesOf(shard))
        {
            IReadOnlyList<SolarMap> maps = MapMaker.Apply(
                inversions,
                TravelTimes[file].Read(context),
                Periodic,
                context
            );
            SolaFile.Save(folder.Locate(MapName(file)), maps, overwrite: true, context);
        }
    }

    public override IEnumerable<Func<RunContext, IReadOnlyList<object>>> Results(JobFolder folder) =>
        Enumerable
            .Range(0, TravelTimes.Count)
            .Select<int, Func<RunContext, IReadOnlyList<object>>>(file =>
                context => folder.Load(MapName(file), context)
            )
            .Prepend(context => RepeatWarnings(folder, context));

    /// <summary>Nobody reads the logs of shards that went well.</summary>
    private object[] RepeatWarnings(JobFolder folder, RunContext context)
    {
        foreach (
            string warning in Enumerable
                .Range(0, ShardCount)
                .SelectMany(shard => JobJson.Read<Receipt>(folder.ReceiptOf(shard)).Warnings)
                .Distinct()
        )
        {
            context.Warn($"{warning}");
        }

        return [];
    }

    private IEnumerable<int> FilesOf(int shard) =>
        Enumerable.Range(0, TravelTimes.Count).Where(file => file % ShardCount == shard);

    /// <summary>Numbered, since files of one name may come from several folders.</summary>
    private string MapName(int file) =>
        InvariantText.Of($"maps/{file + 1:D5}-{Path.GetFileNameWithoutExtension(TravelTimes[file].Path)}.fits");
}
