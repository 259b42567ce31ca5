using Sola.Formats;

namespace Sola.Cluster;

/// <summary>What a shard writes last, to vouch for its outputs.</summary>
/// <param name="Job">The fingerprint of the job that it ran for.</param>
/// <param name="Shard">Its index.</param>
/// <param name="Sources">The stamps of the files outside the folder, from before it read them.</param>
/// <param name="Basis">For a shard of the second round, what <see cref="OfFirstRound"/> gave when it ran.</param>
/// <param name="Outputs">The digests of the files that it wrote.</param>
/// <param name="Seconds">Its time from the start of its process.</param>
internal sealed record Receipt(
    string Job,
    int Shard,
    IReadOnlyList<FileStamp?> Sources,
    string? Basis,
    IReadOnlyList<string> Outputs,
    double Seconds
) : JobFile
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>One digest of all that the first round has vouched for. Null until it is whole.</summary>
    public static string? OfFirstRound(JobFolder folder)
    {
        try
        {
            return Digest.OfBytes(
                JobJson.ToBytes(
                    Enumerable
                        .Range(0, folder.Request.FirstRound)
                        .Select(shard => JobJson.Read<Receipt>(folder.ReceiptOf(shard)).Outputs)
                )
            );
        }
        catch (SolaException)
        {
            return null;
        }
    }

    /// <summary>Done, OtherInputs or Damaged; null where the shard has left no receipt.</summary>
    public static ShardStatus? Check(JobFolder folder, int shard, string? basis, RunContext context)
    {
        if (!File.Exists(folder.ReceiptOf(shard)))
        {
            return null;
        }

        try
        {
            Receipt receipt = JobJson.Read<Receipt>(folder.ReceiptOf(shard));
            (ShardState state, string detail) = receipt.Judge(folder, shard, basis, context);
            return new(shard, state, folder.LogOf(shard), detail, state == ShardState.Done ? receipt.Seconds : null);
        }
        catch (Exception error) when (error is SolaException || FileErrors.IsSystemFailure(error))
        {
            return new(shard, ShardState.Damaged, folder.LogOf(shard), error.Message);
        }
    }

    private (ShardState State, string Detail) Judge(JobFolder folder, int shard, string? basis, RunContext context)
    {
        if (Job != folder.Fingerprint || Shard != shard)
        {
            return (
                ShardState.OtherInputs,
                Shard != shard ? $"it holds the result of shard {Shard}" : "it was computed for another job"
            );
        }

        // On another kind of processor a repeated first round may differ by rounding, and so settle on another mu.
        if (shard >= folder.Request.FirstRound && basis is not null && Basis != basis)
        {
            return (ShardState.OtherInputs, "the first round has changed since it ran");
        }

        // Travel times that have since been cleared away do not make their maps wrong.
        foreach ((string source, FileStamp? then) in folder.Request.SourcesOf(shard).Zip(Sources))
        {
            if (FileStamp.Of(source) is FileStamp now && now != then)
            {
                return (ShardState.OtherInputs, $"'{source}' has changed since it ran");
            }
        }

        foreach ((int index, string output) in folder.Request.OutputsOf(shard).Index())
        {
            if (Digest.OfFile(folder.Locate(output), context) != Outputs.ElementAtOrDefault(index))
            {
                return (ShardState.Damaged, $"'{output}' is not as it was written");
            }
        }

        return (ShardState.Done, "");
    }
}
