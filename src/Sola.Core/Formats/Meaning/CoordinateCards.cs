using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Formats.Fits;

namespace Sola.Formats.Meaning;

/// <summary>
/// The cards that place a map on the Sun and in time, which pass from travel times to the maps made of them.
/// </summary>
internal static partial class CoordinateCards
{
    /// <summary>
    /// The cards of an input, with those of a mirrored axis (given by its length) rewritten to suit. Axes in plain
    /// lengths need no cards, and incomplete ones would make a file that checkers reject.
    /// </summary>
    public static List<KeyValuePair<string, string>> Keep(
        Header header,
        bool withAxes,
        int? mirroredWidth,
        int? mirroredHeight
    )
    {
        Header usable = new Header().Add(
            header.Cards.Where(card => header.Stated(card.Keyword) is not null).Select(Normalised).Where(IsKept)
        );
        bool hasCd = usable.Has("CD1_1"),
            isMatrix = usable.Cards.Any(card => MatrixEntry().IsMatch(card.Keyword));
        withAxes &=
            Enumerable.All(["CTYPE", "CRPIX", "CRVAL"], stem => usable.Has(stem + "1") && usable.Has(stem + "2"))
            && (hasCd || (usable.Has("CDELT1") && usable.Has("CDELT2")))
            && (usable.Text("CUNIT1") is string unit ? Units.InMegametres(unit) is null : usable.Text("CTYPE1") != "X");
        Header kept = new();
        foreach (Card card in usable.Cards)
        {
            bool overruled =
                (isMatrix && card.Keyword == "CROTA2")
                || (hasCd && card.Keyword.StartsWith("PC", StringComparison.Ordinal));
            if (overruled || !(withAxes || ObservationCard().IsMatch(card.Keyword)))
            {
                continue;
            }

            int? mirrored =
                card.Keyword.EndsWith('1') ? mirroredWidth
                : card.Keyword.EndsWith('2') ? mirroredHeight
                : null;
            bool isStep = isMatrix
                ? MatrixEntry().IsMatch(card.Keyword)
                : card.Keyword.StartsWith("CDELT", StringComparison.Ordinal);
            _ =
                mirrored is int length && (isStep || card.Keyword.StartsWith("CRPIX", StringComparison.Ordinal))
                    ? kept.Add(card.Keyword, (isStep ? 0 : length + 1) - usable.Number(card.Keyword))
                    : kept.Add(card);
        }

        // A diagonal entry that was left to its default must now be written.
        if (withAxes && isMatrix && !hasCd)
        {
            kept.Add("PC1_1", mirroredWidth is null ? null : -1.0).Add("PC2_2", mirroredHeight is null ? null : -1.0);
        }

        return
        [
            .. kept.Cards.Select(card =>
                KeyValuePair.Create(
                    card.Keyword,
                    card.IsText ? $"'{card.Value.Replace("'", "''", StringComparison.Ordinal)}'" : card.Value
                )
            ),
        ];
    }

    /// <summary>Whether a card is one of those passed on, with a value that is fit to be written again.</summary>
    public static bool IsKept(Card card) =>
        (
            AxisCard().IsMatch(card.Keyword)
            || MatrixEntry().IsMatch(card.Keyword)
            || ObservationCard().IsMatch(card.Keyword)
        )
        && card.IsText == TextCard().IsMatch(card.Keyword)
        && (
            card.IsText
            || (
                Header.ParseNumber(card.Value) is double value
                && double.IsFinite(value)
                && card.Value == Header.FormatNumber(value)
            )
        )
        && (
            card.Keyword != "DATE-OBS"
            || DateTime.TryParseExact(
                card.Value,
                ["yyyy-MM-dd", "yyyy-MM-ddTHH:mm:ss.FFFFFFF"],
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out _
            )
        );

    private static Card Normalised(Card card) =>
        TextCard().IsMatch(card.Keyword)
            ? new(card.Keyword, card.Keyword == "DATE-OBS" ? card.Value.TrimEnd('Z') : card.Value, true)
            : new(card.Keyword, Header.FormatNumber(Header.ParseNumber(card.Value) ?? double.NaN), false);

    [GeneratedRegex(@"^(?:(?:CTYPE|CUNIT|CRPIX|CRVAL|CDELT)[12]|CROTA2|WCSNAME|LONPOLE|LATPOLE|PV[12]_[0-9])\z")]
    private static partial Regex AxisCard();

    [GeneratedRegex(@"^(?:PC|CD)[12]_[12]\z")]
    private static partial Regex MatrixEntry();

    [GeneratedRegex(
        @"^(?:RSUN_REF|DSUN_OBS|(?:CRL[NT]|HGL[NT])_OBS|CAR_ROT|CARRROT|DATE-OBS|T_(?:OBS|REC|START|STOP)|MIDTIME|LATHG|LONHG|LONCM|MAPPROJ)\z"
    )]
    private static partial Regex ObservationCard();

    [GeneratedRegex(@"^(?:CTYPE.|CUNIT.|WCSNAME|DATE-OBS|T_.*|MIDTIME|MAPPROJ)\z")]
    private static partial Regex TextCard();
}
