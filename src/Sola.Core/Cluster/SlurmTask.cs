using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Cluster;

/// <summary>One task of an array, as squeue shows it.</summary>
internal sealed partial record SlurmTask(long Job, int Shard, string State, string Reason)
{
    public const string Format = "%F|%K|%T|%r";

    /// <summary>What Slurm's word means for a shard that has left no result.</summary>
    public ShardState Meaning =>
        State switch
        {
            "PENDING" => Hopeless().IsMatch(Reason) ? ShardState.Blocked : ShardState.Pending,
            "REQUEUE_HOLD" or "RESV_DEL_HOLD" or "SPECIAL_EXIT" => ShardState.Blocked,
            "COMPLETED" => ShardState.Missing,
            "FAILED" => Reason is "NonZeroExitCode" ? ShardState.Failed : ShardState.Killed,
            "CANCELLED"
            or "TIMEOUT"
            or "OUT_OF_MEMORY"
            or "NODE_FAIL"
            or "BOOT_FAIL"
            or "PREEMPTED"
            or "DEADLINE"
            or "REVOKED" => ShardState.Killed,
            _ => ShardState.Running,
        };

    public bool IsUnderWay => Meaning is ShardState.Pending or ShardState.Running;

    public bool IsQueued => IsUnderWay || Meaning == ShardState.Blocked;

    /// <summary>For each shard, its latest task. Lines that are no task are passed over.</summary>
    public static Dictionary<int, SlurmTask> Parse(string listing) =>
        Line()
            .Matches(listing)
            .Select(line => new SlurmTask(
                long.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture),
                int.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture),
                line.Groups[3].Value,
                line.Groups[4].Value.Trim()
            ))
            .GroupBy(task => task.Shard)
            .ToDictionary(tasks => tasks.Key, tasks => tasks.MaxBy(task => task.Job)!);

    public override string ToString() =>
        $"Slurm job {Job}_{Shard} is {State}{(Reason is "None" or "" ? "" : $": {Reason}")}";

    [GeneratedRegex(@"^([0-9]{1,18})\|([0-9]{1,9})\|(\w+)\|(.*)$", RegexOptions.Multiline)]
    private static partial Regex Line();

    /// <summary>
    /// Reasons that need someone to act: holds, and requests that the partition or account can never grant.
    /// </summary>
    [GeneratedRegex(
        @"NeverSatisfied|held|BadConstraints|^Invalid|NotAllowed|PerJob|PerNode|^Partition(Config|Inactive|NodeLimit|TimeLimit)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Hopeless();
}
