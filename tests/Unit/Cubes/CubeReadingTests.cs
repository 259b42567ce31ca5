using Sola.Data;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.Formats.Fits;
using Sola.Tests.Formats;

namespace Sola.Tests.Cubes;

public sealed class CubeReadingTests : Scratch
{
    private const double Gap = double.NaN;

    private static readonly string[] Pixel = ["CDELT1  = 1.5", "CDELT2  = 1.5", "CUNIT1  = 'Mm'", "CUNIT2  = 'Mm'"];

    [Theory]
    [InlineData(45, "CDELT3  = 45")]
    [InlineData(90, "CDELT3  = 1.5", "CUNIT3  = 'min'")]
    [InlineData(60, "CADENCE = 60")]
    [InlineData(60, "CADENCE = '60s'")]
    [InlineData(90, "CADENCE = '1.5 min'")]
    [InlineData(720, "TRECSTEP= 12", "TRECUNIT= 'mins'")]
    [InlineData(45, "CDELT3  = 45000000", "CUNIT3  = 'us'")]
    [InlineData(500, "CDELT3  = 0.5", "CUNIT3  = 'kiloseconds'")]
    public void The_cadence_comes_from_the_header_unless_it_is_given(double cadence, params string[] cards)
    {
        string path = Fits("cube.fits", [5, 3, 4], [.. Pixel, .. cards]);
        DopplerCube cube = SolaFile.ReadCube(path, context: Context);
        Assert.Equal((5, 3, 4, 1.5, cadence), (cube.Frames, cube.Height, cube.Width, cube.PixelSize, cube.Cadence));
        Assert.Equal((5 * cadence / 3600, null), (cube.Hours, cube.DiscAngle));
        Assert.Equal(Counting(60), cube.Values.ToArray());
        Assert.Equal(7, SolaFile.ReadCube(path, new() { Cadence = 7 }).Cadence);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("CDELT3  = 45")]
    [InlineData("CDELT3  = -45")]
    [InlineData("CDELT3  = 45", "CDELT1  = -1.5")]
    [InlineData("CDELT3  = 45", "CDELT2  = -1.5")]
    public void Rows_read_alone_are_those_of_the_oriented_frames(params string[] cards)
    {
        DopplerCube cube = SolaFile.ReadCube(Fits("cube.fits", [3, 130, 70], [.. cards, .. Pixel]));
        var rows = new float[125 * 70];
        using RowReader reader = RowReader.Of(cube.Values.Planes);
        reader.Read(2, 4, rows);
        Assert.Equal(
            cube.Values.Slice(2).ToArray().Skip(4 * 70).Take(rows.Length),
            rows.Select(value => (double)value)
        );
        Assert.Equal(cards[0].Contains('-', StringComparison.Ordinal), cube.Values[0, 0, 0] > cube.Values[1, 0, 0]);
    }

    [Fact]
    public void What_is_no_cube_or_does_not_say_enough_is_refused()
    {
        Refused("MissingCadence", () => SolaFile.ReadCube(Fits("a.fits", [5, 3, 4], Pixel)), "-Cadence");
        Refused("MissingPixelSize", () => SolaFile.ReadCube(Fits("b.fits", [5, 3, 4], "CDELT3  = 45")), "-PixelSize");
        Refused("WrongShape", () => SolaFile.ReadCube(Fits("c.fits", [2, 5, 3, 4], Pixel)));
        Refused("WrongShape", () => SolaFile.ReadCube(Write("d.txt", "1\n2\n3\n")));
        Refused(
            "NotTracked",
            () => SolaFile.ReadCube(Fits("e.fits", [3, 4], new PaintedSun().Cards())),
            "ConvertTo-SolaCube"
        );
        SolaFile.Save(PathOf("kernels.fits"), Samples.Of("kernels"));
        Refused("WrongKind", () => SolaFile.ReadCube(PathOf("kernels.fits")), "Get-SolaKernel");
    }

