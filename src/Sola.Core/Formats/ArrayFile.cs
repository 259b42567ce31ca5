using System.Globalization;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>The arrays in a file of any format. The format is known by the content, never by the name.</summary>
internal sealed class ArrayFile
{
    private readonly FileContent content;
    private readonly RunContext context;

    private ArrayFile(string path, FileContent content, RunContext context)
    {
        (Path, this.content, this.context) = (path, content, context);
        Arrays = [.. content.Arrays.Select(array => array with { File = this })];
    }

    public string Path { get; }

    public IReadOnlyList<StoredArray> Arrays { get; }

    public Header Header => content.Header;

    /// <summary>
    /// Those in Sola's own layout. There are several where sets of travel times were exported together.
    /// </summary>
    public StoredArray[] OwnArrays => [.. Arrays.Where(array => array.Header.Has("SOLATYPE"))];

    /// <param name="path">The file.</param>
    /// <param name="context">Stops the unpacking of a compressed file.</param>
    /// <param name="purpose">What it is read for, which decides what the columns of a text table mean.</param>
    public static ArrayFile Open(string path, RunContext context, FileKind? purpose = null)
    {
        ByteSource bytes = InflatedBytes.Unwrap(new FileBytes(path), context);
        FileContent content = FileFormats.Of(bytes).Read(new(bytes, purpose, context));
        bytes.Finish();
        return new(bytes.Path, content, context);
    }

    /// <summary>The <see cref="OwnArrays"/>, once they are seen to be all that were saved.</summary>
    public StoredArray[] AllSets() =>
        OwnArrays is [StoredArray first, ..] sets && first.Header.Integer("NSETS") is long saved && saved > sets.Length
            ? throw SolaException.BadData(
                "TruncatedFile",
                $"'{Path}' is truncated: it holds {sets.Length} of its {saved} sets (NSETS). "
                    + $"Copy it again, or read one set with -Dataset."
            )
            : OwnArrays;

    public Table? ReadTargets() => content.ReadTargets();

    public IEnumerable<Column> Lists(Func<string, bool> isWanted) => content.Lists(isWanted);

    /// <summary>The array of this name, or null. A name that several arrays share is an error.</summary>
    public StoredArray? Find(string name)
    {
        StoredArray[] exact = [.. Arrays.Where(array => array.Name == name || array.Name == name.TrimStart('/'))];
        StoredArray[] found = exact.Length > 0 ? exact : [.. Arrays.Where(array => IsCalled(array.Name, name))];
        return found.Length <= 1
            ? found.FirstOrDefault()
            : throw SolaException.Argument(
                "AmbiguousDataset",
                $"'{Path}' holds {found.Length} arrays called '{name}'. "
                    + $"Choose one by its {(found[0].Number is null ? "exact name" : "number")}, with -Dataset: "
                    + $"{Listing(found)}."
            );
    }

    /// <summary>The array that <paramref name="dataset"/> names, or else the only one that can be meant.</summary>
    public StoredArray Choose(string? dataset)
    {
        if (Arrays.Count == 0)
        {
            throw (
                content.Unread.FirstOrDefault(item => IsCalled(item.Name, dataset ?? ""))
                ?? content.Unread.ElementAtOrDefault(0)
            )?.Refusal(Path)
                ?? SolaException.BadData(
                    "NoArray",
                    $"'{Path}' holds no array of numbers. Check that it is the right file."
                );
        }

        StoredArray array = dataset is null ? OnlyCandidate() : Named(dataset);
        return array.WhenChosen?.Invoke(array, context) ?? array;
    }

    private StoredArray Named(string dataset) =>
        Find(dataset)
        ?? Arrays.FirstOrDefault(array => IsNumbered(array, dataset))
        ?? throw (
            content.Unread.FirstOrDefault(item => IsCalled(item.Name, dataset))?.Refusal(Path)
            ?? SolaException.Argument(
                "UnknownDataset",
                $"'{Path}' has no array '{dataset}'. Give -Dataset one of: {Listing(Arrays)}."
            )
        );

    private StoredArray OnlyCandidate()
    {
        if (content.Default is not null)
        {
            return Arrays[content.Default()];
        }

        // Lists beside one larger array are its heights or coordinates.
        StoredArray[] data = [.. Arrays.Where(array => !array.IsAuxiliary)];
        StoredArray[] large = [.. data.Where(array => array.Shape.Count(axis => axis > 1) > 1)];
        StoredArray chosen =
            Arrays.Count == 1 ? Arrays[0]
            : (
                OwnArrays.Length > 0 ? OwnArrays
                : data.Length == 1 ? data
                : large
            )
                is [StoredArray only]
                ? only
            : throw Ambiguous(Path, Arrays);
        if (large.Length == 0 && OwnArrays.Length == 0 && content.Unread is [UnreadItem passed, ..])
        {
            context.Warn(
                $"'{FileErrors.Excerpt(chosen.Name)}' is read from '{Path}', since '{FileErrors.Excerpt(passed.Name)}' "
                    + $"is {passed.What}, which Sola does not read. Confirm that with -Dataset."
            );
        }

        return chosen;
    }

    public static SolaException Ambiguous(string path, IReadOnlyList<StoredArray> arrays) =>
        SolaException.Argument(
            "AmbiguousDataset",
            $"'{path}' holds several arrays. Give -Dataset one of: {Listing(arrays)}."
        );

    private static bool IsCalled(string name, string wanted) =>
        name.Replace('.', '/').Equals(wanted.TrimStart('/').Replace('.', '/'), StringComparison.OrdinalIgnoreCase);

    /// <summary>By its place in the file, or as "SCI,2" for EXTNAME and EXTVER.</summary>
    private static bool IsNumbered(StoredArray array, string wanted) =>
        array.Number is int number
        && (
            number.ToString(CultureInfo.InvariantCulture) == wanted
            || (
                wanted.Split(',', StringSplitOptions.TrimEntries) is [string name, string version]
                && IsCalled(array.Name, name)
                && (array.Header.Text("EXTVER") ?? "1") == version
            )
        );

    /// <summary>Arrays that share a name are listed by number.</summary>
    private static string Listing(IReadOnlyList<StoredArray> arrays) =>
        string.Join(
            ", ",
            arrays
                .Take(20)
                .Select(array =>
                    array.Number is int number && arrays.Count(other => IsCalled(other.Name, array.Name)) > 1
                        ? InvariantText.Of($"{number} ({FileErrors.Excerpt(array.Name)}) {array.ShapeText}")
                        : $"{FileErrors.Excerpt(array.Name)} {array.ShapeText}"
                )
        ) + (arrays.Count > 20 ? ", ..." : "");
}
