using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The share of each pixel's Σ|weights| that falls on real data. A wide hole takes the weights' peak, where an edge
/// takes their skirts, so near a filled one the share of Σ weights² that it takes sets a lower figure.
/// </summary>
internal static class MapCoverage
{
    /// <summary>
    /// Shares are rounded to this, so that the transforms' rounding does not keep a full pixel from reading 1.
    /// </summary>
    private const double Grain = 1.0 / (1L << 36);

    /// <summary>
    /// Holes with this share of Σ weights² end the trust. The noise that they take is then a seventh of the error bar,
    /// which leaves room for the signal that goes with it, and for the worst pixel being three times the rms.
    /// </summary>
    private const double MostInHoles = 0.02;

    /// <param name="job">The correlation that made the maps.</param>
    /// <param name="gaps">The missing pixels of each measurement.</param>
    /// <param name="magnitudes">For each output, Σ|weights| over the measurements.</param>
    /// <param name="context">For threads and Ctrl+C.</param>
    /// <param name="holesWereFilled">False for a fit that leaves them out, whose error bars allow for them.</param>
    public static PlaneSource[] Of(
        Correlation job,
        BitArray?[] gaps,
        double[][] magnitudes,
        RunContext context,
        bool holesWereFilled = false
    )
    {
        (int rows, int columns, int n) = (job.Maps.Rows, job.Maps.Columns, job.Weights[0].Rows);
        if (job.Periodic && gaps.All(each => each is null))
        {
            return Whole(magnitudes.Length, rows, columns);
        }

        IGrouping<BitArray?, int>[] alike =
        [
            .. Enumerable
                .Range(0, gaps.Length)
                .GroupBy(a => gaps[a], new SameGaps())
                .OrderByDescending(group => group.Count()),
        ];
        PixelRegion?[] filled =
        [
            .. alike.Select(group => job.Periodic ? null : Holes.Filled(group.Key, rows, columns)),
        ];
        if (!filled.Contains(null))
        {
            var planes = new PlaneSource[magnitudes.Length];
            context.ForEach("Measuring the coverage", planes.Length, output =>
            {
                var shares = new double[rows * columns];
                foreach ((IGrouping<BitArray?, int> group, PixelRegion? data) in alike.Zip(filled))
                {
                    double[] own =
                        alike.Length == 1 ? magnitudes[output] : Sum(job.Weights[output], group, Vectors.AddMagnitudes);
                    AddRectangle(shares, columns, own, n, data!.Value);
                }

                ToShares(shares, Vectors.Total(magnitudes[output]));
                planes[output] = new MemoryPlanes(shares, rows, columns);
            });
            return planes;
        }

        // Measurements mostly share their gaps. One channel takes all the weights over the commonest gaps, and each
        // measurement that differs adds a channel that corrects for its own.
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
        MarkHoles(covered, job, gaps, holesWereFilled, context);
        return [.. covered.Select(plane => new MemoryPlanes(plane, rows, columns))];
    }

    /// <summary>That of so many maps which have neither gaps nor edges.</summary>
    public static PlaneSource[] Whole(int count, int rows, int columns) =>
        [.. Enumerable.Repeat(new ComputedPlanes(1, rows, columns, (_, plane) => plane.Fill(1)), count)];

    /// <summary>A pixel where most measurements have a wide hole gets no coverage at all.</summary>
    private static void MarkHoles(
        double[][] covered,
        Correlation job,
        BitArray?[] gaps,
        bool wereFilled,
        RunContext context
    )
    {
        (int rows, int columns, int n) = (job.Maps.Rows, job.Maps.Columns, job.Weights[0].Rows);
        (BitArray? Holes, int[] Measurements)[] alike =
        [
            .. Enumerable
                .Range(0, gaps.Length)
                .GroupBy(a => gaps[a], new SameGaps())
                .Select(group => (group.Key is null ? null : Holes.Wide(group.Key, columns), group.ToArray())),
        ];
        if (alike.All(group => group.Holes is null))
        {
            return;
        }

        var missing = new double[rows * columns];
        Array.ForEach(alike, group => AddAtGaps(missing, group.Holes, group.Measurements.Length));
        foreach (int pixel in Enumerable.Range(0, missing.Length).Where(i => 2 * missing[i] > gaps.Length))
        {
            Array.ForEach(covered, plane => plane[pixel] = 0);
        }

        if (!wereFilled)
        {
            return;
        }

        PlaneSource Squares(PlaneSource weights) =>
            new ComputedPlanes(alike.Length, n, n, (channel, plane) =>
                Sum(weights, alike[channel].Measurements, AddSquares).CopyTo(plane)
            );

        var totals = new double[covered.Length];
        ComputedPlanes masks = new(alike.Length, rows, columns, (channel, plane) =>
        {
            plane.Clear();
            AddAtGaps(plane, alike[channel].Holes, 1);
        });
        double[][] lost = new Correlation("Measuring the holes", masks, [.. job.Weights.Select(Squares)], job.Periodic)
        {
            Observe = (output, _, squares) => totals[output] += Vectors.Total(squares),
        }.Compute(context);
        context.ForEach("Measuring the holes", covered.Length, output =>
        {
            ToShares(lost[output], totals[output]);
            for (int i = 0; i < missing.Length; i++)
            {
                double near = 1 / (1 + (1 / SolarMap.TrustedCoverage - 1) * lost[output][i] / MostInHoles);
                covered[output][i] = Math.Min(covered[output][i], near);
            }
        });
    }

    private static double[] Sum(
        PlaneSource weights,
        IEnumerable<int> measurements,
        Action<Span<double>, ReadOnlySpan<double>> add
    )
    {
        using PlaneReader reader = weights.Open();
        double[] plane = new double[weights.Area],
            sums = new double[weights.Area];
        foreach (int a in measurements)
        {
            reader.Read(a, plane);
            add(sums, plane);
        }

        return sums;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddSquares(Span<double> sums, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            sums[i] += values[i] * values[i];
        }
    }

    /// <summary>Adds to each pixel the magnitudes that fall on a rectangle, from their running sums.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddRectangle(double[] covered, int columns, double[] magnitudes, int n, PixelRegion data)
    {
        int stride = n + 1;
        var sums = new double[stride * stride];
        for (int y = 0; y < n; y++)
        {
            double row = 0;
            for (int x = 0; x < n; x++)
            {
                sums[(y + 1) * stride + x + 1] = sums[y * stride + x + 1] + (row += magnitudes[y * n + x]);
            }
        }

        // Away from the rectangle's top and bottom, every row gains the same.
        var line = new double[columns];
        (int Low, int High) known = (-1, -1);
        for (int y = 0; y * columns < covered.Length; y++)
        {
            int low = stride * Math.Clamp(data.FirstY - y + n / 2, 0, n),
                high = stride * Math.Clamp(data.LastY + 1 - y + n / 2, 0, n);
            for (int x = 0; x < columns && (low != known.Low || high != known.High); x++)
            {
                int left = Math.Clamp(data.FirstX - x + n / 2, 0, n),
                    right = Math.Clamp(data.LastX + 1 - x + n / 2, 0, n);
                line[x] = sums[high + right] - sums[high + left] - sums[low + right] + sums[low + left];
            }

            known = (low, high);
            Vectors.AddMultiple(covered.AsSpan(y * columns, columns), 1, line);
        }
    }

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
        double grains = 1 / (total * Grain);
        foreach (ref double value in covered)
        {
            value = total > 0 ? double.ClampNative(Math.Round(value * grains) * Grain, 0, 1) + 0.0 : 1;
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
