using System.Runtime.InteropServices;
using System.Text;

namespace Sola.Inversion;

/// <summary>An inversion split over processes. The parts that they write merge to the result of one process.</summary>
internal abstract class ShardedInversion(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int count)
{
    /// <summary>Raise it when what a part holds changes, and go on reading the older ones.</summary>
    private const int PartFormat = 3;

    /// <summary>
    /// Hands one shard's part, from its start, to a reader, which throws <see cref="InvalidDataException"/> at a part
    /// of another layout.
    /// </summary>
    public delegate void PartSource(int shard, Action<Stream> read);

    /// <summary>The shards in one round.</summary>
    public int Count => count;

    /// <summary>Whether a first round must trace the L-curves.</summary>
    public virtual bool NeedsCurves => false;

    protected Problem Problem => problem;

    protected IReadOnlyList<TradeOff> TradeOffs => tradeOffs;

    /// <param name="problem">The same in every process.</param>
    /// <param name="tradeOffs">One for each target.</param>
    /// <param name="shards">How many are wanted. A small problem has fewer.</param>
    public static ShardedInversion Of(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int shards) =>
        !problem.Method.CanBeSharded
            ? throw SolaException.Argument(
                "BadMethod",
                $"-Method {problem.Settings.Method} cannot be shared out. Use the Fourier method."
            )
        : problem.IsCompact ? new TargetShards(problem, tradeOffs, shards)
        : new WaveVectorShards(new(problem), tradeOffs, shards);

    /// <summary>Called only if <see cref="NeedsCurves"/>.</summary>
    public virtual void WriteCurves(int shard, Stream stream, RunContext context) =>
        throw new InvalidOperationException("This job has one round.");

    /// <param name="curves">Read only if <see cref="NeedsCurves"/>.</param>
    public abstract void WriteWeights(int shard, PartSource curves, Stream stream, RunContext context);

    public abstract Outcome[] Merge(PartSource weights, RunContext context);

    protected static void WriteArrays(BinaryWriter writer, IEnumerable<double[]> arrays)
    {
        foreach (double[] array in arrays)
        {
            writer.Write(array.Length);
            writer.Write(MemoryMarshal.AsBytes(array.AsSpan()));
        }
    }

    /// <summary>Fills an array whose length is known.</summary>
    protected static double[] ReadArray(BinaryReader reader, double[] array)
    {
        Expect(reader, array.Length);
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
        return array;
    }

    protected static double[] ReadArray(BinaryReader reader)
    {
        int length = reader.ReadInt32();
        double[] array =
            length >= 0 && length <= reader.BaseStream.Length / 8
                ? new double[length]
                : throw new InvalidDataException();
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
        return array;
    }

    protected static void WriteWarnings(BinaryWriter writer, IEnumerable<string> warnings) =>
        writer.Write(string.Join('\0', warnings));

    protected static string[] ReadWarnings(BinaryReader reader) =>
        reader.ReadString().Split('\0', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A shard's even share of some items.</summary>
    protected (int First, int End) Share(int shard, int items) =>
        ((int)((long)shard * items / Count), (int)((shard + 1L) * items / Count));

    /// <summary>What the writer and the reader of a part must agree on.</summary>
    protected abstract int[] Heading(int shard);

    protected BinaryWriter Begin(int shard, Stream stream)
    {
        BinaryWriter writer = new(stream, Encoding.UTF8, leaveOpen: true);
        Array.ForEach([PartFormat, .. Heading(shard)], writer.Write);
        return writer;
    }

    /// <param name="read">Takes the shard, the format of its part, and what follows the heading.</param>
    protected void ReadAll(PartSource source, RunContext context, Action<int, int, BinaryReader> read)
    {
        for (int shard = 0; shard < Count; shard++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            source(shard, stream =>
            {
                using BinaryReader reader = new(stream, Encoding.UTF8, leaveOpen: true);
                int format = reader.ReadInt32();
                Expect(reader, format is >= 1 and <= PartFormat ? Heading(shard) : throw new InvalidDataException());
                read(shard, format, reader);
            });
        }
    }

    private static void Expect(BinaryReader reader, params int[] values)
    {
        if (values.Any(value => reader.ReadInt32() != value))
        {
            throw new InvalidDataException();
        }
    }
}
