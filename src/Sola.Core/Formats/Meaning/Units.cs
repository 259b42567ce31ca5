using System.Text.RegularExpressions;

namespace Sola.Formats.Meaning;

/// <summary>Units as files spell them. Times become seconds and lengths Mm; any other unit is kept as text.</summary>
internal static partial class Units
{
    public static double? InMegametres(string unit) =>
        unit.Trim().ToLowerInvariant() switch
        {
            // Writers lose the capital of Mm, and nobody measures the Sun in millimetres.
            "mm" or "megameter" or "megameters" or "megametre" or "megametres" => 1,
            "km" or "kilometer" or "kilometers" or "kilometre" or "kilometres" => 1e-3,
            "m" or "meter" or "meters" or "metre" or "metres" => 1e-6,
            "cm" => 1e-8,
            _ => null,
        };

    public static bool IsPerMegametre(string unit) =>
        unit.ToLowerInvariant() is "rad/mm" or "1/mm" or "mm^-1" or "mm-1" or "rad mm^-1" or "rad mm-1";

    public static double? InMetresPerSecond(string unit) =>
        unit.ToLowerInvariant().Split(['/', ' ', '.'], StringSplitOptions.RemoveEmptyEntries)
            is [string length, "s" or "sec" or "second" or "s-1" or "s^-1" or "s**-1"]
        && InMegametres(length) is double megametres and < 1
            ? Math.Round(megametres * 1e6, 2)
            : null;

    public static double? InHertz(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "hz" => 1,
            "mhz" => 1e-3,
            "uhz" or "\u00B5hz" or "\u03BChz" or "muhz" or "microhz" or "microhertz" => 1e-6,
            _ => null,
        };

    public static bool IsDegrees(string unit) => InDegrees(unit) == 1;

    public static double? InDegrees(string unit) =>
        unit.Trim().ToLowerInvariant() switch
        {
            "deg" or "degree" or "degrees" or "degrees_east" or "degrees_north" => 1,
            "arcmin" => 1.0 / 60,
            "arcsec" => 1.0 / 3600,
            "rad" or "radian" or "radians" => 180 / Math.PI,
            _ => null,
        };

    /// <summary>Each returns the measurements' unit, and the factor that brings one measurement to it.</summary>
    public static (string? Unit, double Factor) OfTravelTimes(Description about) =>
        Convert(about.Options.Unit ?? about.Header.Stated("BUNIT"), about);

    public static (string? Unit, double Factor) OfNoise(Description about) =>
        Convert(
            about.Options.Unit is null && about.Header.Stated("MEASUNIT") is string own ? own
                : (about.Options.Unit ?? about.Header.Stated("BUNIT")) is string unit ? Square().Replace(unit, "$1")
                : null,
            about
        );

    public static (string? Unit, double Factor) OfKernels(Description about)
    {
        string? unit = about.Options.Unit ?? about.Header.Stated("MEASUNIT");
        if (unit is null && about.Header.Stated("BUNIT") is string whole)
        {
            string first = FirstWord().Match(whole).Value;
            if (OtherLength().IsMatch(whole))
            {
                throw SolaException.BadData(
                    "UnknownUnit",
                    $"{about.Owner} has BUNIT '{FileErrors.Excerpt(whole)}', but kernels must be per m/s and per Mm^3. "
                        + $"Rescale them or, if the card is wrong, give the travel times' unit with -Unit."
                );
            }

            unit = InSeconds(first) is null ? null : first;
        }

        return Convert(unit, about);
    }

    private static (string? Unit, double Factor) Convert(string? unit, Description about)
    {
        if (string.IsNullOrWhiteSpace(unit))
        {
            if (!about.IsOwnLayout && about.Array.File is not null)
            {
                about.Context.Warn(
                    $"{about.Owner} does not give the unit of its measurements. "
                        + $"It is taken to be that of the other inputs, which is seconds for travel times: confirm or "
                        + $"change that with -Unit."
                );
            }

            return (null, 1);
        }

        return InSeconds(unit) is double factor ? ("s", factor) : (unit.Trim(), 1);
    }

    public static bool IsSquaredTime(string unit) =>
        Square().Match(unit) is { Success: true } square && InSeconds(square.Groups[1].Value) is not null;

    public static double? InSeconds(string unit) =>
        unit.Trim().ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" => 1,
            "min" or "mins" or "minute" or "minutes" => 60,
            "ms" or "msec" or "millisecond" or "milliseconds" => 1e-3,
            _ => null,
        };

    [GeneratedRegex(@"^\(?(.+?)\)?\s*(?:(?:\^|\*\*)?\(?2\)?|²)$")]
    private static partial Regex Square();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex FirstWord();

    [GeneratedRegex(
        @"(?<!\p{L})(?:[kc]m(?!\p{L})|m(?:\^|\*\*)?\(?-?3)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OtherLength();
}
