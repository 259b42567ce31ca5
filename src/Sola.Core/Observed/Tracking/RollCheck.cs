using MathNet.Numerics.Statistics;
using Sola.Data;

namespace Sola.Observed.Tracking;

/// <summary>
/// Holds a frame's cards to its image. The Sun's rotation is a slope of velocity that rises toward the west, so an
/// image that was turned or mirrored without its cards shows it. One from which the rotation was taken shows nothing.
/// </summary>
internal static class RollCheck
{
    private const int MostFrames = 9,
        Rows = 24,
        Columns = 64;

    /// <summary>In m/s over a solar radius: a slope that can only be the rotation, which is about 1900.</summary>
    private const double LeastSlope = 1000,
        GreatestSlope = 3000;

    /// <summary>
    /// The slope that instruments add, and that which the blueshift of convection adds toward the limb.
    /// </summary>
    private const double InstrumentSlope = 300,
        LimbSlope = 1500;

    /// <summary>On a side of the image. Their medians show how far waves and supergranules tilt the plane.</summary>
    private const int Blocks = 4;

    /// <summary>Looks at a few rows of a few frames, the first and the last among them.</summary>
    public static void Run(IEnumerable<DiscFrame> frames, RunContext context)
    {
        DiscFrame[] good = [.. frames.Where(frame => frame.IsUsable).OrderBy(frame => frame.Time)];
        ImageWindow window = new();
        foreach (int index in Spread(good.Length, MostFrames))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (Turn(Samples(good[index], window)) is double degrees)
            {
                throw SolaException.BadData(
                    "WrongRoll",
                    $"In '{good[index].Path}' the Sun's rotation points {Math.Abs(degrees):F0} degrees away from where "
                        + $"its cards put it. The image was turned or mirrored while CROTA2 (or SOLAR_P) was kept, or "
                        + $"its sign was changed. Give the frames as they were observed, or correct the cards."
                );
            }
        }
    }

    private static int[] Spread(int length, int most) =>
        [.. Enumerable.Range(0, most).Select(i => (int)((length - 1L) * i / (most - 1))).Distinct()];

    /// <summary>
    /// Places on the disc, in radii toward the west and the north, and their velocities less the observer's.
    /// </summary>
    private static List<(int Block, Triple At)> Samples(DiscFrame frame, ImageWindow window)
    {
        DiscView view = frame.View!;
        int[] rows = Spread(view.Height, Rows + 2) is [_, .. var inner, _] ? inner : [];
        try
        {
            frame.Read!([.. rows.Select(row => new PixelBox(0, row, view.Width, row + 1))], window);
        }
        catch (SolaException)
        {
            // Damage outside the patches does no harm, and inside them the tracking reports it.
            return [];
        }

        double area = view.Column.PerWest * view.Row.PerNorth - view.Column.PerNorth * view.Row.PerWest;
        return
        [
            .. from row in rows
            from column in Spread(view.Width, Columns)
            let across = column - view.Column.Zero
            let up = row - view.Row.Zero
            let west = view.Tangent.West + (view.Row.PerNorth * across - view.Column.PerNorth * up) / area
            let north = view.Tangent.North + (view.Column.PerWest * up - view.Row.PerWest * across) / area
            let value = view.Unit * window.Values[(row - window.Bounds.Bottom) * view.Width + column]
            where double.IsFinite(value) && double.Hypot(west, north) * view.Distance < 0.9
            select (
                Blocks * row / view.Height * Blocks + Blocks * column / view.Width,
                new Triple(
                    west * view.Distance,
                    north * view.Distance,
                    value + view.Velocity.West * west + view.Velocity.North * north
                )
            ),
        ];
    }

    /// <summary>
    /// The degrees from the west to the slope of a fitted plane. Null unless it is surely the rotation, turned.
    /// </summary>
    private static double? Turn(List<(int Block, Triple At)> samples)
    {
        static Triple Mean(IEnumerable<Triple> all) => 1.0 / all.Count() * all.Aggregate((sum, at) => sum + at);
        Triple[] blocks =
        [
            .. samples
                .GroupBy(sample => sample.Block, sample => sample.At)
                .Select(block => Mean(block) with { Z = block.Select(at => at.Z).Median() }),
        ];
        if (blocks.Length < Blocks * Blocks / 2)
        {
            return null;
        }

        Triple mean = Mean(blocks);
        Triple[] about = Array.ConvertAll(blocks, at => at + -1 * mean);
        (Triple x, Triple y) = (Mean(about.Select(at => at.X * at)), Mean(about.Select(at => at.Y * at)));
        double area = x.X * y.Y - x.Y * y.X,
            west = (x.Z * y.Y - y.Z * x.Y) / area,
            north = (y.Z * x.X - x.Z * y.X) / area,
            variance = about.Sum(at => Math.Pow(at.Z - west * at.X - north * at.Y, 2)) / (about.Length - 3),
            error = Math.Sqrt(variance * (x.X + y.Y) / (area * about.Length)),
            astray = west > 0 ? Math.Abs(north) : double.Hypot(west, north);
        return
            double.Hypot(west, north) is > LeastSlope and < GreatestSlope
            && astray > InstrumentSlope + LimbSlope * double.Hypot(mean.X, mean.Y) + 4 * error
            ? 180 * double.Atan2Pi(north, west)
            : null;
    }
}
