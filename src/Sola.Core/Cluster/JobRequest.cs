using System.Text.Json.Serialization;

namespace Sola.Cluster;

/// <summary>The content of job.json: everything that decides a job's results, and nothing else.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "Kind")]
[JsonDerivedType(typeof(InversionJob), "Inversion")]
[JsonDerivedType(typeof(SurveyJob), "Survey")]
[JsonDerivedType(typeof(CubeSurveyJob), "CubeSurvey")]
internal abstract record JobRequest : JobFile
{
    public const int MostShards = 100_000;

    [JsonPropertyOrder(-1)]
    public required int ShardCount { get; init; }

    /// <summary>Of the objects in the folder's input files, in their order.</summary>
    [JsonPropertyOrder(-1)]
    public required string InputDigest { get; init; }

    internal abstract IReadOnlyList<string> InputFiles { get; }

    /// <summary>How many shards, from 0, must be done before the others can start.</summary>
    internal virtual int FirstRound => 0;

    /// <summary>The files that a shard writes, relative to the folder.</summary>
    public abstract IReadOnlyList<string> OutputsOf(int shard);

    /// <summary>The files outside the folder that a shard reads.</summary>
    public virtual IReadOnlyList<string> SourcesOf(int shard) => [];

    public abstract void Run(JobFolder folder, int shard, long? memoryLimit, RunContext context);

    /// <summary>
    /// The results of a job that is done, in batches that each fit in memory. A SolaException stands for a target that
    /// failed.
    /// </summary>
    public abstract IEnumerable<Func<RunContext, IReadOnlyList<object>>> Results(JobFolder folder);
}

/// <summary>A request, with the objects to write to each of its input files.</summary>
internal sealed record JobPlan(JobRequest Request, IReadOnlyList<IReadOnlyList<object>> Inputs);
