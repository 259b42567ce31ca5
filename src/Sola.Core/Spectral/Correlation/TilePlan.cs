using Sola.Numerics;

namespace Sola.Spectral;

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
    public static TilePlan Choose(
        IEnumerable<TileAxis> down,
        IEnumerable<TileAxis> across,
        int channels,
        int outputs,
        int sets
    )
    {
        TileAxis[] columns = [.. across];
        return down.SelectMany(y => columns.SelectMany(x => Fit(y, x, ChannelsAtOnce(channels), outputs, sets)))
            .MinBy(plan => plan.Work(channels, outputs, sets))!;
    }

    public static int ChannelsAtOnce(int channels) => Balance(channels, MostChannels);

    /// <summary>The batches in hand, and each thread's scratch.</summary>
    public double Bytes(int channels, int threads)
    {
        int atOnce = ChannelsAtOnce(channels);
        double columns =
                OutputsAtOnce * WeightColumns(X, atOnce)
                + ((double)(atOnce + OutputsAtOnce) * TilesAtOnce + threads) * X.Length,
            strip = 2.0 * Simd.Alignment * atOnce * (TilesAtOnce + 4) * X.Length,
            read = Math.Max((double)Y.Size * X.Size, (double)Y.Grid * X.Grid);
        return sizeof(double) * (2 * HalfRows(Y) * columns + threads * (strip + read));
    }

    private static int HalfRows(TileAxis y) => Simd.Pad(y.Length / 2 + 1);

    /// <summary>What an output's half-transformed weights take, in complex columns.</summary>
    private static long WeightColumns(TileAxis x, int atOnce) => (long)atOnce * Simd.Pad(x.Taps);

    /// <summary>
    /// In all the memory or in less: as many outputs at once as fit, or half as many, which leaves room for more tiles.
    /// </summary>
    private static IEnumerable<TilePlan> Fit(TileAxis y, TileAxis x, int atOnce, int outputs, int sets)
    {
        // In complex columns: an output holds its weights and a sum for each tile, and a tile holds its channels.
        long weights = WeightColumns(x, atOnce),
            tile = atOnce * Simd.Pad(x.Length);
        for (int choice = 0; choice < 10; choice++)
        {
            long columns = (WorkingBytes >> (choice / 2)) / (2L * sizeof(double) * HalfRows(y)),
                share = 1 + choice % 2;
            int outputsAtOnce = Balance(outputs, (columns - tile) / (weights + x.Length) / share);
            long tiles = (columns - outputsAtOnce * weights) / (tile + (long)outputsAtOnce * x.Length);
            yield return new(y, x, outputsAtOnce, Balance(sets * y.Count * x.Count, Math.Min(tiles, MostTilesAtOnce)));
        }
    }

    /// <summary>The size of equal batches, none above <paramref name="most"/>.</summary>
    private static int Balance(int count, long most) => Batches(count, Batches(count, (int)Math.Clamp(most, 1, count)));

    private static int Batches(int count, int size) => (count + size - 1) / size;

    /// <summary>In passes of radix 2 over one element, with an allowance for copying and for the call.</summary>
    private static double Transform(int length) => 100 + 3 * length + LaneFft.Cost(length);

    private double Work(int channels, int outputs, int sets)
    {
        double down = Transform(Y.Length) / 2,
            across = HalfRows(Y) * Transform(X.Length),
            area = (double)HalfRows(Y) * X.Length;
        double tile = Simd.Pad(X.Length) * down + across,
            read = 2.0 * Y.Size * X.Size;
        double weights = Simd.Pad(X.Taps) * down + across + 5.0 * Y.Grid * X.Grid,
            product = 2 * area;
        int tiles = sets * Tiles,
            tileBatches = Batches(tiles, TilesAtOnce),
            outputBatches = Batches(outputs, OutputsAtOnce);
        return channels
                * (
                    outputs * (tileBatches * weights + tiles * product)
                    + outputBatches * (tiles * tile + Math.Max(tileBatches, sets) * read)
                )
            + (double)outputs * tiles * tile
            + FreshByte * Bytes(channels, threads: 0);
    }
}
