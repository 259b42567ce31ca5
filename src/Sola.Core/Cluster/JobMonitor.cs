using System.Diagnostics;
using Sola.Formats;

namespace Sola.Cluster;

/// <summary>Puts the folder and Slurm's queue together into the state of each shard.</summary>
/// <param name="folder">The job.</param>
/// <param name="queue">Asks Slurm for the job's tasks.</param>
/// <param name="context">Progress and cancellation.</param>
internal sealed class JobMonitor(JobFolder folder, Func<Dictionary<int, SlurmTask>> queue, RunContext context)
{
    private const int FailuresBorne = 3;

    /// <summary>A network file system may show a node's new file to other machines this much later.</summary>
    private static readonly TimeSpan FileDelay = TimeSpan.FromSeconds(65);

    private readonly ShardStatus?[] results = new ShardStatus?[folder.Request.ShardCount];
    private string? basis;

    public JobMonitor(JobFolder folder, RunContext context)
        : this(folder, () => Slurm.Tasks(folder.SlurmName, Placement.Of(folder), context), context) { }

    /// <summary>The queue as it was last seen.</summary>
    public Dictionary<int, SlurmTask> Tasks { get; private set; } = [];

    /// <summary>A finished job is known by its files alone, so it can be received where there is no Slurm.</summary>
    public ShardStatus[] Status()
    {
        if (!CheckReceipts())
        {
            // Files again after the queue: a task that ends between the two looks must not seem to have vanished.
            Tasks = queue();
            CheckReceipts();
        }

        ShardStatus[] shards =
        [
            .. results.Select((result, shard) => Combine(shard, result, Tasks.GetValueOrDefault(shard))),
        ];
        int firstRound = folder.Request.FirstRound;
        return shards[..firstRound].Any(shard => shard.State == ShardState.Blocked)
            ?
            [
                .. shards.Select(shard =>
                    shard.Shard >= firstRound && shard.State == ShardState.Pending
                        ? new(shard.Shard, ShardState.Blocked, shard.Log, "it waits for the first round")
                        : shard
                ),
            ]
            : shards;
    }

    /// <summary>Returns once no shard is under way, or the time is up.</summary>
    public ShardStatus[] Wait(TimeSpan? timeout)
    {
        Stopwatch clock = Stopwatch.StartNew();
        ShardStatus[] shards = Status();
        int[] awaited = [.. shards.Where(shard => shard.IsUnderWay).Select(shard => shard.Shard)];
        TimeSpan lastUnderWay = TimeSpan.Zero;
        int failures = 0;
        while (!(clock.Elapsed >= timeout))
        {
            if (shards.Any(shard => shard.IsUnderWay))
            {
                lastUnderWay = clock.Elapsed;
            }
            else if (
                clock.Elapsed - lastUnderWay > FileDelay
                || !awaited.Any(shard => shards[shard].State == ShardState.Missing && Tasks.ContainsKey(shard))
            )
            {
                break;
            }

            int done = shards.Count(shard => shard.State == ShardState.Done);
            context.Progress?.Invoke($"{done} of {shards.Length} shards are done", (double)done / shards.Length);

            // Often at first, for short jobs; then seldom, to spare a busy controller.
            double pause = Math.Min(
                Math.Clamp(clock.Elapsed.TotalSeconds / 10, 0.5, 30),
                (timeout - clock.Elapsed)?.TotalSeconds ?? double.MaxValue
            );
            context.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Max(0, pause)));
            context.Cancellation.ThrowIfCancellationRequested();
            try
            {
                (shards, failures) = (Status(), 0);
            }
            catch (SolaException error) when (error.Id == "SlurmFailed" && ++failures <= FailuresBorne)
            {
                // A busy controller drops a request now and then.
            }
        }

        return shards;
    }

    /// <summary>Refuses a job that is not whole, naming every shard that is not done.</summary>
    public static void RequireDone(JobFolder folder, ShardStatus[] shards)
    {
        ShardStatus[] open = [.. shards.Where(shard => shard.State != ShardState.Done)];
        if (open.Length == 0)
        {
            return;
        }

        IEnumerable<string> groups = open.GroupBy(shard => shard.State)
            .Select(group =>
                $"{group.Key}: shard {Slurm.Ranges(group.Select(shard => shard.Shard))}"
                + (group.First() is { IsUnderWay: false, Detail: not "" } first ? $" ({first.Detail})." : ".")
            );
        bool waiting = open.All(shard => shard.IsUnderWay);
        string remedy = waiting
            ? "Use -Wait, or ask again later."
            : "Submit-SolaJob on this folder runs again those that are not done or under way; -Status shows each "
                + "one's cause and log.";
        throw SolaException.BadData(
            waiting ? "JobNotFinished" : "ShardsFailed",
            $"Nothing was merged: {shards.Length - open.Length} of the {shards.Length} shards of '{folder.Path}' are "
                + $"done. {string.Join(' ', groups)} {remedy}"
        );
    }

    private bool CheckReceipts()
    {
        string? earlier = basis;
        if ((basis = Receipt.OfFirstRound(folder)) != earlier)
        {
            results.AsSpan(folder.Request.FirstRound).Clear();
        }

        // A shard that is done stays done, so its files are read through only once.
        context.ForEach("", results.Length, shard =>
            results[shard] = results[shard] is { State: ShardState.Done } done
                ? done
                : Receipt.Check(folder, shard, basis, context)
        );
        return results.All(result => result?.State == ShardState.Done);
    }

    private ShardStatus Combine(int shard, ShardStatus? result, SlurmTask? task)
    {
        string log = folder.LogOf(shard);
        if (result is not null && (result.State == ShardState.Done || task?.IsUnderWay != true))
        {
            return result;
        }

        if (task?.IsUnderWay != true && File.Exists(folder.ErrorOf(shard)))
        {
            return new(shard, ShardState.Failed, log, TextFile.Read(folder.ErrorOf(shard)).TrimEnd());
        }

        return task is null
            ? new(
                shard,
                ShardState.Missing,
                log,
                File.Exists(log)
                    ? "it started but left no result, and Slurm no longer lists it"
                    : "it has not run, and Slurm does not list it"
            )
            : new(shard, task.Meaning, log, task.ToString());
    }
}
