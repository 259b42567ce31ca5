using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>A chart for each quantity: a curve in latitude for each depth, or else one curve in depth.</summary>
internal static class MapMeanPicture
{
    public static void Add(Figure figure, IReadOnlyList<MapMean> rows, PlotRequest request) =>
        figure.Charts.AddRange(
            request
                .Quantities([.. rows.Select(row => row.Quantity)])
                .Select(i => rows[i])
                .GroupBy(
                    row => (row.Quantity, row.Unit, row.Latitude is null),
                    (_, alike) => Chart([.. alike], request)
                )
                .Chunk(2)
        );

    private static Panel Chart(MapMean[] rows, PlotRequest request)
    {
        bool byLatitude = rows[0].Latitude is not null,
            severalWidths = rows.DistinctBy(row => row.Target.Fwhm).Count() > 1;
        string Name(MapMean row) =>
            Join(
                ", ",
                row.Formula ?? (byLatitude ? $"{Number(row.Depth)} Mm" : null),
                severalWidths && row.Target.Fwhm is double fwhm ? $"FWHM {Number(fwhm)} Mm" : null
            );
        double Place(MapMean row) => row.Latitude ?? row.Depth;
        MapMean[][] sets = request.AtMost(
            12,
            rows.GroupBy(Name, (_, set) => set.OrderBy(Place).ToArray()),
            $"profiles of {rows[0].Quantity}",
            Picture.PlotFewer
        );
        Curve[] curves =
        [
            .. sets.Select(
                (set, series) =>
                    new Curve(
                        request.Labels?.Count == sets.Length ? request.Labels[series] : Name(set[0]),
                        [.. set.Select(Place)],
                        [.. set.Select(row => row.Mean)]
                    )
                    {
                        Series = series,
                        Markers = true,
                        Errors = [.. set.Select(row => double.MaxNumber(row.Noise, 0))],
                    }
            ),
        ];
        string quantity = Symbol(rows[0].Quantity)!;
        string title = quantity.ToUpperInvariant() switch
        {
            "VX" when byLatitude => "Zonal flow",
            "VY" when byLatitude => "Meridional flow",
            _ => $"Mean {quantity}",
        };
        return new(
            title,
            Axis.Around(byLatitude ? new("latitude", "°") : new("depth", "Mm"), rows.Select(Place)),
            Axis.Around(
                new(quantity, rows[0].Unit),
                rows.SelectMany(row => new[] { row.Mean - row.Noise, row.Mean, row.Mean + row.Noise })
            )
        )
        {
            Note = Join(
                "; ",
                "bars: ±1 σ of noise",
                rows[0] is { Quantity: "vx", RotationRate: double rate } ? $"relative to {Number(rate, 5)} nHz" : null
            ),
            MoreNotes =
                rows.Any(row => row.IncludesCentreToLimb) ? ["includes the centre-to-limb false flow"]
                : rows.Any(row => row.CentreToLimb is not null) ? ["centre-to-limb false flow removed"]
                : [],
            Curves = curves,
            Width = 380,
            Height = 260,
        };
    }
}
