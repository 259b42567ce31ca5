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
            SolarMap map = Assert.Single(TileMaps.Join(order, Context));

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
        SolarMap map = TileMaps.Join(
            [Tile(100, 60, 1), Tile(107.5, 60, 2), Tile(122.5, 60, 3), Tile(100, 67.5, 4), Tile(120, 67.5, 5)],
            Context
        )[0];

        Assert.Equal([1, 2, 2, 3, 4, 4, 5, 5], Rounded(map.Values));
    }

    [Theory]
    [InlineData("maps.fits")]
    [InlineData("maps.h5")]
    public void Tiles_and_their_map_keep_their_places_and_errors_in_a_file(string name)
    {
        SolaFile.Save(PathOf(name), [Tile(165, -15, 10, 1), Tile(172.5, -7.5, 20, 2)]);
        SolarMap joined = TileMaps.Join([.. SolaFile.Load(PathOf(name)).Cast<SolarMap>()], Context)[0];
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

        Refused("TooFewTiles", () => TileMaps.Join([tile], Context));
        Refused("RepeatedTile", () => TileMaps.Join([tile, Tile(360, 0, 2)], Context), "longitude 0, latitude 0");
        Refused("NoTilePlace", () => TileMaps.Join([tile, unplaced], Context), "fit.out");
        Refused("NotATile", () => TileMaps.PlaceOf(TileMaps.Join([tile, Tile(5, 0, 2)], Context)[0]));
        Refused("TilesOffGrid", () => TileMaps.Join([tile, Tile(0.1, 0, 1), Tile(170, 80, 1)], Context));
    }

    [Fact]
    public void A_tile_that_senses_another_depth_gets_a_warning()
    {
        TileMaps.Join([Tile(0, 0, 1), Tile(5, 0, 1), Tile(10, 0, 1, order: 5, degree: 200)], Context);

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

    private static double[] Rounded(NumericArray values) => [.. values.ToArray().Select(value => Math.Round(value, 6))];

    /// <summary>With a single mode, the estimate and its noise are that mode's ux and its error.</summary>
    private SolarMap Tile(
        double longitude,
        double latitude,
        double ux,
        double error = 1,
        int order = 0,
        int degree = 700
    ) =>
        Profile(
            Read(
                RecordLine(longitude, latitude),
                "n l ux d_ux uy d_uy",
                InvariantText.Of($"{order} {degree} {ux} {error} -99 7")
            ),
            1,
            Target.Gaussian("vx", 2, null, 2)
        )[0];
}
