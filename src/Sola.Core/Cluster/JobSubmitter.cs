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
        try
        {
            old = JobFolder.Exists(path) ? JobFolder.Open(path) : null;
            oldName = old?.SlurmName;
        }
        catch (SolaException) when (replace && Directory.Exists(Path.Combine(path, JobFolder.Module)))
        {
            // Too damaged to resume, but with its copy of the module it is surely a job folder.
        }

        if (old?.Fingerprint == Digest.OfBytes(JobJson.ToBytes(plan.Request)) && oldName is not null)
        {
            return old.InputsAreIntact(context) && File.Exists(old.Locate(JobFolder.BatchScript))
                ? old
                : JobWriter.Write(path, plan, module, old.Identity, context);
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
        Slurm.Cancel(Slurm.Tasks(oldName ?? "sola-none", context).Values, context);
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
        List<long> arrays = [];
        if (shards.Length > 0)
        {
            folder.CheckInputs(context);
            Slurm.Cancel(shards.Reverse().Select(monitor.Tasks.GetValueOrDefault).OfType<SlurmTask>(), context);
            Clear(folder, shards);
        }

        if (first.Length > 0)
        {
            arrays.Add(Slurm.Submit(folder, first, [], options, shell, context));
        }

        if (second.Length > 0)
        {
            IEnumerable<long> running = open.Where(shard => shard.Shard < firstRound && shard.IsUnderWay)
                .Select(shard => monitor.Tasks[shard.Shard].Job);
            arrays.Add(Slurm.Submit(folder, second, [.. arrays.Union(running)], options, shell, context));
        }

        return new(folder.Path, folder.Request.ShardCount, shards, [.. arrays]);
    }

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
