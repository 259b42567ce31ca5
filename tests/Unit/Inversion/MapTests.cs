using Sola.Data;
using Sola.Inversion;
using Sola.Spectral;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

public class MapTests
{
    [Theory]
    [Trait("Category", "Numerics")]
    [InlineData(1, 1, 1, 5, 1)]
    [InlineData(9, 14, 1, 2, 2)]
    [InlineData(7, 7, 7, 3, 1)]
    [InlineData(8, 8, 8, 4, 5)]
    [InlineData(23, 11, 6, 19, 3)]
    [InlineData(3, 5, 12, 2, 2)]
    [InlineData(1, 40, 9, 1, 1)]
    [InlineData(4, 1, 5, 3, 6)]
    [InlineData(150, 131, 5, 2, 1)]
    public void Maps_and_coverage_equal_the_definition(int rows, int columns, int n, int count, int outputs)
    {
        Random random = new(rows + n);
        InversionResult[] inversions =
        [
            .. Enumerable.Range(0, outputs).Select(_ => Inversion(Draw(random, count * n * n), count, n)),
        ];
        double[] whole = Draw(random, count * rows * columns),
            holed = [.. whole];
        int area = rows * columns;
        for (int i = 0; i < holed.Length; i++)
        {
            // A border that most measurements share, another that one has alone, and a first pixel that is there.
            (int y, int x) = Math.DivRem(i % area, columns);
            bool missing = i / area == 1 ? y > rows / 2 : i / area != 2 && x > columns - 3;
            holed[i] = missing && (x > 0 || y > rows / 2) ? double.NaN : holed[i];
        }

        foreach (
            (double[] times, bool periodic) in new[] { (whole, false), (whole, true), (holed, false), (holed, true) }
        )
        {
            IReadOnlyList<SolarMap> maps = MapMaker.Apply(inversions, Times(times, rows, columns), periodic);

            Assert.Equal(inversions, maps.Select(map => map.Inversion));
            foreach (SolarMap map in maps)
            {
                (double[] values, double[] coverage) = Definition(
                    map.Inversion!.Weights.ToArray(),
                    n,
                    times,
                    rows,
                    columns,
                    periodic
                );
                Agreement.Close(values, map.Values.ToArray(), 1e-12);
                Assert.All(map.Coverage.ToArray(), (share, i) => Assert.Equal(coverage[i], share, 1e-10));
                double[] trusted = coverage.Max() < 0.8 ? values : [.. values.Where((_, i) => coverage[i] >= 0.8)];
                Agreement.Close(trusted.Average(), map.Mean, 1e-11);
                Assert.Equal(Math.Sqrt(trusted.Average(value => Math.Pow(value - map.Mean, 2))), map.Scatter, 1e-10);
            }
        }
    }

    [Fact]
    [Trait("Category", "Numerics")]
    public void Every_tiling_gives_the_same_correlation()
    {
        Random random = new(5);
        for (int trial = 0; trial < 60; trial++)
        {
            (int rows, int columns, int n, int count) = (
                random.Next(1, 25),
                random.Next(1, 25),
                random.Next(1, 10),
                random.Next(1, 20)
            );
            bool periodic = trial % 2 == 0;
            double[] times =
            [
                .. Draw(random, count * rows * columns)
                    .Chunk(rows * columns)
                    .SelectMany(plane => plane.Select(value => value - plane.Average())),
            ];
            double[][] weights = [.. Enumerable.Range(0, random.Next(1, 7)).Select(_ => Draw(random, count * n * n))];
            TileAxis Any(int size) => random.GetItems([.. TileAxis.Candidates(size, n, periodic)], 1)[0];
            TilePlan plan = new(Any(rows), Any(columns), random.Next(1, 7), random.Next(4, 30));
            int seen = 0;
            Correlation job = new(
                "",
                new MemoryPlanes(times, rows, columns),
                [.. weights.Select(each => new MemoryPlanes(each, n, n))],
                periodic
            )
            {
                Observe = (_, _, _) => Interlocked.Increment(ref seen),
            };

            double[][] maps = job.Compute(plan, new() { Threads = 1 });

            Assert.Equal(weights.Length * count, seen);
            Assert.All(weights, (each, i) =>
                Agreement.Close(
                    [1, .. Definition(each, n, times, rows, columns, periodic).Values],
                    [1, .. maps[i]],
                    1e-12,
                    $"{plan}"
                )
            );
        }
    }

