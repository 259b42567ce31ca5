using Sola.Data;
using Sola.Numerics;
using Sola.Observed;
using Sola.Spectral;

namespace Sola.Forward;

/// <summary>The noise covariance as observers get it: the mean lagged product of quiet-Sun travel times.</summary>
public static class NoiseEstimate
{
    private const int DefaultSize = 41;

    /// <summary>
    /// With fewer independent patches for each measurement, error bars come out over a tenth too small.
    /// </summary>
    private const int PatchesNeeded = 10;

    /// <summary>
    /// Flows in the maps are left out: by the differences of consecutive maps where that removes them, and otherwise by
    /// the model's noise at the maps' own level.
    /// </summary>
    /// <param name="maps">Independent observations of the same measurements.</param>
    /// <param name="size">The side of the box of lags, in pixels. By default 41, or about half a smaller map.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static NoiseCovariance From(IReadOnlyList<TravelTimeMaps> maps, int? size = null, RunContext? context = null)
    {
        context ??= RunContext.Default;
        return FlowFreeNoise.Of(Match(maps), size, sets => Covariance(sets, size, context), context);
    }

    /// <summary>As <see cref="From"/>, with all that varies in the maps counted as noise.</summary>
    public static NoiseCovariance WithFlows(
        IReadOnlyList<TravelTimeMaps> maps,
        int? size = null,
        RunContext? context = null
    ) => Covariance(Match(maps), size, context ?? RunContext.Default);

    /// <summary>
    /// Each map's own mean is removed, and each lag is divided by its own count of pairs of finite pixels.
    /// </summary>
    private static NoiseCovariance Covariance(TravelTimeMaps[] matched, int? size, RunContext context)
    {
        TravelTimeMaps first = matched[0];
        int width = matched.Max(map => map.Width),
            height = matched.Max(map => map.Height),
            narrowest = Math.Min(width, height),
            count = first.Names.Count;
        int side = size ?? Math.Clamp((narrowest / 2 - 1) | 1, 1, DefaultSize);
        if (side < 1 || side > narrowest)
        {
            throw SolaException.Argument(
                "BadSize",
                $"-Size is {side}, and the maps are {width} x {height} pixels. Give from 1 to {narrowest}."
            );
        }

        Box box = Box.Centred(side, side);
        context.Tell($"Estimating lags of {box} pixels for {count} measurements, from {matched.Length} maps.");
        using RunContext.StageTimer stage = context.Stage("Estimating the noise");
        var means = new double[matched.Length, count];
        var pixels = new long[count];
        Correlation Products(string step, int measurements, bool ofGaps) =>
            LaggedProducts(step, matched, measurements, side / 2, (map, a, value) => !double.IsFinite(value) ? 0
                : ofGaps ? 1
                : value - means[map, a]);
        Correlation products = Products("Correlating the maps", count, ofGaps: false);
        MemoryBudget.Check(
            products.Bytes(context.Threads) + (double)sizeof(double) * count * count * box.Area,
            "This estimate",
            "Lower -Size, or read fewer measurements with -Include."
        );
        context.ForEach("Reading the maps", count, a =>
        {
            for (int map = 0; map < matched.Length; map++)
            {
                RunContext.Checkpoint();
                double[] finite = Array.FindAll(matched[map].Values.Slice(a).ToArray(), double.IsFinite);
                means[map, a] = Vectors.Total(finite) / Math.Max(1, finite.Length);
                pixels[a] += finite.Length;
            }
        });
        CheckSamples(matched, pixels, box, context);

        // Without gaps, every pair of measurements has the same counts.
        bool gaps = pixels.Min() < matched.Sum(map => (long)map.Width * map.Height);
        double[][] sums = products.Compute(context),
            pairs = Products("Counting the pairs of pixels", gaps ? count : 1, ofGaps: true).Compute(context);
        context.ForEach("Averaging", sums.Length, plane =>
        {
            (int a, int b) = Math.DivRem(plane, count);
            if (b <= a)
            {
                // One plane gives both Λ_ab(r) and Λ_ba(−r), so that the two are equal to the last bit.
                (double[] sum, double[] number) = (sums[plane], pairs[gaps ? plane : 0]);
                sums[b * count + a] = Average(sum, number, side, mirrored: true);
                sums[plane] = Average(sum, number, side, mirrored: false);
            }
        });

        return new(new MemoryPlanes(sums, side, side), first.Names, first.PixelSize, box, MatchedSets.Unit(matched));
    }