    [Theory]
    [InlineData("T_REC   = '2020.01.01_00:0{0}:00_TAI'", "z", "a", "m")]
    [InlineData("DATE-OBS= '2020-01-01T00:0{0}:00.0Z'", "z", "a", "m")]
    [InlineData("CADENCE = 60", "v_8", "v_9", "v_11")]
    [InlineData("CADENCE = 60", "v2_010", "v2_020", "v2_040")]
    [InlineData("BUNIT   = 'm/s'", "v.20191231_235900_TAI", "v.20200101_000000_TAI", "v.20200101_000200_TAI")]
    [InlineData("CADENCE = 60", "fd_V_01h.81041.0059", "fd_V_01h.81042.0000", "fd_V_01h.81042.0002")]
    [InlineData("CADENCE = 60", "v_005900", "v_010000", "v_010200")]
    [InlineData("CADENCE = 60", "v_09h59", "v_10h00", "v_10h02")]
    [InlineData("CADENCE = 60", "v_8_r731", "v_9_r45", "v_11_r9000")]
    public void Frames_are_placed_by_their_times_or_their_names(string card, params string[] names)
    {
        int[] slots = [0, 1, 3];
        DopplerCube cube = Join([
            .. names
                .Zip(slots, (name, slot) => Frame(name, slot, card.Replace("{0}", $"{slot}", StringComparison.Ordinal)))
                .Reverse(),
        ]);
        Assert.Equal([1, 2, Gap, 4], Enumerable.Range(0, cube.Frames).Select(t => cube.Values[t, 0, 0]));
        Assert.Equal((60, 0.75), (cube.Cadence, cube.DutyCycle));
        Assert.Contains("1 missing", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Frames_that_do_not_belong_together_are_refused()
    {
        string At(string name, string time, params string[] cards) =>
            Frame(name, 0, [$"T_REC   = '2020.01.01_00:{time}_TAI'", .. cards]);
        string[] two = [At("a", "00:00"), At("b", "00:45")];
        Refused("UnevenTimes", () => Join([.. two, At("c", "02:37")]), "no multiple");
        Refused("FilesDiffer", () => Join([.. two, At("d", "01:30", "CDELT1  = 3")]), "pixels");
        Refused("FilesDiffer", () => Join([Frame("e1", 0, "CADENCE = 1"), Fits("e2.fits", [3, 3], Pixel)]), "size");
        Refused("MissingCadence", () => Join([Frame("f1", 0), Frame("f2", 1)]));
        Refused("UnevenTimes", () => Join([Frame("g1_8", 0), Frame("g1_9", 1), Frame("g2_0", 2)]), "names");
    }

    [Fact]
    public void Cadences_that_disagree_are_pointed_out()
    {
        Assert.Equal(
            90,
            SolaFile
                .ReadCube(Fits("a.fits", [5, 3, 4], [.. Pixel, "CDELT3  = 90", "CADENCE = 45"]), null, Context)
                .Cadence
        );
        Assert.Equal(
            60,
            Join([
                .. Enumerable
                    .Range(0, 3)
                    .Select(i => Frame($"b{i}", i, $"T_REC   = '2020.01.01_00:0{i}:00_TAI'", "CADENCE = 45")),
            ]).Cadence
        );
        Assert.Matches("90 s apart.*45 s.*60 s apart.*45 s", string.Concat(Warnings));
    }

    [Theory]
    [InlineData(1000, 365 * 86400.0, 1000)]
    [InlineData(1000, -365 * 86400.0 + 7, 1000)]
    [InlineData(1000, 1100 * 45.0, 1101)]
    [InlineData(2, 365 * 86400.0, 2)]
    public void Only_a_frame_far_from_the_rest_is_left_out(int count, double other, int slots)
    {
        FrameEntry[] entries =
        [
            new("other", other),
            .. Enumerable.Range(0, count).Select(i => new FrameEntry($"f{i}", 45.0 * i)),
        ];
        FrameTimeline timeline = new(entries, 45, mayThin: true);
        timeline.Report(timeline.Entries, Context);
        Assert.Equal((slots, 0, 45), (timeline.Count, timeline.Start, timeline.Cadence));
        Assert.Contains(
            slots == count ? "'other' is dated far" : "100 missing",
            Assert.Single(Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Two_series_are_refused_at_once()
    {
        FrameEntry[] entries =
        [
            .. Enumerable.Range(0, 600).Select(i => new FrameEntry($"f{i}", 45.0 * i + i / 300 * 86400 * 30)),
        ];
        Refused("UnevenTimes", () => _ = new FrameTimeline(entries, 45, mayThin: true), "'f300'", "720 hours");
    }

    /// <summary>The Sun turns 13.199 degrees a day as the Earth sees it, at Carrington's 456.03 nHz.</summary>
    [Theory]
    [InlineData("CRLN", 0, 456.03)]
    [InlineData("CRLN", -0.311, 446.03)]
    [InlineData("HGLN", 13.199, 456.03)]
    [InlineData("HGLN", 0, null)]
    [InlineData("CRLN", -13.199, null)]
    public void Mapped_frames_show_their_tracking(string type, double degreesADay, double? rate)
    {
        string[] paths =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(hour =>
                    Fits(
                        $"{hour}.fits",
                        [3, 4],
                        $"DATE-OBS= '2020-01-01T0{hour}:00:00'",
                        $"CTYPE1  = '{type}-ARC'",
                        $"CTYPE2  = '{type[..2]}LT-ARC'",
                        "CDELT1  = 0.12",
                        "CDELT2  = 0.12",
                        "CRPIX1  = 2.5",
                        "CRPIX2  = 2",
                        "CRVAL2  = 20",
                        InvariantText.Of($"CRVAL1  = {10 + degreesADay * hour / 24}")
                    )
                ),
        ];
        if (rate is null)
        {
            Refused("NotTracked", () => Join(paths), "0.fits", "Carrington");
            return;
        }

        Observation seen = Join(paths).Observation;
        Assert.Equal(rate.Value, seen.RotationRate!.Value, 0.02);
        Assert.Equal((new DateTime(2020, 1, 1, 0, 0, 37), new DateTime(2020, 1, 1, 2, 0, 37)), (seen.Start, seen.End));
    }

    [Fact]
    public void An_export_that_JSOC_mapped_is_known_by_its_history()
    {
        string[] cards = new PaintedSun { Roll = 0, Scale = 0.12 }.Cards(
            "CRPIX1  = 2.5",
            "CRPIX2  = 2",
            "HISTORY MapProj=Postel LonHG=70.0, LatHG=-12.5"
        );
        string path = Fits("a.fits", [3, 4], cards);
        DopplerCube cube = Join([path]);
        Assert.Equal((1.4577, 70, -12.5), (Math.Round(cube.PixelSize, 4), cube.Longitude, cube.Latitude));
        Refused("NotOnTheSky", () => DiscFiles.Open([path], Context), "Get-SolaCube");
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_given_line_of_sight_overrides_the_cards_and_is_saved()
    {
        string path = Fits("a.fits", [5, 3, 4], [.. Pixel, "CADENCE = 45", "LONCM   = 30", "LATHG   = 0"]);
        (double?, double?) Sight(ReadOptions options)
        {
            SolaFile.Save(PathOf("b.fits"), [SolaFile.ReadCube(path, options)], overwrite: true);
            Observation seen = SolaFile.ReadCube(PathOf("b.fits")).Observation;
            return (Math.Round(seen.Inclination!.Value, 6), Math.Round(seen.Azimuth!.Value, 6));
        }

        Assert.Equal((30, 180), Sight(new()));
        Assert.Equal((55, 320), Sight(new() { Inclination = 55, Azimuth = -40 }));
        Assert.Equal((55, 180), Sight(new() { Inclination = 55 }));
        Refused("OutOfRange", () => Sight(new() { Inclination = 90 }), "-Inclination");
    }

    [Fact]
    public void Frames_that_JSOC_made_up_count_as_missing()
    {
        Random random = new(8);
        float[][] frames =
        [
            .. Enumerable.Range(0, 50).Select(_ => Enumerable.Range(0, 40).Select(_ => random.NextSingle()).ToArray()),
        ];
        for (int t = 11; t < 21; t++)
        {
            frames[t] = [.. frames[10].Zip(frames[21], (before, after) => float.Lerp(before, after, (t - 10) / 11f))];
        }

        double DutyCycle(double? stated) =>
            new DopplerCube(new SinglePlanes(frames, 4, 10), MapCoordinates.Centred(1, 10, 4), 45)
            {
                StatedCoverage = stated,
            }.DutyCycle;
        Assert.Equal([1, 0.8, 0.7], [DutyCycle(null), DutyCycle(0.99), DutyCycle(0.7)]);
    }

    /// <summary>Blocks take any number of plain bits, so that runs of zeros longer than a word occur.</summary>
    [Theory]
    [InlineData(1, 3, 6)]
    [InlineData(2, 4, 14)]
    [InlineData(4, 5, 25)]
    public void Rice_decodes_what_its_definition_encodes(int size, int codeBits, int verbatim)
    {
        Random random = new(size);
        List<bool> bits = [];
        void Put(long value, int count) =>
            bits.AddRange(Enumerable.Range(1, count).Select(i => (value >> (count - i) & 1) == 1));
        long last = 77;
        Put(last, 8 * size);
        var expected = new double[1003];
        for (int i = 0, plain = 0; i < expected.Length; i++)
        {
            if (i % 8 == 0)
            {
                plain = random.Next(-1, verbatim + 1);
                Put(plain + 1, codeBits);
            }

            long folded =
                plain < 0 ? 0 : random.NextInt64(Math.Min(1L << 8 * size, (random.Next(9) == 0 ? 150L : 3) << plain));
            bits.AddRange(plain < 0 || plain == verbatim ? [] : [.. new bool[folded >> plain], true]);
            Put(folded, plain == verbatim ? 8 * size : Math.Max(plain, 0));
            last += folded % 2 == 0 ? folded / 2 : -(folded + 1) / 2;
            expected[i] =
                size == 1 ? (byte)last
                : size == 2 ? (short)last
                : (int)last;
        }

        byte[] bytes = [.. bits.Chunk(8).Select(chunk => (byte)chunk.Select((bit, i) => bit ? 128 >> i : 0).Sum())];
        var found = new double[expected.Length];
        Assert.True(Rice.TryDecode(bytes, size, 8, found));
        Assert.Equal(expected, found);
        Assert.False(Rice.TryDecode(bytes.AsSpan(..^1), size, 8, found));
    }

    /// <summary>Its first pixel is 1 more than its slot.</summary>
    private string Frame(string name, int slot, params string[] cards) =>
        Fits($"{name}.fits", [3, 4], [.. cards, .. Pixel, $"BZERO   = {slot}"]);

    private DopplerCube Join(string[] paths)
    {
        FrameSeries series = new(ReadOptions.None);
        foreach (string path in paths)
        {
            series.Add(
                path,
                new CubeFile(CubeFile.ArrayIn(path, ReadOptions.None, Context), ReadOptions.None, Context)
            );
        }

        return series.ToCube(Context);
    }
}
