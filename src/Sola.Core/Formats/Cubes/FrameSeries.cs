using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Cubes;

/// <summary>Joins files of one frame each into a cube. The frames stay in their files.</summary>
internal sealed class FrameSeries(ReadOptions options)
{
    /// <summary>Sidereal, in nHz. The Sun turns at 300 or more, and a patch that stays on the disc at 32.</summary>
    private const double SlowestTracking = 200;

    private readonly List<Part> parts = [];

    public bool HasFrames => parts.Exists(part => part.File is not null);

    public void Add(string path, CubeFile frame) =>
        parts.Add(
            new(path, frame)
            {
                Fault = FrameCards.Fault(frame.About.Header),
                MissingValues = frame.About.Header.Number("MISSVALS") ?? 0,
            }
        );

    public void Add(string path, SolaException failure) => parts.Add(new(path, null) { Failure = failure });

    public DopplerCube ToCube(RunContext context)
    {
        Part[] sorted = [.. parts.OrderBy(part => NaturalOrder.Key(part.Path), StringComparer.OrdinalIgnoreCase)];
        if (!sorted.Any(part => part.IsUsable))
        {
            throw FrameTimeline.NothingUsable(sorted);
        }

        string source = sorted.Length == 1 ? sorted[0].Path : $"{sorted[0].Path} and {sorted.Length - 1} more";
        (FrameTimeline timeline, double cadence, bool isDated) = Schedule(sorted, source, context);
        Part[] timed = [.. timeline.Entries.Cast<Part>()],
            good = Array.FindAll(timed, part => part.IsUsable) is [_, ..] some
                ? some
                : throw FrameTimeline.NothingUsable(timed);
        CubeFile?[] frames =
        [
            .. Enumerable
                .Range(0, timeline.Count)
                .Select(slot => timeline.Candidates(slot).Select(index => timed[index].File).FirstOrDefault()),
        ];

        // The middle frame speaks for all, so that a warning about its axes is given once.
        CubeFile middle = frames
            .Index()
            .Where(frame => frame.Item is not null)
            .MinBy(frame => Math.Abs(2 * frame.Index - frames.Length + 1))
            .Item!;
        middle = new(middle.About.Array, options, context);
        Array.ForEach(good, part => CheckAlike(middle.About, part.File!.About));
        PixelGrid grid = middle.Grid();
        PlaneSource model = middle.StoredPlanes(),
            absent = new ComputedPlanes(1, model.Rows, model.Columns, (_, plane) => plane.Fill(double.NaN));
        MapCoordinates where = middle.Observed(grid.Coordinates(), isDated ? timeline : null);
        if (isDated && TrackingRate(good.MinBy(part => part.Time)!, good.MaxBy(part => part.Time)!) is double rate)
        {
            where = where.With(where.Observation with { RotationRate = where.Observation.RotationRate ?? rate });
        }

        timeline.Report(timed, context);
        return new(
            grid.Orient(PlaneViews.Stacked(Array.ConvertAll(frames, frame => frame?.StoredPlanes() ?? absent))),
            where,
            cadence,
            middle.About.Header.Stated("BUNIT"),
            source
        );
    }

    private static void CheckAlike(Description first, Description other)
    {
        (Matrix2 a, Matrix2 b) = (LinearSteps.Of(first.Header, 1, 2, 1, 2), LinearSteps.Of(other.Header, 1, 2, 1, 2));
        double change = Math.Abs(a.XX - b.XX) + Math.Abs(a.XY - b.XY) + Math.Abs(a.YX - b.YX) + Math.Abs(a.YY - b.YY);
        string? difference =
            !first.Array.Shape.SequenceEqual(other.Array.Shape) ? "size"
            : change > 0.01 * a.FirstLength ? "the size or direction of their pixels"
            : first.Header.Stated("BUNIT") != other.Header.Stated("BUNIT") ? "unit"
            : null;
        if (difference is not null)
        {
            throw SolaException.BadData(
                "FilesDiffer",
                $"{first.Owner} and {other.Owner} differ in {difference}, so they cannot be frames of one cube. "
                    + $"Narrow the wildcard."
            );
        }
    }

