using MathNet.Numerics.Statistics;

namespace Sola.Data;

/// <summary>Joins the one-pixel maps of many tiles into a map for each target.</summary>
internal static class TileMaps
{
    /// <summary>Refuses a map that is not of one tile whose place is known.</summary>
    public static TilePlace PlaceOf(SolarMap map) =>
        map.Values.Length > 1
            ? throw SolaException.Argument(
                "NotATile",
                $"The map of {map.Target} has {map.Width} x {map.Height} pixels. "
                    + $"Give maps of one pixel, such as those of ring-diagram tiles."
            )
            : TileGrid.Rounded(
                TilePlace.Of(map.Coordinates)
                    ?? throw SolaException.BadData(
                        "NoTilePlace",
                        $"The map of {map.Target} from {Origin(map)} does not say where its tile is. Start the table "
                            + $"with JSOC's line '# output record = series[CarrRot][CMLon][LonHG][LatHG][LonCM]', or "
                            + $"give the travel times the cards LONHG and LATHG."
                    )
            );

    /// <summary>In the order in which the targets first come, and all on one grid.</summary>
    public static SolarMap[] Join(IReadOnlyList<SolarMap> tiles, RunContext context)
    {
        SolarMap[][] targets = [.. tiles.GroupBy(Aim, (_, alike) => alike.ToArray())];
        Array.ForEach(targets, CheckOneToAPlace);
        TilePlace[] places = [.. tiles.Select(PlaceOf).Distinct()];
        if (places.Length < 2)
        {
            throw SolaException.Argument(
                "TooFewTiles",
                $"All the maps are of one tile, at {places[0]}. Give the maps of two tiles or more."
            );
        }

        TileGrid grid = new(places);
        SolarMap[] joined = Array.ConvertAll(targets, alike => Join(alike, grid));
        WarnOfOtherDepths(targets, context);
        return joined;
    }

    private static string Origin(SolarMap map) => Checks.Label("the travel times", map.TravelTimeSource);

    /// <summary>A target that matches the kernels has another depth in every tile.</summary>
    private static object Aim(SolarMap map) =>
        (
            map.Quantity,
            map.Unit,
            map.Settings.Method,
            map.Target.Shape,
            map.Target.Shape == TargetShape.MatchKernel ? 0 : map.Depth,
            map.Target.DepthFwhm
        );

    private static void CheckOneToAPlace(SolarMap[] alike)
    {
        if (alike.GroupBy(PlaceOf).FirstOrDefault(together => together.Count() > 1) is { } shared)
        {
            throw SolaException.Argument(
                "RepeatedTile",
                $"Two maps of {alike[0].Target} lie at {shared.Key}: from {Origin(shared.First())} and from "
                    + $"{Origin(shared.Last())}. Join the tiles of one time, with one trade-off."
            );
        }
    }

    private static SolarMap Join(SolarMap[] tiles, TileGrid grid)
    {
        // Sorted, so that a pixel half way between two tiles does not depend on the order in which they came.
        tiles = [.. tiles.OrderBy(tile => PlaceOf(tile).Latitude).ThenBy(tile => PlaceOf(tile).Longitude)];
        int[] shown = grid.Cover([.. tiles.Select(PlaceOf)]);
        MemoryPlanes Plane(Func<SolarMap, double> value, double missing) =>
            new(Array.ConvertAll(shown, tile => tile < 0 ? missing : value(tiles[tile])), grid.Height, grid.Width);
        double Median(Func<SolarMap, double> figure) => tiles.Select(figure).Median();

        Estimate typical = tiles[0].Estimate with
        {
            Mu = Median(tile => tile.Mu),
            Misfit = Median(tile => tile.Misfit),
            RelativeMisfit = Median(tile => tile.RelativeMisfit),
            CrossTalk = Median(tile => tile.CrossTalk),
            Noise = tiles.Select(tile => tile.Noise).RootMeanSquare(),
            Reached = new(Median(tile => tile.ReachedDepth), double.NaN, Median(tile => tile.ReachedDepthFwhm)),
            KernelSource = null,
            NoiseSource = null,
        };
        return new(typical, Plane(tile => tile.Mean, double.NaN), Plane(_ => 1, 0), grid.Coordinates, false, null)
        {
            PixelNoise = new(Plane(tile => tile.Noise, double.NaN)),
        };
    }

    /// <summary>A tile with few modes can miss the depth that the others reach, and would pass for a flow.</summary>
    private static void WarnOfOtherDepths(SolarMap[][] targets, RunContext context)
    {
        (SolarMap Tile, double Depth)[] astray =
        [
            .. from alike in targets
            let depth = alike.Select(tile => tile.ReachedDepth).Median()
            let width = alike.Select(tile => tile.ReachedDepthFwhm).Median()
            from tile in alike
            where Math.Abs(tile.ReachedDepth - depth) > width
            select (tile, depth),
        ];
        if (astray is [var (first, usual), ..])
        {
            context.Warn(
                $"{astray.Length} of the tiles' estimates come from other depths than the rest of their map. For "
                    + $"{first.Target}, the tile at {PlaceOf(first)} reaches {first.ReachedDepth:G3} Mm, and most "
                    + $"reach {usual:G3}. To leave such tiles out, filter them by ReachedDepth or RelativeMisfit."
            );
        }
    }
}
