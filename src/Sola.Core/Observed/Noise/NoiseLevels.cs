using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed;

/// <summary>
/// The power of travel times over that of a noise covariance, for each measurement: at wavenumbers above the Sun's
/// signal, where maps hold nothing but noise, and at those of supergranules.
/// </summary>
internal sealed class NoiseLevels
{
    /// <summary>
    /// In rad/Mm. A filter whose noise ends sooner has its band lower, but never under the last figure: it is blind to
    /// small flows too.
    /// </summary>
    private const double QuietFrom = 0.45,
        QuietTo = 1,
        LeastQuietTo = 0.3;

    /// <summary>The share of the noise's variance under the band's end. Beyond it the model's band fades.</summary>
    private const double HeldShare = 0.75;

    /// <summary>Supergranules, in rad/Mm.</summary>
    private const double CellsFrom = 0.08,
        CellsTo = 0.25;

    /// <summary>Maps with less of the expected noise than this were smoothed, or made without any.</summary>
    private const double LeastLevel = 0.2;

    /// <summary>The standard errors beyond which a level is no chance.</summary>
    private const double Significance = 4;

    private readonly Band[] quiet,
        cells;

    /// <summary>Otherwise the covariance stays as it is, which is more precise than the levels.</summary>
    private readonly bool isOff;

    /// <param name="sets">With the noise's measurements, in its order.</param>
    /// <param name="variances">Of each set, in units of the noise.</param>
    public NoiseLevels(
        IReadOnlyList<TravelTimeMaps> sets,
        IReadOnlyList<double> variances,
        NoiseCovariance noise,
        RunContext context
    )
    {
        int count = noise.Names.Count;
        (quiet, cells) = (new Band[count], new Band[count]);
        foreach (
            int[] alike in sets.Index()
                .GroupBy(set => (set.Item.Width, set.Item.Height), set => set.Index)
                .Select(Enumerable.ToArray)
        )
        {
            TravelTimeMaps first = sets[alike[0]];
            FourierGrid grid = MapTaper.GridFor(first);
            context.ForEach(
                "Comparing the maps with the noise",
                count,
                () => new MapTaper(grid, first),
                (a, taper) =>
                {
                    Complex[] expected = grid.Spectrum(noise.Values.Slice(a).Slice(a).ToArray(), noise.Box);
                    double end = Math.Min(QuietTo, WavenumberUnder(HeldShare, grid, expected));
                    foreach (int set in alike)
                    {
                        (Complex[] spectrum, double area) = taper.Spectrum(sets[set].Values.Slice(a).ToArray());
                        Band Between(double low, double high) =>
                            Band.Of(grid, spectrum, expected, area, variances[set], low, high);
                        quiet[a] += end < LeastQuietTo ? default : Between(Math.Min(QuietFrom, 0.65 * end), end);
                        cells[a] += Between(CellsFrom, CellsTo);
                    }
                }
            );
        }

        // East-west and north-south keep one level, or the noise would lose its symmetry.
        foreach (IGrouping<string, int> twins in Enumerable.Range(0, count).GroupBy(a => Unturned(noise.Names, a)))
        {
            Band both = twins.Aggregate(default(Band), (sum, a) => sum + quiet[a]);
            twins.ToList().ForEach(a => quiet[a] = both);
        }

        ShowNoise = quiet.Where(band => band.Modes > 0).Select(band => band.Level).Median() >= LeastLevel;
        double[] misses =
        [
            .. quiet.Where(band => band.IsKnown).Select(band => Math.Log(band.Level) / band.RelativeError),
        ];
        isOff = ShowNoise && (misses.MaximumAbsolute() > Significance || misses.RootMeanSquare() > Significance / 2);
    }

    /// <summary>False for maps that are too small to tell, were smoothed, or were made without noise.</summary>
    public bool ShowNoise { get; }

    /// <summary>Whether the maps are noisier than the covariance, beyond chance.</summary>
    public bool AreHigh => Factors().Median() > 1;

    /// <summary>What multiplies each measurement's standard deviation, for the noise to be the maps' own.</summary>
    public double[] Factors() => [.. quiet.Select(band => Math.Sqrt(Held(band)))];

    /// <summary>The power at the scale of supergranules, over that of the maps' own noise.</summary>
    public double CellPower(int measurement) => cells[measurement].Level / Held(quiet[measurement]);

    /// <summary>The variance that the maps' own noise has at that scale, up to a common factor.</summary>
    public double CellNoise(int measurement) => cells[measurement].Expected * Held(quiet[measurement]);

    /// <summary>Whether some measurement has clearly more power at that scale than so many times its noise.</summary>
    public bool ShowFlows(double ratio) =>
        cells.Index().Any(each => Math.Log(CellPower(each.Index) / ratio) > Significance * each.Item.RelativeError);

    /// <summary>The noise is the model's, so every measurement has a definition.</summary>
    private static string Unturned(MeasurementNames names, int index) =>
        names.Definitions[index]! is var definition && definition["geometry"] is [.. string kind, 'n', 's']
            ? definition.Text.Replace($"geometry={kind}ns", $"geometry={kind}ew", StringComparison.Ordinal)
            : definition.Text;

    [MethodImpl(Simd.Hot)]
    private static double WavenumberUnder(double share, FourierGrid grid, Complex[] spectrum)
    {
        const double Step = 0.02;
        var rings = new double[(int)Math.Min(1e4, grid.HighestWavenumber / Step) + 1];
        for (int i = 0; i < spectrum.Length; i++)
        {
            rings[(int)Math.Min(1e4, grid.Wavenumbers[i] / Step)] += grid.Multiplicity(i) * spectrum[i].Real;
        }

        double left = share * rings.Sum();
        return Step * (Array.FindIndex(rings, power => (left -= power) <= 0) + 1);
    }

    private double Held(Band band) => isOff && band.IsKnown ? band.Level : 1;

    /// <summary>Sums over the wave vectors of a band, of which so many are independent.</summary>
    private readonly record struct Band(double Seen, double Expected, double Modes)
    {
        public double Level => Seen / Expected;

        public bool IsKnown => Modes > 0 && Level > 0;

        public double RelativeError => Math.Sqrt(2 / Modes);

        public static Band operator +(Band a, Band b) =>
            new(a.Seen + b.Seen, a.Expected + b.Expected, a.Modes + b.Modes);

        [MethodImpl(Simd.Hot)]
        public static Band Of(
            FourierGrid grid,
            Complex[] spectrum,
            Complex[] expected,
            double area,
            double variance,
            double low,
            double high
        )
        {
            (double seen, double sum, double squares) = (0, 0, 0);
            for (int i = 0; i < spectrum.Length; i++)
            {
                if (grid.Wavenumbers[i] >= low && grid.Wavenumbers[i] < high)
                {
                    (int times, Complex value, double power) = (grid.Multiplicity(i), spectrum[i], expected[i].Real);
                    seen += times * (value.Real * value.Real + value.Imaginary * value.Imaginary);
                    sum += times * power;
                    squares += times * power * power;
                }
            }

            double cells = grid.Width * grid.Height;
            return sum > 0 && area > 0
                ? new(seen / variance / cells, sum * area / cells, sum * sum / squares * area / cells)
                : default;
        }
    }
}
