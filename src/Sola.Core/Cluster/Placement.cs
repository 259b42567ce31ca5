namespace Sola.Cluster;

/// <summary>The content of slurm.json: where in Slurm to look for a job's tasks.</summary>
/// <param name="Cluster">Null for the local one.</param>
/// <param name="Offsets">The shards at which its arrays start. Each has a job name of its own.</param>
internal sealed record Placement(string? Cluster, IReadOnlyList<int> Offsets) : JobFile
{
    /// <summary>Where sbatch would send a job from this session. It may be a list, of which sbatch picks one.</summary>
    public static string? ChosenCluster => Variable("SLURM_CLUSTERS") ?? Variable("SBATCH_CLUSTERS");

    /// <summary>A folder of Sola 1.0.0 has no such file, and neither has one that was never queued.</summary>
    public static Placement Of(JobFolder folder) =>
        File.Exists(folder.Locate(JobFolder.PlacementFile))
            ? JobJson.Read<Placement>(folder.Locate(JobFolder.PlacementFile))
            : new(ChosenCluster, [0]);

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
