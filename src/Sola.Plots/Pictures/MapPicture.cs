using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// A panel for each map. vx and vy of one depth share a panel as arrows, over their vz or else over their speed.
/// Maps of one pixel become a profile in depth, with error bars.
/// </summary>
internal static class MapPicture
{
    public const string TruthNote = "as the target sees it";

    /// <summary>A noisy panel whose peak is this many times the others' gets a scale of its own.</summary>
    private const double Outlier = 1.5;

    /// <summary>What is known of a map's place, time and frame.</summary>
    private static readonly Func<SolarMap, string?>[] SiteParts =
    [
        Where,
        When,
        map => map.RotationRate is double rate ? $"relative to {Number(rate, 4)} nHz" : null,
    ];

    public static void Add(Figure figure, IReadOnlyList<SolarMap> maps, PlotRequest request)
    {
        ILookup<bool, SolarMap> wide = request
            .Quantities([.. maps.Select(map => map.Quantity)])
            .Select(i => maps[i])
            .ToLookup(map => map.Values.Length > 1);
        if (request.Cut is char axis)
        {
            MapCutPicture.Add(figure, wide[true], axis, request);
        }
        else if (wide.Contains(true))
        {
            figure.Add(Panels(Gather(wide[true]), request));
        }

        string common = Join(
            ", ",
            SiteParts.Select(part => wide[true].Select(part).Distinct().ToArray() is [var only] ? only : null)
        );
        figure.Subtitle = common == "" ? null : common;
        ProfilePicture.Add(figure, wide[false], request);
    }

    /// <summary>Equal for the maps of one method and data set.</summary>
    public static object Place(SolarMap map) =>
        (
            map.Settings.Method,
            map.TravelTimeSource,
            map.Width,
            map.Height,
            map.Coordinates.X(1)[0],
            map.Coordinates.Y(1)[0],
            map.PixelSize,
            Where(map),
            When(map),
            map.Fingerprints is [double first, ..] && map.Values.Length > 1 && !CarringtonGrid.Holds(map) ? first : 0
        );

    /// <summary>For each map, the settings, file, place and time in which they differ.</summary>
    public static string[] Differences(SolarMap[] maps)
    {
        Func<SolarMap, string?>[] differing =
        [
            .. new Func<SolarMap, string?>[] { Where, When, map => Path.GetFileName(map.TravelTimeSource) }.Where(
                name => maps.DistinctBy(name).Count() > 1
            ),
        ];
        return
        [
            .. Captions
                .Differences(maps)
                .Select((settings, i) => Join(", ", [settings, .. differing.Select(name => name(maps[i]))])),
        ];
    }

    public static MapCoordinates Coordinates(SolarMap map) =>
        CarringtonGrid.Holds(map) ? CarringtonGrid.InDegrees(map.Coordinates) : map.Coordinates;

    public static Measure Measure(SolarMap map, char axis) =>
        CarringtonGrid.Holds(map) ? new(axis == 'x' ? "longitude" : "latitude", "°") : new($"{axis}", "Mm");

    private static string? Where(SolarMap map) =>
        map.Observation is { Longitude: double longitude, Latitude: double latitude } && !CarringtonGrid.Holds(map)
            ? $"lon {Number(longitude, 4)}°, lat {Number(latitude)}°"
            : null;

    private static string? When(SolarMap map) =>
        map.Observation is { Start: DateTime start } seen
            ? InvariantText.Of($"{start:yyyy-MM-dd HH:mm}")
                + (seen.End - start is { TotalHours: > 0 } span ? $" + {Number(span.TotalHours)} h" : "")
            : null;

    /// <summary>Joins the n-th vx of a depth, method and data set with its n-th vy and vz.</summary>
    private static List<Scene> Gather(IEnumerable<SolarMap> maps)
    {
        List<Scene> scenes = [];
        foreach (
            IGrouping<object, SolarMap> together in maps.GroupBy(map =>
                (object)(Place(map), map.Depth, FlowFormula(map))
            )
        )
        {
            SolarMap[] up = [.. together.Where(map => map.Is("vz"))];
            Scene[] flows =
            [
                .. together
                    .Where(map => map.Is("vx"))
                    .Zip(together.Where(map => map.Is("vy")))
                    .Where(pair => pair.First.Unit == pair.Second.Unit)
                    .Select((pair, n) => new Scene(up.ElementAtOrDefault(n), pair.First, pair.Second)),
            ];
            scenes.AddRange([
                .. flows,
                .. together.Except(flows.SelectMany(scene => scene.Maps)).Select(map => new Scene(map)),
            ]);
        }

        List<SolarMap> order = [.. maps];
        return [.. scenes.OrderBy(scene => scene.Maps.Min(order.IndexOf))];
    }

    private static string? FlowFormula(SolarMap map) =>
        map.Formula?.Replace(map.Quantity, "flow", StringComparison.Ordinal);

    private static string Title(Scene scene) =>
        scene.X is null
            ? scene.Lead.Formula ?? Captions.Of(scene.Lead.Target)
            : FlowFormula(scene.X) ?? $"Flow at {Number(scene.Lead.Depth)} Mm";

