using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>Consecutive indices of a source, and where they land.</summary>
internal readonly record struct IndexRun(int From, int To, int Length);

/// <summary>
/// How one axis of a map is cut into overlapping tiles of <c>Length</c> pixels, so that a circular correlation with the
/// weights leaves <see cref="Step"/> exact results at the start of each (overlap-save).
/// </summary>
/// <param name="Size">Of the map.</param>
/// <param name="Grid">Of the weights, whose zero offset is at Grid div 2.</param>
/// <param name="Periodic">Whether the map repeats beyond its edges, or is zero there.</param>
/// <param name="Length">Of the transform.</param>
internal readonly record struct TileAxis(int Size, int Grid, bool Periodic, int Length)
{
    /// <summary>
    /// The weights that remain once those that cannot meet the map are dropped, or folded onto a periodic one.
    /// </summary>
    public int Taps => Periodic ? Math.Min(Grid, Size) : Centre + 1 + Math.Min((Grid - 1) / 2, Size - 1);

    /// <summary>A single tile may wrap round, if it wraps onto the same map or onto zeros.</summary>
    public int Step => (Periodic ? Length == Size : Length >= Size + Centre) ? Size : Length - Taps + 1;

    public int Count => (Size + Step - 1) / Step;

    private int Centre => Math.Min(Grid / 2, Size - 1);

    /// <summary>The lengths worth trying: quick ones, and a periodic map's own.</summary>
    public static IEnumerable<TileAxis> Candidates(int size, int grid, bool periodic)
    {
        TileAxis whole = new(size, grid, periodic, size);
        int longest = Math.Min(Fft.FastSize(size + whole.Taps - 1), Math.Max(512, 6 * whole.Taps));
        for (int length = Fft.FastSize(whole.Taps); length <= longest; length = Fft.FastSize(length + 1))
        {
            yield return whole with
            {
                Length = length,
            };
        }

        if (periodic && size <= longest)
        {
            yield return whole;
        }
    }

    /// <summary>From the weights' grid to the taps.</summary>
    public IndexRun[] WeightRuns() =>
        Periodic
            ? [.. Repeats(Centre - Grid / 2, Grid).Select(run => new IndexRun(run.To, run.From, run.Length))]
            : [new(Grid / 2 - Centre, 0, Taps)];

    /// <summary>From the map to a tile.</summary>
    public IndexRun[] TileRuns(int tile)
    {
        int first = tile * Step - Centre,
            from = Math.Max(first, 0);
        return Periodic
            ? [.. Repeats(first, Length)]
            : [new(from, from - first, Math.Min(first + Length, Size) - from)];
    }

    private IEnumerable<IndexRun> Repeats(int first, int count)
    {
        for (int done = 0; done < count; )
        {
            int from = Planes.Wrap(first + done, Size),
                length = Math.Min(Size - from, count - done);
            yield return new(from, done, length);
            done += length;
        }
    }
}
