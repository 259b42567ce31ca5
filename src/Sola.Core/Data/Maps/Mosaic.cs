using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Sola.Data;

/// <summary>Lays patches on one grid in Carrington longitude and latitude.</summary>
internal static class Mosaic
{
    /// <summary>A pixel that is not trusted still fills a place that no trusted one shows.</summary>
    private const double LeastWeight = 1e-3;

    /// <summary>Beyond this turn, in degrees, a lone component holds over a twentieth of the other.</summary>
    private const double SlightTurn = 3;

    public static SolarMap[] Join(Patch[][] targets, RunContext context)
    {
        Patch[] all = [.. targets.SelectMany(patches => patches)];
        Dictionary<SolarMap, Bounds> bounds = all.DistinctBy(patch => patch.Map)
            .ToDictionary(patch => patch.Map, Bounds.Of);
        CarringtonGrid grid = Holding([.. bounds.Values.Distinct()], all.Min(patch => patch.Map.PixelSize));
        MemoryBudget.Check(
            sizeof(double) * (3.0 * targets.Length + 4) * grid.Width * grid.Height,
            InvariantText.Of($"{targets.Length} joined maps of {grid.Width} x {grid.Height}"),
            "Join fewer targets at a time.",
            id: "MapsTooLarge"
        );
        if (
            Array.Find(all, patch =>
                patch is { IsHorizontal: true, Partner: null } && bounds[patch.Map].Turn > SlightTurn
            ) is
            { } lone
        )
        {
            context.Warn(
                $"The map of {lone.Map.Name()} came without the other horizontal component, so it stays along its "
                    + $"patch's own axis, which is up to {bounds[lone.Map].Turn:F0} degrees from the local one. "
                    + $"Join vx and vy together."
            );
        }

        return Array.ConvertAll(targets, patches => Join(patches, bounds, grid, context));
    }

    /// <summary>It starts west of the widest gap in longitude, so that it may cross 360°.</summary>
    private static CarringtonGrid Holding(Bounds[] patches, double pixelSize)
    {
        int round = (int)Math.Round(360 * CarringtonGrid.MegametresPerDegree / pixelSize);
        double step = 360.0 / round;
        double Span(double east) => patches.Max(patch => Angles.Positive(patch.East - east) + patch.Span);
        double start = patches.Select(patch => patch.East).Order().MinBy(Span);
        int first = (int)Math.Ceiling(start / step),
            width = (int)((start + Span(start)) / step) - first + 1,
            south = (int)Math.Ceiling(patches.Min(patch => patch.South) / step),
            north = (int)Math.Floor(patches.Max(patch => patch.North) / step);
        return new(
            width >= round ? 0 : first * step,
            south * step,
            step,
            Math.Clamp(width, 1, round),
            Math.Max(1, north - south + 1)
        );
    }

    private static SolarMap Join(
        Patch[] patches,
        Dictionary<SolarMap, Bounds> bounds,
        CarringtonGrid grid,
        RunContext context
    )
    {
        int area = grid.Width * grid.Height;
        double[] weights = new double[area],
            values = new double[area],
            coverage = new double[area],
            variances = new double[area];
        bool byNoise = patches.All(patch => patch.Map.Noise > 0);
        List<(Patch Patch, int[] Pixels, double[] Noises)> laid = [];
        foreach (Patch patch in patches)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress?.Invoke($"Joining {patch.Map.Target}", (double)laid.Count / patches.Length);
            List<int> pixels = [];
            List<double> noises = [];
            foreach (
                (int pixel, double value, double covered, double deviation) in Samples(patch, bounds[patch.Map], grid)
            )
            {
                double weight =
                    (Math.Max(0, covered - SolarMap.TrustedCoverage) + LeastWeight * (LeastWeight + covered))
                    / (byNoise ? patch.Map.Noise * patch.Map.Noise : 1);
                weights[pixel] += weight;
                values[pixel] += weight * value;
                coverage[pixel] += weight * covered;
                variances[pixel] += Math.Pow(weight * deviation, 2);
                pixels.Add(pixel);
                noises.Add(weight * deviation);
            }

            laid.Add((patch, [.. pixels], [.. noises]));
        }

        AddSharedNoise(laid, variances, context);
        for (int i = 0; i < area; i++)
        {
            (values[i], variances[i]) = (values[i] / weights[i], Math.Sqrt(variances[i]) / weights[i]);
            coverage[i] = weights[i] > 0 ? Math.Round(coverage[i] / weights[i], 10) : 0;
        }

