using Sola.Formats.Fits;

namespace Sola.Formats;

/// <summary>What a format's reader found in a file.</summary>
internal sealed record FileContent(IReadOnlyList<StoredArray> Arrays)
{
    /// <summary>The cards of the file as a whole.</summary>
    public Header Header { get; init; } = new();

    /// <summary>The array that the file's own labels mark as the one wanted.</summary>
    public string? Preferred { get; init; }

    public Func<Table?> ReadTargets { get; init; } = () => null;
}
