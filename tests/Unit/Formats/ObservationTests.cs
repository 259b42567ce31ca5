using System.Globalization;
using Sola.Data;

namespace Sola.Tests.Formats;

public sealed class ObservationTests
{
    private static readonly KeyValuePair<string, string>[] Tracked =
    [
        new("LONHG", "100.0"),
        new("LATHG", "-24.0"),
        new("LONCM", "29.0"),
        new("MIDTIME", "'2019.12.31_23:59:51.607_TAI'"),
        new("DURATION", "28800.0"),
        new("ZONALTRK", "-0.1"),
    ];

    [Fact]
    public void The_Earth_is_where_an_HMI_frame_says_that_it_was()
    {
        // From the header of hmi.V_45s[2020.01.01_00:00:00_TAI]. SDO is up to 0.016 degrees from the Earth's centre.
        Ephemeris earth = Ephemeris.At(new(2019, 12, 31, 23, 59, 52));
        Assert.Equal(-2.946, earth.Latitude, 0.02);
        Assert.Equal(1, earth.Distance / 147081626807, 4e-4);
    }

    [Theory]
    [InlineData("2019-12-31 23:59:52", 70.8546)]
    [InlineData("2014-03-01 00:01:25", 132.4888)]
    [InlineData("2011-02-15 01:59:54", 21.6546)]
    public void The_central_meridian_is_that_of_the_IAUs_elements(string time, double longitude) =>
        Assert.Equal(longitude, Ephemeris.At(DateTime.Parse(time, CultureInfo.InvariantCulture)).Longitude, 0.015);

    [Fact]
    public void JSOCs_cards_give_the_span_the_observer_and_the_rate()
    {
        var cards = ObservationCards.Completed(Tracked).ToDictionary();
        Observation read = ObservationCards.Read([.. cards.Where(card => card.Key is not ("DURATION" or "ZONALTRK"))]);
        Assert.Equal(new DateTime(2019, 12, 31, 19, 59, 51, 607), read.Start);
        Assert.Equal(TimeSpan.FromHours(8), read.End - read.Start);
        Assert.Equal(("71.0", "'2019-12-31T23:59:14.607'"), (cards["CRLN_OBS"], cards["DATE-OBS"]));
        Assert.Equal(-2.946, read.ObserverLatitude!.Value, 0.02);
        Assert.Equal(456.0313 - 15.9155, read.RotationRate!.Value, 1e-3);
    }

    [Theory]
    [InlineData(0, 40, 0, 40, 180)]
    [InlineData(0, -40, 0, 40, 0)]
    [InlineData(7, 0, 30, 23, 270)]
    [InlineData(7, 0, -30, 37, 90)]
    [InlineData(0, 45, 45, 60, 215.264)]
    public void The_line_of_sight_leans_toward_the_centre_of_the_disc(
        double tilt,
        double west,
        double north,
        double inclination,
        double azimuth
    )
    {
        LineOfSight sight = LineOfSight.To(tilt, west, north);
        Assert.Equal(inclination, sight.Inclination, 1e-3);
        Assert.Equal(azimuth, sight.Azimuth, 1e-3);
    }

    [Fact]
    public void A_patch_crosses_the_disc_in_the_synodic_period_unless_its_line_of_sight_is_given()
    {
        Observation patch = new() { FromMeridian = 10, Latitude = 0 };
        Assert.Equal(10 + 360 / 27.2753, patch.SightAt(86400)!.Value.Inclination, 1e-3);
        Assert.Equal(new(55, 20), (patch with { StatedSight = new(55, 20) }).SightAt(86400));
    }

    [Fact]
    public void What_is_written_is_read_back()
    {
        Observation changed = ObservationCards.Read(Tracked) with
        {
            Start = new(2021, 3, 4, 5, 6, 7),
            End = new(2021, 3, 6),
            Hours = 31.5,
            FromMeridian = -12,
            ObserverLongitude = 112,
            StatedSight = new(55, 20),
            RotationRate = 440,
        };
        Assert.Equal(changed, ObservationCards.Read(ObservationCards.Write(changed, Tracked)));
    }
}