    [Theory]
    [InlineData(512, 96, 300, 30)]
    [InlineData(4096, 200, 36, 120)]
    [InlineData(256, 128, 12, 5000)]
    public void The_plan_keeps_within_its_memory_at_any_size(int size, int n, int channels, int outputs)
    {
        TileAxis[] axes = [.. TileAxis.Candidates(size, n, false)];
        TilePlan plan = TilePlan.Choose(axes, axes, channels, outputs, sets: 1);

        long atOnce = TilePlan.ChannelsAtOnce(channels),
            sums = (long)plan.OutputsAtOnce * plan.TilesAtOnce * plan.X.Length;
        long columns = sums + atOnce * (plan.OutputsAtOnce * plan.X.Taps + plan.TilesAtOnce * plan.X.Length);
        Assert.InRange(16 * columns * (plan.Y.Length / 2 + 1), 1, TilePlan.WorkingBytes);
    }

    [Fact]
    public void The_travel_times_are_read_once_and_the_threads_change_nothing()
    {
        Random random = new(6);
        InversionResult[] inversions =
        [
            .. Enumerable.Range(0, 9).Select(_ => Inversion(Draw(random, 21 * 16 * 16), 21, 16)),
        ];
        double[] times = Draw(random, 21 * 70 * 90);
        int reads = 0;
        ComputedPlanes counted = new(21, 70, 90, (a, plane) =>
        {
            Interlocked.Increment(ref reads);
            times.AsSpan(a * plane.Length, plane.Length).CopyTo(plane);
        });

        IReadOnlyList<SolarMap> alone = MapMaker.Apply(
            inversions,
            new(counted, Names(21), MapCoordinates.Centred(Pixel, 90, 70)),
            context: new() { Threads = 1 }
        );
        IReadOnlyList<SolarMap> shared = MapMaker.Apply(
            inversions,
            Times(times, 70, 90),
            context: new() { Threads = 3 }
        );

        Assert.Equal(21, reads);
        Assert.Equal(alone.SelectMany(map => map.Values.ToArray()), shared.SelectMany(map => map.Values.ToArray()));
        Assert.Equal(alone.SelectMany(map => map.Coverage.ToArray()), shared.SelectMany(map => map.Coverage.ToArray()));
        Assert.Equal(1, alone[0].Coverage[35, 45]);
    }

    [Fact]
    public void Measurements_are_found_by_name_and_mixed_inversions_keep_their_order()
    {
        Random random = new(7);
        double[] times = Draw(random, 3 * 10 * 12);
        InversionResult[] inversions =
        [
            Inversion(Draw(random, 2 * 25), 2, 5),
            Inversion(Draw(random, 16), 1, 4),
            Inversion(Draw(random, 2 * 25), 2, 5),
        ];
        MapCoordinates coordinates = new(Pixel, 2, 3, 100, -40);
        double[] shuffled = [.. times[240..], .. times[120..240], .. times[..120]];

        IReadOnlyList<SolarMap> maps = MapMaker.Apply(
            inversions,
            new(new MemoryPlanes(shuffled, 10, 12), MeasurementNames.Of(["other", "TAU1", "Tau0"]), coordinates)
        );

        Assert.All(inversions, (each, i) =>
            Agreement.Close(
                Definition(each.Weights.ToArray(), each.GridSize, times, 10, 12, false).Values,
                maps[i].Values.ToArray()
            )
        );
        Assert.All(maps, map => Assert.Equal(coordinates, map.Coordinates));
    }

