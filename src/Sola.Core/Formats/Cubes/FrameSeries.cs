using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Cubes;

/// <summary>Joins files of one frame each into a cube. The frames stay in their files.</summary>
internal sealed class FrameSeries(ReadOptions options)
{
    private readonly List<Part> parts = [];

    public bool HasFrames => parts.Exists(part => part.File is not null);

    public void Add(string path, CubeFile frame) =>
        parts.Add(new(path, frame) { IsBad = FrameCards.IsBad(frame.About.Header) });

    public void Add(string path, SolaException failure) => parts.Add(new(path, null) { Failure = failure });

    public DopplerCube ToCube(RunContext context)
    {
        Part[] sorted = [.. parts.OrderBy(part => NaturalOrder.Key(part.Path), StringComparer.OrdinalIgnoreCase)],
            good = [.. sorted.Where(part => part is { IsBad: false, Failure: null })];
        if (good.Length == 0)
        {
            throw FrameTimeline.NothingUsable(sorted);
        }

        string source = sorted.Length == 1 ? sorted[0].Path : $"{sorted[0].Path} and {sorted.Length - 1} more";
        (Part[] timed, FrameTimeline timeline, double cadence) = Schedule(sorted, source, context);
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
        timeline.Report(timed, context);
        return new(
            grid.Orient(PlaneViews.Stacked(Array.ConvertAll(frames, frame => frame?.StoredPlanes() ?? absent))),
            grid.Coordinates(),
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
    /// The one number in which the names differ, if they count up without leaving most numbers out. Else their order.
    /// </summary>
    private static double[] Counters(Part[] sorted)
    {
        double[][] numbers =
        [
            .. sorted.Select(part =>
                NaturalOrder.Digits().Matches(part.Path).Select(run => Header.ParseNumber(run.Value) ?? 0).ToArray()
            ),
        ];
        int[] varying =
            sorted.DistinctBy(part => NaturalOrder.Digits().Replace(part.Path, "0")).Count() > 1
                ? []
                : [.. Enumerable.Range(0, numbers[0].Length).Where(i => numbers.Any(row => row[i] != numbers[0][i]))];
        if (
            varying is [int counter]
            && numbers.Select(row => row[counter]).ToArray() is var values
            && values[^1] < 1e15
        )
        {
            long step = values
                .Select(value => (long)(value - values[0]))
                .Aggregate(MathNet.Numerics.Euclid.GreatestCommonDivisor);
            if ((values[^1] - values[0]) / step < 2 * values.Length)
            {
                return Array.ConvertAll(values, value => (value - values[0]) / step);
            }
        }

        return [.. Enumerable.Range(0, sorted.Length).Select(index => (double)index)];
    }

    /// <summary>By the frames' cards, or else by the times in their names, or else by counting.</summary>
    private (Part[], FrameTimeline, double Cadence) Schedule(Part[] sorted, string source, RunContext context)
    {
        double? given = options.Cadence is double cadence ? Checks.Positive(cadence, "-Cadence") : null,
            stated = given ?? FrameCards.Cadence(sorted.First(part => part.File is not null).File!.About.Header);
        Func<Part, double?>[] clocks =
        [
            part => part.File is null ? null : FrameCards.SlotTime(part.File.About.Header),
            part => FrameCards.Time(Path.GetFileName(part.Path)),
        ];
        foreach (Func<Part, double?> clock in clocks)
        {
            Part[] timed = [.. sorted.Select(part => part with { Time = clock(part) })];
            if (
                timed.All(part => part.Time is not null || part is not { IsBad: false, Failure: null })
                && timed.Select(part => part.Time).OfType<double>().Distinct().Count() > 1
            )
            {
                FrameTimeline timeline = new(timed, stated, mayThin: given is null);
                context.Tell($"The frames are placed by their times, {timeline.Cadence:G6} s apart.");
                return (timed, timeline, given ?? timeline.Cadence);
            }
        }

        context.Tell($"The frames have no times, so they are placed by the numbers in their names.");
        Part[] counted = [.. sorted.Zip(Counters(sorted), (part, counter) => part with { Time = counter })];
        return (
            counted,
            new(counted, 1, mayThin: false),
            stated is > 0 ? stated.Value : throw CubeFile.NoCadence(source)
        );
    }

    private sealed record Part(string Path, CubeFile? File) : FrameEntry(Path, null);
}
