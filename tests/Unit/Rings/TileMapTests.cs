using Sola.Data;
using Sola.Formats;
using Sola.Plots.Figures;
using Sola.Tests.Plots;

namespace Sola.Tests.Rings;

public sealed class TileMapTests : RingScratch
{
    private const double None = double.NaN;

    [Fact]
    public void Tiles_find_their_pixels_across_the_zero_of_longitude_in_any_order()
    {
        SolarMap[] tiles =
        [
            Tile(7.5, -15, 30, 3),
            Tile(352.5, -7.5, 40, 4),
            Tile(0, -15, 20, 2),
            Tile(352.5, -15, 10, 1),
        ];
        foreach (SolarMap[] order in new[] { tiles, [.. tiles.Reverse()] })
        {
            SolarMap map = Assert.Single(Join(order));

            Assert.Equal((3, 2), (map.Width, map.Height));
            Assert.Equal([10, 20, 30, 40, None, None], Rounded(map.Values));
            Assert.Equal([1, 2, 3, 4, None, None], Rounded(map.PixelNoise!));
            Assert.Equal([1, 1, 1, 1, 0, 0], map.Coverage.ToArray());
            Assert.Equal(25, map.Mean, 1e-9);
            Assert.Equal(Math.Sqrt(7.5), map.Noise, 1e-9);
        }
    }

    [Fact]
    public void Tiles_that_thin_out_toward_the_pole_leave_no_gaps()
    {
        SolarMap map = Join([
            Tile(100, 60, 1),
            Tile(107.5, 60, 2),
            Tile(122.5, 60, 3),
            Tile(100, 67.5, 4),
            Tile(120, 67.5, 5),
        ])[0];

        Assert.Equal([1, 2, 2, 3, 4, 4, 5, 5], Rounded(map.Values));
    }

    [Theory]
    [InlineData("maps.fits")]
    [InlineData("maps.h5")]
    public void Tiles_and_their_map_keep_their_places_and_errors_in_a_file(string name)
    {
        SolaFile.Save(PathOf(name), [Tile(165, -15, 10, 1), Tile(172.5, -7.5, 20, 2)]);
        SolarMap joined = Join([.. SolaFile.Load(PathOf(name)).Cast<SolarMap>()])[0];
        SolaFile.Save(PathOf($"joined-{name}"), [joined]);
        var back = (SolarMap)SolaFile.Load(PathOf($"joined-{name}"))[0];

        Assert.Equal([10, None, None, 20], Rounded(back.Values));
        Assert.Equal([1, None, None, 2], Rounded(back.PixelNoise!));
        Panel panel = new Rendered(back).Panels[0].Panel;
        Assert.Equal("longitude (°)", panel.X.Label);
        Assert.Equal(
            [161.25, 176.25, -18.75, -3.75],
            new[] { panel.X.Start, panel.X.End, panel.Y.Start, panel.Y.End }.Select(edge => Math.Round(edge, 6))
        );
    }

    [Fact]
    public void Tiles_that_make_no_map_are_refused()
    {
        SolarMap tile = Tile(0, 0, 1);
        SolarMap unplaced = Profile(Read("n l ux d_ux uy d_uy", "0 700 1 1 1 1"), 1, tile.Target)[0];

        Refused("TooFewTiles", () => Join([tile]));
        Refused("RepeatedTile", () => Join([tile, Tile(360, 0, 2)]), "longitude 0, latitude 0");
        Refused("NoTilePlace", () => Join([tile, unplaced]), "fit.out");
        Refused("NotATile", () => TileMaps.PlaceOf(Join([tile, Tile(5, 0, 2)])[0]));
        Refused("TilesOffGrid", () => Join([tile, Tile(0.1, 0, 1), Tile(170, 80, 1)]));
    }

    [Fact]
    public void A_tile_that_senses_another_depth_gets_a_warning()
    {
        Join([Tile(0, 0, 1), Tile(5, 0, 1), Tile(10, 0, 1, order: 5, degree: 200)]);

        Assert.Contains("the tile at longitude 10, latitude 0", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_profile_shows_each_tile_apart_at_the_depth_that_it_reached()
    {
        SolarMap[] tiles = [Tile(0, 0, 10), Tile(5, -20, 30, order: 5, degree: 200)];
        IReadOnlyList<Curve> curves = Assert.Single(new Rendered(tiles).Panels).Panel.Curves;

        Assert.Equal(["lon 0°, lat 0°", "lon 5°, lat −20°"], curves.Select(curve => curve.Label));
        Assert.Equal(tiles.Select(tile => tile.ReachedDepth), curves.Select(curve => curve.X.Single()));
    }

    [Fact]
    public void Tiles_of_different_rotations_are_refused_or_averaged_on_request()
    {
        SolarMap[] tiles = [Tile(0, 0, 10, 1), Tile(5, 0, 7), Tile(0, 0, 40, 2, rotation: 2200)];

        Refused("DifferentRotations", () => Join([tiles[1], tiles[2]]), "2096 and 2200");
        SolarMap mean = JoinedMaps.Join(tiles, average: true, Context)[0];

        Assert.Equal([16, 7], Rounded(mean.Values));
        Assert.Equal([Math.Round(Math.Sqrt(0.8), 6), 1], Rounded(mean.PixelNoise!));
    }

    private SolarMap[] Join(SolarMap[] tiles) => JoinedMaps.Join(tiles, average: false, Context);

    private static double[] Rounded(NumericArray values) => [.. values.ToArray().Select(value => Math.Round(value, 6))];

    /// <summary>With a single mode, the estimate and its noise are that mode's ux and its error.</summary>
    private SolarMap Tile(
        double longitude,
        double latitude,
        double ux,
        double error = 1,
        int order = 0,
        int degree = 700,
        int rotation = 2096
    ) =>
        Profile(
            Read(
                RecordLine(longitude, latitude)
                    .Replace("2096", InvariantText.Of($"{rotation}"), StringComparison.Ordinal),
                "n l ux d_ux uy d_uy",
                InvariantText.Of($"{order} {degree} {ux} {error} -99 7")
            ),
            1,
            Target.Gaussian("vx", 2, null, 2)
        )[0];
}
