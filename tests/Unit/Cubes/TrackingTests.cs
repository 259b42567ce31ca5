using Sola.Data;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;
using Sola.Observed.Tracking;
using Sola.Tests.Formats;
using Sola.Tests.Support;
using static Sola.Tests.Cubes.PaintedSun;

namespace Sola.Tests.Cubes;

public sealed partial class TrackingTests : Scratch
{
    private static readonly TrackingRequest Small = new()
    {
        Size = 12,
        PixelSize = 9,
        KeepRotation = true,
    };

    /// <summary>The pattern changes by up to 27 m/s from one of a frame's pixels to the next.</summary>
    [Theory]
    [InlineData(null, 9, false, 0)]
    [InlineData(380.0, 9, false, 0)]
    [InlineData(null, 14, false, 0)]
    [InlineData(null, 9, true, 0)]
    [InlineData(null, 9, false, 150)]
    public void A_pattern_on_the_rotating_Sun_stands_still(double? rate, double pixel, bool mdi, double pointing)
    {
        double Spin(double latitude) =>
            rate * Math.Tau * 1e-9
            ?? 1e-6
                * (
                    2.86532908
                    - 0.02893
                    - 0.3441 * Math.Pow(Math.Sin(latitude * Degree), 2)
                    - 0.5037 * Math.Pow(Math.Sin(latitude * Degree), 4)
                );
        static double Pattern(double longitude, double latitude) =>
            100 * Math.Sin(9 * longitude * Degree + 1) + 70 * Math.Cos((11 * latitude + 5 * longitude) * Degree);
        string[] paths =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(i =>
                {
                    PaintedSun sun = new()
                    {
                        Time = i * 43200,
                        Roll = 157 + 9 * i,
                        Velocity = (29500, -5400 + 900 * i, 2300 - 1500 * i),
                        HasOlderCards = mdi,
                        Pointing = (pointing, pointing / 2),
                    };
                    double drift = (Spin(27) - 2.86532908e-6) * (sun.Time - 64800) / Degree;
                    return Frame($"{i}.fits", sun, sun.Pixels((l, b) => Pattern(l - drift, b), Spin));
                }),
        ];
        DopplerCube cube = Track(
            paths,
            new()
            {
                Longitudes = [2],
                Latitudes = [27],
                Size = 21,
                PixelSize = pixel,
                RotationRate = rate,
            }
        )[0];

        Assert.Equal((4, 43200, 2, 27), (cube.Frames, cube.Cadence, cube.Longitude, cube.Latitude));
        Assert.Equal(Spin(27) / Math.Tau * 1e9, cube.RotationRate!.Value, 1e-6);
        Assert.Equal(
            Math.Acos(
                Math.Sin(27 * Degree) * Math.Sin(6.5 * Degree)
                    + Math.Cos(27 * Degree) * Math.Cos(6.5 * Degree) * Math.Cos(8.9 * Degree)
            ) / Degree,
            cube.DiscAngle!.Value,
            0.01
        );
        foreach ((int i, double value) in cube.Values.ToArray().Index())
        {
            (double longitude, double latitude) = Postel(2, 27, (i % 21 - 10) * pixel, (i / 21 % 21 - 10) * pixel);
            Assert.Equal(Pattern(longitude, latitude), value, 0.3);
        }

