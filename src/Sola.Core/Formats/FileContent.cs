using Sola.Formats.Fits;

namespace Sola.Formats;

/// <summary>What a format's reader found in a file.</summary>
internal sealed record FileContent(IReadOnlyList<StoredArray> Arrays)
{
    /// <summary>The cards of the file as a whole.</summary>
    public Header Header { get; init; } = new();

    /// <summary>
    /// Where the file's own labels decide which array is wanted: gives its index, or throws the reason why none is.
    /// </summary>
    public Func<int>? Default { get; init; }

    /// <summary>What may well be the user's data, but is in a form that is not read.</summary>
    public IReadOnlyList<UnreadItem> Unread { get; init; } = [];

    public Func<Table?> ReadTargets { get; init; } = () => null;

    /// <summary>Those with a wanted name among the lists that are no arrays: a table's columns, and texts.</summary>
    public Func<Func<string, bool>, IEnumerable<Column>> Lists { get; init; } = _ => [];
}

/// <param name="What">With its article: "a cell array".</param>
internal sealed record UnreadItem(string Name, string What, string Remedy)
{
    public SolaException Refusal(string path) =>
        FileErrors.Unsupported(path, $"'{FileErrors.Excerpt(Name)}', {What}", Remedy);
}
