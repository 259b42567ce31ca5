using System.Text;
using System.Text.Unicode;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>
/// Text as editors and spreadsheets save it: any Unicode form, with or without a mark, or Windows-1252.
/// </summary>
internal static class TextFile
{
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string Read(string path) => Read(InflatedBytes.Unwrap(new FileBytes(path), RunContext.Default));

    /// <summary>Line i of the file is element i − 1, whatever ends the lines.</summary>
    public static string[] ReadLines(string path) => Read(path).Split('\n');

    /// <summary>The text, with every line ended by a line feed alone.</summary>
    public static string Read(ByteSource source)
    {
        if (!LooksLikeText(source.Peek(1024)))
        {
            throw SolaException.BadData("UnknownFormat", $"'{source.Path}' is not a text file. Check the path.");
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

    public static bool LooksLikeText(ReadOnlySpan<byte> start) =>
        !Decode(start).TrimEnd('\x1A', '\0').Any(letter => letter < ' ' && !char.IsWhiteSpace(letter));

    public static string DecodeEightBit(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Western).GetString(bytes);

    private static string Decode(ReadOnlySpan<byte> bytes) =>
        (
            bytes switch
            {
                [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, > 0, 0, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
                [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, 0, 0, 0, > 0, ..] => new UTF32Encoding(
                    bigEndian: true,
                    byteOrderMark: false
                ).GetString(bytes),
                [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode.GetString(bytes),
                [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
                [0xEF, 0xBB, 0xBF, ..] => DecodeEightBit(bytes[3..]),
                _ => DecodeEightBit(bytes),
            }
        ).Replace("\uFEFF", "", StringComparison.Ordinal);
}
