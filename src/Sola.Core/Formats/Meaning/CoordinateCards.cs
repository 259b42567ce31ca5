using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Fits;

namespace Sola.Formats.Meaning;

/// <summary>
/// The cards that place a map on the Sun and in time, which pass from travel times to the maps made of them.
/// </summary>
internal static partial class CoordinateCards
{
    /// <summary>Cards that are read, and then give way to standard ones.</summary>
    private static readonly string[] JsocsOwn = ["CMLON", "DURATION", "ZONALTRK"];

    /// <summary>The cards of an input, with those of its axes rewritten for the planes as Sola turns them.</summary>
    /// <param name="isOwnLayout">Its cards have been through this once, and stay as they are written.</param>
    public static List<KeyValuePair<string, string>> Keep(
        WorldCoordinates world,
        Orientation orientation,
        bool isOwnLayout
    )
    {
        (Header header, OrientedAxis x, OrientedAxis y) = (world.Header, orientation.X, orientation.Y);
        IReadOnlyList<Card> axes = Axes(world, x, y);
        bool asWritten =
            isOwnLayout && axes.Count > 0 && (x.Number, y.Number, x.IsMirrored, y.IsMirrored) == (1, 2, false, false);
        IEnumerable<Card> stated = header.Cards.Where(card => header.Stated(card.Keyword) is not null);
        Header kept = new Header()
            .Add(
                (asWritten ? stated : axes.Concat(stated.Where(card => ObservationCard().IsMatch(card.Keyword))))
                    .Select(Normalised)
                    .Where(IsKept)
            )
            .Add(JsocsOwn.SelectMany(keyword => new Header().Add(keyword, header.Number(keyword)).Cards));
        return
        [
            .. ObservationCards.Completed([.. kept.Cards.Select(Written)]).Where(card => !JsocsOwn.Contains(card.Key)),
        ];
    }

    /// <summary>Whether a reader of files of version 2 takes the card among a map's own.</summary>
    public static bool IsOfVersion2(string keyword) =>
        keyword is not ("ROTRATE" or "SOLAHOUR" or "LOS_INCL" or "LOS_AZIM");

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

    /// <summary>
    /// The same world coordinates, with longitude first and the steps in one notation. Axes in plain lengths need no
    /// cards, and incomplete ones would make a file that checkers reject.
    /// </summary>
    private static IReadOnlyList<Card> Axes(WorldCoordinates world, OrientedAxis x, OrientedAxis y)
    {
        Header header = world.Header,
            axes = new();
        foreach ((int number, WorldAxis axis, OrientedAxis pixels) in new[] { (1, world.X, x), (2, world.Y, y) })
        {
            string value = Header.Indexed("CRVAL", axis.Number);
            double? origin = header.Has(value) ? header.Number(value) : 0,
                reference = header.Number(Header.Indexed("CRPIX", pixels.Number));
            bool isPlain = axis.InMegametres is not null || (axis.Unit == "" && axis.Type is "X" or "Y");
            if (isPlain || axis.Type == "" || origin is null || reference is null || !world.HasSteps)
            {
                return [];
            }

            axes.Add(Header.Indexed("CTYPE", number), header.Stated(Header.Indexed("CTYPE", axis.Number)))
                .Add(
                    Header.Indexed("CUNIT", number),
                    axis.Unit != "" ? axis.Unit
                        : axis.IsHeliographic ? "deg"
                        : null
                )
                .Add(Header.Indexed("CRPIX", number), pixels.IsMirrored ? pixels.Length + 1 - reference : reference)
                .Add(Header.Indexed("CRVAL", number), origin);
            for (int parameter = 0; parameter < 10; parameter++)
            {
                axes.Add(
                    InvariantText.Of($"PV{number}_{parameter}"),
                    header.Number(InvariantText.Of($"PV{axis.Number}_{parameter}"))
                );
            }
        }

        Matrix2 steps =
            LinearSteps.Of(header, world.X.Number, world.Y.Number, x.Number, y.Number)
            * Matrix2.Diagonal(x.IsMirrored ? -1 : 1, y.IsMirrored ? -1 : 1);
        _ = steps.IsDiagonal
            ? axes.Add("CDELT1", steps.XX).Add("CDELT2", steps.YY)
            : axes.Add("CD1_1", steps.XX).Add("CD1_2", steps.XY).Add("CD2_1", steps.YX).Add("CD2_2", steps.YY);
        return axes.Add("LONPOLE", header.Number("LONPOLE"))
            .Add("LATPOLE", header.Number("LATPOLE"))
            .Add("WCSNAME", header.Stated("WCSNAME"))
            .Cards;
    }

    private static KeyValuePair<string, string> Written(Card card) =>
        new(card.Keyword, card.IsText ? $"'{card.Value.Replace("'", "''", StringComparison.Ordinal)}'" : card.Value);

    private static Card Normalised(Card card) =>
        TextCard().IsMatch(card.Keyword)
            ? new(card.Keyword, card.Keyword == "DATE-OBS" ? card.Value.TrimEnd('Z') : card.Value, true)
            : new(card.Keyword, Header.FormatNumber(Header.ParseNumber(card.Value) ?? double.NaN), false);

    [GeneratedRegex(@"^(?:(?:CTYPE|CUNIT|CRPIX|CRVAL|CDELT)[12]|CROTA2|WCSNAME|LONPOLE|LATPOLE|PV[12]_[0-9])\z")]
    private static partial Regex AxisCard();

    [GeneratedRegex(@"^(?:PC|CD)[12]_[12]\z")]
    private static partial Regex MatrixEntry();

    [GeneratedRegex(
        @"^(?:RSUN_REF|DSUN_OBS|(?:CRL[NT]|HGL[NT])_OBS|CAR_ROT|CARRROT|ROTRATE|SOLAHOUR|LOS_(?:INCL|AZIM)|"
            + @"DATE-OBS|T_(?:OBS|REC|START|STOP)|MIDTIME|LATHG|LONHG|LONCM|MAPPROJ)\z"
    )]
    private static partial Regex ObservationCard();

    [GeneratedRegex(@"^(?:CTYPE.|CUNIT.|WCSNAME|DATE-OBS|T_.*|MIDTIME|MAPPROJ)\z")]
    private static partial Regex TextCard();
}
