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
    public static void Add(Figure figure, IReadOnlyList<SolarMap> maps, PlotRequest request)
    {
        ILookup<bool, SolarMap> wide = request
            .Quantities([.. maps.Select(map => map.Quantity)])
            .Select(i => maps[i])
            .ToLookup(map => map.Values.Length > 1);
        if (wide.Contains(true))
        {
            figure.Add(Panels(Gather(wide[true]), request).Chunk(request.Truth is null ? 1 : 2));
        }

        ProfilePicture.Add(figure, wide[false], request);
    }

    /// <summary>Joins the n-th vx of a depth, method and data set with its n-th vy and vz.</summary>
    private static List<Scene> Gather(IEnumerable<SolarMap> maps)
    {
        static object Place(SolarMap map) =>
            (
                map.Depth,
                map.Settings.Method,
                map.TravelTimeSource,
                map.Width,
                map.Height,
                map.Coordinates.X(1)[0],
                map.Coordinates.Y(1)[0],
                map.PixelSize
            );
        static bool Is(SolarMap map, string quantity) =>
            string.Equals(map.Quantity, quantity, StringComparison.OrdinalIgnoreCase);
        List<Scene> scenes = [];
        foreach (IGrouping<object, SolarMap> together in maps.GroupBy(Place))
        {
            SolarMap[] up = [.. together.Where(map => Is(map, "vz"))];
            Scene[] flows =
            [
                .. together
                    .Where(map => Is(map, "vx"))
                    .Zip(together.Where(map => Is(map, "vy")))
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

    private static IEnumerable<Panel> Panels(List<Scene> all, PlotRequest request)
    {
        string[] differences = Captions.Differences([.. all.Select(scene => scene.X ?? scene.Lead)]);
        bool severalSources = all.DistinctBy(scene => scene.Lead.TravelTimeSource).Count() > 1;
        IReadOnlyList<string> titles = request.Name(
            "panels of maps",
            [
                .. all.Select(
                    (scene, i) =>
                        Join(
                            ", ",
                            scene.X is null ? Captions.Of(scene.Lead.Target) : $"Flow at {Number(scene.Lead.Depth)} Mm",
                            differences[i],
                            severalSources ? Path.GetFileName(scene.Lead.TravelTimeSource) : null
                        )
                ),
            ]
        );
        var shown = request
            .AtMost(24, all.Zip(titles), "maps", Picture.PlotFewer)
            .SelectMany(entry =>
                request.Truth is null
                    ? [entry]
                    : new[] { entry, (First: entry.First with { Truth = request.Truth }, Second: "The truth") }
            )
            .Select(entry =>
            {
                request.Context.Cancellation.ThrowIfCancellationRequested();
                Scene scene = entry.First;
                Field? x = scene.Read(scene.X),
                    y = scene.Read(scene.Y),
                    speed = x is null ? null : x with { Values = [.. x.Values.Zip(y!.Values, double.Hypot)] };
                return (
                    Scene: scene,
                    Title: entry.Second,
                    X: x,
                    Y: y,
                    Speed: speed,
                    Colour: scene.Read(scene.Colour) ?? speed!,
                    Measure: new Measure(Symbol(scene.Colour?.Quantity) ?? "horizontal speed", scene.Lead.Unit)
                );
            })
            .ToArray();

        // One scale for each quantity, and one length of arrow, so that depths and methods compare by eye.
        Dictionary<Measure, ColourScale> colours = shown
            .GroupBy(entry => entry.Measure)
            .ToDictionary(
                alike => alike.Key,
                alike =>
                    request.Colours(
                        alike.Key,
                        alike.Max(entry => entry.Colour.Peak),
                        signed: alike.First().Scene.Colour is not null
                    )
            );
        double keySpeed = RoundUp(shown.Max(entry => entry.Speed?.Peak ?? 0));
        return shown.Select(entry =>
        {
            SolarMap lead = entry.Scene.Lead;
            Panel panel = Panel.Map(entry.Title, entry.Colour, colours[entry.Measure]);
            return panel with
            {
                X = IsOfTiles(lead) ? panel.X with { Measure = new("longitude", "°") } : panel.X,
                Y = IsOfTiles(lead) ? panel.Y with { Measure = new("latitude", "°") } : panel.Y,
                Note = entry.Scene.Truth is null ? NoiseNote(entry.Scene) : $"at {Number(lead.Depth)} Mm, not smoothed",
                Arrows = entry.X is null ? null : new(entry.X, entry.Y!, keySpeed, entry.Scene.X!.Unit),
                Coverage = entry.Scene.Truth is null ? Picture.Plane(lead.Coverage, Coordinates(lead)) : null,
            };
        });
    }

    private static bool IsOfTiles(SolarMap map) => map.PixelNoise is not null && TileGrid.Made(map.Coordinates);

    private static MapCoordinates Coordinates(SolarMap map) =>
        IsOfTiles(map) ? TileGrid.InDegrees(map.Coordinates) : map.Coordinates;

    private static string NoiseNote(Scene scene)
    {
        string each = Join(", ", scene.Maps.Select(map => $"{map.Quantity} {Number(map.Noise, 2)}"));
        return (scene.Lead.PixelNoise is null ? "" : "rms ")
            + (scene.X is null ? Captions.Noise(scene.Lead) : $"noise: {each} {scene.Lead.Unit}".TrimEnd())
            + (scene.Lead.Settings.Realizations is int draws ? $", from {draws} realisations" : "");
    }

    /// <summary>To one significant digit.</summary>
    private static double RoundUp(double speed) =>
        speed > 0 && Math.Pow(10, Math.Floor(Math.Log10(speed))) is var decade
            ? Math.Ceiling(speed / decade) * decade
            : 1;

    private sealed record Scene(SolarMap? Colour, SolarMap? X = null, SolarMap? Y = null)
    {
        /// <summary>Set for the scene that shows the truth in place of these maps.</summary>
        public Func<SolarMap, NumericArray>? Truth { get; init; }

        public SolarMap Lead => Colour ?? X!;

        public IEnumerable<SolarMap> Maps => new[] { X, Y, Colour }.OfType<SolarMap>();

        public Field? Read(SolarMap? map) =>
            map is null ? null : Picture.Plane(Truth?.Invoke(map) ?? map.Values, Coordinates(map));
    }
}
