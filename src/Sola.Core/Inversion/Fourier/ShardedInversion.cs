using System.Runtime.InteropServices;
using System.Text;
using Sola.Data;

namespace Sola.Inversion.Fourier;

/// <summary>
/// A Fourier inversion split over processes, each with a run of the wave vectors. Where μ must be found there are two
/// rounds: every shard's curves, and then, from all of those, every shard's weights. The parts merge to the one-process
/// result.
/// </summary>
internal sealed class ShardedInversion
{
    /// <summary>
    /// Raise it when the arrays of a <see cref="CurveChunk"/> or a <see cref="SolvedChunk"/> change their meaning.
    /// </summary>
    private const int PartFormat = 1;

    /// <summary>Each shard of a second round finds μ for itself, and processors differ in their rounding.</summary>
    private const double MuTolerance = 1e-4;

    private readonly FourierPlan plan;
    private readonly IReadOnlyList<TradeOff> tradeOffs;

    /// <param name="problem">The same in every process.</param>
    /// <param name="tradeOffs">One for each target.</param>
    /// <param name="shards">How many are wanted. A small problem has fewer.</param>
    public ShardedInversion(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int shards)
    {
        if (problem.Settings.Method != InversionMethod.Fourier)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method {problem.Settings.Method} has no wave vectors to share out. Use the Fourier method."
            );
        }

        (plan, this.tradeOffs) = (new(problem), tradeOffs);
        Count = Math.Min(shards, plan.ChunkCount);
    }

    /// <summary>
    /// Hands one shard's part, from its start, to a reader, which throws <see cref="InvalidDataException"/> at a part
    /// of another layout.
    /// </summary>
    public delegate void PartSource(int shard, Action<Stream> read);

    public int Count { get; }

    public bool NeedsCurves => MuChoice.NeedsSearch(tradeOffs);

    public void WriteCurves(int shard, Stream stream, RunContext context)
    {
        using FourierMethod method = new(plan, context, searches: true, weights: false, Chunks(shard));
        using BinaryWriter writer = Begin(shard, stream);
        WriteArrays(writer, method.ReduceChunks().SelectMany(chunk => chunk.Arrays));
    }

    /// <param name="shard">From 0.</param>
    /// <param name="curves">Read only if <see cref="NeedsCurves"/>.</param>
    /// <param name="stream">Receives the part.</param>
    /// <param name="context">Cancellation, progress and threads.</param>
    public void WriteWeights(int shard, PartSource curves, Stream stream, RunContext context)
    {
        MuChoice choice = new(plan.Problem, tradeOffs, () => ReadCurves(curves, context));
        using FourierMethod method = new(plan, context, searches: false, weights: true, Chunks(shard));
        using BinaryWriter writer = Begin(shard, stream);
        foreach ((double mu, SolaException? failure) in choice.Mu.Zip(choice.Unreached))
        {
            writer.Write(mu);
            writer.Write(failure?.Message ?? "");
        }

        WriteArrays(writer, method.SolveChunks([choice.Mu], weights: true).SelectMany(chunk => chunk.Arrays));
        writer.Write(string.Join('\0', method.ConstraintWarnings));
    }

    public Outcome[] Merge(PartSource weights, RunContext context)
    {
        SolvedChunk[] chunks =
        [
            .. Enumerable.Range(0, plan.ChunkCount).Select(chunk => new SolvedChunk(plan, chunk, 1, keepWeights: true)),
        ];
        List<MuChoice> choices = [];
        List<string> warnings = [];
        ReadAll(weights, context, (range, reader) =>
        {
            choices.Add(
                new(plan.Problem, tradeOffs, [.. tradeOffs.Select(_ => (reader.ReadDouble(), reader.ReadString()))])
            );
            foreach (double[] array in chunks[range.First..range.End].SelectMany(chunk => chunk.Arrays))
            {
                Expect(reader, array.Length);
                reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
            }

            warnings.AddRange(reader.ReadString().Split('\0', StringSplitOptions.RemoveEmptyEntries));
        });

        return choices.All(choice =>
            choice.Mu.Zip(choices[0].Mu).All(mu => Math.Abs(mu.First - mu.Second) <= MuTolerance * mu.Second)
        )
            ? Outcome.Collect(
                plan.Problem,
                choices[0],
                FourierSolution.Assemble(plan, chunks, 1, weights: true, warnings),
                context
            )
            : throw SolaException.BadData(
                "ShardsDisagree",
                $"Nothing was merged: the shards settled on different values of mu, as unlike processors can. "
                    + $"Submit the job anew with -Mu, or to nodes of one kind."
            );
    }

    private static void WriteArrays(BinaryWriter writer, IEnumerable<double[]> arrays)
    {
        foreach (double[] array in arrays)
        {
            writer.Write(array.Length);
            writer.Write(MemoryMarshal.AsBytes(array.AsSpan()));
        }
    }

    private static void Expect(BinaryReader reader, params int[] values)
    {
        if (values.Any(value => reader.ReadInt32() != value))
        {
            throw new InvalidDataException();
        }
    }

    private FourierCurves ReadCurves(PartSource curves, RunContext context)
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
        return new(plan, chunks, context);
    }

    private BinaryWriter Begin(int shard, Stream stream)
    {
        BinaryWriter writer = new(stream, Encoding.UTF8, leaveOpen: true);
        Array.ForEach(Heading(shard), writer.Write);
        return writer;
    }

    private void ReadAll(PartSource source, RunContext context, Action<(int First, int End), BinaryReader> read)
    {
        for (int shard = 0; shard < Count; shard++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            source(shard, stream =>
            {
                using BinaryReader reader = new(stream, Encoding.UTF8, leaveOpen: true);
                Expect(reader, Heading(shard));
                read(Chunks(shard), reader);
            });
        }
    }

    /// <summary>What the writer and the reader of a part must agree on.</summary>
    private int[] Heading(int shard) =>
        [
            PartFormat,
            plan.Problem.GridSize,
            plan.Waves.Length,
            plan.ChunkLength,
            Chunks(shard).First,
            Chunks(shard).End,
        ];

    private (int First, int End) Chunks(int shard) =>
        ((int)((long)shard * plan.ChunkCount / Count), (int)((shard + 1L) * plan.ChunkCount / Count));
}