        Assert.Empty(Warnings);
    }

    /// <summary>Frequencies are in cycles a new pixel, which is 3.3 of the old.</summary>
    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.28, 1)]
    [InlineData(0.75, 0)]
    [InlineData(1, 0)]
    public void Coarser_pixels_keep_what_they_resolve_and_drop_the_rest(double frequency, double kept)
    {
        PaintedSun sun = new() { Scale = 2, Tilt = 0 };
        double Stripes(double megametres) => 100 * Math.Cos(Math.Tau * frequency * megametres / 4.7 + 0.4);
        string path = Frame("stripes.fits", sun, sun.Pixels((_, latitude) => Stripes(latitude * Degree * 696)));
        NumericArray values = Track([path], Small with { PixelSize = 4.7 })[0].Values;
        Assert.All(Enumerable.Range(0, 12), y => Assert.Equal(kept * Stripes((y - 6) * 4.7), values[0, y, 6], 1.0));
    }

    [Fact]
    public void Faulty_frames_are_counted_once_and_shift_nothing()
    {
        string Slot(string name, int slot, params string[] cards)
        {
            PaintedSun sun = new() { Time = 45 * slot };
            return Frame(name, sun, sun.Pixels((_, _) => 10 * slot + 10), cards);
        }

        string[] paths =
        [
            Slot("a.fits", 7),
            Slot("b.fits", 1),
            Slot("c.fits", 0, "QUALITY = -2147483648"),
            Slot("d.fits", 2, "QUALITY = '00004000'"),
            Slot("e.fits", 2, "QUALITY = 1024"),
            Slot("f.fits", 4),
            Slot("g.fits", 4),
            Slot("h.fits", 6, "CRLN_OBS= 'nan'"),
            Write("i.fits", File.ReadAllBytes(Slot("i.fits", 8))[..9000]),
        ];
        DopplerCube cube = Track(paths, Small)[0];

        const double Gap = double.NaN;
        Assert.Equal(
            [Gap, 20, 30, Gap, 50, Gap, Gap, 80, Gap],
            Enumerable.Range(0, cube.Frames).Select(t => Math.Round(cube.Values[t, 3, 4], 2))
        );
        Assert.Equal((45, 4 / 9.0), (cube.Cadence, cube.DutyCycle));
        Assert.Contains(
            "2 missing, 3 bad, 1 repeated, 1 unreadable",
            Assert.Single(Warnings),
            StringComparison.Ordinal
        );
        Assert.Equal(cube.Values.ToArray(), Track([.. paths.Reverse()], Small)[0].Values.ToArray());
    }

    [Fact]
    public void Patches_tracked_together_equal_those_tracked_alone_and_are_saved_whole()
    {
        PaintedSun sun = new();
        string[] paths = [Frame("one.fits", sun, sun.Pixels((l, b) => l * l + 7 * b))];
        DopplerCube[] both = Track(
            paths,
            Small with
            {
                Longitudes = [-20, 1e-7],
                Latitudes = [-15, 30],
                PixelSize = 13,
            }
        );
        DopplerCube alone = Track(paths, Small with { Longitudes = [1e-7], Latitudes = [30], PixelSize = 13 })[0];
        Assert.Equal((340, 1), (both[0].Longitude, both[0].Frames));
        Assert.Equal(alone.Values.ToArray(), both[1].Values.ToArray());

        // Maps keep a cube's cards only if these are in the form that a header has.
        Assert.All(alone.Coordinates.Cards, card =>
            Assert.True(CoordinateCards.IsKept(HeaderParser.FromWritten(card.Key, card.Value)), card.Key)
        );
        foreach (string name in new[] { "cube.fits", "cube.h5" })
        {
            SolaFile.Save(PathOf(name), [alone]);
            var back = (DopplerCube)SolaFile.Load(PathOf(name), Context)[0];
            Assert.Equal(alone.Values.ToArray(), back.Values.ToArray());
            Assert.Equal(alone.Coordinates.X(12), back.Coordinates.X(12));
            Assert.Equal(
                alone.Coordinates.Cards.OrderBy(card => card.Key),
                back.Coordinates.Cards.OrderBy(card => card.Key)
            );
            Assert.Equal((45, alone.RotationRate, alone.DiscAngle), (back.Cadence, back.RotationRate, back.DiscAngle));
        }

        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_missing_pixel_spoils_only_its_neighbours()
    {
        PaintedSun sun = new() { Scale = 2 };
        byte[] pixels = sun.Pixels((_, _) => 500);
        pixels.AsSpan(4 * (72 * Width + 75), 4).Fill(0xFF);
        double[] values = Track([Frame("hole.fits", sun, pixels)], Small with { PixelSize = 5.6, Latitudes = [6.5] })[0]
            .Values.ToArray();
        Assert.InRange(values.Count(double.IsNaN), 1, 9);
        Assert.All(values.Where(double.IsFinite), value => Assert.Equal(500, value, 0.01));
    }

    [Fact]
    public void What_cannot_be_tracked_is_refused_with_its_cause()
    {
        PaintedSun sun = new(),
            later = new() { Time = 45 };
        byte[] pixels = sun.Pixels((_, _) => 0);
        string good = Frame("good.fits", sun, pixels);
        void With(string id, string other, params string[] words) =>
            Refused(id, () => Track([good, other], Small), words);

        With("MissingCards", Fits("bare.fits", [8, 8]), "bare.fits", "CRLN_OBS", "as-is");
        With("MixedInstruments", Frame("mdi.fits", later with { HasOlderCards = true }, pixels), "HMI", "MDI");
        With("NotADopplergram", Frame("field.fits", later, pixels, "BUNIT   = 'Gauss'"), "Gauss");
        With("NotOnTheSky", Frame("mapped.fits", later, pixels, "CTYPE1  = 'CRLN-CEA'"), "Get-SolaCube");
        With("WrongShape", Fits("cube.fits", [2, 8, 8]), "Get-SolaCube");
        With("PatchOffDisc", Frame("late.fits", sun with { Time = 14 * 86400 }, pixels), "leaves the disc");
        With("PatchOffDisc", Frame("cut.fits", later with { Scale = 0.5 }, pixels), "leaves the image", "cut.fits");
        Refused("PatchOffDisc", () => Track([good], Small with { Longitudes = [183] }), "180.0 degrees");
        Refused("PatchOffDisc", () => Track([good], Small with { PixelSize = 4373 }));
        Refused("NoUsableFrame", () => Track([Frame("dark.fits", sun, pixels, "QUALITY = 16384")], Small), "1 bad");
        Refused("CountMismatch", () => Track([good], Small with { Longitudes = [1, 2], Latitudes = [1, 2, 3] }));
    }

    /// <summary>East and west share the blueshift of convection, so only the odd part is fitted.</summary>
    [SkippableFact]
    public void The_observed_equator_turns_at_its_known_speed()
    {
        string[] paths = [SharedData.Find("sun/hmi_full_disc.fits")];
        double Speed(bool keep)
        {
            NumericArray values = Track(
                paths,
                new()
                {
                    Size = 201,
                    PixelSize = 5,
                    KeepRotation = keep,
                }
            )[0].Values;
            (double Sine, double Value)[] strip =
            [
                .. from y in Enumerable.Range(88, 25)
                from x in Enumerable.Range(0, 201)
                select (Math.Sin((x - 100) * 5 / 696.0), values[0, y, x]),
            ];
            return strip.Sum(point => point.Sine * point.Value) / strip.Sum(point => point.Sine * point.Sine);
        }

        Assert.Equal(1990, Speed(keep: true), 60.0);
        Assert.Equal(0, Speed(keep: false), 60.0);
    }

    private string Frame(string name, PaintedSun sun, byte[] pixels, params string[] cards) =>
        Write(name, [.. FitsHeader(-32, [Height, Width], sun.Cards(cards)), .. pixels]);

    private DopplerCube[] Track(string[] paths, TrackingRequest request) =>
        Tracker.Track(DiscFiles.Open(paths, Context), request, Context);
}
