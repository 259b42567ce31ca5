namespace Sola.Cluster;

public enum ShardState
{
    /// <summary>It has no result, and Slurm has no record of it.</summary>
    Missing,
    Pending,
    Running,
    Done,

    /// <summary>Queued for a reason that waiting does not cure, such as a hold or a dependency that failed.</summary>
    Blocked,
    Failed,

    /// <summary>Cancelled, or ended by a signal, a limit or the loss of its node.</summary>
    Killed,

    /// <summary>Its result was computed from other inputs, or for another shard.</summary>
    OtherInputs,

    /// <summary>Its result has been changed or cut short.</summary>
    Damaged,
}

/// <summary>The state of one task of a job's array.</summary>
public sealed class ShardStatus
{
    internal ShardStatus(int shard, ShardState state, string log, string detail = "", double? seconds = null) =>
        (Shard, State, Log, Detail, Seconds) = (shard, state, log, detail, seconds);

    /// <summary>Its number, from 0.</summary>
    public int Shard { get; }

    public ShardState State { get; }

    /// <summary>The error, or Slurm's reason.</summary>
    public string Detail { get; }

    /// <summary>How long a shard that is done took, from the start of its process.</summary>
    public double? Seconds { get; }

    /// <summary>The file that Slurm writes its output to.</summary>
    public string Log { get; }

    internal bool IsUnderWay => State is ShardState.Pending or ShardState.Running;

    public override string ToString() => $"Shard {Shard}: {State}{(Detail.Length > 0 ? $" ({Detail})" : "")}";
}
