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
        return [noise, .. Figures(maps)];
    }

    /// <summary>The total error, the gain, the correlation, and the depth that the results really follow.</summary>
    public static string[] Figures(params ResolvedResult[] results)
    {
        string Each(Func<ResolvedResult, string> figure) => Join(", ", results.Select(figure));
        string error = Each(result => Number(result.TotalError, results.Length == 1 ? 3 : 2)),
            gain = Each(result => Fixed(result.Gain, 2)),
            correlation = Each(result => Fixed(result.ExpectedCorrelation, 2));
        string[] figures = results.All(result =>
            double.IsFinite(result.TotalError + result.Gain + result.ExpectedCorrelation)
        )
            ? [$"total error {error} {results[^1].Unit}".TrimEnd(), $"gain {gain}; correlation {correlation}"]
            : [];
        string[] depth = double.IsFinite(results[^1].ReachedDepth)
            ? [$"follows {Each(result => Fixed(result.ReachedDepth, 1))} Mm"]
            : [];
        string[] astray = [.. OutOfReach(results, result => results.Length == 1 ? "" : result.Quantity)];
        return [.. figures, .. astray.Length > 0 ? astray : depth];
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

    private static IEnumerable<string> OutOfReach(ResolvedResult[] maps, Func<ResolvedResult, string> name)
    {
        ResolvedResult[] astray = Array.FindAll(maps, map => map.OutOfReach);
        if (astray.Length > 0)
        {
            string[] each = [.. astray.Select(map => Number(map.ReachedDepth, 2))];
            string depths = Join(", ", each.Distinct().Count() > 1 ? each : each[..1]);
            yield return Join(" ", Join(", ", astray.Select(name)), $"out of reach: follows {depths} Mm");
        }
    }
}
