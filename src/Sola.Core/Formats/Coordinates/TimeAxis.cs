using System.Text.RegularExpressions;
using Sola.Formats.Fits;

namespace Sola.Formats.Coordinates;

/// <summary>The axis of a cube along which time passes.</summary>
internal static partial class TimeAxis
{
    /// <summary>
    /// The seconds from one frame to the next: negative where time falls, and null where none are given.
    /// </summary>
    /// <param name="number">The axis's number in the header.</param>
    public static double? Step(Header header, int number, string owner, RunContext context)
    {
        WorldAxis axis = WorldAxis.Of(header, number);
        double? cadence = Cadence(header),
            step = LinearSteps.Along(header, number);

        // A step of 1 is what writers put on an axis that they know nothing of, or whose values are in a table.
        if (step is null or 0 || axis.IsTabulated || (step == 1 && axis.Unit == ""))
        {
            return cadence;
        }

        double seconds =
            step * InSeconds(axis.Unit == "" ? header.Stated("TIMEUNIT") ?? "s" : axis.Unit)
            ?? cadence
            ?? throw SolaException.BadData(
                "UnknownUnit",
                $"Axis {number} of {owner} is in '{FileErrors.Excerpt(axis.Unit)}', which is no unit of time. "
                    + $"Name the axes with -AxisOrder, or give the seconds between frames with -Cadence."
            );
        if (cadence is double other && Math.Abs(Math.Abs(seconds) / other - 1) > 1e-3)
        {
            context.Warn(
                $"{owner} has frames {Math.Abs(seconds):G6} s apart by its time axis, and {other:G6} s by its card for "
                    + $"the cadence. The axis is used: if the card is right, give it with -Cadence."
            );
        }

        return seconds;
    }

    /// <summary>In s, from a card that holds a number or a text such as "60s".</summary>
    public static double? Cadence(Header header) =>
        Duration(header.Stated("CADENCE"))
        ?? Duration(header.Stated("T_STEP"))
        ?? Duration($"{header.Stated("TRECSTEP")} {header.Stated("TRECUNIT")}");

    /// <summary>Also for CF's "minutes since 2020-01-01". JSOC writes m for minutes.</summary>
    public static double? InSeconds(string unit) =>
        unit.Trim().Split(' ')[0].ToLowerInvariant() switch
        {
            "m" or "min" or "mins" or "minute" or "minutes" => 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86400,
            var word when Seconds().Match(word) is { Success: true } seconds => seconds.Groups[1].Value switch
            {
                "" => 1,
                "p" or "pico" => 1e-12,
                "n" or "nano" => 1e-9,
                "u" or "\u00B5" or "\u03BC" or "micro" => 1e-6,
                "m" or "milli" => 1e-3,
                "c" or "centi" => 1e-2,
                "d" or "deci" => 0.1,
                "da" or "deca" => 10,
                "h" or "hecto" => 100,
                "k" or "kilo" => 1e3,
                _ => null,
            },
            _ => null,
        };

    private static double? Duration(string? text)
    {
        GroupCollection parts = Quantity().Match(text ?? "").Groups;
        double? seconds = Header.ParseNumber(parts[1].Value) * (parts[2].Length == 0 ? 1 : InSeconds(parts[2].Value));
        return seconds is > 0 and < double.PositiveInfinity ? seconds : null;
    }

    [GeneratedRegex(@"^(\p{L}*?)s(?:ec(?:ond)?s?)?$")]
    private static partial Regex Seconds();

    [GeneratedRegex(@"^([^\p{L}\s]+(?:[EeDd][-+]?[0-9]+)?)\s*(\p{L}*)\.?$")]
    private static partial Regex Quantity();
}
