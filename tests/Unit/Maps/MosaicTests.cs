using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Formats;
using Sola.Tests.Formats;

namespace Sola.Tests.Maps;

public sealed class MosaicTests : Scratch
{
    [Fact]
    public void Patches_across_the_zero_of_longitude_join_in_one_frame_along_the_local_axes()
    {
        static (double West, double North) Flow(double longitude, double latitude) =>
            (200 * double.CosPi(latitude / 180), 80 * double.SinPi(longitude / 60));
        PaintedPatch[] patches = [new(350, 55) { Rate = 400 }, new(15, 50) { Rate = 410 }, new(5, 35) { Rate = 440 }];

        SolarMap[] joined = Join([.. patches.SelectMany(patch => (patch with { Border = 3 }).Flow(Flow))]);

        Assert.Equal(["vx", "vy"], joined.Select(map => map.Quantity));
        MapCoordinates where = CarringtonGrid.InDegrees(joined[0].Coordinates);
        (double[] longitudes, double[] latitudes) = (where.X(joined[0].Width), where.Y(joined[0].Height));
        (int X, int Y)[] whole =
        [
            .. from y in Enumerable.Range(0, latitudes.Length)
            from x in Enumerable.Range(0, longitudes.Length)
            where joined[0].Coverage[y, x] == 1
            select (x, y),
        ];
        Assert.InRange(longitudes[^1] - longitudes[0], 60, 85);
        Assert.InRange(whole.Length, 1200, 2200);
        Assert.All(whole, at =>
            Assert.Equal(Flow(longitudes[at.X], latitudes[at.Y]).West, joined[0].Values[at.Y, at.X], 1.5)
        );
        Assert.All(whole, at =>
            Assert.Equal(Flow(longitudes[at.X], latitudes[at.Y]).North, joined[1].Values[at.Y, at.X], 1.5)
        );
        Assert.Equal(456.03, joined[0].RotationRate!.Value, 0.005);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_trusted_pixel_outweighs_the_border_of_a_neighbour()
    {
        PaintedPatch patch = new(100, 0) { Border = 5 };

        SolarMap joined = Join([
            patch.Map("vz", (_, _) => 10),
            (patch with { Longitude = 112 }).Map("vz", (_, _) => 20),
        ])[0];

        int[] row = [.. Enumerable.Range(6, joined.Width - 12)];
        Assert.All(row, x => Assert.InRange(joined.Values[joined.Height / 2, x], 10, 23));
        Assert.Contains(row, x => Math.Abs(joined.Values[joined.Height / 2, x] - 15) < 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(48)]
    public void Each_pixel_of_joined_noise_scatters_by_its_own_error_bar(double hour)
    {
        Random random = new(3);
        PaintedPatch first =
                new(100.13, 0.1)
                {
                    Width = 20,
                    Height = 10,
                    Pixel = 0.3,
                },
            second = first with { Longitude = first.Longitude + 0.3 * 4, Hour = hour };
        List<double> pixels = [],
            means = [];
        for (int draw = 0; draw < 400; draw++)
        {
            double[] strip = PaintedPatch.Draw(random, 30, 10),
                later = hour == 0 ? strip : PaintedPatch.Draw(random, 30, 10);
            SolarMap joined = Join([
                first.Map("vz", (x, y) => PaintedPatch.Noise * strip[30 * y + x]),
                second.Map("vz", (x, y) => PaintedPatch.Noise * later[30 * y + x + 4]),
            ])[0];
            pixels.AddRange(
                joined.Values.ToArray().Zip(joined.Deviations(), (value, noise) => value / noise).Where(double.IsFinite)
            );
            means.AddRange(MapMeans.Of([joined], null, true, Context).Select(mean => mean.Mean / mean.Noise));
        }

        Assert.InRange(pixels.RootMeanSquare(), 0.97, 1.03);
        Assert.InRange(means.RootMeanSquare(), 0.9, 1.1);
    }

    [Fact]
    public void Patches_all_round_the_Sun_fill_360_degrees()
    {
        SolarMap joined = Join([
            .. Enumerable
                .Range(0, 12)
                .Select(i => new PaintedPatch(30 * i, 10) { Pixel = 1.2, Hour = -50 * i }.Map("vz", (_, _) => 1)),
        ])[0];

        Assert.Equal((300, 300), (joined.Width, joined.Trusted.Width));
    }

    [Fact]
    public void Different_rotations_are_refused_and_a_lone_component_gets_a_warning()
    {
        SolarMap[] maps =
        [
            new PaintedPatch(9, 50).Map("vy", (_, _) => 1),
            new PaintedPatch(9, 50) { Hour = 655 }.Map("vy", (_, _) => 5),
        ];

        Refused("DifferentRotations", () => Join(maps), "2146 and 2147");
        Assert.Equal(3, JoinedMaps.Join(maps, average: true, Context)[0].Mean, 1e-9);
        Assert.Contains("Join vx and vy together", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("maps.fits")]
    [InlineData("maps.h5")]
    public void Each_patch_of_a_file_has_its_own_coordinates_with_or_without_pixel_noise(string name)
    {
        SolarMap[] maps = Kept();

        SolaFile.Save(PathOf(name), maps);

        Assert.Equal(
            [("CRLN-ARC", 350, 2), ("CRLN-ARC", 15, 1), ("CRLN-ARC", 350, 1)],
            ArrayFile
                .Open(PathOf(name), Context)
                .AllSets()
                .Select(set => (set.Header.Text("CTYPE1"), set.Header.Number("CRVAL1"), set.Shape[0]))
        );
        Assert.Equal(Samples.Describe(maps), Samples.Describe(SolaFile.Load(PathOf(name))));
    }

    private static SolarMap[] Kept()
    {
        PaintedPatch first = new(350, 55)
        {
            Rate = 400,
            Width = 4,
            Height = 3,
        };
        SolarMap plain = first.Map("vy", (x, y) => x - y);
        return
        [
            first.Map("vx", (x, y) => x + 10 * y),
            (first with { Longitude = 15 }).Map("vx", (x, _) => x),
            new(plain.Estimate, plain.Values.Planes, plain.Coverage.Planes, plain.Coordinates, false, null)
            {
                PixelNoise = new(Samples.Planes(1, 3, 4, 1)),
                Fingerprints = [1.5, -2],
            },
            plain - (first with { Hour = 24 }).Map("vy", (x, _) => x),
        ];
    }

    private SolarMap[] Join(SolarMap[] maps) => JoinedMaps.Join(maps, average: false, Context);
}