    private static TravelTimeMaps[] Match(IReadOnlyList<TravelTimeMaps> maps)
    {
        TravelTimeMaps[] matched = MatchedSets.Of(maps);
        return Array.FindIndex(matched, map => map.Width * map.Height == 1) is >= 0 and int point
            ? throw SolaException.BadData(
                "MapTooSmall",
                $"Nothing is left of {MatchedSets.Label(maps, point)} once its mean is removed: it is one pixel. "
                    + $"Give its errors to New-SolaNoise -Values."
            )
            : matched;
    }

    private static void CheckSamples(TravelTimeMaps[] maps, long[] pixels, Box box, RunContext context)
    {
        if (Array.FindIndex(pixels, count => count < 2) is >= 0 and int empty)
        {
            throw SolaException.BadData(
                "NoData",
                $"Measurement '{maps[0].Measurements[empty]}' has next to no finite pixels in any map. "
                    + $"Leave it out with -Exclude."
            );
        }

        double patches = (double)pixels.Min() / box.Area,
            needed = PatchesNeeded * pixels.Length;
        if (patches < needed - 1e-6)
        {
            context.Warn(
                $"Too few maps for {pixels.Length} measurements: the {maps.Length} given hold about {patches:F0} "
                    + $"independent patches of {box} pixels, so error bars from this covariance will be unreliable. "
                    + $"Give about {Math.Ceiling(maps.Length * needed / patches - 1e-6)} maps, or lower -Size."
            );
        }
    }

    /// <summary>
    /// Σ a(r0 + r) b(r0) over all maps, for each pair [a, b] of measurements and each lag r out to the reach.
    /// </summary>
    /// <param name="term">What stands for a pixel's value, given its map and measurement.</param>
    private static Correlation LaggedProducts(
        string step,
        TravelTimeMaps[] maps,
        int measurements,
        int reach,
        Func<int, int, double, double> term
    )
    {
        // Padding keeps the far edge from wrapping round into the lags.
        int rows = Fft.FastSize(maps.Max(map => map.Height) + reach),
            columns = Fft.FastSize(maps.Max(map => map.Width) + reach);
        PlaneSource Shifted(int a, int top, int left) => new ComputedPlanes(maps.Length, rows, columns, (map, plane) =>
            {
                double[] values = maps[map].Values.Slice(a).ToArray();
                int width = maps[map].Width;
                plane.Clear();
                for (int y = 0; y < maps[map].Height; y++)
                {
                    Span<double> row = plane.Slice((top + y) % rows * columns, columns);
                    for (int x = 0; x < width; x++)
                    {
                        row[left + x < columns ? left + x : left + x - columns] = term(map, a, values[y * width + x]);
                    }
                }
            });

        // The shifts put pixel (0, 0) of b at the weights' zero offset, and the lag −reach in the result's corner.
        IEnumerable<int> all = Enumerable.Range(0, measurements);
        return new(
            step,
            Shifted(0, reach, reach),
            [.. all.Select(b => Shifted(b, rows / 2, columns / 2))],
            Periodic: true
        )
        {
            OtherMaps = [.. all.Skip(1).Select(a => Shifted(a, reach, reach))],
            Corner = (2 * reach + 1, 2 * reach + 1),
        };
    }

    private static double[] Average(double[] sums, double[] pairs, int side, bool mirrored)
    {
        int width = side | 1;
        var means = new double[side * side];
        for (int i = 0; i < means.Length; i++)
        {
            int lag = i / side * width + i % side,
                at = mirrored ? sums.Length - 1 - lag : lag;
            means[i] = pairs[at] > 0.5 ? sums[at] / Math.Round(pairs[at]) : 0;
        }

        return means;
    }
}
