using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats.Meaning;

/// <summary>The cards that place a map on the Sun and in time, which pass from travel times to the maps made of them.</summary>
internal static partial class CoordinateCards
{
    /// <summary>The cards of an input, with those of a mirrored axis (given by its length) rewritten to suit. Plain Mm needs none.</summary>
    public static List<KeyValuePair<string, string>> Keep(Header header, int? mirroredWidth, int? mirroredHeight)
    {
        bool inLengths = header.Stated("CUNIT1") is string unit ? Units.InMegametres(unit) is not null : header.Has("SOLATYPE");
        bool isMatrix = header.Cards.Any(card => MatrixEntry().IsMatch(card.Keyword));
        Header kept = new();
        foreach (Card card in header.Cards.Where(card => header.Stated(card.Keyword) is not null))
        {
            bool isAxis = AxisCard().IsMatch(card.Keyword) || MatrixEntry().IsMatch(card.Keyword);
            int? mirrored = card.Keyword.EndsWith('1') ? mirroredWidth : card.Keyword.EndsWith('2') ? mirroredHeight : null;
            if (isAxis ? inLengths || (isMatrix && card.Keyword == "CROTA2") : !ObservationCard().IsMatch(card.Keyword))
            {
                continue;
            }

            if (TextCard().IsMatch(card.Keyword))
            {
                kept.Add(card.Keyword, card.Value);
            }
            else if (header.Number(card.Keyword) is double value)
            {
                bool isStep = isMatrix ? MatrixEntry().IsMatch(card.Keyword) : card.Keyword.StartsWith("CDELT", StringComparison.Ordinal);
                kept.Add(card.Keyword, mirrored is null ? value : isStep ? 0 - value : card.Keyword.StartsWith("CRPIX", StringComparison.Ordinal) ? mirrored + 1 - value : value);
            }
        }

        // A diagonal entry that was left to its default must now be written.
        if (!inLengths && isMatrix && !header.Has("CD1_1"))
        {
            kept.Add("PC1_1", mirroredWidth is null ? null : -1.0).Add("PC2_2", mirroredHeight is null ? null : -1.0);
        }

        return [.. kept.Cards.Select(ToPair)];
    }

    /// <summary>The coordinates of one of Sola's files whose WCS cards are not in Mm, so that it records its own beside them.</summary>
    public static MapCoordinates? Restore(Header header, bool trusted) =>
        trusted && (header.Number("PIXSIZE"), header.Number("PIXREF1"), header.Number("PIXREF2")) is (double pixel, double x, double y)
            ? new(pixel, x, y, header.Number("PIXVAL1") ?? 0, header.Number("PIXVAL2") ?? 0) { Cards = Keep(header, null, null) }
            : null;

    public static KeyValuePair<string, string> ToPair(Card card) =>
        new(card.Keyword, card.IsText ? $"'{card.Value.Replace("'", "''", StringComparison.Ordinal)}'" : card.Value);

    [GeneratedRegex("^(?:(?:CTYPE|CUNIT|CRPIX|CRVAL|CDELT)[12]|CROTA2|WCSNAME|LONPOLE|LATPOLE|PV[12]_[0-9])$")]
    private static partial Regex AxisCard();

    [GeneratedRegex("^(?:PC|CD)[12]_[12]$")]
    private static partial Regex MatrixEntry();

    [GeneratedRegex("^(?:RSUN_REF|DSUN_OBS|(?:CRL[NT]|HGL[NT])_OBS|CAR_ROT|DATE-OBS|T_(?:OBS|REC|START|STOP)|MIDTIME|LATHG|LONHG|LONCM|MAPPROJ)$")]
    private static partial Regex ObservationCard();

    [GeneratedRegex("^(?:CTYPE.|CUNIT.|WCSNAME|DATE-OBS|T_.*|MIDTIME|MAPPROJ)$")]
    private static partial Regex TextCard();
}
