using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Computes a <see cref="Correlation"/> tile by tile. Two channels share each complex transform and are never told
/// apart: the real part of (w₁ + i w₂) correlated with (m₁ + i m₂) is already the sum of both channels' terms.
/// </summary>
internal sealed unsafe class Correlator<T> : IDisposable
    where T : unmanaged, ISimd<T>
{
    /// <summary>Outputs that share each load of a tile's spectrum.</summary>
    private const int Group = 4;

    private readonly Correlation job;
    private readonly TilePlan plan;
    private readonly PlaneSource[] sets;
    private readonly (int Rows, int Columns) corner;
    private readonly TileAxis y,
        x;
    private readonly int pairs,
        pairsAtOnce,
        strips,
        tapColumns,
        tileColumns;

    // Half-transformed, [strip, tile or output, pair, column], and finished, [strip, group, column, tile, output in
    // group].
    private readonly NativeBuffer tiles,
        weights,
        sums;
    private readonly Owner buffers;
    private readonly ConcurrentBag<Scratch> spare = [];

    private Correlator(Correlation job, TilePlan plan)
    {
        (this.job, this.plan, y, x) = (job, plan, plan.Y, plan.X);
        sets = [job.Maps, .. job.OtherMaps];
        corner = job.Corner ?? (y.Size, x.Size);
        if (
            sets.Any(set => (set.Count, set.Rows, set.Columns) != (job.Maps.Count, y.Size, x.Size))
            || job.Weights.Any(set => (set.Count, set.Rows, set.Columns) != (job.Maps.Count, y.Grid, x.Grid))
            || corner.Rows > y.Size
            || corner.Columns > x.Size
        )
        {
            throw new ArgumentException("The shapes of the maps, the weights and the plan do not agree.");
        }

        pairs = (int)(job.Maps.Count + 1) / 2;
        pairsAtOnce = Math.Min(pairs, TilePlan.PairsAtOnce);
        (strips, tapColumns, tileColumns) = (StripFft<T>.Strips(y.Length), Simd.Pad(x.Taps), Simd.Pad(x.Length));
        using Owner owner = new();
        tiles = owner.Add(new NativeBuffer(strips * TileStrip * T.Width, clear: false));
        weights = owner.Add(new NativeBuffer(strips * WeightStrip * T.Width, clear: false));
        sums = owner.Add(new NativeBuffer(strips * SumStrip * T.Width, clear: false));
        buffers = owner.Keep();
    }

    private long TileStrip => 2L * plan.TilesAtOnce * pairsAtOnce * tileColumns;

    private long WeightStrip => 2L * plan.OutputsAtOnce * pairsAtOnce * tapColumns;

    private long SumStrip => 2L * plan.OutputsAtOnce * plan.TilesAtOnce * x.Length;

    public static double[][] Run(Correlation job, TilePlan plan, RunContext context)
    {
        using Correlator<T> correlator = new(job, plan);
        return correlator.Run(context);
    }

    public void Dispose()
    {
        foreach (IDisposable owned in (IDisposable[])[buffers, .. spare])
        {
            owned.Dispose();
        }
    }

    private static IEnumerable<Part> Parts(int count, int size) =>
        Enumerable
            .Range(0, (count + size - 1) / size)
            .Select(i => new Part(i * size, Math.Min(size, count - i * size)));

    /// <summary>Reads a pair of planes. The last of an odd number is paired with zeros.</summary>
    private static int ReadPair(PlaneSource source, PlaneReader reader, int pair, Span<double> both)
    {
        int count = (int)Math.Min(2, source.Count - 2 * pair);
        reader.Read(2 * pair, both[..(count * source.Area)]);
        both[(count * source.Area)..].Clear();
        return count;
    }

    /// <summary>
    /// sum[column, tile, output] += Σ over pairs of conj(w[column, pair, output]) m[column, tile, pair]
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Accumulate(T* w, T* m, T* sum, nint columns, nint tileCount, nint pairCount, nint outputs)
    {
        for (; columns > 0; columns--, w += 2 * Group * pairCount)
        {
            for (nint tile = 0; tile < tileCount; tile++, sum += 2 * outputs)
            {
                T re0 = default,
                    im0 = default,
                    re1 = default,
                    im1 = default,
                    re2 = default,
                    im2 = default,
                    re3 = default,
                    im3 = default;
                for (T* v = w, end = w + 2 * Group * pairCount; v < end; v += 2 * Group, m += 2)
                {
                    T re = m[0],
                        im = m[1];
                    T.AddProduct(ref re0, v[0], re);
                    T.AddProduct(ref re0, v[1], im);
                    T.AddProduct(ref im0, v[0], im);
                    T.SubtractProduct(ref im0, v[1], re);
                    T.AddProduct(ref re1, v[2], re);
                    T.AddProduct(ref re1, v[3], im);
                    T.AddProduct(ref im1, v[2], im);
                    T.SubtractProduct(ref im1, v[3], re);
                    T.AddProduct(ref re2, v[4], re);
                    T.AddProduct(ref re2, v[5], im);
                    T.AddProduct(ref im2, v[4], im);
                    T.SubtractProduct(ref im2, v[5], re);
                    T.AddProduct(ref re3, v[6], re);
                    T.AddProduct(ref re3, v[7], im);
                    T.AddProduct(ref im3, v[6], im);
                    T.SubtractProduct(ref im3, v[7], re);
                }

                AddIf(true, sum, re0, im0);
                AddIf(outputs > 1, sum + 2, re1, im1);
                AddIf(outputs > 2, sum + 4, re2, im2);
                AddIf(outputs > 3, sum + 6, re3, im3);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddIf(bool wanted, T* to, T re, T im)
    {
        if (wanted)
        {
            to[0] += re;
            to[1] += im;
        }
    }

    private double[][] Run(RunContext context)
    {
        double[][] results = new double[sets.Length * job.Weights.Count][];
        RunContext quiet = context with { Progress = null };
        void ForEach(int count, Action<int, Scratch> body) => quiet.ForEach(job.Step, count, index =>
            {
                Scratch scratch = spare.TryTake(out Scratch? free) ? free : new(this);
                try
                {
                    body(index, scratch);
                }
                finally
                {
                    spare.Add(scratch);
                }
            });

        quiet.ForEach(job.Step, results.Length, i =>
            results[i] = GC.AllocateUninitializedArray<double>(corner.Rows * corner.Columns)
        );
        Batch[] batches =
        [
            .. from outputs in Parts(job.Weights.Count, plan.OutputsAtOnce)
            from some in Parts(sets.Length * plan.Tiles, plan.TilesAtOnce)
            from block in Parts(pairs, pairsAtOnce)
            select new Batch(outputs, some, block),
        ];
        foreach ((int index, Batch batch) in batches.Index())
        {
            ForEach(batch.Pairs.Count + batch.Outputs.Count, (i, scratch) =>
            {
                if (i < batch.Pairs.Count)
                {
                    StartTiles(batch, i, scratch);
                }
                else
                {
                    StartWeights(batch, i - batch.Pairs.Count, scratch);
                }
            });
            ForEach(strips, (strip, scratch) => Multiply(batch, strip, scratch));
            if (batch.Pairs.First + batch.Pairs.Count == pairs)
            {
                ForEach(batch.Outputs.Count * batch.Tiles.Count, (i, scratch) =>
                    Finish(batch, i % batch.Outputs.Count, i / batch.Outputs.Count, results, scratch)
                );
            }

            context.Progress?.Invoke(job.Step, (index + 1.0) / batches.Length);
        }

        return results;
    }

    private void StartTiles(Batch batch, int pair, Scratch scratch)
    {
        Span<double> both = scratch.Planes.Slice(0, 2 * job.Maps.Area);
        for (int tile = 0; tile < batch.Tiles.Count; tile++)
        {
            RunContext.Checkpoint();
            (int set, int row, int column) = Locate(batch.Tiles.First + tile);
            if (tile == 0 || (row, column) == (0, 0))
            {
                using PlaneReader reader = sets[set].Open();
                ReadPair(sets[set], reader, batch.Pairs.First + pair, both);
            }

            scratch.Fft.AlongY(
                both,
                x.Size,
                y.TileRuns(row),
                x.TileRuns(column),
                tileColumns,
                TileAt(0, tile, pair),
                (nint)TileStrip
            );
        }
    }

    private void StartWeights(Batch batch, int output, Scratch scratch)
    {
        PlaneSource source = job.Weights[batch.Outputs.First + output];
        Span<double> both = scratch.Planes.Slice(0, 2 * source.Area);
        IndexRun[] down = y.WeightRuns(),
            across = x.WeightRuns();
        using PlaneReader reader = source.Open();
        for (int pair = 0; pair < batch.Pairs.Count; pair++)
        {
            RunContext.Checkpoint();
            int count = ReadPair(source, reader, batch.Pairs.First + pair, both);
            for (int i = 0; i < count && batch.Tiles.First == 0; i++)
            {
                job.Observe?.Invoke(
                    batch.Outputs.First + output,
                    2 * (batch.Pairs.First + pair) + i,
                    both.Slice(i * source.Area, source.Area)
                );
            }

            scratch.Fft.AlongY(both, x.Grid, down, across, tapColumns, WeightsAt(0, output, pair), (nint)WeightStrip);
        }
    }

    private void Multiply(Batch batch, int strip, Scratch scratch)
    {
        (int count, int tileCount) = (batch.Pairs.Count, batch.Tiles.Count);
        T* m = (T*)scratch.Tiles.Pointer,
            w = (T*)scratch.Weights.Pointer;
        for (int i = 0; i < tileCount * count; i++)
        {
            scratch.Fft.AlongX(TileAt(strip, i / count, i % count), x.Length, m + 2 * i, 2 * tileCount * count);
        }

        foreach (Part group in Parts(batch.Outputs.Count, Group))
        {
            for (int i = 0; i < group.Count * count; i++)
            {
                (int output, int pair) = Math.DivRem(i, count);
                scratch.Fft.AlongX(
                    WeightsAt(strip, group.First + output, pair),
                    x.Taps,
                    w + 2 * (pair * Group + output),
                    2 * Group * count
                );
            }

            T* sum = SumsAt(strip, group.First, tileCount);
            if (batch.Pairs.First == 0)
            {
                new Span<T>(sum, 2 * x.Length * tileCount * group.Count).Clear();
            }

            Accumulate(w, m, sum, x.Length, tileCount, count, group.Count);
        }
    }

    private void Finish(Batch batch, int output, int tile, double[][] results, Scratch scratch)
    {
        int first = output / Group * Group,
            inGroup = Math.Min(Group, batch.Outputs.Count - first);
        (int set, int row, int column) = Locate(batch.Tiles.First + tile);
        (int top, int left) = (row * y.Step, column * x.Step);
        if (top >= corner.Rows || left >= corner.Columns)
        {
            return;
        }

        scratch.Fft.Inverse(
            SumsAt(0, first, batch.Tiles.Count) + 2 * (tile * inGroup + output - first),
            (nint)SumStrip,
            2 * batch.Tiles.Count * inGroup,
            results[set * job.Weights.Count + batch.Outputs.First + output].AsSpan(top * corner.Columns + left),
            corner.Columns,
            Math.Min(y.Step, corner.Rows - top),
            Math.Min(x.Step, corner.Columns - left)
        );
    }

    private (int Set, int Row, int Column) Locate(int tile) =>
        (tile / plan.Tiles, tile % plan.Tiles / x.Count, tile % x.Count);

    private T* TileAt(int strip, int tile, int pair)
    {
        Debug.Assert(strip < strips && tile < plan.TilesAtOnce && pair < pairsAtOnce);
        return (T*)tiles.Pointer + strip * TileStrip + 2L * (tile * pairsAtOnce + pair) * tileColumns;
    }

    private T* WeightsAt(int strip, int output, int pair)
    {
        Debug.Assert(strip < strips && output < plan.OutputsAtOnce && pair < pairsAtOnce);
        return (T*)weights.Pointer + strip * WeightStrip + 2L * (output * pairsAtOnce + pair) * tapColumns;
    }

    private T* SumsAt(int strip, int firstOfGroup, int tileCount)
    {
        Debug.Assert(strip < strips && firstOfGroup < plan.OutputsAtOnce && tileCount <= plan.TilesAtOnce);
        return (T*)sums.Pointer + strip * SumStrip + 2L * firstOfGroup * tileCount * x.Length;
    }

    private readonly record struct Part(int First, int Count);

    private sealed record Batch(Part Outputs, Part Tiles, Part Pairs);

    private sealed class Scratch : IDisposable
    {
        private readonly Owner buffers;

        public Scratch(Correlator<T> work)
        {
            using Owner owner = new();
            long area = Math.Max(work.job.Maps.Area, work.job.Weights[0].Area);
            Fft = owner.Add(new StripFft<T>(work.y.Length, work.x.Length));
            Planes = owner.Add(new NativeBuffer(2 * area, clear: false));
            Tiles = owner.Add(new NativeBuffer(work.TileStrip * T.Width, clear: false));
            Weights = owner.Add(new NativeBuffer(2L * Group * work.pairsAtOnce * work.x.Length * T.Width));
            buffers = owner.Keep();
        }

        public StripFft<T> Fft { get; }

        public NativeBuffer Planes { get; }

        public NativeBuffer Tiles { get; }

        public NativeBuffer Weights { get; }

        public void Dispose() => buffers.Dispose();
    }
}
