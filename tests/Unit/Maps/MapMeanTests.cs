using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Formats;
using Sola.Tests.Formats;

namespace Sola.Tests.Maps;

public sealed class MapMeanTests : Scratch
{
    [Fact]
    public void Patches_tracked_at_different_rates_give_one_profile_along_the_local_axes()
    {
        SolarMap[] maps =
        [
            .. new PaintedPatch[]
            {
                new(100, 50) { Rate = 405 },
                new(103, 30) { Rate = 437 },
                new(98, -20) { Rate = 470 },
            }.SelectMany(patch => (patch with { Border = 3 }).Flow(Circulation)),
        ];

        MapMean[] rows = Profile(maps, 2);

        Assert.InRange(rows.Length, 40, 80);
        Assert.All(rows, row => Assert.Equal(Truth(row), row.Mean, 0.6));
        Assert.All(rows, row => Assert.True(row.IncludesCentreToLimb));
        Assert.All(rows, row => Assert.Equal(456.03, row.RotationRate!.Value, 0.005));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_false_flow_from_the_centre_is_removed_and_reported_where_both_sides_are_seen(int shape)
    {
        double FalseFlow(double angle) => shape == 0 ? 30 * Math.Pow(Math.Sin(angle), 2) : -25 * Math.Sin(angle);
        (double, double) Seen(double longitude, double latitude)
        {
            ((double west, double north), var away) = (
                Circulation(longitude, latitude),
                PaintedPatch.FromDiscCentre(longitude, latitude)
            );
            return (west + FalseFlow(away.Angle) * away.West, north + FalseFlow(away.Angle) * away.North);
        }

        SolarMap[] maps = [.. Disc([55, 100, 130], [-40, -18, 0, 22, 42]).SelectMany(patch => patch.Flow(Seen))];
        MapMean[] rows = Profile(maps, 3),
            kept = MapMeans.Of(maps, 3, removesCentreToLimb: false, Context);

        Assert.All(rows, row => Assert.Equal(Truth(row), row.Mean, 1.0));
        Assert.All(rows, (row, i) => Assert.Equal(kept[i].Mean, row.Mean + row.CentreToLimb!.Value, 1e-9));
        Assert.InRange(kept.Max(row => Math.Abs(row.Mean - Truth(row))), 12, 30);
        Assert.All(Profile([.. maps.Where(map => map.Longitude >= 100)], 3), row =>
            Assert.True(row.IncludesCentreToLimb)
        );
    }

    /// <summary>A row is linear in the pixels, so its variance is judged over all rows together.</summary>
    [Fact]
    public void Profiles_of_noise_scatter_by_their_error_bars_with_the_fitted_false_flow()
    {
        Random random = new(1);
        PaintedPatch[] patches =
        [
            .. Disc([65, 140], [-25, 10, 35]).Select(patch => patch with { Width = 14, Height = 12, Pixel = 1.4 }),
        ];
        MapMean[] rows =
        [
            .. Enumerable
                .Range(0, 120)
                .SelectMany(_ => Profile([.. patches.SelectMany(patch => patch.Flow((_, _) => (0, 0), random))], 6)),
        ];

        Assert.All(rows, row => Assert.NotNull(row.CentreToLimb));
        Assert.All(rows.GroupBy(row => row.Quantity), alike =>
            Assert.InRange(alike.Select(row => row.Mean / row.Noise).RootMeanSquare(), 0.92, 1.08)
        );
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(9, 0)]
    [InlineData(9, 48)]
    public void Patches_that_overlap_share_their_noise_only_in_the_same_hours(int shift, double hour)
    {
        Random random = new(2);
        PaintedPatch first =
                new(100, 0)
                {
                    Width = 20,
                    Height = 10,
                    Pixel = 0.3,
                },
            second = first with { Longitude = 100 + 0.3 * shift, Hour = hour };
        double Deviation()
        {
            double[] strip = PaintedPatch.Draw(random, 30, 10),
                later = hour == 0 ? strip : PaintedPatch.Draw(random, 30, 10);
            SolarMap Cut(PaintedPatch patch, double[] noise, int start) =>
                patch.Map("vz", (x, y) => PaintedPatch.Noise * noise[30 * y + x + start]);
            MapMean mean = Assert.Single(
                MapMeans.Of([Cut(first, strip, 0), Cut(second, later, shift)], null, true, Context)
            );
            return mean.Mean / mean.Noise;
        }

        Assert.InRange(Enumerable.Range(0, 700).Select(_ => Deviation()).RootMeanSquare(), 0.92, 1.08);
    }

    [Fact]
    public void The_mean_of_one_map_is_its_own_and_stays_in_its_frame()
    {
        SolarMap map = new PaintedPatch(100, 40) { Rate = 420, Border = 4 }.Map("vx", (x, y) => x + y * y);

        MapMean mean = Assert.Single(MapMeans.Of([map], null, true, Context));

        Assert.Equal(map.Mean, mean.Mean, 1e-9);
        Assert.Equal((420, null, 1), (mean.RotationRate, mean.Latitude, mean.Maps));
    }

    [Fact]
    public void A_map_that_lacks_what_a_mean_needs_says_so()
    {
        SolarMap old = Plots.Samples.Map("vz", (_, _) => 3);

        Assert.Equal(double.NaN, MapMeans.Of([old], null, true, Context)[0].Noise);
        Assert.Contains("Run the inversion again", Assert.Single(Warnings), StringComparison.Ordinal);
        Refused("NoPlace", () => Profile([old], 5));
        Refused("NothingTrusted", () => Profile([new PaintedPatch(0, 0) { Border = 20 }.Map("vz", (_, _) => 0)], 5));
    }

    [Theory]
    [InlineData("means.fits")]
    [InlineData("means.h5")]
    public void Means_come_back_from_a_file(string name)
    {
        SolarMap[] maps = [.. Disc([60, 140], [20]).SelectMany(patch => patch.Flow(Circulation))];
        MapMean[] rows = [.. Profile(maps, 10), .. MapMeans.Of([maps[0] * 2], null, true, Context)];

        SolaFile.Save(PathOf(name), rows);

        Assert.Equal(Samples.Describe(rows), Samples.Describe(SolaFile.Load(PathOf(name))));
    }

    internal static (double West, double North) Circulation(double longitude, double latitude) =>
        (30 - 300 * Math.Pow(double.SinPi(latitude / 180), 2), 15 * double.SinPi(latitude / 90));

    private static double Truth(MapMean row) =>
        Circulation(0, row.Latitude!.Value) is var flow && row.Quantity == "vx" ? flow.West : flow.North;

    private static IEnumerable<PaintedPatch> Disc(double[] longitudes, double[] latitudes) =>
        from longitude in longitudes
        from latitude in latitudes
        select new PaintedPatch(longitude, latitude) { Rate = 455 - Math.Abs(latitude) };

    private MapMean[] Profile(SolarMap[] maps, double step) => MapMeans.Of(maps, step, true, Context);
}
