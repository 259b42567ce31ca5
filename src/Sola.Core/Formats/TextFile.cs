using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>Text in UTF-8, or in any Unicode form that starts with a byte-order mark.</summary>
internal static class TextFile
{
    public static string Read(string path) => Read(InflatedBytes.Unwrap(new FileBytes(path), RunContext.Default));

    /// <summary>Line i of the file is element i − 1, whatever ends the lines.</summary>
    public static string[] ReadLines(string path) => Read(path).Split('\n');

    /// <summary>The text, with every line ended by a line feed alone.</summary>
    public static string Read(ByteSource source)
    {
        if (!LooksLikeText(source.Peek(1024)))
        {
            throw SolaException.BadData(
                "UnknownFormat",
                $"'{source.Path}' is not text in UTF-8. Check the path, or save it so."
            );
        }

        long length = source.Available(FileLimits.TextBytes + 1);
        if (length > FileLimits.TextBytes)
        {
            throw SolaException.Limit(
                "TooLarge",
                $"'{source.Path}' is over the limit of {FileLimits.TextBytes >> 20} MiB for text. "
                    + $"Save it as FITS or .npy."
            );
        }

        source.Finish();
        return Decode(source.Read(0, (int)length))
            .TrimEnd('\x1A', '\0')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }

    public static bool LooksLikeText(byte[] start) =>
        !Decode(start).TrimEnd('\x1A', '\0').Any(letter => letter < ' ' && !char.IsWhiteSpace(letter));

    /// <summary>Refuses a name or a unit with bytes that were no UTF-8. In a title they do no harm.</summary>
    public static void RequireReadable(string? text, string owner)
    {
        if (text?.Contains('\uFFFD', StringComparison.Ordinal) == true)
        {
            throw SolaException.BadData(
                "NotUtf8",
                $"'{FileErrors.Excerpt(text)}' in {owner} has a character that cannot be read. Save the file as UTF-8."
            );
        }
    }

    private static string Decode(byte[] bytes)
    {
        using StreamReader reader = new(new MemoryStream(bytes));
        return reader.ReadToEnd();
    }
}
