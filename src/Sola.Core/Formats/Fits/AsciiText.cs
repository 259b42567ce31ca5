using System.Globalization;
using System.Text;

namespace Sola.Formats.Fits;

/// <summary>Carries any text through FITS, which has printable ASCII only, by writing the rest as \uXXXX.</summary>
internal static class AsciiText
{
    public static string Escape(string text)
    {
        StringBuilder escaped = new();
        for (int i = 0; i < text.Length; i++)
        {
            // FITS drops a last space, and takes a last ampersand for a continuation.
            char letter = text[i];
            bool plain =
                letter is >= ' ' and <= '~'
                && !(i == text.Length - 1 && letter is ' ' or '&')
                && !IsEscape(text.AsSpan(i), out _);
            _ = plain ? escaped.Append(letter) : escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}");
        }

        return escaped.ToString();
    }

    public static string Unescape(string text)
    {
        if (!text.Contains('\\', StringComparison.Ordinal))
        {
            return text;
        }

        StringBuilder plain = new();
        for (int i = 0; i < text.Length; i++)
        {
            bool escape = IsEscape(text.AsSpan(i), out ushort code);
            plain.Append(escape ? (char)code : text[i]);
            i += escape ? 5 : 0;
        }

        return plain.ToString();
    }

    private static bool IsEscape(ReadOnlySpan<char> text, out ushort code)
    {
        code = 0;
        return text is ['\\', 'u', _, _, _, _, ..]
            && ushort.TryParse(text[2..6], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out code);
    }
}
