using System.Text.Json;
using System.Text.Json.Serialization;
using Sola.Formats;

namespace Sola.Cluster;

/// <summary>The small files of a job folder.</summary>
internal static class JobJson
{
    /// <summary>The newest that this release reads.</summary>
    public const int CurrentFormat = 3;

    public static JsonSerializerOptions Options { get; } =
        new()
        {
            WriteIndented = true,
            NewLine = "\n",
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            AllowOutOfOrderMetadataProperties = true,
            Converters = { new JsonStringEnumConverter() },
        };

    public static byte[] ToBytes<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static void Write<T>(string path, T value) =>
        AtomicFile.Write(path, overwrite: true, stream => stream.Write(ToBytes(value)));

    public static T Read<T>(string path)
        where T : JobFile => Parse<T>(path, TextFile.Read(path));

    public static T Parse<T>(string path, string text)
        where T : JobFile =>
        Deserialize<Heading>(path, text).Format <= CurrentFormat
            ? Deserialize<T>(path, text)
            : throw OtherVersion(path);

    public static SolaException OtherVersion(string path) =>
        SolaException.BadData(
            "NewerVersion",
            $"'{path}' is in the format of another version of Sola. "
                + $"Update, or import the copy in the job's '{JobFolder.Module}' folder into a new session."
        );

    private static T Deserialize<T>(string path, string text)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(text, Options) ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw FileErrors.Damaged(path, $"it is not what Submit-SolaJob wrote", error);
        }
    }

    private sealed record Heading(int Format);
}

/// <summary>The content of any of them, which starts with the version of its format.</summary>
internal abstract record JobFile
{
    /// <summary>The lowest that reads it right.</summary>
    [JsonPropertyOrder(-2)]
    public int Format { get; init; } = 1;
}
