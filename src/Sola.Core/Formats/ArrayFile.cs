using System.Globalization;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>The arrays in a file of any format. The format is known by the content, never by the name.</summary>
internal sealed class ArrayFile
{
    private readonly FileContent content;

    private ArrayFile(string path, FileContent content)
    {
        (Path, this.content) = (path, content);
        Arrays = [.. content.Arrays.Select(array => array with { File = this })];
    }

    public string Path { get; }

    public IReadOnlyList<StoredArray> Arrays { get; }

    public Header Header => content.Header;

    /// <summary>Those in Sola's own layout. There are several where sets of travel times were exported together.</summary>
    public StoredArray[] OwnArrays => [.. Arrays.Where(array => array.Header.Has("SOLATYPE"))];

    public static ArrayFile Open(string path, RunContext context)
    {
        ByteSource bytes = InflatedBytes.Unwrap(new FileBytes(path), context);
        if (!bytes.Peek(8).AsSpan().StartsWith("SIMPLE "u8))
        {
            throw SolaException.BadData("UnknownFormat", $"'{bytes.Path}' is not a FITS file. Check the path.");
        }

        ArrayFile file = new(bytes.Path, FitsFile.Read(bytes));
        bytes.Finish();
        return file;
    }

    public Table? ReadTargets() => content.ReadTargets();

    public StoredArray? Find(string name) =>
        Arrays.FirstOrDefault(array => array.Name == name.TrimStart('/'))
        ?? Arrays.FirstOrDefault(array => array.Name.Equals(name.TrimStart('/'), StringComparison.OrdinalIgnoreCase));

    /// <summary>The array that <paramref name="dataset"/> names, or else the only one that can be meant.</summary>
    public StoredArray Choose(string? dataset)
    {
        if (dataset is not null)
        {
            return Find(dataset)
                ?? (int.TryParse(dataset, CultureInfo.InvariantCulture, out int number) ? Arrays.ElementAtOrDefault(number) : null)
                ?? throw SolaException.Argument("UnknownDataset", $"'{Path}' has no array '{dataset}'. Give -Dataset one of: {Listing}.");
        }

        // Lists beside one larger array are its heights or coordinates.
        StoredArray[] large = [.. Arrays.Where(array => array.Shape.Count(axis => axis > 1) > 1)];
        return Arrays.Count == 0 ? throw SolaException.BadData("NoArray", $"'{Path}' holds no array of numbers. Check that it is the right file.")
            : Arrays.Count == 1 ? Arrays[0]
            : (OwnArrays.Length > 0 ? OwnArrays : large) is [StoredArray only] ? only
            : throw SolaException.Argument("AmbiguousDataset", $"'{Path}' holds several arrays. Give -Dataset one of: {Listing}.");
    }

    private string Listing => string.Join(", ", Arrays.Take(20).Select(array => $"{FileErrors.Excerpt(array.Name)} {array.ShapeText}")) + (Arrays.Count > 20 ? ", ..." : "");
}
