using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Cluster;

/// <summary>
/// Queues shards with sbatch. Slurm limits a task's index, so shards beyond the limit go in further arrays, each
/// numbered from 0.
/// </summary>
internal sealed partial class ArraySubmitter(
    JobFolder folder,
    Placement placement,
    SlurmOptions options,
    string shell,
    RunContext context
)
{
    private readonly List<long> arrays = [];
    private readonly List<int> queued = [];

    /// <summary>Slurm's default MaxArraySize, until the cluster refuses that.</summary>
    private int arraySize = 1001;

    public IReadOnlyList<long> Arrays => arrays;

    /// <param name="shards">In ascending order.</param>
    /// <param name="after">The arrays that must end first.</param>
    public void Queue(int[] shards, long[] after)
    {
        while (shards.Length > 0)
        {
            int offset = shards[0] / arraySize * arraySize;
            int[] indices = [.. shards.Select(shard => shard - offset).TakeWhile(index => index < arraySize)];
            try
            {
                arrays.Add(Submit(offset, indices, after));
                queued.AddRange(shards[..indices.Length]);
                shards = shards[indices.Length..];
            }
            catch (SolaException error) when (indices[^1] > 0 && TooLarge().IsMatch(error.Message))
            {
                arraySize = (indices[^1] + 1) / 2;
            }
            catch (SolaException error) when (queued.Count > 0 && error.Id == "SlurmFailed")
            {
                throw SlurmProgram.Failed(
                    $"{error.Message.TrimEnd('.')}. Shard {Slurm.Ranges(queued)} had been queued, and goes on. "
                        + $"Submit-SolaJob on '{folder.Path}' queues the rest.",
                    error
                );
            }
        }
    }

    private long Submit(int offset, int[] indices, long[] after)
    {
        // Before sbatch, so that the tasks can be found whatever happens to this process.
        Remember(placement with { Offsets = [.. placement.Offsets.Union([offset])] });

        // After any ending, not only success: a task whose dependency has failed would stay pending for ever.
        string[] dependency = after.Length > 0 ? [$"--dependency=afterany:{string.Join(':', after)}"] : [];

        // Slurm expands % in the whole path of a log, its folder included. It knows only the index, so the batch script
        // renames the log of a task whose shard has another number.
        string log = Path.Combine(
            folder.Path.Replace("%", "%%", StringComparison.Ordinal),
            offset == 0 ? JobFolder.LogName("%a") : InvariantText.Of($"logs/task-{offset}-%a.log")
        );
        string answer = SlurmProgram.Call(
            "sbatch",
            placement.Cluster,
            [
                .. options.ToArguments(),
                .. dependency,
                "--parsable",
                $"--job-name={Slurm.ArrayName(folder.SlurmName, offset)}",
                $"--array={Slurm.Ranges(indices)}",
                $"--chdir={folder.Path}",
                $"--output={log}",
                folder.Locate(JobFolder.BatchScript),
                shell,
                (options.MemoryLimit ?? 0).ToString(CultureInfo.InvariantCulture),
                offset.ToString(CultureInfo.InvariantCulture),
            ],
            context
        );
        Match id = JobId().Match(answer);
        if (id.Groups[2].Success)
        {
            Remember(placement with { Cluster = id.Groups[2].Value });
        }

        // A site's wrapper around sbatch may answer in words of its own.
        return id.Success ? long.Parse(id.Groups[1].Value, CultureInfo.InvariantCulture)
            : Slurm.Tasks(folder.SlurmName, placement, context).GetValueOrDefault(offset + indices[0])
                is { IsQueued: true } task
                ? task.Job
            : throw SlurmProgram.Failed($"sbatch gave no job number, and squeue lists none. It said: {answer.Trim()}");
    }

    private void Remember(Placement latest) =>
        JobJson.Write(folder.Locate(JobFolder.PlacementFile), placement = latest);

    [GeneratedRegex(@"^([0-9]{1,18})(?:;(\S+))?$", RegexOptions.Multiline)]
    private static partial Regex JobId();

    /// <summary>How Slurm refuses an index over MaxArraySize, or more tasks than max_array_tasks.</summary>
    [GeneratedRegex("Invalid job array specification")]
    private static partial Regex TooLarge();
}
