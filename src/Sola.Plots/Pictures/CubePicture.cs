using Sola.Data;
using Sola.Plots.Figures;

namespace Sola.Plots.Pictures;

/// <summary>
/// For each cube, its middle frame, and its middle row against time, in which gaps, spikes and drift show.
/// </summary>
internal static class CubePicture
{
    private const double ColouredShare = 0.995;

    public static void Add(Figure figure, IReadOnlyList<DopplerCube> cubes, PlotRequest request)
    {
        IReadOnlyList<string> labels = request.Name("cubes", [.. cubes.Select(Caption)]);
        figure.Add(
            request
                .AtMost(8, cubes.Zip(labels), "cubes", Picture.PlotFewer)
                .SelectMany(entry => Panels(entry.First, entry.Second, request))
                .Select(panel => new[] { panel }),
            cubes.Count > 1 ? 4 : null
        );
    }

    private static string Caption(DopplerCube cube) =>
        cube is { Longitude: double longitude, Latitude: double latitude }
            ? $"longitude {Wording.Fixed(longitude, 1)}°, latitude {Wording.Fixed(latitude, 1)}°"
            : Path.GetFileName(cube.Source) ?? "";

    private static IEnumerable<Panel> Panels(DopplerCube cube, string label, PlotRequest request)
    {
        double[] history = MiddleRows(cube, request.Context);
        int shown = Enumerable
            .Range(0, cube.Frames)
            .MinBy(t =>
                (
                    history.AsSpan(t * cube.Width, cube.Width).ContainsAnyExcept(history[t * cube.Width])
                        ? 0
                        : cube.Frames
                ) + Math.Abs(t - cube.Frames / 2)
            );
        Field frame = Picture.Plane(cube.Values.Slice(shown), cube.Coordinates);
        double[] finite = [.. frame.Values.Where(double.IsFinite).DefaultIfEmpty().Order()];
        double median = finite[finite.Length / 2];
        frame = frame with { Values = Array.ConvertAll(frame.Values, value => value - median) };
        ColourScale colours = request.Colours(
            new("velocity less the median", cube.Unit ?? ""),
            frame.Quantile(ColouredShare)
        );
        yield return Panel.Map($"Frame {shown}", frame, colours) with
        {
            Note = label,
        };
        if (cube.Frames > 1)
        {
            double step = cube.Cadence / 3600;
            Field row = new(
                Array.ConvertAll(history, value => value - median),
                frame.X,
                Cells.Offsets(cube.Frames, 0, step)
            );
            yield return new(
                "Middle row",
                Axis.Across("x", row.X),
                new(new("time", "h"), row.Y.Edges[0], row.Y.Edges[^1])
            )
            {
                Field = row,
                Colours = colours,
                Height = Panel.Side,
                Note = $"y = {Wording.Amount(frame.Y.Centres[cube.Height / 2], "Mm")}",
            };
        }
    }

    private static double[] MiddleRows(DopplerCube cube, RunContext context)
    {
        var rows = new float[(long)cube.Frames * cube.Width];
        context.ForEach(
            "Reading the cube",
            cube.Frames,
            () => RowReader.Of(cube.Values.Planes),
            (t, reader) => reader.Read(t, cube.Height / 2, rows.AsSpan(t * cube.Width, cube.Width))
        );
        return Array.ConvertAll(rows, value => float.IsFinite(value) ? value : double.NaN);
    }
}
