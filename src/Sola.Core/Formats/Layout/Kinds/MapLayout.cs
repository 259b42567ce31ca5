using System.Globalization;
using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>
/// Maps in one array, their coverage in another, and their figures and places in a table. A header places a whole
/// array on the Sun, so each patch and time is a set with arrays of its own.
/// </summary>
internal sealed class MapLayout() : ObjectLayout<SolarMap>(FileKind.Map)
{
    protected override Document Describe(SolarMap[] items)
    {
        int[] all = [.. Enumerable.Range(0, items.Length)];
        int[][] sets =
            items[0].Values.Length > 1 && items.Any(map => HasAxes(OnTheSun(map)))
                ? [.. all.GroupBy(row => Place(items[row]), (_, rows) => rows.ToArray())]
                : [all];
        FileLimits.Check(sets.Length, FileLimits.Arrays / 4, "patches and times", "The file of maps");
        var places = new (int Set, int Plane)[items.Length];
        foreach ((int set, int[] rows) in sets.Index())
        {
            foreach ((int plane, int row) in rows.Index())
            {
                places[row] = (set + 1, plane);
            }
        }

        // A reader of version 1 would give every pixel of a joined map the same error bar, and one of version 2 would
        // take the result of arithmetic for a plain map.
        int version =
            sets.Length > 1 || items.Any(map => map.Formula is not null) ? 3
            : items.Any(map => map.PixelNoise is not null) ? 2
            : TargetTable.Version(items);
        return new(
            [.. sets.SelectMany((rows, set) => Images([.. rows.Select(row => items[row])], set, sets.Length, version))],
            TargetTable.Of(
                items,
                [
                    .. Columns(items),
                    .. new TableBuilder<(int Set, int Plane)>(places)
                        .Count("SET", place => place.Set)
                        .Count("PLANE", place => place.Plane)
                        .Columns,
                ]
            )
        );
    }

    protected override Image Bare(SolarMap[] items) => Documents.Stack("", new(), [.. items.Select(map => map.Values)]);

    /// <summary>A map reads its pixels when it is made, so each is made only when its turn comes.</summary>
    protected override IEnumerable<SolarMap> Load(SavedFile file)
    {
        (StoredArray[] sets, TableRow[] rows, double pixel) = (file.Sets, file.Rows(), file.PixelSize);
        var maps = new Func<SolarMap>[rows.Length];
        foreach (
            IGrouping<int, int> set in Enumerable
                .Range(0, rows.Length)
                .GroupBy(row => rows[row].Has("SET") ? (rows[row].Count("SET") ?? 0) - 1 : 0)
        )
        {
            int[] members = [.. set];
            StoredArray main = sets.ElementAtOrDefault(set.Key) ?? throw rows[members[0]].Bad("SET");
            PlaneSource[] Split(StoredArray array) =>
                file.Split(array, members.Length, main.Shape.Length == 3 && array.Shape.SequenceEqual(main.Shape));
            bool HasNoise(int row) =>
                rows[row].Has("PIXEL_NOISE") ? rows[row].Flag("PIXEL_NOISE") : file.File.Find("NOISE") is not null;
            PlaneSource[] values = Split(main),
                coverage = Split(file.Companion(Name("COVERAGE", set.Key))),
                noise = members.Any(HasNoise) ? Split(file.Companion(Name("NOISE", set.Key))) : [];
            foreach ((int plane, int row) in members.Index())
            {
                maps[row] = Read(rows[row], pixel, values[plane], coverage[plane], HasNoise(row) ? noise[plane] : null);
            }
        }

        return maps.Select(make => make());
    }

    protected override string? Obstacle(SolarMap first, SolarMap next, bool oneArray) =>
        Shapes(first.Values, next.Values) ?? Pixels(first.PixelSize, next.PixelSize);

    protected override long HeldValues(SolarMap item) => 2 * item.Values.Length;

    protected override SolarMap Spooled(SolarMap item, Func<NumericArray, PlaneSource> keep) =>
        item.Copy(item.Estimate, keep, inversion: null);

    private static string Name(string stem, int set) => set == 0 ? stem : Header.Indexed(stem, set + 1);

    private static bool HasAxes(MapCoordinates where) => where.Cards.Any(card => card.Key == "CTYPE1");

    /// <summary>A patch that names only its centre gets the Postel axes that Sola takes it to have.</summary>
    private static MapCoordinates OnTheSun(SolarMap map) =>
        !HasAxes(map.Coordinates)
        && map.Values.Length > 1
        && map.Observation is { Longitude: double longitude, Latitude: double latitude }
            ? MapSphere.Postel(map.Coordinates, (map.Width - 1) / 2.0, (map.Height - 1) / 2.0, longitude, latitude)
            : map.Coordinates;

    private static object Place(SolarMap map) =>
        (
            map.Coordinates.X(1)[0],
            map.Coordinates.Y(1)[0],
            string.Concat(map.Coordinates.Cards.OrderBy(card => card.Key))
        );

