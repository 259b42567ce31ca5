using System.Text;
using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>Reads a FITS header, forgiving every card that it cannot make sense of.</summary>
internal static class HeaderParser
{
    public const int CardSize = 80;
    public const int BlockSize = 2880;

    /// <summary>Reads the header at <paramref name="offset"/>, and moves that to the data.</summary>
    public static Header Read(ByteSource source, ref long offset)
    {
        List<string> lines = [];
        using ByteReader reader = source.Open();
        Span<byte> block = stackalloc byte[BlockSize];
        while (true)
        {
            FileLimits.Check(lines.Count, FileLimits.HeaderCards, "cards in one header", $"'{source.Path}'");
            source.Require(offset + BlockSize);
            reader.Read(offset, block);
            offset += BlockSize;
            for (int start = 0; start < BlockSize; start += CardSize)
            {
                ReadOnlySpan<byte> card = block.Slice(start, CardSize);
                if (card[..8].TrimEnd(" \0"u8).SequenceEqual("END"u8))
                {
                    return Parse(lines);
                }

                lines.Add(Encoding.UTF8.GetString(card.TrimEnd(" \0"u8)));
            }
        }
    }

    /// <summary>The card for a value as a header spells it: in quotes if it is text.</summary>
    public static Card FromWritten(string keyword, string written) =>
        written.StartsWith('\'') ? new(keyword, Unquote(written), true) : new(keyword, written, false);

    private static Header Parse(List<string> lines)
    {
        List<Card> cards = [];
        for (int i = 0; i < lines.Count; i++)
        {
            string line = lines[i];
            bool hierarch = line.StartsWith("HIERARCH ", StringComparison.OrdinalIgnoreCase);
            int equals = line.IndexOf('=', StringComparison.Ordinal);
            if (
                equals < 1
                || (equals > 8 && !hierarch)
                || line.StartsWith("COMMENT", StringComparison.Ordinal)
                || line.StartsWith("HISTORY", StringComparison.Ordinal)
            )
            {
                continue;
            }

            string keyword = line[(hierarch ? 9 : 0)..equals].Trim().ToUpperInvariant(),
                value = line[(equals + 1)..].TrimStart();
            if (!value.StartsWith('\''))
            {
                cards.Add(new(keyword, value.Split('/')[0].Trim(), false));
                continue;
            }

            StringBuilder text = new(Unquote(value));
            while (
                text is [.., '&']
                && i + 1 < lines.Count
                && lines[i + 1].StartsWith("CONTINUE", StringComparison.Ordinal)
                && lines[i + 1].IndexOf('\'', StringComparison.Ordinal) is int quote and > 0
            )
            {
                text.Length--;
                text.Append(Unquote(lines[++i][quote..]));
            }

            cards.Add(new(keyword, text.ToString().TrimEnd(' '), true));
        }

        // One card holds them all, joined where a long line was cut.
        string[] history = [.. lines.Where(line => line.StartsWith("HISTORY ", StringComparison.Ordinal))];
        if (history.Length > 0)
        {
            cards.Add(new("HISTORY", string.Concat(history.Select(line => line.PadRight(CardSize)[8..])), true));
        }

        bool escaped = cards.Exists(card => card.Keyword == "SOLAVERS");
        return new Header().Add(
            cards.Select(card => escaped && card.IsText ? card with { Value = AsciiText.Unescape(card.Value) } : card)
        );
    }

    private static string Unquote(string value)
    {
        StringBuilder text = new();
        for (int i = 1; i < value.Length && (value[i] != '\'' || (++i < value.Length && value[i] == '\'')); i++)
        {
            text.Append(value[i]);
        }

        return text.ToString().TrimEnd(' ');
    }
}
