using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Coordinates;

/// <summary>The axis of a cube along which time passes.</summary>
internal static class TimeAxis
{
    /// <summary>
    /// The seconds from one frame to the next: negative where time falls, and null where none are given.
    /// </summary>
    /// <param name="number">The axis's number in the header.</param>
    public static double? Step(Header header, int number, string owner)
    {
        WorldAxis axis = WorldAxis.Of(header, number);
        double? cadence = header.Number("CADENCE") ?? header.Number("T_STEP"),
            step = LinearSteps.Along(header, number);

        // A step of 1 with no unit is what writers put on an axis that they know nothing of.
        if (step is null or 0 || (step == 1 && axis.Unit == ""))
        {
            return cadence;
        }

        // CF has "minutes since 2020-01-01".
        string unit = (axis.Unit == "" ? header.Stated("TIMEUNIT") ?? "s" : axis.Unit).Split(' ')[0];
        return step * InSeconds(unit)
            ?? cadence
            ?? throw SolaException.BadData(
                "UnknownUnit",
                $"Axis {number} of {owner} is in '{FileErrors.Excerpt(axis.Unit)}', which is no unit of time. "
                    + $"Name the axes with -AxisOrder, or give the seconds between frames with -Cadence."
            );
    }

    private static double? InSeconds(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "h" or "hr" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86400,
            _ => Units.InSeconds(unit),
        };
}
