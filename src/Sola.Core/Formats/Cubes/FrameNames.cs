using System.Text.RegularExpressions;
using Sola.Formats.Fits;

namespace Sola.Formats.Cubes;

/// <summary>The slots of frames that have nothing but the numbers in their names.</summary>
internal static partial class FrameNames
{
    /// <summary>
    /// By a counter, a time of day, or MDI's hour and minute: whichever rises and leaves the fewest gaps. Names that
    /// differ in more than numbers say nothing of gaps, and are taken as they come.
    /// </summary>
    /// <param name="paths">In natural order.</param>
    public static double[] Slots(string[] paths)
    {
        if (
            paths.Distinct().Count() == 1
            || paths.DistinctBy(path => NaturalOrder.Digits().Replace(path, "0")).Count() > 1
        )
        {
            return [.. Enumerable.Range(0, paths.Length).Select(index => (double)index)];
        }

        double[][] numbers = Array.ConvertAll(paths, path =>
            NaturalOrder.Digits().Matches(path).Select(run => Header.ParseNumber(run.Value) ?? 0).ToArray()
        );
        IEnumerable<double[]> counters = Enumerable
                .Range(0, numbers[0].Length)
                .Select(i => Array.ConvertAll(numbers, row => row[i])),
            clocks = new[] { TimeOfDay(), HourAndMinute() }.Select(form =>
                Array.ConvertAll(paths, path => Clock(form, path))
            );
        return
            counters.Concat(clocks).Where(values => Rises(values, paths)).Select(InSteps).MinBy(slots => slots[^1])
                is { } best
            && best[^1] < Math.Max(2 * paths.Length, 8)
            ? best
            : throw SolaException.BadData(
                "UnevenTimes",
                $"'{paths[0]}' to '{paths[^1]}' have no times, and the numbers in their names do not count them, "
                    + $"so any "
                    + $"gaps are unknown. Name each by its place in the series, or by its time, as in 20200101_000045."
            );
    }

    /// <summary>In base 60. NaN for a name of another form.</summary>
    private static double Clock(Regex form, string path) =>
        form.Matches(Path.GetFileName(path))
            .LastOrDefault()
            ?.Groups.Values.Skip(1)
            .Aggregate(0.0, (sum, part) => 60 * sum + (Header.ParseNumber(part.Value) ?? 0))
        ?? double.NaN;

    /// <summary>A file that was given twice is a repeated frame.</summary>
    private static bool Rises(double[] values, string[] paths) =>
        values[^1] < 1e15
        && Enumerable.Range(1, values.Length - 1).All(i => values[i] > values[i - 1] || paths[i] == paths[i - 1]);

    private static double[] InSteps(double[] values)
    {
        long step = values
            .Select(value => (long)(value - values[0]))
            .Aggregate(MathNet.Numerics.Euclid.GreatestCommonDivisor);
        return Array.ConvertAll(values, value => (value - values[0]) / step);
    }

    [GeneratedRegex("(?<![0-9])([01][0-9]|2[0-3])[-:_.h]?([0-5][0-9])(?:[-:_.m]?([0-5][0-9]))?(?![0-9])")]
    private static partial Regex TimeOfDay();

    /// <summary>As in fd_V_01h.81041.0057.fits.</summary>
    [GeneratedRegex(@"\.([0-9]+)\.00([0-5][0-9])\.")]
    private static partial Regex HourAndMinute();
}
