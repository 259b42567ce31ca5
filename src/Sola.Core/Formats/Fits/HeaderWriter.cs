using System.Text;

namespace Sola.Formats.Fits;

/// <summary>Writes cards in FITS's fixed format, with long text continued and long keywords behind HIERARCH.</summary>
internal static class HeaderWriter
{
    public static void Write(Stream stream, Header header, string path)
    {
        List<string> lines = [.. header.Cards.SelectMany(Lines)];
        if (lines.Exists(line => line.StartsWith("CONTINUE", StringComparison.Ordinal)))
        {
            lines.AddRange(Lines(new("LONGSTRN", "OGIP 1.0", true, "long text is continued on further cards")));
        }

        FileLimits.Check(lines.Count, FileLimits.HeaderCards, "cards in one header", $"'{path}'");
        string text = string.Concat(lines.Append("END").Select(line => line.PadRight(HeaderParser.CardSize)));
        stream.Write(Encoding.ASCII.GetBytes(text.PadRight((int)FitsFile.Padded(text.Length))));
    }

    private static IEnumerable<string> Lines(Card card)
    {
        string start = card.Keyword.Length <= 8 ? $"{card.Keyword, -8}= " : $"HIERARCH {card.Keyword} = ";
        if (!card.IsText)
        {
            yield return WithComment($"{start}{card.Value, 20}", card.Comment);
            yield break;
        }

        StringBuilder line = new($"{start}'");
        foreach (char letter in AsciiText.Escape(card.Value))
        {
            // A doubled quote must stay on one card, with room after it for the ampersand and the closing quote.
            if (line.Length + 4 > HeaderParser.CardSize)
            {
                yield return line.Append("&'").ToString();
                line.Clear().Append("CONTINUE  '");
            }

            line.Append(letter, letter == '\'' ? 2 : 1);
        }

        yield return WithComment(line.ToString().PadRight(card.Value == "" ? 0 : 19) + "'", card.Comment);
    }

    private static string WithComment(string line, string comment) =>
        comment != "" && $"{line, -30} / {comment}" is { Length: <= HeaderParser.CardSize } commented
            ? commented
            : line;
}
