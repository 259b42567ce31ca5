using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>The share of each pixel's Σ|weights| that falls on real data.</summary>
internal static class MapCoverage
{
    /// <summary>
    /// Shares are rounded to this, so that the transforms' rounding does not keep a full pixel from reading 1.
    /// </summary>
    private const double Grain = 1.0 / (1L << 36);

    /// <param name="job">The correlation that made the maps.</param>
    /// <param name="gaps">The missing pixels of each measurement.</param>
    /// <param name="magnitudes">For each output, Σ|weights| over the measurements.</param>
    /// <param name="context">For threads and Ctrl+C.</param>
    public static PlaneSource[] Of(Correlation job, BitArray?[] gaps, double[][] magnitudes, RunContext context)
    {
        (int rows, int columns, int n) = (job.Maps.Rows, job.Maps.Columns, job.Weights[0].Rows);
        if (job.Periodic && gaps.All(each => each is null))
        {
            return Whole(magnitudes.Length, rows, columns);
        }

        // Measurements mostly share their gaps. One channel takes all the weights over the commonest gaps, and each
        // measurement that differs adds a channel that corrects for its own.
        IGrouping<BitArray?, int>[] alike =
        [
            .. Enumerable
                .Range(0, gaps.Length)
                .GroupBy(a => gaps[a], new SameGaps())
                .OrderByDescending(group => group.Count()),
        ];
        BitArray? common = alike[0].Key;
        int[] others = [.. alike.Skip(1).SelectMany(group => group).Order()];
        ComputedPlanes masks = new(1 + others.Length, rows, columns, (channel, plane) =>
        {
            plane.Fill(channel == 0 ? 1 : 0);
            AddAtGaps(plane, common, channel == 0 ? -1 : 1);
            AddAtGaps(plane, channel == 0 ? null : gaps[others[channel - 1]], -1);
        });
        PlaneSource Magnitudes(PlaneSource weights, int output) =>
            new ComputedPlanes(masks.Count, n, n, (channel, plane) =>
            {
                if (channel == 0)
                {
                    magnitudes[output].CopyTo(plane);
                    return;
                }

                using PlaneReader reader = weights.Open();
                reader.Read(others[channel - 1], plane);
                foreach (ref double value in plane)
                {
                    value = Math.Abs(value);
                }
            });

        double[][] covered = (
            job with
            {
                Step = "Measuring the coverage",
                Maps = masks,
                Weights = [.. job.Weights.Select(Magnitudes)],
                Observe = null,
            }
        ).Compute(context);
        context.ForEach("Measuring the coverage", covered.Length, output =>
            ToShares(covered[output], Vectors.Total(magnitudes[output]))
        );
        return [.. covered.Select(plane => new MemoryPlanes(plane, rows, columns))];
    }

    /// <summary>That of so many maps which have neither gaps nor edges.</summary>
    public static PlaneSource[] Whole(int count, int rows, int columns) =>
        [.. Enumerable.Repeat(new ComputedPlanes(1, rows, columns, (_, plane) => plane.Fill(1)), count)];

    [MethodImpl(Simd.Hot)]
    private static void AddAtGaps(Span<double> plane, BitArray? gaps, double amount)
    {
        for (int i = 0; i < gaps?.Length; i++)
        {
            plane[i] += gaps[i] ? amount : 0;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void ToShares(Span<double> covered, double total)
    {
        foreach (ref double value in covered)
        {
            value = total > 0 ? Math.Clamp(Math.Round(value / (total * Grain)) * Grain, 0, 1) + 0.0 : 1;
        }
    }

    private sealed class SameGaps : IEqualityComparer<BitArray?>
    {
        public bool Equals(BitArray? first, BitArray? second) =>
            first is null || second is null ? first == second : !new BitArray(first).Xor(second).HasAnySet();

        public int GetHashCode(BitArray? gaps)
        {
            HashCode hash = default;
            hash.AddBytes(CollectionsMarshal.AsBytes(gaps));
            return hash.ToHashCode();
        }
    }
}
