using Sola.Data;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>The lines under a panel's title that say how far its maps can be trusted.</summary>
internal static class MapNotes
{
    /// <summary>For one map, or for the components of a flow.</summary>
    public static string[] Of(SolarMap[] maps)
    {
        SolarMap lead = maps[^1];
        string Each(Func<SolarMap, string> figure) => Join(", ", maps.Select(figure));
        string noise =
            (lead.PixelNoise is null ? "" : "rms ")
            + (
                maps.Length == 1
                    ? Captions.Noise(lead)
                    : $"noise: {Each(map => $"{map.Quantity} {Number(map.Noise, 2)}")} {lead.Unit}".TrimEnd()
            )
            + (lead.Settings.Realizations is int draws ? $", from {draws} realisations" : "");
        string gain = $"gain {Each(map => Fixed(map.Gain, 2))}",
            correlation = $"correlation {Each(map => Fixed(map.ExpectedCorrelation, 2))}";
        string[] figures = maps.All(map => double.IsFinite(map.TotalError + map.Gain + map.ExpectedCorrelation))
            ?
            [
                $"total error {Each(map => Number(map.TotalError, maps.Length == 1 ? 3 : 2))} {lead.Unit}".TrimEnd(),
                $"{gain}; {correlation}",
            ]
            : [];
        return [noise, .. figures, .. OutOfReach(maps, map => maps.Length == 1 ? "" : map.Quantity)];
    }

    /// <summary>For the maps of one quantity at several depths.</summary>
    public static string[] OfDepths(SolarMap[] maps)
    {
        string? Range(string name, Func<SolarMap, double> figure, string unit)
        {
            string[] ends = [Number(maps.Min(figure), 2), Number(maps.Max(figure), 2)];
            return maps.Any(map => double.IsNaN(figure(map)))
                ? null
                : Join(" ", name, Join(" to ", ends.Distinct()), unit);
        }

        string[] lines =
        [
            Join(
                ", ",
                Range("noise", map => map.Noise, maps[0].Unit),
                Range("total error", map => map.TotalError, maps[0].Unit)
            ),
            Join(", ", Range("gain", map => map.Gain, ""), Range("correlation", map => map.ExpectedCorrelation, "")),
        ];
        return
        [
            .. lines.Where(line => line != "").DefaultIfEmpty(""),
            .. OutOfReach(maps, map => $"{Number(map.Depth)} Mm"),
        ];
    }

    private static IEnumerable<string> OutOfReach(SolarMap[] maps, Func<SolarMap, string> name)
    {
        SolarMap[] astray = Array.FindAll(maps, map => map.OutOfReach);
        if (astray.Length > 0)
        {
            string depths = Join(", ", astray.Select(map => Number(map.ReachedDepth, 2)).Distinct());
            yield return Join(" ", Join(", ", astray.Select(name)), $"out of reach: follows {depths} Mm");
        }
    }
}
