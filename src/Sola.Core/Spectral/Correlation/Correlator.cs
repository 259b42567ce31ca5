using System.Collections.Concurrent;
using System.Diagnostics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>Computes a <see cref="Correlation"/> tile by tile, on half of the Fourier plane.</summary>
internal sealed unsafe class Correlator<T> : IDisposable
    where T : unmanaged, ISimd<T>
{
    private readonly Correlation job;
    private readonly TilePlan plan;
    private readonly PlaneSource[] sets;
    private readonly (int Rows, int Columns) corner;
    private readonly TileAxis y,
        x;
    private readonly int channelsAtOnce,
        strips,
        tileColumns;
    private readonly WeightStrips<T> weights;

    // Half-transformed, [strip, tile, channel, column], and finished, [strip, kx, tile, output].
    private readonly NativeBuffer tiles,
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

        (strips, tileColumns) = (StripFft<T>.Strips(y.Length), StripFft<T>.Padded(x.Length));
        using Owner owner = new();
        channelsAtOnce = TilePlan.ChannelsAtOnce((int)job.Maps.Count);
        weights = owner.Add(new WeightStrips<T>(job, plan, channelsAtOnce));
        tiles = owner.Add(new NativeBuffer(strips * TileStrip * T.Width, clear: false));
        sums = owner.Add(new NativeBuffer(strips * SumStrip * T.Width, clear: false));
        buffers = owner.Keep();
    }

    private long TileStrip => 2L * plan.TilesAtOnce * channelsAtOnce * tileColumns;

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

    private double[][] Run(RunContext context)
    {
        double[][] results = new double[sets.Length * job.Weights.Count][];
        RunContext quiet = context with { Progress = null };
        void ForEach(int count, Action<int, Scratch> body) => quiet.ForEach(job.Step, count, index =>
            {
                Scratch scratch = spare.TryTake(out Scratch? free) ? free : new(new(y.Length, x.Length), new());
                try
                {
                    using Arena.Mark scope = scratch.Arena.Scope();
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
            .. from outputs in Stretch.Split(job.Weights.Count, plan.OutputsAtOnce)
            from some in Stretch.Split(sets.Length * plan.Tiles, plan.TilesAtOnce)
            from channels in Stretch.Split((int)job.Maps.Count, channelsAtOnce)
            select new Batch(outputs, some, channels),
        ];
        foreach ((int index, Batch batch) in batches.Index())
        {
            ForEach(batch.Channels.Count + batch.Outputs.Count, (i, scratch) =>
            {
                if (i < batch.Channels.Count)
                {
                    StartTiles(batch, i, scratch);
                }
                else
                {
                    weights.Start(batch, i - batch.Channels.Count, scratch.Fft, scratch.Arena);
                }
            });
            ForEach(strips, (strip, scratch) => Multiply(batch, strip, scratch));
            if (batch.Channels.First + batch.Channels.Count == job.Maps.Count)
            {
                ForEach(batch.Outputs.Count * batch.Tiles.Count, (i, scratch) =>
                    Finish(batch, i % batch.Outputs.Count, i / batch.Outputs.Count, results, scratch)
                );
            }

            context.Progress?.Invoke(job.Step, (index + 1.0) / batches.Length);
        }

        return results;
    }

    private void StartTiles(Batch batch, int place, Scratch scratch)
    {
        Span<double> plane = new(scratch.Arena.Doubles(job.Maps.Area), job.Maps.Area);
        for (int tile = 0; tile < batch.Tiles.Count; tile++)
        {
            RunContext.Checkpoint();
            (int set, int row, int column) = Locate(batch.Tiles.First + tile);
            if (tile == 0 || (row, column) == (0, 0))
            {
                using PlaneReader reader = sets[set].Open();
                reader.Read(batch.Channels.First + place, plane);
            }

            (IndexRun[] down, IndexRun[] across) = (y.TileRuns(row), x.TileRuns(column));
            scratch.Fft.AlongY(plane, x.Size, down, across, x.Length, TileAt(0, tile, place), (nint)TileStrip);
        }
    }

    private void Multiply(Batch batch, int strip, Scratch scratch)
    {
        int count = batch.Channels.Count,
            planes = batch.Tiles.Count * count;
        T* maps = (T*)scratch.Arena.Doubles(TileStrip * T.Width),
            sum = (T*)sums.Pointer + strip * SumStrip;
        for (int i = 0; i < planes; i++)
        {
            scratch.Fft.AlongX(TileAt(strip, i / count, i % count), x.Length, maps + 2 * i, 2 * planes);
        }

        if (batch.Channels.First == 0)
        {
            new Span<T>(sum, 2 * x.Length * batch.Tiles.Count * batch.Outputs.Count).Clear();
        }

        weights.Apply(batch, strip, maps, sum, scratch.Fft, scratch.Arena);
    }

    private void Finish(Batch batch, int output, int tile, double[][] results, Scratch scratch)
    {
        (int set, int row, int column) = Locate(batch.Tiles.First + tile);
        (int top, int left) = (row * y.Step, column * x.Step);
        if (top >= corner.Rows || left >= corner.Columns)
        {
            return;
        }

        Debug.Assert(batch.Outputs.Count <= plan.OutputsAtOnce && batch.Tiles.Count <= plan.TilesAtOnce);
        scratch.Fft.Inverse(
            (T*)sums.Pointer + 2 * (tile * batch.Outputs.Count + output),
            (nint)SumStrip,
            2 * batch.Tiles.Count * batch.Outputs.Count,
            results[set * job.Weights.Count + batch.Outputs.First + output].AsSpan(top * corner.Columns + left),
            corner.Columns,
            Math.Min(y.Step, corner.Rows - top),
            Math.Min(x.Step, corner.Columns - left)
        );
    }

    private (int Set, int Row, int Column) Locate(int tile) =>
        (tile / plan.Tiles, tile % plan.Tiles / x.Count, tile % x.Count);

    private T* TileAt(int strip, int tile, int place)
    {
        Debug.Assert(strip < strips && tile < plan.TilesAtOnce && place < channelsAtOnce);
        return (T*)tiles.Pointer + strip * TileStrip + 2L * (tile * channelsAtOnce + place) * tileColumns;
    }

    private sealed record Scratch(StripFft<T> Fft, Arena Arena) : IDisposable
    {
        public void Dispose()
        {
            Fft.Dispose();
            Arena.Dispose();
        }
    }
}