    [Fact]
    public void Travel_times_that_do_not_suit_are_refused_by_cause()
    {
        double[] times = Draw(new(8), 2 * 16);
        InversionResult inversion = Inversion(Draw(new(9), 2 * 9), 2, 3);
        MemoryPlanes planes = new(times, 4, 4);
        MapCoordinates coordinates = MapCoordinates.Centred(Pixel, 4, 4);
        SolaException Refusal(TravelTimeMaps travelTimes) =>
            Assert.Throws<SolaException>(() => MapMaker.Apply([inversion], travelTimes));

        Assert.Equal("PixelMismatch", Refusal(new(planes, Names(2), coordinates with { PixelSize = 1.4 })).Id);
        Assert.Equal("UnitMismatch", Refusal(new(planes, Names(2), coordinates, "nHz")).Id);
        Assert.Contains("'tau1'", Refusal(new(planes, MeasurementNames.Of(["tau0", "x"]), coordinates)).Message);
        Assert.Matches(
            "'tau1'.*every pixel",
            Refusal(Times([.. times[..16], .. Enumerable.Repeat(double.NaN, 16)], 4, 4)).Message
        );
        Assert.Matches("'tau0'.*infinity", Refusal(Times([double.NegativeInfinity, .. times[1..]], 4, 4)).Message);
        Assert.Equal(
            "MapsTooLarge",
            Assert
                .Throws<SolaException>(() =>
                    MapMaker.Apply(
                        [.. Enumerable.Repeat(inversion, 10_000)],
                        new(new ComputedPlanes(2, 16384, 16384, (_, _) => { }), Names(2), coordinates)
                    )
                )
                .Id
        );
        Assert.Contains(
            "damaged",
            Assert
                .Throws<SolaException>(() => MapMaker.Apply([Inversion([double.NaN, 1], 2, 1)], Times(times, 4, 4)))
                .Message
        );
    }

    [Fact]
    public void Cancellation_stops_it() =>
        Assert.Throws<OperationCanceledException>(() =>
            MapMaker.Apply([Inversion([1], 1, 1)], Times([1, 2], 1, 2), context: new() { Cancellation = new(true) })
        );

    private static double[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Gaussian(random) + 0.7)];

    private static MeasurementNames Names(int count) =>
        MeasurementNames.Of(Enumerable.Range(0, count).Select(a => $"tau{a}"));

    private static TravelTimeMaps Times(double[] values, int rows, int columns) =>
        new(
            new MemoryPlanes(values, rows, columns),
            Names(values.Length / (rows * columns)),
            MapCoordinates.Centred(Pixel, columns, rows),
            "s"
        );

    private static InversionResult Inversion(double[] weights, int count, int n) =>
        new(
            new()
            {
                Target = Target.Gaussian("vx", 1, 3, 1),
                Unit = "m/s",
                Settings = new(),
                Mu = 1,
                Misfit = 1,
                RelativeMisfit = 1,
                CrossTalk = 0,
                Noise = 1,
            },
            new MemoryPlanes(weights, n, n),
            Names(count),
            Pixel,
            "s"
        );

    private static (double[] Values, double[] Coverage) Definition(
        double[] weights,
        int n,
        double[] times,
        int rows,
        int columns,
        bool periodic
    )
    {
        double[] means = [.. times.Chunk(rows * columns).Select(plane => plane.Where(double.IsFinite).Average())];
        double[] values = new double[rows * columns],
            coverage = new double[rows * columns];
        double total = weights.Sum(Math.Abs);
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            for (int i = 0; i < weights.Length; i++)
            {
                (int a, int y, int x) = (
                    i / (n * n),
                    pixel / columns + i / n % n - n / 2,
                    pixel % columns + i % n - n / 2
                );
                bool inside = periodic || (y >= 0 && y < rows && x >= 0 && x < columns);
                double time = inside
                    ? times[(a * rows + BruteForce.Wrap(y, rows)) * columns + BruteForce.Wrap(x, columns)]
                    : double.NaN;
                values[pixel] += weights[i] * (double.IsNaN(time) ? means[a] : time);
                coverage[pixel] += double.IsNaN(time) ? 0 : Math.Abs(weights[i]) / total;
            }
        }

        return (values, coverage);
    }
}
