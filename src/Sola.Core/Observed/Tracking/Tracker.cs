using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Tracking;

/// <summary>Turns frames of the disc into tracked Postel cubes, reading each frame once for all patches.</summary>
internal sealed class Tracker
{
    /// <summary>HMI's, for a lone frame that states none.</summary>
    private const double UsualCadence = 45;

    private readonly DiscFrame[] frames;
    private readonly TrackingRequest request;
    private readonly FrameTimeline timeline;
    private readonly PostelGrid grid;
    private readonly TrackedPatch[] patches;

    private Tracker(DiscFrame[] given, TrackingRequest request)
    {
        this.request = request;
        timeline = given.Any(frame => frame.IsUsable)
            ? new(given, given.First(frame => frame.IsUsable).Cadence, mayThin: true)
            : throw FrameTimeline.NothingUsable(given);
        frames = [.. timeline.Entries.Cast<DiscFrame>()];
        DiscFrame[] good = Array.FindAll(frames, frame => frame.IsUsable) is [_, ..] some
            ? some
            : throw FrameTimeline.NothingUsable(frames);
        DiscView middle = ViewAt(timeline.Middle, good.MinBy(frame => Math.Abs(frame.Time!.Value - timeline.Middle))!);
        double coarseness = Math.Min(request.PixelSize, middle.Radius) / good.Min(frame => frame.View!.PixelSize);
        grid = new(request.Size, request.PixelSize / middle.Radius, Math.Min(coarseness, middle.Width));
        patches = [.. Enumerable.Range(0, request.Count).Select(i => new TrackedPatch(request, i, timeline, middle))];
    }

    public static DopplerCube[] Track(IEnumerable<DiscFrame> frames, TrackingRequest request, RunContext context)
    {
        request.Check();
        Tracker tracker = new([.. frames], request);
        tracker.CheckPatches(context);
        RollCheck.Run(tracker.frames, context);
        return tracker.Run(context);
    }

    /// <summary>A frame's view, carried to a nearby slot's time.</summary>
    private static DiscView ViewAt(double time, DiscFrame nearest)
    {
        (DiscView view, double later) = (nearest.View!, time - nearest.Time!.Value);
        return view with
        {
            Time = view.Time + later,
            Longitude = view.Longitude - (SolarRotation.Carrington - SolarRotation.Orbit) * later,
        };
    }

    private void CheckPatches(RunContext context) => context.ForEach("Placing the patches", frames.Length, index =>
        {
            foreach (TrackedPatch patch in frames[index].IsUsable ? patches : [])
            {
                PatchView seen = patch.SeenIn(frames[index].View!);
                if (
                    (
                        !grid.IsOnDisc(seen) ? "disc"
                        : !grid.IsInImage(seen) ? "image"
                        : null
                    )
                    is string left
                )
                {
                    throw SolaException.Argument(
                        "PatchOffDisc",
                        $"The patch of {request.Size * request.PixelSize:F0} Mm at {patch} leaves the {left} in "
                            + $"'{frames[index].Path}'. Move it with -Longitude, which is Carrington's, and "
                            + $"-Latitude, lower -Size or -PixelSize, or give fewer frames."
                    );
                }
            }
        });

    private DopplerCube[] Run(RunContext context)
    {
        int size = request.Size,
            filled = Enumerable.Range(0, timeline.Count).Count(slot => timeline.Candidates(slot).Any());
        MemoryBudget.Check(
            ((double)sizeof(float) * patches.Length * (filled + 1) + 3 * sizeof(double)) * size * size,
            InvariantText.Of($"{patches.Length} x {filled} frames of {size} x {size}"),
            "Lower -Size, or track fewer patches or frames at a time."
        );
        double cadence = double.IsNaN(timeline.Cadence) ? UsualCadence : timeline.Cadence;
        if (double.IsNaN(timeline.Cadence))
        {
            context.Warn($"The only frame has no CADENCE, so its cube is given HMI's {UsualCadence} s.");
        }

        context.Tell($"Frames: {timeline.Count}, {cadence:G6} s apart. Samples across a pixel: {grid.Factor}.");
        Array.ForEach(patches, patch => context.Tell($"Tracking {patch} at {patch.RotationRate:F2} nHz."));

        float[] absent = [.. Enumerable.Repeat(float.NaN, size * size)];
        float[][][] planes = [.. patches.Select(_ => Enumerable.Repeat(absent, timeline.Count).ToArray())];
        Triple[] points =
        [
            .. Enumerable
                .Range(0, size * size)
                .Select(i => Triple.Postel(grid.Offset(i % size), grid.Offset(i / size))),
        ];
        context.ForEach(
            "Tracking",
            timeline.Count,
            () => (Window: new ImageWindow(), Remapper: new Remapper(grid)),
            (slot, scratch) =>
            {
                foreach (int index in timeline.Candidates(slot))
                {
                    if (TryMap(index, points, scratch.Window, scratch.Remapper) is float[][] maps)
                    {
                        foreach ((float[][] cube, float[] map) in planes.Zip(maps))
                        {
                            cube[slot] = map;
                        }

                        break;
                    }
                }
            }
        );
        timeline.Report(frames, context);
        return
        [
            .. patches.Zip(planes, (patch, values) =>
                new DopplerCube(
                    new SinglePlanes(values, size, size),
                    patch.Coordinates(size, request.PixelSize),
                    cadence
                )
            ),
        ];
    }

    /// <summary>
    /// One map for each patch; null where the frame turns out to be unreadable, which is noted in it.
    /// </summary>
    private float[][]? TryMap(int index, Triple[] points, ImageWindow window, Remapper remapper)
    {
        DiscFrame frame = frames[index];
        PatchView[] views = Array.ConvertAll(patches, patch => patch.SeenIn(frame.View!));
        PixelBox[] boxes = Array.ConvertAll(views, grid.BoxOf);
        try
        {
            frame.Read!(boxes, window);
        }
        catch (SolaException error)
        {
            frames[index] = frame with { Failure = error };
            return null;
        }

        return [.. views.Zip(boxes, (view, box) => Corrected(remapper.Map(view, window, box), view, points))];
    }

    [MethodImpl(Simd.Hot)]
    private float[] Corrected(float[] map, PatchView view, Triple[] points)
    {
        RunContext.Checkpoint();
        double? rate = request.KeepRotation ? 0 : request.RotationRate * Math.Tau * 1e-9;
        for (int i = 0; i < map.Length; i++)
        {
            map[i] = (float)(map[i] * view.View.Unit - view.LineOfSight(points[i], rate));
        }

        return map;
    }
}
