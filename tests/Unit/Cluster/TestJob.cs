using Sola.Cluster;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Cluster;

/// <summary>A small job in a temporary folder, whose shards run in this process.</summary>
internal sealed class TestJob : IDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("sola-job-");

    public TestJob(
        TradeOff tradeOff,
        int shards = 3,
        int seed = 1,
        InversionSettings? settings = null,
        TradeOff? second = null
    )
    {
        Inputs = new(seed, new() { CutNoise = true });
        Targets = [Inputs.Target(0), Inputs.Target(1, 0.7)];
        Settings = settings ?? new() { GridSize = 9, Tolerance = 0 };
        Plan = InversionJob.Plan(
            new(Inputs.Kernels, Inputs.Noise, Targets, Settings, RunContext.Default),
            [tradeOff, second ?? tradeOff],
            shards,
            RunContext.Default
        );
        Module = root.CreateSubdirectory("module").FullName;
        Folder = JobWriter.Write(Path.Combine(root.FullName, "job"), Plan, Module, null, RunContext.Default);
    }

    public RandomProblem Inputs { get; }

    public Target[] Targets { get; }

    public InversionSettings Settings { get; }

    public JobPlan Plan { get; }

    public string Module { get; }

    public JobFolder Folder { get; }

    public void Run(params int[] shards) =>
        Array.ForEach(shards, shard => ShardRunner.Run(Folder, shard, null, RunContext.Default));

    public void RunAll() => Run([.. Enumerable.Range(0, Folder.Request.ShardCount)]);

    /// <summary>With squeue's listing given as text.</summary>
    public ShardStatus[] Status(string listing = "") =>
        new JobMonitor(JobFolder.Open(Folder.Path), () => SlurmTask.Parse(listing), RunContext.Default).Status();

    public object[] Merge(RunContext? context = null) =>
        [.. Folder.Request.Results(Folder).SelectMany(batch => batch(context ?? RunContext.Default))];

    public void Dispose() => root.Delete(recursive: true);
}
