using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.Observed;
using Sola.Tests.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Observed;

public sealed class AverageTests : Scratch
{
    private const int Width = 12,
        Height = 9;

    private static readonly DateTime Epoch = new(2020, 1, 1);

    [Fact]
    public void A_mean_weighs_by_hours_and_finds_measurements_by_name()
    {
        TravelTimeMaps a = Set(1, 0, 8),
            b = Set(2, 8, 24),
            mean = TravelTimeAverage.Mean([a, b.Select([1, 0])], Context);
        Assert.Equal((8 * a.Values[1, 7, 3] + 24 * b.Values[1, 7, 3]) / 32, mean.Values[1, 7, 3], 1e-12);
        Assert.Equal(32, mean.Hours!.Value, 1e-9);
        Assert.Equal((Epoch, Epoch.AddHours(32)), (mean.Observation.Start, mean.Observation.End));
        Assert.Equal((70, -24), (mean.Observation.Longitude, mean.Observation.Latitude));
        Assert.Empty(Warnings);
    }

    /// <summary>Each set is the mean of its hours, so the mean's variance follows from what each hour weighs.</summary>
    [Theory]
    [InlineData(new[] { 0, 24, 12, 24 }, 32)]
    [InlineData(new[] { 0, 24, 4, 8 }, 24)]
    [InlineData(new[] { 0, 8, 0, 8, 16, 8 }, 16)]
    [InlineData(new[] { 0, 8, 4, 8, 8, 8 }, 256.0 / 17)]
    public void Hours_that_sets_share_count_once(int[] startsAndLengths, double hours)
    {
        TravelTimeMaps[] sets = [.. startsAndLengths.Chunk(2).Select((span, i) => Set(i, span[0], span[1]))];
        Assert.Equal(hours, TravelTimeAverage.Mean(sets).Hours!.Value, 1e-9);
    }

