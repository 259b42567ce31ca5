using Sola.Data;
using Sola.Formats.Cubes;
using Sola.Observed.Tracking;
using Sola.Tests.Support;
using static Sola.Tests.Cubes.PaintedSun;

namespace Sola.Tests.Cubes;

/// <summary>Frames whose cards are blank, absent or contradicted.</summary>
public sealed partial class TrackingTests
{
    private static readonly byte[] Flat = new PaintedSun().Pixels((_, _) => 0);

    [Theory]
    [InlineData(false, "QUALITY = 256", "QUALITY is 0x100")]
    [InlineData(false, "QUALITY = '0x40040080'", null)]
    [InlineData(true, "QUALITY = '0x00004100'", null)]
    [InlineData(true, "QUALITY = '40000000'", "QUALITY")]
    [InlineData(true, "QUALITY = '0x00040000'", "QUALITY")]
    [InlineData(true, "QUALITY = 128", "QUALITY")]
    [InlineData(false, "MISSVALS= 5000", null)]
    [InlineData(false, "MISSVALS= 5001", "MISSVALS")]
    [InlineData(false, "OBS_VR  =", "OBS_VR has no value")]
    [InlineData(false, "OBS_VW  = 'nan'", "OBS_VW has no value")]
    [InlineData(false, "CROTA2  =", "CROTA2 has no value")]
    [InlineData(false, "T_OBS   = '2021.01.31_23:58:45_TAI'", "T_OBS and T_REC")]
    public void A_frame_is_a_gap_where_its_own_instrument_s_cards_say_so(bool mdi, string card, string? words)
    {
        PaintedSun sun = new() { HasOlderCards = mdi };
        DopplerCube cube = Track(
            [
                Frame("a.fits", sun, Flat),
                Frame("b.fits", sun with { Time = 45 }, Flat, card),
                Frame("c.fits", sun with { Time = 90 }, Flat),
            ],
            Small
        )[0];

        Assert.Equal(
            [0, words is null ? 0 : double.NaN, 0],
            Enumerable.Range(0, cube.Frames).Select(t => cube.Values[t, 2, 3])
        );
        Assert.Equal(words is null ? 0 : 1, Warnings.Count);
        Assert.All(Warnings, warning => Assert.Matches($"b.fits.*{words}", warning));
    }

    [Fact]
    public void Roll_velocity_and_cadence_have_no_silent_default()
    {
        Refused("MissingCards", () => Track([Without("a.fits", "CROTA2")], Small), "CROTA2", "no default");
        Track([Without("b.fits", "OBS_VR", "CADENCE")], Small);
        Assert.Matches("OBS_VR.*CADENCE", string.Concat(Warnings));

        string[] one = [Frame("c.fits", new() { Time = -45 }, Flat), Without("d.fits", "OBS_VR")];
        Assert.Equal(0.5, Track(one, Small)[0].Values.ToArray().Average(value => double.IsNaN(value) ? 1 : 0));
        Assert.Equal(60, Track([Frame("e.fits", new(), Flat, "CADENCE = '60s'")], Small)[0].Cadence);
    }

