using Sola.Formats;

namespace Sola.Cluster;

/// <summary>Queues what a job still lacks.</summary>
internal static class JobSubmitter
{
    /// <summary>
    /// The folder for a plan: a new one, the same job's with its results, or with <paramref name="replace"/> another
    /// job's.
    /// </summary>
    public static JobFolder Prepare(string path, JobPlan plan, string module, bool replace, RunContext context)
    {
        JobWriter.CheckDestination(path);
        JobFolder? old = null;
        string? oldName = null;
        Placement placement = new(Placement.ChosenCluster, [0]);
        try
        {
            old = JobFolder.Exists(path) ? JobFolder.Open(path) : null;
            oldName = old?.SlurmName;
            placement = old is null ? placement : Placement.Of(old);
        }
        catch (SolaException) when (replace && Directory.Exists(Path.Combine(path, JobFolder.Module)))
        {
            // Too damaged to resume, but with its copy of the module it is surely a job folder.
        }

        if (old is not null && oldName is not null && IsSameJob(old.Request, plan.Request))
        {
            return old.InputsAreIntact(context) ? old : JobWriter.Write(path, plan, module, old.Identity, context);
        }

        if (old is not null && !replace)
        {
            throw new SolaException(
                SolaErrorKind.AlreadyExists,
                "OtherJob",
                $"'{path}' holds a job with other inputs, settings or -ShardCount. "
                    + $"Give another -Path, or use -Force to replace that job and its results."
            );
        }

        // Asked first, so that a machine without Slurm is found out before anything is written.
        Slurm.Cancel(Slurm.Tasks(oldName ?? "sola-none", placement, context).Values, placement, context);
        return JobWriter.Write(path, plan, module, null, context);
    }

    public static Submission Submit(JobFolder folder, SlurmOptions options, string shell, RunContext context)
    {
        JobMonitor monitor = new(folder, context);
        ShardStatus[] open = [.. monitor.Status().Where(shard => shard.State != ShardState.Done)];
        int firstRound = folder.Request.FirstRound;
        int[] first =
        [
            .. open.Where(shard => shard.Shard < firstRound && !shard.IsUnderWay).Select(shard => shard.Shard),
        ];

        // A second round that is already queued would not wait for the new tasks of the first.
        int[] second =
        [
            .. open.Where(shard => shard.Shard >= firstRound && (first.Length > 0 || !shard.IsUnderWay))
                .Select(shard => shard.Shard),
        ];
        int[] shards = [.. first, .. second];
        int[] kept = [.. open.Select(shard => shard.Shard).Except(shards)];
        if (kept.Length > 0 && (options.ToArguments().Count > 0 || options.MemoryLimit is not null))
        {
            context.Warn(
                $"Shard {Slurm.Ranges(kept)} of '{folder.Path}' is pending or running already, with the Slurm options "
                    + $"that it was given then. To change those, scancel {monitor.Tasks[kept[0]].Job} and submit again."
            );
        }

        if (shards.Length == 0)
        {
            return new(folder.Path, folder.Request.ShardCount, [], []);
        }

        folder.CheckInputs(context);
        Placement placement = Placement.Of(folder);
        Slurm.Cancel(shards.Reverse().Select(monitor.Tasks.GetValueOrDefault).OfType<SlurmTask>(), placement, context);
        Clear(folder, shards);
        BatchScript.Write(folder.Path);

        // A dependency cannot cross clusters, so a job stays on its own while any of it is queued there.
        ArraySubmitter submitter = new(
            folder,
            kept.Length > 0 ? placement : placement with { Cluster = Placement.ChosenCluster },
            options,
            shell,
            context
        );
        submitter.Queue(first, after: []);
        IEnumerable<long> running = kept.Where(shard => shard < firstRound).Select(shard => monitor.Tasks[shard].Job);
        submitter.Queue(second, after: [.. submitter.Arrays.Union(running)]);
        return new(folder.Path, folder.Request.ShardCount, shards, [.. submitter.Arrays]);
    }

    /// <summary>
    /// Not by the text of job.json, in which an earlier release left out the settings that it lacked.
    /// </summary>
    private static bool IsSameJob(JobRequest old, JobRequest planned) =>
        JobJson.ToBytes(old with { Format = planned.Format }).SequenceEqual(JobJson.ToBytes(planned));

    private static void Clear(JobFolder folder, int[] shards)
    {
        try
        {
            foreach (
                string stale in shards.SelectMany(shard =>
                    new[] { folder.ReceiptOf(shard), folder.ErrorOf(shard), folder.LogOf(shard) }
                )
            )
            {
                File.Delete(JobWriter.WithFolder(stale));
            }
        }
        catch (Exception error) when (FileErrors.IsSystemFailure(error))
        {
            throw AtomicFile.Failed(folder.Path, error);
        }
    }
}