    [Fact]
    public void A_copy_counts_once_even_without_a_date()
    {
        TravelTimeMaps[] sets = [Set(1, null, 8), Set(2, null, 8), Set(1, null, 8)];
        Assert.Equal(16, TravelTimeAverage.Mean(sets, Context).Hours!.Value, 1e-9);
        Assert.Contains("map 3", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_mean_is_of_one_patch()
    {
        Refused("DifferentPatches", () => TravelTimeAverage.Mean([Set(1, 0, 8), Set(2, 8, 8, longitude: 71)]), "71.00");
        Refused("DifferentPatches", () => TravelTimeAverage.Mean([Set(1, 0, 8), Set(2, 8, 8, rate: 456)]), "456.0 nHz");

        // In ten days at 440 nHz, a patch falls 4.99 degrees behind Carrington's frame.
        Assert.Equal(16, TravelTimeAverage.Mean([Set(1, 0, 8), Set(2, 240, 8, longitude: 65.01)]).Hours!.Value, 1e-9);
    }

    [Fact]
    public void A_stack_is_the_mean_of_windows_where_enough_of_them_have_data()
    {
        TravelTimeMaps a = Set(1, 0, 8),
            b = Set(2, 0, 24, longitude: 100),
            stack = TravelTimeAverage.About([a, b], [new(3, 5), new(10, 2, 1)], 5);
        double expected = (8 * a.Values[1, 4, 4] + 24 * (b.Values[1, 4, 4] + b.Values[1, 1, 11])) / 56;
        Assert.Equal(expected, stack.Values[1, 1, 3], 1e-12);
        Assert.Equal(double.NaN, stack.Values[1, 1, 4]);
        Assert.Equal(56, stack.Hours!.Value, 1e-9);
        Assert.Equal([(3, 0), (3, 1), (10, 1)], stack.Centres.Select(centre => (centre.X, centre.Set!.Value)));
        Assert.Equal(b.Values[0, 1, 0], TravelTimeAverage.About([b], [new(10, 2)], 5, periodic: true).Values[0, 1, 4]);
        Refused("BadCentre", () => TravelTimeAverage.About([a], [new(Width, 0)], 5), "(12, 0)");
        Refused("BadSize", () => TravelTimeAverage.About([a], [new(1, 1)]), "9");
    }

    [Fact]
    public void Means_of_means_are_the_mean_of_all()
    {
        TravelTimeMaps[] sets = [Set(1, 0, 8), Set(2, 8, 8), Set(3, 16, 8)];
        foreach (
            Func<TravelTimeMaps[], TravelTimeMaps> join in (Func<TravelTimeMaps[], TravelTimeMaps>[])
                [some => TravelTimeAverage.Mean(some), some => TravelTimeAverage.About(some, [new(4, 4), new(7, 3)], 5)]
        )
        {
            TravelTimeMaps all = join(sets),
                twice = TravelTimeAverage.Mean([join(sets[..2]), join(sets[2..])]);
            Assert.Equal(all.Values[0, 1, 2], twice.Values[0, 1, 2], 1e-12);
            Assert.Equal(all.Hours!.Value, twice.Hours!.Value, 1e-9);
            Assert.Equal(all.Pieces, twice.Pieces, 1e-9);
            Assert.Equal(
                all.Centres.Select(centre => centre.Set).Order(),
                twice.Centres.Select(centre => centre.Set).Order()
            );
        }
    }

    [Theory]
    [InlineData(".fits")]
    [InlineData(".h5")]
    public void Averages_come_back_from_files_old_and_new(string extension)
    {
        TravelTimeMaps[] sets = [Set(1, 0, 8), Set(2, 8, 24)];
        TravelTimeMaps[] averages =
        [
            TravelTimeAverage.About(sets, [new(3, 5)], 3),
            TravelTimeAverage.Mean(sets),
            TravelTimeAverage.About(sets, [new(1, 2, 1), new(6, 4, 1)], 3, periodic: true),
        ];
        string path = PathOf("averages" + extension);
        SolaFile.Save(path, averages);
        foreach (
            string file in new[]
            {
                path,
                Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "v3", "averages" + extension),
            }
        )
        {
            foreach (
                (TravelTimeMaps saved, TravelTimeMaps back) in averages.Zip(SolaFile.Load(file).Cast<TravelTimeMaps>())
            )
            {
                Assert.Equal(saved.Values.ToArray(), back.Values.ToArray());
                Assert.Equal(saved.Centres, back.Centres);
                Assert.Equal((saved.Observation, saved.Pieces), (back.Observation, back.Pieces));
                Assert.Equal(saved.Averaging!.Period, back.Averaging!.Period);
            }
        }
    }

    [Fact]
    public void Names_that_HMIs_maps_once_had_still_match()
    {
        MeasurementNames now = MeasurementText.Names([Measurement.Hmi(1, "oi"), Measurement.Hmi(4, "ew")], new()),
            once = MeasurementNames.Of(["v28.8w9.84_ew_19.7", "ann01_oi"]);
        Assert.Equal([1, 0], once.FindIn(now, "the file", "the maps"));
        Assert.Equal([1, 0], now.FindIn(once, "the maps", "the file"));
    }

    private static TravelTimeMaps Set(int seed, double? start, double hours, double longitude = 70, double rate = 440)
    {
        Random random = new(seed);
        Observation observation = new()
        {
            Longitude = longitude,
            Latitude = -24,
            RotationRate = rate,
            Start = start is double from ? Epoch.AddHours(from) : null,
            End = start is double to ? Epoch.AddHours(to + hours) : null,
        };
        double[] values = [.. Enumerable.Range(0, 2 * Width * Height).Select(_ => random.NextDouble())];
        return new(
            new MemoryPlanes(values, Height, Width),
            MeasurementNames.Of(["oi", "ew"]).With([null, null], new(Hours: hours)),
            MapCoordinates.Centred(1.46, Width, Height).With(observation),
            "s"
        );
    }
}
