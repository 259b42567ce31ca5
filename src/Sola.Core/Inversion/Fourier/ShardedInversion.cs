using System.Runtime.InteropServices;
using System.Text;
using Sola.Data;

namespace Sola.Inversion.Fourier;

/// <summary>
/// A Fourier inversion split over processes, each with a run of the wave vectors. Where μ must be found there are two rounds:
/// every shard's curves, and then, from all of those, every shard's weights. The parts merge to the one-process result.
/// </summary>
internal sealed class ShardedInversion
{
    private readonly FourierPlan plan;
    private readonly IReadOnlyList<TradeOff> tradeOffs;

    /// <param name="problem">The same in every process.</param>
    /// <param name="tradeOffs">One for each target.</param>
    /// <param name="shards">How many are wanted. A small problem has fewer.</param>
    public ShardedInversion(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int shards)
    {
        if (problem.Settings.Method != InversionMethod.Fourier)
        {
            throw SolaException.Argument("BadMethod", $"-Method {problem.Settings.Method} has no wave vectors to share out. Use the Fourier method.");
        }

        (plan, this.tradeOffs) = (new(problem), tradeOffs);
        Count = Math.Min(shards, plan.ChunkCount);
    }

    /// <summary>Hands one shard's part, from its start, to a reader.</summary>
    public delegate void PartSource(int shard, Action<Stream> read);

    public int Count { get; }

    public bool NeedsCurves => MuChoice.NeedsSearch(tradeOffs);

    public void WriteCurves(int shard, Stream stream, RunContext context)
    {
        using FourierMethod method = new(plan, context, searches: true, weights: false, Chunks(shard));
        using BinaryWriter writer = new(stream, Encoding.UTF8, leaveOpen: true);
        foreach (double[] array in method.ReduceChunks().SelectMany(chunk => chunk.Arrays))
        {
            writer.Write(array.Length);
            writer.Write(MemoryMarshal.AsBytes(array.AsSpan()));
        }
    }

    /// <param name="shard">From 0.</param>
    /// <param name="curves">Read only if <see cref="NeedsCurves"/>.</param>
    /// <param name="stream">Receives the part.</param>
    /// <param name="context">Cancellation, progress and threads.</param>
    public void WriteWeights(int shard, PartSource curves, Stream stream, RunContext context)
    {
        double[] mu = Choose(curves, context).Mu;
        using FourierMethod method = new(plan, context, searches: false, weights: true, Chunks(shard));
        using BinaryWriter writer = new(stream, Encoding.UTF8, leaveOpen: true);
        foreach (double[] array in method.SolveChunks([mu], weights: true).SelectMany(chunk => chunk.Arrays))
        {
            writer.Write(MemoryMarshal.AsBytes(array.AsSpan()));
        }

        writer.Write(string.Join('\0', method.ConstraintWarnings));
    }

    public Outcome[] Merge(PartSource curves, PartSource weights, RunContext context)
    {
        SolvedChunk[] chunks = [.. Enumerable.Range(0, plan.ChunkCount).Select(chunk => new SolvedChunk(plan, chunk, 1, keepWeights: true))];
        List<string> warnings = [];
        ReadAll(weights, context, (range, reader) =>
        {
            foreach (double[] array in chunks[range.First..range.End].SelectMany(chunk => chunk.Arrays))
            {
                reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
            }

            warnings.AddRange(reader.ReadString().Split('\0', StringSplitOptions.RemoveEmptyEntries));
        });
        return Outcome.Collect(plan.Problem, Choose(curves, context), FourierSolution.Assemble(plan, chunks, 1, weights: true, warnings), context);
    }

    private MuChoice Choose(PartSource curves, RunContext context) => new(plan.Problem, tradeOffs, () =>
    {
        CurveChunk[] chunks = [.. Enumerable.Range(0, plan.ChunkCount).Select(_ => new CurveChunk(plan))];
        ReadAll(curves, context, (range, reader) =>
        {
            for (int wave = plan.Start(range.First); wave < plan.Start(range.End); wave++)
            {
                foreach (int[] _ in plan.Leads(wave) ? plan.Groups : [])
                {
                    var array = new double[reader.ReadInt32()];
                    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
                    chunks[wave / plan.ChunkLength].Arrays.Add(array);
                }
            }
        });
        return new FourierCurves(plan, chunks, context);
    });

    private void ReadAll(PartSource source, RunContext context, Action<(int First, int End), BinaryReader> read)
    {
        for (int shard = 0; shard < Count; shard++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            source(shard, stream =>
            {
                using BinaryReader reader = new(stream, Encoding.UTF8, leaveOpen: true);
                read(Chunks(shard), reader);
            });
        }
    }

    private (int First, int End) Chunks(int shard) => ((int)((long)shard * plan.ChunkCount / Count), (int)((shard + 1L) * plan.ChunkCount / Count));
}
