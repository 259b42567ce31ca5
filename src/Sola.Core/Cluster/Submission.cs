namespace Sola.Cluster;

/// <summary>What was handed to Slurm.</summary>
public sealed class Submission
{
    internal Submission(string path, int shardCount, int[] submitted, long[] slurmJobId) =>
        (Path, ShardCount, Submitted, SlurmJobId) = (path, shardCount, submitted.AsReadOnly(), slurmJobId.AsReadOnly());

    /// <summary>The job folder.</summary>
    public string Path { get; }

    public int ShardCount { get; }

    /// <summary>The shards that were queued: those that were neither done nor under way.</summary>
    public IReadOnlyList<int> Submitted { get; }

    /// <summary>The arrays that were queued: one for each round, or more where Slurm limits their size.</summary>
    public IReadOnlyList<long> SlurmJobId { get; }

    public override string ToString() => Path;
}