    private static IEnumerable<Panel[]> Panels(List<Scene> all, PlotRequest request)
    {
        string[] differences = Differences([.. all.Select(scene => scene.X ?? scene.Lead)]);
        IReadOnlyList<string> titles = request.Name(
            "panels of maps",
            [.. all.Select((scene, i) => Join(", ", Title(scene), differences[i]))]
        );
        Scene[] scenes = request.AtMost(24, all, "maps", Picture.PlotFewer);
        Field[] coverages = [.. scenes.Select(scene => scene.Coverage())];
        View[][] views =
        [
            .. scenes.Select(scene =>
            {
                request.Context.Cancellation.ThrowIfCancellationRequested();
                return new[] { map => map.Values, request.Truth }
                    .OfType<Func<SolarMap, NumericArray>>()
                    .Select(scene.Read)
                    .ToArray();
            }),
        ];
        double Peak(int scene, Func<View, Field?> field) =>
            views[scene].Max(view => field(view)?.TrustedPeak(coverages[scene]) ?? 0);

        // One scale for each quantity, and one length of arrow, so that depths and methods compare by eye.
        var colours = new ColourScale[scenes.Length];
        var keys = new double[scenes.Length];
        int[] places = [.. Enumerable.Range(0, scenes.Length)];
        foreach (IGrouping<Measure, int> alike in places.GroupBy(i => scenes[i].Measure))
        {
            foreach (
                (int[] sharing, double limit) in Scales(
                    [.. alike],
                    i => Peak(i, view => view.Colour),
                    i => scenes[i].Lead
                )
            )
            {
                ColourScale scale = request.Colours(alike.Key, limit, signed: scenes[sharing[0]].Colour is not null);
                Array.ForEach(sharing, i => colours[i] = scale);
            }
        }

        foreach (
            (int[] sharing, double limit) in Scales(
                [.. places.Where(i => scenes[i].X is not null)],
                i => Peak(i, view => view.Speed),
                i => scenes[i].X!
            )
        )
        {
            Array.ForEach(sharing, i => keys[i] = Flow.Key(limit));
        }

        return places.Select(i =>
        {
            (SolarMap lead, string[] notes) = (scenes[i].Lead, MapNotes.Of(scenes[i].Maps));
            Panel Of(View view, int row)
            {
                Panel panel = Panel.Map(row == 0 ? titles[i] : "The truth", view.Colour, colours[i]);
                float wider = CarringtonGrid.Holds(lead) && panel.Width > 1.5 * panel.Height ? 2 : 1;
                return panel with
                {
                    X = panel.X with { Measure = Measure(lead, 'x') },
                    Y = panel.Y with { Measure = Measure(lead, 'y') },
                    Width = wider * panel.Width,
                    Height = wider * panel.Height,
                    Note = row == 0 ? notes[0] : TruthNote,
                    MoreNotes = row == 0 ? notes[1..] : [],
                    Arrows = view.X is null ? null : new(view.X, view.Y!, keys[i], scenes[i].X!.Unit),
                    Coverage = row == 0 ? coverages[i] : null,
                };
            }

            return views[i].Select(Of).ToArray();
        });
    }

    /// <summary>The panels that share a scale, and its limit. A noisy one cannot raise the others'.</summary>
    private static IEnumerable<(int[] Sharing, double Limit)> Scales(
        int[] panels,
        Func<int, double> peak,
        Func<int, SolarMap> map
    )
    {
        Dictionary<int, double> peaks = panels.ToDictionary(i => i, peak);
        double usual = panels
            .Where(i => !(map(i).Noise > 0.6 * map(i).Scatter))
            .Select(i => peaks[i])
            .Append(peaks.Values.Order().ElementAtOrDefault((panels.Length - 1) / 2))
            .Max();
        return panels.GroupBy(
            i => usual > 0 && peaks[i] > Outlier * usual ? i : -1,
            (_, sharing) => (sharing.ToArray(), sharing.Max(i => peaks[i]))
        );
    }

    private sealed record View(Field Colour, Field? X, Field? Y, Field? Speed);

    private sealed record Scene(SolarMap? Colour, SolarMap? X = null, SolarMap? Y = null)
    {
        public SolarMap Lead => Colour ?? X!;

        public SolarMap[] Maps => [.. new[] { X, Y, Colour }.OfType<SolarMap>()];

        public Measure Measure => new(Symbol(Colour?.Quantity) ?? "horizontal speed", Lead.Unit);

        /// <summary>The least of its maps'.</summary>
        public Field Coverage() =>
            Maps.Select(map => Picture.Plane(map.Coverage, Coordinates(map)))
                .Aggregate((least, next) => least with { Values = [.. least.Values.Zip(next.Values, Math.Min)] });

        public View Read(Func<SolarMap, NumericArray> plane)
        {
            Field? Of(SolarMap? map) => map is null ? null : Picture.Plane(plane(map), Coordinates(map));
            (Field? x, Field? y) = (Of(X), Of(Y));
            Field? speed = x is null ? null : x with { Values = [.. x.Values.Zip(y!.Values, double.Hypot)] };
            return new(Of(Colour) ?? speed!, x, y, speed);
        }
    }
}