    /// <summary>
    /// Of the middle of a mapped frame, in degrees, and whether it is Stonyhurst's and not Carrington's.
    /// </summary>
    private static (double? Degrees, bool IsStonyhurst) Longitude(Description frame)
    {
        Header header = JsocCards.Standardise(frame.Header, frame.Owner, RunContext.Default);
        WorldAxis axis = WorldAxis.Of(header, 1);
        double? unit = axis.Type.Split('-')[0] is "CRLN" or "HGLN" ? axis.InDegrees : null,
            aside =
                ((frame.Array.Shape[^1] + 1) / 2.0 - header.Number("CRPIX1"))
                * LinearSteps.Along(header, 1)
                / double.CosPi((unit * header.Number("CRVAL2") ?? 0) / 180);
        return (
            unit * (header.Number("CRVAL1") + (aside ?? 0)),
            axis.Type.StartsWith("HGLN", StringComparison.Ordinal)
        );
    }

    /// <summary>Sidereal, in nHz, by where the frames' cards put them. Null where they do not say.</summary>
    private double? TrackingRate(Part first, Part last)
    {
        ((double? from, bool isStonyhurst), (double? to, _)) = (
            Longitude(first.File!.About),
            Longitude(last.File!.About)
        );
        if (to - from is not double moved || last.Time == first.Time)
        {
            return null;
        }

        double rate =
            1e9 * Angles.Signed(moved) / 360 / (last.Time!.Value - first.Time!.Value)
            + (isStonyhurst ? Observation.OrbitRate : Observation.CarringtonRate);
        return rate > SlowestTracking ? rate
            : options.PixelSize is not null ? null
            : throw SolaException.BadData(
                "NotTracked",
                $"From '{first.Path}' to '{last.Path}' the patch keeps its place on the disc, "
                    + $"and the Sun turns under it. "
                    + $"Map the frames at one Carrington longitude, or track the full disc with ConvertTo-SolaCube. If "
                    + $"only the cards are wrong, give the pixel in Mm with -PixelSize."
            );
    }

    /// <summary>
    /// By the frames' cards or coordinates, or else by the times in their names, or else by counting.
    /// </summary>
    private (FrameTimeline, double Cadence, bool IsDated) Schedule(Part[] sorted, string source, RunContext context)
    {
        double? given = options.Cadence is double cadence ? Checks.Positive(cadence, "-Cadence") : null,
            stated = given ?? TimeAxis.Cadence(sorted.First(part => part.IsUsable).File!.About.Header);
        (Func<Part, double?> Time, bool IsDate)[] clocks =
        [
            (part => part.File is null ? null : FrameCards.SlotTime(part.File.About.Header), true),
            (part => part.File?.Times() is { IsDated: true } own ? own.Values[0] : null, true),
            (part => part.File?.Times() is { HasUnit: true } own ? own.Values[0] : null, false),
            (part => FrameCards.Tai(Path.GetFileName(part.Path)), true),
        ];
        foreach ((Func<Part, double?> clock, bool isDate) in clocks)
        {
            Part[] timed = [.. sorted.Select(part => part with { Time = clock(part) })];

            // Where most frames have a time, one without it has lost its card.
            if (
                timed.Count(part => part is { Time: null, IsUsable: true }) * 2 < timed.Count(part => part.IsUsable)
                && timed.Select(part => part.Time).OfType<double>().Distinct().Count() > 1
            )
            {
                timed = Array.ConvertAll(timed, part =>
                    part is { Time: null, IsUsable: true } ? part with { Fault = "it has no time" } : part
                );
                FrameTimeline timeline = new(timed, stated, mayThin: given is null);
                context.Tell($"The frames are placed by their times, {timeline.Cadence:G6} s apart.");
                return (timeline, given ?? timeline.Cadence, isDate);
            }
        }

        context.Tell($"The frames have no times, so they are placed by the numbers in their names.");
        double[] slots = FrameNames.Slots(Array.ConvertAll(sorted, part => part.Path));
        return (
            new([.. sorted.Zip(slots, (part, slot) => part with { Time = slot })], 1, mayThin: false),
            stated ?? throw CubeFile.NoCadence(source),
            false
        );
    }

    private sealed record Part(string Path, CubeFile? File) : FrameEntry(Path, null);
}
