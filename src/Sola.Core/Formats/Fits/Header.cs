using System.Globalization;

namespace Sola.Formats.Fits;

/// <summary>
/// A keyword and its value as written. <paramref name="IsText"/> says that it was, or will be, in quotes.
/// </summary>
internal sealed record Card(string Keyword, string Value, bool IsText, string Comment = "");

/// <summary>
/// Keywords in order, found in any letter case. Values are parsed only when asked for, so a bad card harms no other.
/// </summary>
internal sealed class Header
{
    private readonly List<Card> cards = [];
    private readonly Dictionary<string, Card> byKeyword = new(StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<Card> Cards => cards;

    public static string Indexed(string stem, int number) => stem + number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Reads Fortran's D exponents too.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(
            text.Replace('D', 'E').Replace('d', 'e'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        )
            ? value
            : null;

    /// <summary>The shortest text that reads back as the same number, in the form that FITS wants.</summary>
    public static string FormatNumber(double value)
    {
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        int exponent = text.IndexOf('E', StringComparison.Ordinal);
        return text.Contains('.', StringComparison.Ordinal)
            ? text
            : text.Insert(exponent < 0 ? text.Length : exponent, ".0");
    }

    public bool Has(string keyword) => byKeyword.ContainsKey(keyword);

    public Card? Find(string keyword) => byKeyword.GetValueOrDefault(keyword);

    public string? Text(string keyword) => Find(keyword)?.Value;

    /// <summary>Null where the card is absent, blank or 'nan', which is how JSOC marks a missing value.</summary>
    public string? Stated(string keyword) =>
        Text(keyword)?.Trim() is { Length: > 0 } text
        && !text.TrimStart('-', '+').Equals("nan", StringComparison.OrdinalIgnoreCase)
            ? text
            : null;

    /// <summary>Null where the card holds no finite number.</summary>
    public double? Number(string keyword) =>
        Text(keyword) is string text && ParseNumber(text) is double value && double.IsFinite(value) ? value : null;

    public long? Integer(string keyword) =>
        long.TryParse(Text(keyword), CultureInfo.InvariantCulture, out long value) ? value
        : Number(keyword) is double number && double.IsInteger(number) && Math.Abs(number) < 1e15 ? (long)number
        : null;

    public bool? Flag(string keyword) =>
        Text(keyword) switch
        {
            "T" => true,
            "F" => false,
            _ => null,
        };

    /// <summary>For a card that changes the values: one that is there but cannot be read is an error.</summary>
    public double? NeededNumber(string keyword, string path) =>
        Number(keyword)
        ?? (
            Stated(keyword) is string text
                ? throw FileErrors.Damaged(path, $"{keyword} is '{FileErrors.Excerpt(text)}', which is no number")
                : null
        );

    /// <summary>Of repeated keywords the first counts, as in astropy.</summary>
    public Header Add(Card card)
    {
        if (byKeyword.TryAdd(card.Keyword, card))
        {
            cards.Add(card);
        }

        return this;
    }

    public Header Add(IEnumerable<Card> more)
    {
        foreach (Card card in more)
        {
            Add(card);
        }

        return this;
    }

    public Header Add(string keyword, string? value, string comment = "") =>
        value is null ? this : Add(new Card(keyword, value, true, comment));

    public Header Add(string keyword, double? value, string comment = "") =>
        value is double number && double.IsFinite(number)
            ? Add(new Card(keyword, FormatNumber(number), false, comment))
            : this;

    public Header Add(string keyword, long value, string comment = "") =>
        Add(new Card(keyword, value.ToString(CultureInfo.InvariantCulture), false, comment));

    public Header Add(string keyword, bool value, string comment = "") =>
        Add(new Card(keyword, value ? "T" : "F", false, comment));
}
