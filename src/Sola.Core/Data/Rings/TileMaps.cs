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
                    + $"Join patches apart from ring-diagram tiles, whose maps have one pixel."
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

    /// <param name="average">Whether tiles at one place are averaged, or else refused.</param>
    public static SolarMap[] Join(Patch[][] targets, bool average, RunContext context)
    {
        SolarMap[][] tiles = [.. targets.Select(alike => alike.Select(tile => tile.Map).ToArray())];
        Array.ForEach(average ? [] : tiles, CheckOneToAPlace);
        TilePlace[] places = [.. tiles.SelectMany(alike => alike).Select(PlaceOf).Distinct()];
        if (places.Length < 2)
        {
            throw SolaException.Argument(
                "TooFewTiles",
                $"All the maps are of one tile, at {places[0]}. Give the maps of two tiles or more."
            );
        }

        TileGrid grid = new(places);
        SolarMap[] joined = Array.ConvertAll(targets, alike => Join(alike, grid, context));
        WarnOfOtherDepths(tiles, context);
        return joined;
    }

    private static string Origin(SolarMap map) => Checks.Label("the travel times", map.TravelTimeSource);

    private static void CheckOneToAPlace(SolarMap[] alike)
    {
        if (alike.GroupBy(PlaceOf).FirstOrDefault(together => together.Count() > 1) is { } shared)
        {
            throw SolaException.Argument(
                "RepeatedTile",
                $"Two maps of {alike[0].Target} lie at {shared.Key}: from {Origin(shared.First())} and from "
                    + $"{Origin(shared.Last())}. Join the tiles of one time, with one trade-off, or give -Average."
            );
        }
    }

    private static SolarMap Join(Patch[] tiles, TileGrid grid, RunContext context)
    {
        // Sorted, so that a pixel half way between two tiles does not depend on the order in which they came.
        IGrouping<TilePlace, Patch>[] places =
        [
            .. tiles.GroupBy(tile => PlaceOf(tile.Map)).OrderBy(at => at.Key.Latitude).ThenBy(at => at.Key.Longitude),
        ];
        RunContext quiet = context with { Progress = null, Threads = 1 };
        MapMean[] means = [.. places.Select(place => MapMeans.Of([.. place], quiet))];
        int[] shown = grid.Cover([.. places.Select(place => place.Key)]);
        double[] Plane(Func<MapMean, double> value, double missing) =>
            Array.ConvertAll(shown, place => place < 0 ? missing : value(means[place]));
        return JoinedMaps.Of(
            [.. places.SelectMany(place => place)],
            grid.Pixels,
            Plane(mean => mean.Mean, double.NaN),
            Plane(_ => 1, 0),
            Plane(mean => mean.Noise, double.NaN),
            means.Select(mean => mean.Noise).RootMeanSquare(),
            NoiseCorrelation.None
        );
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
