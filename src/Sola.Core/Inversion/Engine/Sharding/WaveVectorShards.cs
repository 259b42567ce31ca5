namespace Sola.Inversion;

/// <summary>
/// A periodic inversion, with a run of the wave vectors for each shard. Where μ must be found there are two rounds:
/// every shard's curves, and then, from all of those, every shard's weights.
/// </summary>
internal sealed class WaveVectorShards(WavePlan plan, IReadOnlyList<TradeOff> tradeOffs, int shards)
    : ShardedInversion(plan.Problem, tradeOffs, Math.Min(shards, plan.ChunkCount))
{
    /// <summary>Each shard of a second round finds μ for itself, and processors differ in their rounding.</summary>
    private const double MuTolerance = 1e-4;

    public override bool NeedsCurves => MuChoice.NeedsSearch(TradeOffs);

    public override void WriteCurves(int shard, Stream stream, RunContext context)
    {
        using PeriodicSolver solver = new(plan, new(Curves: true, Weights: false), context, Chunks(shard));
        using BinaryWriter writer = Begin(shard, stream);
        WriteArrays(writer, solver.ReduceChunks().SelectMany(chunk => chunk.Arrays));
    }

    public override void WriteWeights(int shard, PartSource curves, Stream stream, RunContext context)
    {
        MuChoice choice = new(Problem, TradeOffs, () => ReadCurves(curves, context));
        using PeriodicSolver solver = new(plan, new(Curves: false, Weights: true), context, Chunks(shard));
        using BinaryWriter writer = Begin(shard, stream);
        for (int target = 0; target < TradeOffs.Count; target++)
        {
            writer.Write(choice[target].Mu);
            writer.Write(choice[target].Unreached);
        }

        WriteArrays(writer, solver.SolveChunks([choice.Mu], weights: true).SelectMany(chunk => chunk.Arrays));
        WriteWarnings(writer, solver.ConstraintWarnings);
    }

    public override Outcome[] Merge(PartSource weights, RunContext context)
    {
        int[] sets = PeriodicSolver.Sets(plan, 1);
        SolvedChunk[] chunks =
        [
            .. Enumerable
                .Range(0, plan.ChunkCount)
                .Select(chunk => new SolvedChunk(plan, chunk, sets, keepWeights: true)),
        ];
        List<MuChoice> choices = [];
        List<string> warnings = [];
        void Read(int shard, int format, BinaryReader reader)
        {
            ChosenMu[] made = [.. TradeOffs.Select(_ => new ChosenMu(reader.ReadDouble(), reader.ReadString()))];
            choices.Add(new(Problem, TradeOffs, made));
            foreach (SolvedChunk chunk in chunks[Chunks(shard).First..Chunks(shard).End])
            {
                // Format 1 ends before the moments. In their place format 2 has a figure that is no longer used.
                Array.ForEach(chunk.Arrays[..Math.Min(5 + format, chunk.Arrays.Length)], array =>
                    ReadArray(reader, array)
                );
                if (format < 3)
                {
                    Array.Fill(chunk.Tally.Moments, double.NaN);
                }
            }

            warnings.AddRange(ReadWarnings(reader));
        }

        ReadAll(weights, context, Read);
        bool Agrees(MuChoice choice) =>
            choice.Mu.Zip(choices[0].Mu).All(mu => Math.Abs(mu.First - mu.Second) <= MuTolerance * mu.Second);
        return choices.All(Agrees)
            ? Outcome.Collect(Problem, choices[0], PeriodicSolver.Assemble(plan, chunks, 1, true, warnings), context)
            : throw SolaException.BadData(
                "ShardsDisagree",
                $"Nothing was merged: the shards settled on different values of mu, as unlike processors can. "
                    + $"Submit the job anew with -Mu, or to nodes of one kind."
            );
    }

    protected override int[] Heading(int shard) =>
        [Problem.GridSize, plan.Waves.Length, plan.ChunkLength, Chunks(shard).First, Chunks(shard).End];

    private PeriodicCurves ReadCurves(PartSource curves, RunContext context)
    {
        CurveChunk[] chunks = [.. Enumerable.Range(0, plan.ChunkCount).Select(_ => new CurveChunk(plan))];
        void Read(int shard, int format, BinaryReader reader)
        {
            for (int wave = plan.Start(Chunks(shard).First); wave < plan.Start(Chunks(shard).End); wave++)
            {
                foreach (int[] _ in plan.Leads(wave) ? plan.Groups : [])
                {
                    chunks[wave / plan.ChunkLength].Arrays.Add(ReadArray(reader));
                }
            }
        }

        ReadAll(curves, context, Read);
        return new(plan, chunks, context);
    }

    private (int First, int End) Chunks(int shard) => Share(shard, plan.ChunkCount);
}