    private static IEnumerable<Image> Images(SolarMap[] maps, int set, int sets, int version)
    {
        // A header speaks for the whole array, so it gets only what is true of every map. The table has each one's own.
        MapCoordinates shared =
            maps.DistinctBy(Place).Count() == 1
                ? OnTheSun(maps[0])
                : MapCoordinates.Centred(maps[0].PixelSize, maps[0].Width, maps[0].Height);
        string? unit = maps[0].Unit != "" && maps.All(map => map.Unit == maps[0].Unit) ? maps[0].Unit : null;
        Image Stack(string name, Header header, Func<SolarMap, NumericArray> array, string? unit) =>
            Documents.Stack(
                Name(name, set),
                header.WithCoordinates(shared).Add("BUNIT", unit),
                [.. maps.Select(array)]
            );

        Header start = LayoutCards
            .Start(FileKind.Map, version)
            .Add("NSETS", set == 0 && sets > 1 ? sets : null, "patches and times in this file");
        yield return Stack(FileKind.Map.Type, start, map => map.Values, unit);
        yield return Stack("COVERAGE", new(), map => map.Coverage, null);
        if (maps.Any(map => map.PixelNoise is not null))
        {
            yield return Stack(
                "NOISE",
                new(),
                map =>
                    map.PixelNoise
                    ?? new(new ComputedPlanes(1, map.Height, map.Width, (_, plane) => plane.Fill(map.Noise))),
                unit
            );
        }
    }

    private static IReadOnlyList<Column> Columns(SolarMap[] items)
    {
        static string? Time(DateTime? time) => time?.ToString("s", CultureInfo.InvariantCulture);

        // A reader of version 2 refuses a card that it does not know, and ignores a column.
        static string Cards(SolarMap map, bool old) =>
            string.Join(
                '\n',
                map.Coordinates.Cards.Where(card => CoordinateCards.IsOfVersion2(card.Key) == old)
                    .Select(card => $"{card.Key}={AsciiText.Escape(card.Value)}")
            );
        return
        [
            .. new TableBuilder<Observation>([.. items.Select(map => map.Observation)])
                .Real("LONGITUDE", seen => seen.Longitude, "deg")
                .Real("LATITUDE", seen => seen.Latitude, "deg")
                .Text("T_START", seen => Time(seen.Start))
                .Text("T_STOP", seen => Time(seen.End))
                .Real("HOURS", seen => seen.Hours, "h")
                .Real("ROTRATE", seen => seen.RotationRate, "nHz")
                .Columns,
            .. new TableBuilder<SolarMap>(items)
                .Real("MEAN", map => map.Statistics.MeanOfAll)
                .Real("TRUSTED_MEAN", map => map.Mean)
                .Real("TRUSTED_SCATTER", map => map.Scatter)
                .Text("FORMULA", map => map.Formula)
                .Flag("PERIODIC", map => map.Periodic)
                .Flag("PIXEL_NOISE", map => map.PixelNoise is not null)
                .Text("TRAVELTIME_FILE", map => map.TravelTimeSource)
                .Count("PRINTS", map => map.Fingerprints.Count)
                .List("FINGERPRINTS", map => map.Fingerprints, "")
                .Real("PIXREF1", map => map.Coordinates.ReferenceX)
                .Real("PIXREF2", map => map.Coordinates.ReferenceY)
                .Real("PIXVAL1", map => map.Coordinates.OriginX, "Mm")
                .Real("PIXVAL2", map => map.Coordinates.OriginY, "Mm")
                .Text("CARDS", map => Cards(map, old: true))
                .Text("MORE_CARDS", map => Cards(map, old: false))
                .Columns,
        ];
    }

    private static Func<SolarMap> Read(
        TableRow row,
        double pixel,
        PlaneSource values,
        PlaneSource coverage,
        PlaneSource? noise
    )
    {
        Estimate estimate = TargetTable.ToEstimate(row);
        MapCoordinates where = new(
            pixel,
            row.Real("PIXREF1"),
            row.Real("PIXREF2"),
            row.Real("PIXVAL1"),
            row.Real("PIXVAL2")
        )
        {
            Cards = [.. CardsOf(row, "CARDS"), .. row.Has("MORE_CARDS") ? CardsOf(row, "MORE_CARDS") : []],
        };
        (bool periodic, string? source) = (row.Flag("PERIODIC"), row.Text("TRAVELTIME_FILE"));
        string? formula = row.Has("FORMULA") ? row.Text("FORMULA") : null;
        double[] fingerprints = row.Has("PRINTS") ? row.List("FINGERPRINTS", row.Count("PRINTS") ?? 0) : [];
        return () =>
            new(estimate, values, coverage, where, periodic, source)
            {
                PixelNoise = noise is null ? null : new(noise),
                Formula = formula,
                Fingerprints = fingerprints,
            };
    }

    private static KeyValuePair<string, string>[] CardsOf(TableRow row, string column) =>
        [
            .. (row.Text(column)?.Split('\n') ?? []).Select(line =>
                line.Split('=', 2) is [string keyword, string value]
                && CoordinateCards.IsKept(HeaderParser.FromWritten(keyword, value))
                    ? KeyValuePair.Create(keyword, AsciiText.Unescape(value))
                    : throw row.Bad(column)
            ),
        ];
}
