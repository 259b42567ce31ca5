namespace Sola.Cluster;

/// <summary>Finds and cancels a job's tasks.</summary>
internal static class Slurm
{
    private const int IdsInOneCall = 1000;

    /// <summary>
    /// For each shard, its latest task. They are found by name, which needs no accounting and survives a crash just
    /// after sbatch.
    /// </summary>
    public static Dictionary<int, SlurmTask> Tasks(string jobName, Placement placement, RunContext context) =>
        SlurmTask.Latest(
            placement.Offsets.SelectMany(offset =>
            {
                string[] arguments =
                [
                    "--noheader",
                    "--array",
                    "--all",
                    "--states=all",
                    $"--name={ArrayName(jobName, offset)}",
                    $"--format={SlurmTask.Format}",
                ];
                return SlurmTask
                    .Parse(SlurmProgram.Call("squeue", placement.Cluster, arguments, context), offset)
                    .Values;
            })
        );

    public static void Cancel(IEnumerable<SlurmTask> tasks, Placement placement, RunContext context)
    {
        foreach (string[] ids in tasks.Where(task => task.IsQueued).Select(task => task.Id).Chunk(IdsInOneCall))
        {
            SlurmProgram.Call("scancel", placement.Cluster, ["--quiet", .. ids], context);
        }
    }

    /// <summary>The name of an array whose task 0 is the shard <paramref name="offset"/>.</summary>
    public static string ArrayName(string jobName, int offset) =>
        offset == 0 ? jobName : InvariantText.Of($"{jobName}-{offset}");

    /// <summary>Ascending numbers as Slurm writes them: 0-3,7.</summary>
    public static string Ranges(IEnumerable<int> numbers) =>
        string.Join(
            ',',
            numbers
                .Select((number, place) => (number, place))
                .GroupBy(item => item.number - item.place, item => item.number)
                .Select(run => InvariantText.Of($"{run.First()}{(run.Count() > 1 ? $"-{run.Last()}" : "")}"))
        );
}
