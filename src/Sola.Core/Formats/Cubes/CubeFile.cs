using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Cubes;

/// <summary>Turns an array into a cube, from what its header and the caller say about it.</summary>
internal sealed class CubeFile
{
    private readonly AxisLayout axes;

    public CubeFile(StoredArray array, ReadOptions options, RunContext context)
    {
        About = new(array, options, FileKind.Cube, context);
        axes =
            array.Shape.Length >= 2 && (array.IsImage || array.Shape.Count(length => length > 1) >= 2)
                ? AxisLayout.Resolve(About, ["tyx", "yx"], [])
                : throw SolaException.BadData(
                    "WrongShape",
                    $"{array.Owner} is an array of {array.ShapeText}, but a cube has the axes [t, y, x], and a frame "
                        + $"[y, x]. Check that it is the right data."
                );
    }

    public Description About { get; }

    /// <summary>One image, which may be part of a series.</summary>
    public bool IsFrame => axes.Length('t') == 1 && !About.IsOwnLayout;

    public static StoredArray ArrayIn(string path, ReadOptions options, RunContext context) =>
        SolaFile.Open(path, FileKind.Cube, context).Choose(options.Dataset);

    public static DopplerCube Interpret(StoredArray array, ReadOptions options, RunContext context) =>
        CubeOrigin.Remember(new CubeFile(array, options, context).ToCube(), array, options);

    /// <summary>The values as [t, y, x], before they are turned to west and north.</summary>
    public PlaneSource StoredPlanes() => axes.Planes();

    public PixelGrid Grid() =>
        About.Options.PixelSize is null && DiscCards.IsOnTheSky(About.Header)
            ? throw SolaException.Argument(
                "NotTracked",
                $"{About.Owner} is an image of the sky, and not of a tracked patch. Track it with ConvertTo-SolaCube "
                    + $"or, to take its pixels as they are, give their size in Mm with -PixelSize."
            )
            : new(About, axes);

    /// <summary>Null where the file lists none. Sola's own files have even steps.</summary>
    public TimeList? Times() =>
        About.IsOwnLayout ? null : TimeList.Of(About.Array, axes.FitsNumber('t'), axes.Length('t'));

    /// <summary>The coordinates, with the dates of a timeline that has them, and the caller's line of sight.</summary>
    public MapCoordinates Observed(MapCoordinates coordinates, FrameTimeline? dated)
    {
        Observation said = dated?.Dating(coordinates.Observation) ?? coordinates.Observation;
        if ((About.Options.Inclination ?? About.Options.Azimuth) is not null)
        {
            (double? inclination, double azimuth) = (
                About.Options.Inclination ?? said.Inclination,
                About.Options.Azimuth ?? said.Azimuth ?? 0
            );
            said =
                inclination is double tilt and >= 0 and < 90 && double.IsFinite(azimuth)
                    ? said with
                    {
                        StatedSight = new(tilt, Angles.Positive(azimuth)),
                    }
                    : throw SolaException.Argument(
                        "OutOfRange",
                        $"The line of sight of {About.Owner} needs an -Inclination from 0 to under 90 degrees, "
                            + $"and a finite -Azimuth."
                    );
        }

        return coordinates.With(said);
    }

    private DopplerCube ToCube()
    {
        PixelGrid grid = Grid();
        PlaneSource stored = StoredPlanes(),
            frames = grid.Orient(stored);
        double? given = About.Options.Cadence is double cadence ? Checks.Positive(cadence, "-Cadence") : null,
            step = given ?? TimeAxis.Step(About.Header, axes.FitsNumber('t'), About.Owner, About.Context);
        FrameTimeline? dated = null;
        if (stored.Count > 1 && Times() is TimeList times)
        {
            FrameTimeline timeline = Timeline(
                times,
                given is null && times.HasUnit && step is double stated ? Math.Abs(stated) : null
            );
            frames = Placed(frames, timeline);
            dated = times.IsDated && given is null ? timeline : null;
            step = given
                ?? (
                    times.HasUnit
                        ? timeline.Cadence
                        : Math.Abs(
                            step
                                ?? throw NoCadence(
                                    $"{About.Owner}, whose '{FileErrors.Excerpt(times.Name)}' has no unit of time"
                                )
                        )
                );
        }
        else if (step < 0)
        {
            About.Context.Warn($"In {About.Owner}, time falls with the index. The frames were put in rising order.");
            frames = new SelectedPlanes(frames, frames.Count, t => stored.Count - 1 - t);
        }

        int rank = About.Array.Shape.Length;
        bool liesInOrder =
            frames == stored
            && (axes.FitsNumber('x'), axes.FitsNumber('y')) == (About.Array.ColumnMajor ? (rank, rank - 1) : (1, 2))
            && About.Array.Values() is RawValues or MemoryPlanes;
        return new(
            liesInOrder ? new StoredFrames(frames) : frames,
            Observed(grid.Coordinates(), dated),
            Math.Abs(step ?? throw NoCadence(About.Owner)),
            About.Header.Stated("BUNIT"),
            About.Array.File?.Path
        )
        {
            StatedCoverage = About.Header.Number("COVERAGE") is double share and > 0 and < 1 ? share : null,
        };
    }

    public static SolaException NoCadence(string owner) =>
        SolaException.Argument(
            "MissingCadence",
            $"The time between frames is not given in {owner}. Give it in seconds with -Cadence."
        );

    /// <summary>The frames in their slots. An empty slot is any frame times NaN.</summary>
    private static PlaneSource Placed(PlaneSource frames, FrameTimeline timeline)
    {
        int[] source =
        [
            .. Enumerable.Range(0, timeline.Count).Select(slot => timeline.Candidates(slot).FirstOrDefault(-1)),
        ];
        return source.SequenceEqual(Enumerable.Range(0, (int)frames.Count))
            ? frames
            : new SelectedPlanes(
                frames,
                source.Length,
                t => Math.Max(0, source[t]),
                t => source[t] < 0 ? double.NaN : 1
            );
    }

    private FrameTimeline Timeline(TimeList times, double? cadence)
    {
        FrameEntry[] entries =
        [
            .. times.Values.Select(
                (time, index) =>
                    new FrameEntry(
                        InvariantText.Of($"{About.Array.File!.Path}: {FileErrors.Excerpt(times.Name)}[{index}]"),
                        double.IsFinite(time) ? time : null
                    )
                    {
                        Fault = double.IsFinite(time) ? null : $"its '{FileErrors.Excerpt(times.Name)}' has no value",
                    }
            ),
        ];
        FrameTimeline timeline = new(entries, cadence, mayThin: true);
        timeline.Report(timeline.Entries, About.Context);
        return timeline;
    }

    /// <summary>Frames whose rows lie one after another, so that any of them can be read alone.</summary>
    private sealed class StoredFrames(PlaneSource frames) : FrameSource(frames.Count, frames.Rows, frames.Columns)
    {
        public override PlaneReader Open() => frames.Open();

        public override RowReader OpenRows() => new Reader(frames.Reshaped(1, 1).Open(), Area, Columns);

        private sealed class Reader(PlaneReader values, long area, long columns) : RowReader
        {
            private readonly double[] piece = new double[8192];

            public override void Read(int frame, int firstRow, Span<float> rows)
            {
                for (int done = 0; done < rows.Length; done += piece.Length)
                {
                    int count = Math.Min(piece.Length, rows.Length - done);
                    values.Read(frame * area + firstRow * columns + done, piece.AsSpan(0, count));
                    Narrow(piece, rows.Slice(done, count));
                }
            }

            public override void Dispose()
            {
                values.Dispose();
                base.Dispose();
            }
        }
    }
}
