using Sola.Data;
using Sola.Plots.Figures;

namespace Sola.Plots.Pictures;

/// <summary>A map for each measurement, or one chart where the maps are single pixels.</summary>
internal static class TravelTimePicture
{
    // One wild pixel must not set the colours of a whole map.
    private const double ColouredShare = 0.999;

    public static void Add(Figure figure, IReadOnlyList<TravelTimeMaps> sets, PlotRequest request)
    {
        IReadOnlyList<string> labels = request.Name(
            "sets of travel times",
            [.. sets.Select(set => sets.Count > 1 ? Path.GetFileName(set.Source) ?? "" : "")]
        );
        var named = sets.Zip(labels, (set, label) => (Set: set, Label: label))
            .ToLookup(entry => entry.Set.Values.Planes.Area > 1);
        figure.Add(
            request
                .AtMost(
                    24,
                    from entry in named[true]
                    from a in request.Measurements(entry.Set.Measurements)
                    select (entry.Set, entry.Label, a),
                    "travel-time maps",
                    Picture.ChooseMeasurements
                )
                .Select(entry => new[] { Map(entry.Set, entry.Label, entry.a, request) })
        );
        figure.Charts.AddRange(
            named[false]
                .GroupBy(entry => entry.Set.MeasurementUnit)
                .Select(alike =>
                    Picture.ByMeasurement(
                        "Measurements",
                        new("value", alike.Key ?? ""),
                        alike.Select(entry =>
                            (
                                entry.Label,
                                request.Measurements(entry.Set.Measurements),
                                (Func<int, double>)(a => entry.Set.Values[a, 0, 0])
                            )
                        )
                    )
                )
        );
    }

    private static Panel Map(TravelTimeMaps maps, string label, int a, PlotRequest request)
    {
        request.Context.Cancellation.ThrowIfCancellationRequested();
        Field field = Picture.Plane(maps.Values.Slice(a), maps.Coordinates);
        return Panel.Map(
            maps.Measurements[a],
            field,
            request.Colours(new("travel time", maps.MeasurementUnit ?? ""), field.Quantile(ColouredShare))
        ) with
        {
            Note = label,
        };
    }
}
