namespace Sola.Formats;

/// <summary>The errors that every format shares.</summary>
internal static class FileErrors
{
    public static SolaException Damaged(string path, InvariantText cause, Exception? inner = null) =>
        new(
            SolaErrorKind.InvalidData,
            "DamagedFile",
            $"'{path}' is damaged: {InvariantText.Of(cause)}. Copy or write it again.",
            inner
        );

    public static SolaException Truncated(string path, long needed) =>
        SolaException.BadData(
            "TruncatedFile",
            $"'{path}' is truncated: it claims {needed:N0} bytes or more, and holds fewer. Copy or download it again."
        );

    public static SolaException Unsupported(string path, InvariantText what, string remedy) =>
        SolaException.BadData(
            "UnsupportedFormat",
            $"'{path}' holds {InvariantText.Of(what)}, which Sola does not read. {remedy}"
        );

    public static SolaException Changed(string path) =>
        new(
            SolaErrorKind.ReadFailed,
            "FileChanged",
            $"'{path}' was changed or removed after it was opened, and its values are read only when needed. "
                + $"Open it again."
        );

    public static SolaException NotFound(string path) =>
        new(
            SolaErrorKind.NotFound,
            "FileNotFound",
            Directory.Exists(path)
                ? $"'{path}' is a folder. Name a file in it."
                : $"There is no file '{path}'. Check the path."
        );

    public static SolaException Unreadable(string path, Exception cause) =>
        new(SolaErrorKind.ReadFailed, "ReadFailed", $"'{path}' could not be read: {cause.Message}", cause);

    public static bool IsSystemFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    public static string FullPath(string path) =>
        string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal)
            ? throw SolaException.Argument("BadPath", $"The path is empty or holds a null character. Name a file.")
            : Path.GetFullPath(path);

    /// <summary>Text from a file, made short and printable for a message.</summary>
    public static string Excerpt(string text, int length = 60) =>
        string.Concat(text.Take(length).Select(letter => char.IsControl(letter) ? '?' : letter))
        + (text.Length > length ? "..." : "");
}