    [Theory]
    [InlineData("GONG's programs", "TELESCOP= 'NSO-GONG'")]
    [InlineData("Stonyhurst", "HGLN_OBS= 0.0")]
    [InlineData("Add them", "TELESCOP= 'SDO/HMI'")]
    public void The_advice_fits_the_file(string words, string card)
    {
        string path = Write(
            "a.fits",
            [
                .. FitsHeader(
                    -32,
                    [Height, Width],
                    [.. new PaintedSun().Cards(card).Where(each => !each.StartsWith("CRLN", StringComparison.Ordinal))]
                ),
                .. Flat,
            ]
        );
        SolaException error = Refused("MissingCards", () => Track([path], Small), "CRLN_OBS", words);
        Assert.DoesNotContain("JSOC", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("X0", "CRPIX1  = 68.3", "CRPIX2  = 71.6")]
    [InlineData("R_SUN", "CDELT1  = 29", "CDELT2  = 29")]
    [InlineData("SOLAR_P", "CROTA2  = 0")]
    [InlineData("OBS_L0", "CRLN_OBS= 9")]
    public void Older_cards_that_the_standard_s_contradict_are_refused(string words, params string[] cards)
    {
        PaintedSun sun = new() { HasOlderCards = true };
        Refused("CardsDisagree", () => Track([Frame("a.fits", sun, Flat, cards)], Small), words);
        Track(
            [
                Frame(
                    "b.fits",
                    sun,
                    Flat,
                    "CRPIX1  = 74.3",
                    "CRPIX2  = 71.6",
                    "CDELT1  = 14.5",
                    "CDELT2  = 14.5",
                    "CROTA2  = 157"
                ),
            ],
            Small
        );
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("X0", "X0      = 511.5", "Y0      = 511.5")]
    [InlineData(
        "CROTA2",
        "CROTA2  = 0",
        "PC1_1   = -0.920505",
        "PC1_2   = -0.390731",
        "PC2_1   = 0.390731",
        "PC2_2   = -0.920505"
    )]
    public void A_whole_standard_set_prevails_with_a_warning(string words, params string[] cards)
    {
        PaintedSun sun = new();
        byte[] pixels = sun.Pixels((l, b) => 3 * l + b);
        double[] right = Track([Frame("a.fits", sun, pixels)], Small)[0].Values.ToArray();
        Assert.Equal(right, Track([Frame("b.fits", sun, pixels, cards)], Small)[0].Values.ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-3
        );
        Assert.Contains(words, Assert.Single(Warnings), StringComparison.Ordinal);
    }

    /// <summary>The whole disc, and a cut-out of 210 Mm, under waves of 300 m/s.</summary>
    [Theory]
    [InlineData(14.5, 180)]
    [InlineData(14.5, 90)]
    [InlineData(14.5, -20)]
    [InlineData(2, 180)]
    public void An_image_that_was_turned_without_its_cards_is_refused(double scale, double turn)
    {
        Random random = new(3);
        PaintedSun sun = new() { Scale = scale, Velocity = (29500, -5400, 2300) };
        byte[] Seen(PaintedSun by) => by.Pixels((_, _) => 1000 * (random.NextDouble() - 0.5), _ => 2.8e-6);
        string[] paths =
        [
            Frame("a.fits", sun, Seen(sun)),
            Frame("b.fits", sun with { Time = 45 }, Seen(sun with { Roll = 157 + turn })),
        ];

        Track(paths[..1], Small with { Latitudes = [6] });
        Refused("WrongRoll", () => Track(paths, Small with { Latitudes = [6] }), "b.fits", "CROTA2");
    }

    /// <summary>Cut-outs have sunspots, supergranules and the limb's blueshift to mislead the check.</summary>
    [SkippableFact]
    public void The_observed_frame_passes_whole_and_in_parts_and_fails_when_turned()
    {
        string path = SharedData.Find("sun/hmi_full_disc.fits");
        DiscFrame whole = DiscFiles.Open([path], Context)[0];
        ImageWindow image = new();
        whole.Read!([new(0, 0, 512, 512)], image);
        DiscFrame Part(int left, int bottom, int side, bool turned = false) =>
            whole with
            {
                View = whole.View! with
                {
                    Width = side,
                    Height = side,
                    Column = whole.View.Column with { Zero = whole.View.Column.Zero - left },
                    Row = whole.View.Row with { Zero = whole.View.Row.Zero - bottom },
                },
                Read = (_, window) =>
                {
                    window.MoveTo(new(0, 0, side, side));
                    for (int i = 0; i < side * side; i++)
                    {
                        int at = (bottom + i / side) * 512 + left + i % side;
                        window.Values[i] = image.Values[turned ? 512 * 512 - 1 - at : at];
                    }
                },
            };

        Random random = new(5);
        for (int trial = 0; trial < 400; trial++)
        {
            int side = 16 << trial % 5;
            RollCheck.Run([Part(random.Next(513 - side), random.Next(513 - side), side)], Context);
        }

        Refused("WrongRoll", () => RollCheck.Run([Part(0, 0, 512, turned: true)], Context), "degrees");
        Refused("WrongRoll", () => RollCheck.Run([Part(260, 200, 64, turned: true)], Context), "degrees");
    }

    [Theory]
    [InlineData("CALVER64= 139538", 3 - 0.081894)]
    [InlineData("CALVER64= '0x0000000010042012'", 3)]
    [InlineData("CALVER64= 268574994", 3)]
    public void Early_calibrations_have_their_longitude_corrected(string card, double meridian) =>
        Assert.Equal(meridian, Track([Frame("a.fits", new(), Flat, card)], Small)[0].Longitude!.Value, 1e-9);

    /// <summary>
    /// The IAU's elements of the Sun's rotation, with ERFA's Earth and the light's delay, give 70.8546. The satellite
    /// is at most 0.016 degrees from the Earth, and the card says 70.9219.
    /// </summary>
    [SkippableFact]
    public void That_correction_brings_the_observed_frame_to_the_ephemeris() =>
        Assert.Equal(
            70.8546,
            DiscFiles.Open([SharedData.Find("sun/hmi_full_disc.fits")], Context)[0].View!.Longitude / Degree,
            0.02
        );

    [Fact]
    public void A_frame_of_another_year_is_left_out_before_it_can_leave_the_disc()
    {
        double[] times = [0, 45, 90, 380 * 86400];
        string[] paths = [.. times.Select((time, i) => Frame($"{i}.fits", new() { Time = time }, Flat))];
        Assert.Equal(3, Track(paths, Small)[0].Frames);
        Assert.Matches("1 stray.*3.fits", Assert.Single(Warnings));
    }

    private string Without(string name, params string[] keywords) =>
        Write(
            name,
            [
                .. FitsHeader(
                    -32,
                    [Height, Width],
                    [.. new PaintedSun().Cards().Where(card => !keywords.Contains(card[..8].Trim()))]
                ),
                .. Flat,
            ]
        );
}
