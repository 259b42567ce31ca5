using Sola.Data;
using Sola.Formats;
using Sola.Inversion;

namespace Sola.Cluster;

/// <summary>Applies inversions to the data of many files. Shard i of n takes files i, i + n, and so on.</summary>
internal abstract record MappingJob : JobRequest
{
    private const string InversionFile = "inversions.fits";

    public required bool Periodic { get; init; }

    internal override IReadOnlyList<string> InputFiles => [InversionFile];

    private protected abstract int FileCount { get; }

    public override IReadOnlyList<string> OutputsOf(int shard) => [.. FilesOf(shard).Select(MapName)];

    public override IReadOnlyList<string> SourcesOf(int shard) => [.. FilesOf(shard).Select(PathOf)];

    public override void Run(JobFolder folder, int shard, long? memoryLimit, RunContext context)
    {
        InversionResult[] inversions = [.. folder.Load(InversionFile, context).Cast<InversionResult>()];
        foreach (int file in FilesOf(shard))
        {
            TravelTimeMaps travelTimes = TravelTimesOf(folder, file, memoryLimit, context);
            IReadOnlyList<SolarMap> maps = MapMaker.Apply(inversions, travelTimes, Periodic, context);
            SolaFile.Save(folder.Locate(MapName(file)), maps, overwrite: true, context);
        }
    }

    public override IEnumerable<Func<RunContext, IReadOnlyList<object>>> Results(JobFolder folder) =>
        Enumerable
            .Range(0, FileCount)
            .Select<int, Func<RunContext, IReadOnlyList<object>>>(file =>
                context => folder.Load(MapName(file), context)
            )
            .Prepend(context => RepeatWarnings(folder, context));

    private protected abstract string PathOf(int file);

    private protected abstract TravelTimeMaps TravelTimesOf(
        JobFolder folder,
        int file,
        long? memoryLimit,
        RunContext context
    );

    private protected IEnumerable<int> FilesOf(int shard) =>
        Enumerable.Range(0, FileCount).Where(file => file % ShardCount == shard);

    /// <summary>Numbered, since files of one name may come from several folders.</summary>
    private protected string OutputName(string folder, int file) =>
        InvariantText.Of($"{folder}/{file + 1:D5}-{Path.GetFileNameWithoutExtension(PathOf(file))}.fits");

    private string MapName(int file) => OutputName(JobFolder.Maps, file);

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
}
