using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Data;

/// <summary>The fits of one tile, before they have kernels.</summary>
/// <param name="Source">The file that they were read from.</param>
/// <param name="Record">JSOC's name for the tile, if the file gives it.</param>
/// <param name="Modes">Every row, in the file's order.</param>
internal sealed partial record RingTable(string Source, string? Record, IReadOnlyList<RingMode> Modes)
{
    public const int MostModes = 10_000;

    /// <summary>By how much the errors of ux and uy must grow to match the scatter of the fits.</summary>
    public (double X, double Y) ErrorScale { get; init; } = (1, 1);

    public TilePlace? Place =>
        RecordName().Match(Record ?? "") is { Success: true } name
            ? new(Key(name, "longitude"), Key(name, "latitude"))
            {
                Epoch = (Key(name, "rotation"), Key(name, "meridian")),
            }
            : null;

    /// <summary>The name of a record in some text: series[CarrRot][CMLon][LonHG][LatHG][LonCM].</summary>
    public static string? FindRecord(string text) =>
        RecordName().Match(text) is { Success: true } name && Math.Abs(Key(name, "latitude")) <= 90 ? name.Value : null;

    private static double Key(Match name, string key) =>
        double.Parse(name.Groups[key].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"[\w.]{0,64}\[(?<rotation>[0-9]{1,5}(?:\.[0-9]+)?)\]\[(?<meridian>[0-9]{1,3}(?:\.[0-9]+)?)\]"
            + @"\[(?<longitude>[-+]?[0-9]{1,3}(?:\.[0-9]+)?)\]"
            + @"\[(?<latitude>[-+]?[0-9]{1,2}(?:\.[0-9]+)?)\]\[[-+0-9.]+\]"
    )]
    private static partial Regex RecordName();
}
