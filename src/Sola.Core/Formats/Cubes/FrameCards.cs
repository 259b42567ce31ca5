using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Formats.Fits;

namespace Sola.Formats.Cubes;

/// <summary>
/// When a frame was taken and whether it is good. Times are seconds from 1970, on the card's own scale.
/// </summary>
internal static partial class FrameCards
{
    /// <summary>JSOC's bits for "no data" and "eclipse".</summary>
    private const long BadQuality = 0x80004000;

    /// <summary>Its place in the series.</summary>
    public static double? SlotTime(Header header) => Time(header.Stated("T_REC")) ?? ObservationTime(header);

    /// <summary>The moment to which its geometry belongs.</summary>
    public static double? ObservationTime(Header header) =>
        Time(header.Stated("T_OBS"))
        ?? Time(header.Stated("T_REC"))
        ?? Time(header.Stated("DATE-OBS") ?? header.Stated("DATE_OBS"))
        ?? Time($"{header.Stated("DATE-OBS")}T{header.Stated("TIME-OBS")}");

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

    public static double? Cadence(Header header) => header.Number("CADENCE") ?? header.Number("TRECSTEP");

    /// <summary>MDI's older headers have QUALITY in hexadecimal, with no prefix.</summary>
    public static bool IsBad(Header header)
    {
        string text = header.Stated("QUALITY") ?? "0";
        bool hasPrefix = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase),
            isHex =
                hasPrefix || header.Integer("QUALITY") is null || (header.Find("QUALITY")!.IsText && text.Length == 8);
        long bits =
            !isHex ? header.Integer("QUALITY")!.Value
            : long.TryParse(text.AsSpan(hasPrefix ? 2 : 0), NumberStyles.HexNumber, null, out long hex) ? hex
            : 0;
        return (bits & BadQuality) != 0;
    }

    [GeneratedRegex(
        @"(?<![0-9])((?:19|20)[0-9]{2})[.\-/_]?([0-9]{2})[.\-/_]?([0-9]{2})[_T \-]?([0-9]{2})[:_\-]?([0-9]{2})"
            + @"(?:[:_\-]?([0-9]{2}(?:\.[0-9]+)?))?(?![0-9])"
    )]
    private static partial Regex Stamp();
}
