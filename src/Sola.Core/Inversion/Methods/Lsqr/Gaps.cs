using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The values that χ² leaves out: those that are NaN, those under the mask, and the grid's margin.</summary>
internal sealed class Gaps
{
    private readonly MapGrid grid;

    // For each measurement, the runs of a plane that are left out.
    private readonly Range[][] runs;

    /// <param name="missing">For each measurement, [y, x] of the map.</param>
    public Gaps(MapGrid grid, BitArray[] missing)
    {
        (this.grid, Missing) = (grid, missing);
        runs = [.. missing.Select(Runs)];
        Kept = missing.Sum(plane => (long)Enumerable.Range(0, plane.Length).Count(pixel => !plane[pixel]));
    }

    public BitArray[] Missing { get; }

    /// <summary>The values that count, over all measurements.</summary>
    public long Kept { get; }

    public bool IsEmpty => !grid.IsPadded && runs.All(plane => plane.Length == 0);

    /// <summary>
    /// About how many of the values that count lie next to a gap: a run has two ends, along either axis.
    /// </summary>
    public double EdgeShare => Math.Min(1, 4.0 * runs.Sum(plane => (long)plane.Length) / Kept + MarginShare);

    private double MarginShare => grid.Rows > grid.Height ? 2.0 / grid.Height : 0;

    /// <summary>Whether any measurement counts at a pixel of the map.</summary>
    public bool Sees(int pixel) => Array.Exists(Missing, plane => !plane[pixel]);

    /// <summary>Makes a measurement's plane zero where it is left out, and scales the rest.</summary>
    [MethodImpl(Simd.Hot)]
    public void Cut<T>(int measurement, Span<T> plane, T factor)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int i = 0;
        for (; i + Vector<T>.Count <= plane.Length; i += Vector<T>.Count)
        {
            (factor * new Vector<T>(plane[i..])).CopyTo(plane[i..]);
        }

        for (; i < plane.Length; i++)
        {
            plane[i] *= factor;
        }

        foreach (Range run in runs[measurement])
        {
            plane[run].Clear();
        }
    }

    private Range[] Runs(BitArray missing)
    {
        List<Range> found = [];
        int length = grid.Columns * grid.Height;
        bool IsOut(int at) =>
            at / grid.Height >= grid.Width || missing[at % grid.Height * grid.Width + at / grid.Height];
        for (int at = 0; at < length; at++)
        {
            int start = at;
            while (at < length && IsOut(at))
            {
                at++;
            }

            if (at > start)
            {
                found.Add(start..at);
            }
        }

        return [.. found];
    }
}
