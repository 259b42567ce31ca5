using Sola.Data;
using Sola.Formats;
using Sola.Tests.Formats;

namespace Sola.Tests.Maps;

public sealed class MapArithmeticTests : Scratch
{
    private static readonly PaintedPatch Monday = new(100, 30) { Rate = 430, Border = 2 };

    private readonly SolarMap first = Monday.Map("vx", (x, y) => x + 100 * y),
        second = (Monday with { Hour = 24, Border = 3 }).Map("vx", (x, _) => 3 * x);

    [Fact]
    public void Different_days_add_their_noise_in_quadrature_and_their_mean_is_a_plain_map()
    {
        SolarMap change = second - first,
            mean = (first + second) / 2;

        Assert.Equal((3 * 7 - 507, 264), (change.Values[5, 7], mean.Values[5, 7]));
        Assert.Equal((Math.Sqrt(800), Math.Sqrt(200)), (change.Noise, mean.Noise));
        Assert.Equal(second.Trusted, change.Trusted);
        Assert.Equal(("change in vx at 3 Mm", null), (change.Formula, mean.Formula));
        Assert.Equal(TimeSpan.FromDays(2), mean.End - mean.Start);
        Assert.Equal(430, mean.RotationRate!.Value, 1e-6);
    }

    [Fact]
    public void A_map_that_comes_twice_is_counted_as_one()
    {
        Assert.Equal((0, 40), ((first - first).Noise, (first + first).Noise));
        Assert.Equal(Math.Sqrt(200), (first - (first + second) / 2).Noise, 1e-12);
    }

    [Fact]
    public void A_difference_needs_no_change_of_frame()
    {
        SolarMap change = second - first;

        Assert.Equal(change.Mean, Assert.Single(MapMeans.Of([change], 180, true, Context)).Mean, 1e-4);
    }

    [Fact]
    public void Maps_that_share_hours_or_may_are_not_taken_as_independent_even_from_a_file()
    {
        SolarMap deeper = Monday.Map("vx", (_, _) => 1, depth: 5);
        PaintedPatch undated = Monday with { Hour = null };
        SolaFile.Save(PathOf("maps.fits"), [first, deeper, second]);
        SolarMap[] back = [.. SolaFile.Load(PathOf("maps.fits")).Cast<SolarMap>()];

        Assert.Equal("vx at 3 Mm - vx at 5 Mm", (first - deeper).Formula);
        Assert.All(
            [
                back[0] - back[1],
                first + (Monday with { Hour = 12 }).Map("vx", (_, _) => 1),
                undated.Map("vx", (_, _) => 1) + undated.Map("vx", (_, _) => 2),
            ],
            map => Assert.Equal(double.NaN, map.Noise)
        );
        Assert.Equal(Math.Sqrt(800), (back[2] - back[1]).Noise);
    }

    [Fact]
    public void A_multiple_keeps_its_gain_and_correlation()
    {
        SolarMap map = first.Copy(
                first.Estimate with
                {
                    Expected = new(9000, 7000, 6000),
                },
                array => array.Planes,
                null
            ),
            twice = map * -2;

        Assert.Equal(
            (2 * map.TotalError, map.Gain, map.ExpectedCorrelation, "-2 * vx at 3 Mm"),
            (twice.TotalError, twice.Gain, twice.ExpectedCorrelation, twice.Formula)
        );
    }

    [Fact]
    public void Other_places_and_numbers_that_are_not_finite_are_refused()
    {
        Refused(
            "MapMismatch",
            () => _ = first - (Monday with { Latitude = 32 }).Map("vx", (_, _) => 0),
            "different places"
        );
        Refused(
            "MapMismatch",
            () => _ = first - (Monday with { Longitude = 98 }).Map("vx", (_, _) => 0),
            "longitude 98"
        );
        Refused("NotFinite", () => _ = first / 0);

        // Ten days at this rate carry the patch 8.1 degrees east.
        Assert.Equal(
            Math.Sqrt(800),
            (first - (Monday with { Longitude = 91.9, Hour = 240 }).Map("vx", (_, _) => 0)).Noise
        );
    }
}
