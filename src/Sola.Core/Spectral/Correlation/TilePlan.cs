using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>The tiles of a correlation, and how many tiles and outputs are worked on at once.</summary>
internal sealed record TilePlan(TileAxis Y, TileAxis X, int OutputsAtOnce, int TilesAtOnce)
{
    /// <summary>Pairs of channels that are transformed between two passes over the sums.</summary>
    public const int PairsAtOnce = 8;

    public const long WorkingBytes = MemoryBudget.Batch;

    /// <summary>Keeps a strip of every tile within the processor's cache.</summary>
    private const int MostTilesAtOnce = 48;

    /// <summary>What the system takes to supply a byte of memory, in the unit of <see cref="Transform"/>.</summary>
    private const double FreshByte = 1;

    /// <summary>In one set of maps.</summary>
    public int Tiles => Y.Count * X.Count;

    /// <summary>For square weights and one set of maps.</summary>
    public static TilePlan Choose(int rows, int columns, int grid, bool periodic, int channels, int outputs) =>
        Choose(
            TileAxis.Candidates(rows, grid, periodic),
            TileAxis.Candidates(columns, grid, periodic),
            channels,
            outputs,
            1
        );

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
        int pairs = (channels + 1) / 2;
        TileAxis[] columns = [.. across];
        return down.SelectMany(y => columns.SelectMany(x => Fit(y, x, Math.Min(pairs, PairsAtOnce), outputs, sets)))
            .MinBy(plan => plan.Work(pairs, outputs, sets))!;
    }

    /// <summary>The batches in hand, and each thread's scratch.</summary>
    public double Bytes(int channels, int threads)
    {
        double pairs = Math.Min((channels + 1) / 2, PairsAtOnce),
            columns =
                pairs * (OutputsAtOnce * X.Taps + TilesAtOnce * X.Length)
                + ((double)OutputsAtOnce * TilesAtOnce + threads) * X.Length,
            read = Math.Max((double)Y.Size * X.Size, (double)Y.Grid * X.Grid);
        return 2 * sizeof(double) * (Simd.Pad(Y.Length) * columns + threads * read);
    }

    /// <summary>
    /// In all the memory or in less: as many outputs at once as fit, or half as many, which leaves room for more tiles.
    /// </summary>
    private static IEnumerable<TilePlan> Fit(TileAxis y, TileAxis x, int pairs, int outputs, int sets)
    {
        // In complex columns: an output holds its weights and a sum for each tile, and a tile holds its channels.
        long weights = pairs * Simd.Pad(x.Taps),
            tile = pairs * Simd.Pad(x.Length);
        for (int choice = 0; choice < 10; choice++)
        {
            long columns = (WorkingBytes >> (choice / 2)) / (2L * sizeof(double) * Simd.Pad(y.Length)),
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

    private double Work(int pairs, int outputs, int sets)
    {
        double down = Transform(Y.Length),
            across = Simd.Pad(Y.Length) * Transform(X.Length);
        double tile = Simd.Pad(X.Length) * down + across,
            weights = Simd.Pad(X.Taps) * down + across + 10.0 * Y.Grid * X.Grid;
        double product = 2.0 * Simd.Pad(Y.Length) * X.Length,
            read = 4.0 * Y.Size * X.Size;
        int tiles = sets * Tiles,
            tileBatches = Batches(tiles, TilesAtOnce),
            outputBatches = Batches(outputs, OutputsAtOnce);
        return pairs
                * (
                    outputs * (tileBatches * weights + tiles * product)
                    + outputBatches * (tiles * tile + Math.Max(tileBatches, sets) * read)
                )
            + 2.0 * outputs * tiles * tile
            + FreshByte * Bytes(2 * pairs, threads: 0);
    }
}
