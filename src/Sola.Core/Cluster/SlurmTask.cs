using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Cluster;

/// <summary>One task of an array, as squeue shows it.</summary>
internal sealed partial record SlurmTask(long Job, int Shard, string State, string Reason)
{
    public const string Format = "%F|%K|%T|%r";

    /// <summary>The shard of its array's task 0.</summary>
    public int Offset { get; init; }

    public string Id => InvariantText.Of($"{Job}_{Shard - Offset}");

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
    public static Dictionary<int, SlurmTask> Parse(string listing, int offset = 0) =>
        Latest(
            Line()
                .Matches(listing)
                .Select(line => new SlurmTask(
                    long.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture),
                    offset + int.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture),
                    line.Groups[3].Value,
                    line.Groups[4].Value.Trim()
                )
                {
                    Offset = offset,
                })
        );

    public static Dictionary<int, SlurmTask> Latest(IEnumerable<SlurmTask> tasks) =>
        tasks.GroupBy(task => task.Shard).ToDictionary(same => same.Key, same => same.MaxBy(task => task.Job)!);

    public override string ToString() => $"Slurm job {Id} is {State}{(Reason is "None" or "" ? "" : $": {Reason}")}";

    [GeneratedRegex(@"^([0-9]{1,18})\|([0-9]{1,9})\|(\w+)\|(.*)$", RegexOptions.Multiline)]
    private static partial Regex Line();

    /// <summary>
    /// Reasons that need someone to act: holds, and requests that the partition, account, QOS or reservation can never
    /// grant. Limits on a user's or a group's total are left out, since they ease as other jobs end.
    /// </summary>
    [GeneratedRegex(
        "^(JobHeld|JobHold|Invalid|BadConstraints|DependencyNeverSatisfied|QOSMin|MaxMemPerLimit|BurstBufferOperation)"
            + "|^Partition(Config|Inactive|NodeLimit|TimeLimit)|^Reservation(Invalid|Deleted)"
            + "|^(Assoc|QOS)Max[a-z]*Per(Job|Node)|NotAllowed$|[ _]held([ _]|$)|permitted.to.use",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Hopeless();
}
