using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// Maps of one pixel as a profile in depth: a chart for each quantity, and a curve for each data set.
/// </summary>
internal static class ProfilePicture
{
    public static void Add(Figure figure, IEnumerable<SolarMap> maps, PlotRequest request) =>
        figure.Charts.AddRange(
            maps.GroupBy(map => (map.Quantity, map.Unit), (_, alike) => Chart([.. alike], request)).Chunk(2)
        );

    /// <summary>An estimate belongs where its averaging kernel lies, which may be far above a deep target.</summary>
    private static double Depth(SolarMap map) => double.IsNaN(map.ReachedDepth) ? map.Depth : map.ReachedDepth;

    private static Panel Chart(SolarMap[] maps, PlotRequest request)
    {
        SolarMap[][] sets = request.AtMost(
            12,
            maps.GroupBy(
                map => (map.TravelTimeSource, TilePlace.Of(map.Coordinates), map.Settings.Method),
                (_, set) => set.OrderBy(Depth).ToArray()
            ),
            $"profiles of {maps[0].Quantity}",
            "Plot the rest in another picture, or make maps of tiles with Join-SolaMap."
        );
        bool severalMethods = maps.DistinctBy(map => map.Settings.Method).Count() > 1;
        string Name(SolarMap map) =>
            Join(
                ", ",
                TilePlace.Of(map.Coordinates) is TilePlace place
                    ? $"lon {Number(place.Longitude, 4)}°, lat {Number(place.Latitude)}°"
                    : Path.GetFileName(map.TravelTimeSource),
                severalMethods ? map.Settings.Method.ToString() : null
            );
        IReadOnlyList<string> labels =
            request.Labels?.Count == sets.Length
                ? request.Labels
                : [.. sets.Select(set => sets.Length == 1 ? "" : Name(set[0]))];
        Curve[] curves =
        [
            .. sets.Select(
                (set, series) =>
                    new Curve(labels[series], [.. set.Select(Depth)], [.. set.Select(map => map.Mean)])
                    {
                        Series = series,
                        Markers = true,
                        Errors = [.. set.Select(map => map.Noise)],
                    }
            ),
        ];
        string quantity = Symbol(maps[0].Quantity)!;
        Axis values = Axis.Around(
            new(quantity, maps[0].Unit),
            sets.SelectMany(set => set).SelectMany(map => new[] { map.Mean - map.Noise, map.Mean + map.Noise })
        );
        return new(quantity, Axis.Around(new("depth reached", "Mm"), curves.SelectMany(curve => curve.X)), values)
        {
            Note = "bars: ±1 σ",
            Curves = curves,
            Width = 380,
            Height = 260,
        };
    }
}
