using Sola.Data;
using Sola.Numerics;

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
    /// Each map's own mean is removed, and each lag is divided by its own count of pairs of finite pixels.
    /// </summary>
    /// <param name="maps">Independent observations of the same measurements.</param>
    /// <param name="size">The side of the box of lags, in pixels. By default 41, or about half a smaller map.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static NoiseCovariance From(IReadOnlyList<TravelTimeMaps> maps, int? size = null, RunContext? context = null)
    {
        context ??= RunContext.Default;
        TravelTimeMaps[] matched = Match(maps);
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

        // Padding keeps the far edge from wrapping round into the lags.
        Box box = Box.Centred(side, side);
        (int rows, int columns) = (Fft2D.FastSize(height + side / 2), Fft2D.FastSize(width + side / 2));
        long mapBytes = 4L * sizeof(double) * count * rows * columns,
            bytes = mapBytes + 2L * sizeof(double) * count * count * box.Area;
        MemoryBudget.Check(bytes, "This estimate", "Lower -Size, or read fewer measurements with -Include.");

        // Gigabytes of fresh memory take seconds, so they are claimed where that can be stopped.
        double[][] sums = new double[count * count][],
            pairs = new double[count * count][];
        context.ForEach("Making room", sums.Length, plane =>
            (sums[plane], pairs[plane]) = (new double[box.Area], new double[box.Area])
        );
        foreach (TravelTimeMaps[] batch in matched.Chunk((int)Math.Max(1, MemoryBudget.Batch / mapBytes)))
        {
            var spectra = new MaskedSpectrum[batch.Length * count];
            context.ForEach(
                "Transforming the maps",
                spectra.Length,
                () => new Fft2D(rows, columns),
                (index, fft) => spectra[index] = Transform(batch[index / count], index % count, rows, columns, fft)
            );
            context.ForEach(
                "Correlating the maps",
                count * count,
                () => new LagProducts(rows, columns, box),
                (plane, correlator) =>
                {
                    (int a, int b) = Math.DivRem(plane, count);
                    if (b <= a)
                    {
                        int? mirror = a == b ? null : b * count + a;
                        correlator.Add(
                            batch.Select(
                                (_, map) => (spectra[map * count + a].Values, spectra[map * count + b].Values)
                            ),
                            sums,
                            plane,
                            mirror
                        );
                        correlator.Add(
                            batch.Select((_, map) => (spectra[map * count + a].Mask, spectra[map * count + b].Mask)),
                            pairs,
                            plane,
                            mirror
                        );
                    }
                }
            );
        }

        CheckSamples(
            matched,
            [.. Enumerable.Range(0, count).Select(a => pairs[a * count + a][box.CentreY * side + box.CentreX])],
            box,
            context
        );
        context.ForEach("Averaging", sums.Length, plane =>
        {
            (double[] sum, double[] number) = (sums[plane], pairs[plane]);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] = number[i] > 0.5 ? sum[i] / Math.Round(number[i]) : 0;
            }
        });

        return new(
            new MemoryPlanes(sums, side, side),
            first.Names,
            first.PixelSize,
            box,
            matched.Select(map => map.MeasurementUnit).FirstOrDefault(unit => unit is not null)
        );
    }

    private static TravelTimeMaps[] Match(IReadOnlyList<TravelTimeMaps> maps)
    {
        TravelTimeMaps first =
            maps.Count > 0
                ? maps[0]
                : throw SolaException.Argument(
                    "NoMaps",
                    $"There are no travel times. Give -TravelTime maps of the quiet Sun."
                );
        TravelTimeMaps withUnit = maps.FirstOrDefault(map => map.MeasurementUnit is not null) ?? first;
        return
        [
            .. maps.Select(
                (map, index) =>
                {
                    string label = Checks.Label(InvariantText.Of($"map {index + 1}"), map.Source),
                        firstLabel = Checks.Label("map 1", first.Source);
                    Checks.SamePixel(first.PixelSize, firstLabel, map.PixelSize, label);
                    Checks.SameUnit(withUnit.MeasurementUnit, withUnit.Label, map.MeasurementUnit, label);
                    return map.Width * map.Height > 1
                        ? map.Select(first.Names.FindIn(map.Names, firstLabel, label))
                        : throw SolaException.BadData(
                            "MapTooSmall",
                            $"Nothing is left of {label} once its mean is removed: it is one pixel. "
                                + $"Give its errors to New-SolaNoise -Values."
                        );
                }
            ),
        ];
    }

    private static void CheckSamples(TravelTimeMaps[] maps, double[] pixels, Box box, RunContext context)
    {
        if (Array.FindIndex(pixels, count => count < 1.5) is >= 0 and int empty)
        {
            throw SolaException.BadData(
                "NoData",
                $"Measurement '{maps[0].Measurements[empty]}' has next to no finite pixels in any map. "
                    + $"Leave it out with -Exclude."
            );
        }

        double patches = pixels.Min() / box.Area,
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

    private static MaskedSpectrum Transform(TravelTimeMaps map, int measurement, int rows, int columns, Fft2D fft)
    {
        int area = rows * columns,
            width = map.Width;
        double[] plane = map.Values.Slice(measurement).ToArray(),
            values = new double[2 * area],
            mask = new double[2 * area];
        double mean = plane.Where(double.IsFinite).DefaultIfEmpty().Average();
        for (int i = 0; i < plane.Length; i++)
        {
            int place = i / width * columns + i % width;
            (values[place], mask[place]) = double.IsFinite(plane[i]) ? (plane[i] - mean, 1) : (0, 0);
        }

        fft.Forward(values.AsSpan(0, area), values.AsSpan(area));
        fft.Forward(mask.AsSpan(0, area), mask.AsSpan(area));
        return new(values, mask);
    }

    /// <summary>The transforms of a map with zeros for its gaps, and of the ones and zeros that mark them.</summary>
    private readonly record struct MaskedSpectrum(double[] Values, double[] Mask);

    /// <summary>One thread's scratch.</summary>
    private sealed class LagProducts(int rows, int columns, Box box) : IDisposable
    {
        private readonly Fft2D fft = new(rows, columns);
        private readonly double[] sum = new double[2 * rows * columns];
        private readonly int[] places = PeriodicPlane.Places(box, rows, columns),
            opposites = PeriodicPlane.Places(box, rows, columns, -1);

        /// <summary>Adds Σ a(r0 + r) b(r0) to one plane, and the same at −r to its mirror.</summary>
        public void Add(IEnumerable<(double[] A, double[] B)> spectra, double[][] planes, int plane, int? mirror)
        {
            int area = rows * columns;
            Array.Clear(sum);
            foreach ((double[] a, double[] b) in spectra)
            {
                PeriodicPlane.AddCrossSpectrum(a, b, sum);
            }

            fft.Inverse(sum.AsSpan(0, area), sum.AsSpan(area));
            for (int i = 0; i < box.Area; i++)
            {
                planes[plane][i] += sum[places[i]] / area;
                if (mirror is int other)
                {
                    planes[other][i] += sum[opposites[i]] / area;
                }
            }
        }

        public void Dispose() => fft.Dispose();
    }
}