        double least = Math.Min(SolarMap.TrustedCoverage, coverage.Max()),
            noise = variances.Where((_, i) => coverage[i] >= least).RootMeanSquare();
        bool onePixel = patches.All(patch =>
            Math.Abs(patch.Map.PixelSize / CarringtonGrid.MegametresPerDegree / grid.Step - 1) < 0.02
        );
        return JoinedMaps.Of(
            patches,
            grid,
            values,
            coverage,
            variances,
            noise,
            onePixel ? patches[0].Map.Estimate.NoiseCorrelation : null
        );
    }

    /// <summary>Patches that show one place in the same hours see the same waves, so their mean is no better.</summary>
    private static void AddSharedNoise(
        List<(Patch Patch, int[] Pixels, double[] Noises)> laid,
        double[] variances,
        RunContext context
    )
    {
        var own = new double[variances.Length];
        foreach ((int index, (Patch patch, int[] pixels, double[] noises)) in laid.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < pixels.Length; i++)
            {
                own[pixels[i]] = noises[i];
            }

            foreach ((Patch other, int[] places, double[] theirs) in laid.Take(index))
            {
                double share = patch.Sharing(other);
                for (int i = 0; share > 0 && i < places.Length; i++)
                {
                    variances[places[i]] += own[places[i]] == 0 ? 0 : 2 * share * own[places[i]] * theirs[i];
                }
            }

            Array.ForEach(pixels, pixel => own[pixel] = 0);
        }
    }

    /// <summary>The patch at each pixel of the grid that it holds, from its four nearest pixels.</summary>
    private static IEnumerable<(int Pixel, double Value, double Coverage, double Deviation)> Samples(
        Patch patch,
        Bounds bounds,
        CarringtonGrid grid
    )
    {
        SolarMap map = patch.Map;
        double[] values = patch.OnTheSun().Values,
            coverage = map.Coverage.ToArray(),
            deviations = map.Deviations();
        NoiseCorrelation? correlation = map.Estimate.NoiseCorrelation;
        (double nextInX, double nextInY) = (correlation?.At(1, 0) ?? 1, correlation?.At(0, 1) ?? 1);
        int[] columns =
        [
            .. Enumerable
                .Range(0, grid.Width)
                .Where(x => Angles.Positive(grid.East + x * grid.Step - bounds.East) <= bounds.Span),
        ];
        foreach (int row in Enumerable.Range(0, grid.Height))
        {
            double latitude = grid.South + row * grid.Step;
            foreach (int column in latitude >= bounds.South && latitude <= bounds.North ? columns : [])
            {
                (double x, double y) = patch.Sphere!.Find(
                    MapSphere.Direction(grid.East + column * grid.Step, latitude)
                );
                if (!(x >= -0.5 && y >= -0.5 && x <= map.Width - 0.5 && y <= map.Height - 0.5))
                {
                    continue;
                }

                (x, y) = (Math.Clamp(x, 0, map.Width - 1), Math.Clamp(y, 0, map.Height - 1));
                (int at, double across, double up) = ((int)y * map.Width + (int)x, x % 1, y % 1);
                (int right, int above) = (across > 0 ? 1 : 0, up > 0 ? map.Width : 0);
                double Between(double[] plane) =>
                    double.Lerp(
                        double.Lerp(plane[at], plane[at + right], across),
                        double.Lerp(plane[at + above], plane[at + above + right], across),
                        up
                    );
                double kept = (1 - 2 * across * (1 - across) * (1 - nextInX)) * (1 - 2 * up * (1 - up) * (1 - nextInY));
                if (Between(values) is double value and not double.NaN)
                {
                    yield return (
                        row * grid.Width + column,
                        value,
                        Between(coverage),
                        Math.Sqrt(kept) * Between(deviations)
                    );
                }
            }
        }
    }

    /// <summary>The longitudes and latitudes that a patch spans, in degrees.</summary>
    private sealed record Bounds(double East, double Span, double South, double North)
    {
        private const int Steps = 32;

        /// <summary>About the greatest angle between the patch's axes and the local ones.</summary>
        public double Turn => Span / 2 * Math.Abs(double.SinPi((South + North) / 360));

        public static Bounds Of(Patch patch)
        {
            (int width, int height) = (patch.Map.Width, patch.Map.Height);
            Vector3[] places =
            [
                .. from y in Enumerable.Range(0, Steps + 1)
                from x in Enumerable.Range(0, Steps + 1)
                select patch.Sphere!.At((double)width * x / Steps - 0.5, (double)height * y / Steps - 0.5),
            ];
            double middle = MapSphere.Longitude(places[places.Length / 2]);
            double[] westward = [.. places.Select(place => Angles.Signed(MapSphere.Longitude(place) - middle))];
            bool round = westward.Max() - westward.Min() > 330;
            return new(
                round ? 0 : Angles.Positive(middle + westward.Min()),
                round ? 360 : westward.Max() - westward.Min(),
                places.Min(MapSphere.Latitude),
                places.Max(MapSphere.Latitude)
            );
        }
    }
}
