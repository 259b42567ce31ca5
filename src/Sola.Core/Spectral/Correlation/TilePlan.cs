using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>What a correlation has to do, whatever its tiles.</summary>
/// <param name="Sets">Of maps.</param>
internal readonly record struct Workload(int Channels, int Outputs, int Sets = 1)
{
    public int ChannelsAtOnce => TilePlan.ChannelsAtOnce(Channels);
}

/// <summary>The tiles of a correlation, and how many tiles and outputs are worked on at once.</summary>
internal sealed record TilePlan(TileAxis Y, TileAxis X, int OutputsAtOnce, int TilesAtOnce)
{
    /// <summary>Channels that are transformed between two passes over the sums.</summary>
    private const int MostChannels = 20;

    public const long WorkingBytes = MemoryBudget.Batch;

    /// <summary>Keeps a strip of every tile within the processor's cache.</summary>
    private const int MostTilesAtOnce = 48;

    /// <summary>What the system takes to supply a byte of memory, in the unit of <see cref="Transform"/>.</summary>
    private const double FreshByte = 1;

    /// <summary>In one set of maps.</summary>
    public int Tiles => Y.Count * X.Count;

    /// <summary>
    /// The plan with the least estimated work that keeps within <see cref="WorkingBytes"/>, or comes as near as one
    /// tile can.
    /// </summary>
    public static TilePlan Choose(IEnumerable<TileAxis> down, IEnumerable<TileAxis> across, Workload load)
    {
        TileAxis[] columns = [.. across];
        return down.SelectMany(y => columns.SelectMany(x => Fit(y, x, load))).MinBy(plan => plan.Work(load))!;
    }

    public static int ChannelsAtOnce(int channels) => Balance(channels, MostChannels);

    /// <summary>The batches in hand, and each thread's scratch.</summary>
    public double Bytes(Workload load, int threads)
    {
        double columns =
                OutputsAtOnce * WeightColumns(X, load)
                + ((double)(load.ChannelsAtOnce + OutputsAtOnce) * TilesAtOnce + threads) * X.Length,
            strip = 2.0 * Simd.Alignment * load.ChannelsAtOnce * (TilesAtOnce + 4) * X.Length,
            read = Math.Max((double)Y.Size * X.Size, (double)Y.Grid * X.Grid);
        return sizeof(double) * (2 * HalfRows(Y) * columns + threads * (strip + read));
    }

    private static int HalfRows(TileAxis y) => Simd.Pad(y.Length / 2 + 1);

    /// <summary>What an output's half-transformed weights take, in complex columns.</summary>
    private static long WeightColumns(TileAxis x, Workload load) => (long)load.ChannelsAtOnce * Simd.Pad(x.Taps);

    /// <summary>
    /// In all the memory or in less: as many outputs at once as fit, or half as many, which leaves room for more tiles.
    /// </summary>
    private static IEnumerable<TilePlan> Fit(TileAxis y, TileAxis x, Workload load)
    {
        // In complex columns: an output holds its weights and a sum for each tile, and a tile holds its channels.
        long weights = WeightColumns(x, load),
            tile = load.ChannelsAtOnce * Simd.Pad(x.Length);
        for (int choice = 0; choice < 10; choice++)
        {
            long columns = (WorkingBytes >> (choice / 2)) / (2L * sizeof(double) * HalfRows(y)),
                share = 1 + choice % 2;
            int outputs = Balance(load.Outputs, (columns - tile) / (weights + x.Length) / share);
            long tiles = (columns - outputs * weights) / (tile + (long)outputs * x.Length);
            yield return new(y, x, outputs, Balance(load.Sets * y.Count * x.Count, Math.Min(tiles, MostTilesAtOnce)));
        }
    }

    /// <summary>The size of equal batches, none above <paramref name="most"/>.</summary>
    private static int Balance(int count, long most) => Batches(count, Batches(count, (int)Math.Clamp(most, 1, count)));

    private static int Batches(int count, int size) => (count + size - 1) / size;

    /// <summary>In passes of radix 2 over one element, with an allowance for copying and for the call.</summary>
    private static double Transform(int length) => 100 + 3 * length + LaneFft.Cost(length);

    private double Work(Workload load)
    {
        double down = Transform(Y.Length) / 2,
            across = HalfRows(Y) * Transform(X.Length),
            area = (double)HalfRows(Y) * X.Length;
        double tile = Simd.Pad(X.Length) * down + across,
            read = 2.0 * Y.Size * X.Size;
        double weights = Simd.Pad(X.Taps) * down + across + 5.0 * Y.Grid * X.Grid,
            product = 2 * area;
        int tiles = load.Sets * Tiles,
            tileBatches = Batches(tiles, TilesAtOnce),
            outputBatches = Batches(load.Outputs, OutputsAtOnce);
        return load.Channels
                * (
                    load.Outputs * (tileBatches * weights + tiles * product)
                    + outputBatches * (tiles * tile + Math.Max(tileBatches, load.Sets) * read)
                )
            + (double)load.Outputs * tiles * tile
            + FreshByte * Bytes(load, threads: 0);
    }
}
