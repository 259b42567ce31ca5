using System.Numerics;
using Sola.Data;

namespace Sola.Observed;

/// <summary>Finds the centres of outflows, as the peaks of a weighted sum of the out − in travel times.</summary>
internal sealed class CellFinder
{
    /// <summary>The standard deviation of the Gaussian that smooths the sum, in Mm.</summary>
    public const double Blur = 4;

    /// <summary>A centre is the highest pixel within this many Mm, and at least the map's rms high.</summary>
    private const double Clearance = 10;

    /// <summary>The share of a cell's window that must hold data, or the stack's rim would be noisier.</summary>
    private const double LeastCover = 0.75;

    /// <summary>A measurement that shows no flow still counts as if this share of its power were one.</summary>
    private const double LeastSignal = 0.05;

    private readonly Box window;
    private readonly bool periodic;

    public CellFinder(MeasurementNames names, NoiseLevels levels, Box window, bool periodic)
    {
        (this.window, this.periodic) = (window, periodic);

        // Signal over variance is the best weight, and an outflow shortens the outward time.
        Weights = new double[names.Count];
        foreach (int a in Outward(names).Where(a => levels.CellNoise(a) > 0))
        {
            Weights[a] = -Math.Sqrt(double.MaxNumber(levels.CellPower(a) - 1, LeastSignal) / levels.CellNoise(a));
        }
    }

    /// <summary>Of each measurement in the sum.</summary>
    public double[] Weights { get; }

    /// <summary>The measurements that cells are found in.</summary>
    public static int[] Outward(MeasurementNames names) =>
        Enumerable
            .Range(0, names.Count)
            .Where(a =>
                (names.Definitions[a]?["geometry"] ?? names.Names[a])
                    .Split('_', '-', ' ')
                    .Contains("oi", StringComparer.OrdinalIgnoreCase)
            )
            .ToArray()
            is { Length: > 0 } found
            ? found
            : throw SolaException.Argument(
                "NoOutflow",
                $"-Supergranule finds cells in out - in travel times, and no measurement's name has 'oi'. "
                    + $"Measure with -Geometry oi too, or give -Centre."
            );

    public Found Find(TravelTimeMaps set, int index)
    {
        Box box = new(set.Width, set.Height, 0, 0);
        var sum = new double[box.Area];
        for (int a = 0; a < Weights.Length; a++)
        {
            // A pixel that any map lacks ends as NaN, whatever its weight.
            double[] values = set.Values.Slice(a).ToArray();
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += Weights[a] * values[i];
            }
        }

        bool[] present = Array.ConvertAll(sum, double.IsFinite);
        int area = present.Count(isThere => isThere);
        double mean = sum.Where(double.IsFinite).Sum() / area;
        FourierGrid grid = periodic
            ? new(set.Width, set.Height, set.PixelSize)
            : FourierGrid.Round(box, Math.Max(window.Width / 2, (int)(4 * Blur / set.PixelSize)), set.PixelSize);
        double[] anomalies = [.. sum.Select(value => double.IsFinite(value) ? value - mean : 0)],
            smooth = grid.Smoothed(anomalies, box, Blur);
        double rms = Math.Sqrt(smooth.Where((_, i) => present[i]).Sum(value => value * value) / area);

        int reach = (int)Math.Ceiling(Clearance / set.PixelSize);
        Box near = Box.Centred(2 * reach + 1, 2 * reach + 1);
        IEnumerable<(int At, double Radius)> Round(int i, Box about) =>
            from y in Windows.Places(i / set.Width - about.CentreY, about.Height, set.Height, periodic).Index()
            from x in Windows.Places(i % set.Width - about.CentreX, about.Width, set.Width, periodic).Index()
            where y.Item >= 0 && x.Item >= 0
            select (y.Item * set.Width + x.Item, double.Hypot(x.Index - about.CentreX, y.Index - about.CentreY));
        bool IsAboveNeighbours(int i) =>
            (i % set.Width == 0 || smooth[i - 1] <= smooth[i])
            && (i % set.Width == set.Width - 1 || smooth[i + 1] <= smooth[i])
            && (i < set.Width || smooth[i - set.Width] <= smooth[i])
            && (i + set.Width >= box.Area || smooth[i + set.Width] <= smooth[i]);
        int[] peaks =
        [
            .. Enumerable
                .Range(0, box.Area)
                .Where(i => present[i] && smooth[i] > rms && IsAboveNeighbours(i))
                .Where(i =>
                    Round(i, near)
                        .All(other =>
                            other.Radius > reach || (smooth[other.At], i).CompareTo((smooth[i], other.At)) <= 0
                        )
                )
                .Where(i => Round(i, window).Count(other => present[other.At]) >= LeastCover * window.Area),
        ];

        var marks = new double[box.Area];
        Array.ForEach(peaks, i => marks[i] = 1);
        return new(
            [.. peaks.Select(i => new CellCentre(i % set.Width, i / set.Width, index))],
            RingSums.Of(grid, grid.Spectrum(anomalies, box), grid.Spectrum(marks, box), area)
        );
    }

    /// <param name="Rings">What <see cref="SelectionBias"/> needs to know of the sum.</param>
    internal sealed record Found(CellCentre[] Centres, RingSums Rings);
}

/// <summary>Means over rings of wave vectors, of a finder's map with itself and with the centres found in it.</summary>
/// <param name="Power">Per pixel. NaN for a ring that holds no wave vector.</param>
/// <param name="Stacked">The spectrum of the map's sum about the centres.</param>
/// <param name="Area">The pixels that hold data.</param>
internal sealed record RingSums(double[] Power, double[] Stacked, int Area)
{
    /// <summary>In rad/Mm. The last ring lies where the finder's blur has left nothing.</summary>
    public const double Step = 0.035;

    public const int Count = 22;

    public static int RingOf(double wavenumber) => (int)Math.Min(Count, Math.Round(wavenumber / Step));

    public static RingSums Of(FourierGrid grid, Complex[] map, Complex[] centres, int area) =>
        new(
            Means(grid, i => (map[i] * Complex.Conjugate(map[i])).Real / area),
            Means(grid, i => (map[i] * Complex.Conjugate(centres[i])).Real),
            area
        );

    public static double[] Means(FourierGrid grid, Func<int, double> value)
    {
        double[] sums = new double[Count],
            counts = new double[Count];
        for (int i = 0; i < grid.Wavenumbers.Length; i++)
        {
            if (RingOf(grid.Wavenumbers[i]) is < Count and int ring)
            {
                sums[ring] += grid.Multiplicity(i) * value(i);
                counts[ring] += grid.Multiplicity(i);
            }
        }

        return [.. sums.Zip(counts, (sum, count) => sum / count)];
    }
}
