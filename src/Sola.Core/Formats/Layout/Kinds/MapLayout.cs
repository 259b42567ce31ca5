using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>Maps in one array, their coverage in another, and their figures and places in a table.</summary>
internal sealed class MapLayout() : ObjectLayout<SolarMap>(FileKind.Map)
{
    protected override Document Describe(SolarMap[] items)
    {
        TableBuilder<SolarMap> own = new TableBuilder<SolarMap>(items)
            .Real("MEAN", map => map.Mean)
            .Flag("PERIODIC", map => map.Periodic)
            .Text("TRAVELTIME_FILE", map => map.TravelTimeSource)
            .Real("PIXREF1", map => map.Coordinates.ReferenceX)
            .Real("PIXREF2", map => map.Coordinates.ReferenceY)
            .Real("PIXVAL1", map => map.Coordinates.OriginX, "Mm")
            .Real("PIXVAL2", map => map.Coordinates.OriginY, "Mm")
            .Text("CARDS", map =>
                string.Join('\n', map.Coordinates.Cards.Select(card => $"{card.Key}={AsciiText.Escape(card.Value)}"))
            );

        // A header speaks for the whole cube, so it gets only what is true of every map. The table has each map's own.
        MapCoordinates first = items[0].Coordinates;
        bool together = items.All(map =>
            map.Coordinates with { Cards = first.Cards } == first && map.Coordinates.Cards.SequenceEqual(first.Cards)
        );
        MapCoordinates shared = together
            ? first
            : MapCoordinates.Centred(first.PixelSize, items[0].Width, items[0].Height);
        string? unit = items[0].Unit != "" && items.All(map => map.Unit == items[0].Unit) ? items[0].Unit : null;

        // A reader of version 1 would give every pixel of a joined map the same error bar.
        Image[] noise = items[0].PixelNoise is null
            ? []
            :
            [
                Documents.Stack(
                    "NOISE",
                    new Header().WithCoordinates(shared).Add("BUNIT", unit),
                    [.. items.Select(map => map.PixelNoise!)]
                ),
            ];
        return new(
            [
                Documents.Stack(
                    FileKind.Map.Type,
                    LayoutCards
                        .Start(FileKind.Map, noise is [] ? TargetTable.Version(items) : 2)
                        .WithCoordinates(shared)
                        .Add("BUNIT", unit),
                    [.. items.Select(map => map.Values)]
                ),
                Documents.Stack(
                    "COVERAGE",
                    new Header().WithCoordinates(shared),
                    [.. items.Select(map => map.Coverage)]
                ),
                .. noise,
            ],
            TargetTable.Of(items, own.Columns)
        );
    }

    /// <summary>A map reads its pixels when it is made, so each is made only when its turn comes.</summary>
    protected override IEnumerable<SolarMap> Load(SavedFile file)
    {
        (StoredArray main, TableRow[] rows) = (file.Main, file.Rows());
        StoredArray covered = file.Companion("COVERAGE");
        PlaneSource[] values = file.Split(main, rows.Length, main.Shape.Length == 3),
            coverage = file.Split(covered, rows.Length, covered.Shape.SequenceEqual(main.Shape));
        PlaneSource[]? noise = file.File.Find("NOISE") is StoredArray own
            ? file.Split(own, rows.Length, own.Shape.SequenceEqual(main.Shape))
            : null;
        double pixel = file.PixelSize;
        var described = rows.Select(row =>
                (
                    Estimate: TargetTable.ToEstimate(row),
                    Where: new MapCoordinates(
                        pixel,
                        row.Real("PIXREF1"),
                        row.Real("PIXREF2"),
                        row.Real("PIXVAL1"),
                        row.Real("PIXVAL2")
                    )
                    {
                        Cards = CardsOf(row),
                    },
                    Periodic: row.Flag("PERIODIC"),
                    Source: row.Text("TRAVELTIME_FILE")
                )
            )
            .ToArray();
        return described.Select(
            (map, index) =>
                new SolarMap(map.Estimate, values[index], coverage[index], map.Where, map.Periodic, map.Source)
                {
                    PixelNoise = noise is null ? null : new(noise[index]),
                }
        );
    }

    protected override string? Obstacle(SolarMap first, SolarMap next, bool oneArray) =>
        Shapes(first.Values, next.Values)
        ?? Pixels(first.PixelSize, next.PixelSize)
        ?? (first.PixelNoise is null == next.PixelNoise is null ? null : "maps both with and without PixelNoise");

    protected override long HeldValues(SolarMap item) => 2 * item.Values.Length;

    protected override SolarMap Spooled(SolarMap item, Func<NumericArray, PlaneSource> keep) =>
        new(
            item.Estimate,
            keep(item.Values),
            keep(item.Coverage),
            item.Coordinates,
            item.Periodic,
            item.TravelTimeSource
        )
        {
            PixelNoise = item.PixelNoise is null ? null : new(keep(item.PixelNoise)),
        };

    private static KeyValuePair<string, string>[] CardsOf(TableRow row) =>
        [
            .. (row.Text("CARDS")?.Split('\n') ?? []).Select(line =>
                line.Split('=', 2) is [string keyword, string value]
                && CoordinateCards.IsKept(HeaderParser.FromWritten(keyword, value))
                    ? KeyValuePair.Create(keyword, AsciiText.Unescape(value))
                    : throw row.Bad("CARDS")
            ),
        ];
}
