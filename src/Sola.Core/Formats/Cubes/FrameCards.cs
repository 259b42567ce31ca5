using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats.Cubes;

/// <summary>When a frame was taken and whether it is good. Times are seconds from 1970.</summary>
internal static partial class FrameCards
{
    /// <summary>The same for all of one instrument's cameras. Empty where the header names none.</summary>
    public static string Instrument(Header header) =>
        $"{header.Stated("INSTRUME")} {header.Stated("TELESCOP")}".Trim().ToUpperInvariant() switch
        {
            var name when name.Contains("HMI", StringComparison.Ordinal) => "HMI",
            var name when name.Contains("MDI", StringComparison.Ordinal) => "MDI",
            "" when header.Has("OBS_L0") && !header.Has("CRLN_OBS") => "MDI",
            var name => FileErrors.Excerpt(name),
        };

    /// <summary>Its place in the series.</summary>
    public static double? SlotTime(Header header) => Time(header.Stated("T_REC")) ?? ObservationTime(header);

    /// <summary>The moment to which its geometry belongs, in TAI.</summary>
    public static double? ObservationTime(Header header) =>
        Time(header.Stated("T_OBS"))
        ?? Time(header.Stated("T_REC"))
        ?? Tai(Either(header, "DATE"))
        ?? Tai($"{Either(header, "DATE")}T{Either(header, "TIME")}")
        ?? (
            (header.Number("MJD-OBS") - 40587) * 86400 is double time && IsDate(time) ? time + LeapSeconds(time) : null
        );

    /// <summary>As <see cref="Time"/>, for a text that is in UTC unless it says TAI.</summary>
    public static double? Tai(string? text) =>
        Time(text) is double time
            ? time + (text!.Contains("TAI", StringComparison.Ordinal) ? 0 : LeapSeconds(time))
            : null;

    public static bool IsDate(double time) => time is > 0 and < 4e9;

    public static double LeapSeconds(double time) => Ephemeris.LeapSeconds(FrameTimeline.Date(time)).TotalSeconds;

    /// <summary>From JSOC's 2020.01.01_00:00:45_TAI, from ISO 8601, or from a file name's 20200101_000045.</summary>
    public static double? Time(string? text) =>
        Stamp().Match(text ?? "") is { Success: true } stamp
        && DateTime.TryParseExact(
            string.Concat(stamp.Groups.Values.Skip(1).Take(5)),
            "yyyyMMddHHmm",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime minute
        )
            ? (minute - DateTime.UnixEpoch).TotalSeconds + (Header.ParseNumber(stamp.Groups[6].Value) ?? 0)
            : null;

    /// <summary>Why the frame should not be used. Null for a good one.</summary>
    public static string? Fault(Header header)
    {
        // Bit 31 is for no data. HMI has 8 for an eclipse and 14 for an open stabilisation loop. MDI has 30 for bad
        // data, 18 for a corrupt image and 7 for an error on board. For others, JSOC's tracking refuses 14.
        long bad = Instrument(header) switch
        {
            "HMI" => 0x80004100,
            "MDI" => 0xC0040080,
            _ => 0x80004000,
        };
        return (Bits(header, "QUALITY") & bad) is not (null or 0)
                ? $"its QUALITY is 0x{(uint)Bits(header, "QUALITY")!:X}"
            : Math.Abs(ObservationTime(header) - SlotTime(header) ?? 0) > 3600 ? "its T_OBS and T_REC are hours apart"
            : null;
    }

    /// <summary>MDI's older headers have their flags in hexadecimal, with no prefix.</summary>
    public static long? Bits(Header header, string keyword)
    {
        string text = header.Stated(keyword) ?? "";
        bool hasPrefix = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase),
            isHex = hasPrefix || header.Integer(keyword) is null || (header.Find(keyword)!.IsText && text.Length == 8);
        return !isHex ? header.Integer(keyword)
            : long.TryParse(text.AsSpan(hasPrefix ? 2 : 0), NumberStyles.HexNumber, null, out long hex) ? hex
            : null;
    }

    private static string? Either(Header header, string stem) =>
        header.Stated($"{stem}-OBS") ?? header.Stated($"{stem}_OBS");

    [GeneratedRegex(
        @"(?<![0-9])((?:19|20)[0-9]{2})[.\-/_]?([0-9]{2})[.\-/_]?([0-9]{2})[_T \-]?([0-9]{2})[:_\-]?([0-9]{2})"
            + @"(?:[:_\-]?([0-9]{2}(?:\.[0-9]+)?))?(?![0-9])"
    )]
    private static partial Regex Stamp();
}
