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

    public int Tiles => Y.Count * X.Count;

    /// <summary>
    /// The plan with the least estimated work that keeps within <see cref="WorkingBytes"/>, or comes as near as one
    /// tile can.
    /// </summary>
    public static TilePlan Choose(int rows, int columns, int grid, bool periodic, int channels, int outputs)
    {
        int pairs = (channels + 1) / 2;
        TileAxis[] across = [.. TileAxis.Candidates(columns, grid, periodic)];
        return TileAxis
            .Candidates(rows, grid, periodic)
            .SelectMany(y => across.Select(x => Fit(y, x, Math.Min(pairs, PairsAtOnce), outputs)))
            .MinBy(plan => plan.Work(pairs, outputs))!;
    }

    private static TilePlan Fit(TileAxis y, TileAxis x, int pairs, int outputs)
    {
        // In complex columns: an output holds its weights and a sum for each tile, and a tile holds its channels.
        long columns = WorkingBytes / (2L * sizeof(double) * Simd.Pad(y.Length)),
            weights = pairs * Simd.Pad(x.Taps),
            tile = pairs * Simd.Pad(x.Length);
        int outputsAtOnce = Balance(outputs, (columns - tile) / (weights + x.Length));
        long tiles = (columns - outputsAtOnce * weights) / (tile + (long)outputsAtOnce * x.Length);
        return new(y, x, outputsAtOnce, Balance(y.Count * x.Count, Math.Min(tiles, MostTilesAtOnce)));
    }

    /// <summary>The size of equal batches, none above <paramref name="most"/>.</summary>
    private static int Balance(int count, long most) => Batches(count, Batches(count, (int)Math.Clamp(most, 1, count)));

    private static int Batches(int count, int size) => (count + size - 1) / size;

    /// <summary>In passes of radix 2 over one element, with an allowance for copying and for the call.</summary>
    private static double Transform(int length) => 100 + 3 * length + LaneFft.Cost(length);

    private double Work(int pairs, int outputs)
    {
        double down = Transform(Y.Length),
            across = Simd.Pad(Y.Length) * Transform(X.Length);
        double tile = Simd.Pad(X.Length) * down + across,
            weights = Simd.Pad(X.Taps) * down + across + 10.0 * Y.Grid * X.Grid;
        double product = 2.0 * Simd.Pad(Y.Length) * X.Length,
            read = 4.0 * Y.Size * X.Size;
        int tileBatches = Batches(Tiles, TilesAtOnce),
            outputBatches = Batches(outputs, OutputsAtOnce);
        return pairs
                * (
                    outputs * (tileBatches * weights + Tiles * product)
                    + outputBatches * (Tiles * tile + tileBatches * read)
                )
            + 2.0 * outputs * Tiles * tile;
    }
}
