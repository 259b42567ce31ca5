using System.Globalization;
using Sola.Formats.Fits;
using Sola.Formats.Hdf5;
using Sola.Formats.Matlab;
using Sola.Formats.Numpy;
using Sola.Formats.Storage;
using Sola.Formats.Text;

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
        byte[] start = bytes.Peek(1024);
        FileContent content = start switch
        {
            _ when start.StartsWith("SIMPLE  ="u8) => FitsFile.Read(bytes),
            _ when start.StartsWith(NpyFile.Magic) => NpyFile.Read(bytes),
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => NpzFile.Read(bytes, context),
            _ when MatFile.IsVersion5(start) => MatFile.Read(bytes, context),
            _ when Hdf5File.FindSuperblock(start) >= 0 => Hdf5File.Read(bytes, start),
            _ when start.StartsWith("MATLAB 5"u8) || start.StartsWith("MATLAB 7"u8) => throw FileErrors.Truncated(
                bytes.Path,
                start.Length + 1
            ),
            [(byte)'S', (byte)'R', 0, 4 or 6, ..] => throw FileErrors.Unsupported(
                bytes.Path,
                $"IDL's SAVE format",
                "Write the array with WRITEFITS."
            ),
            _ when TextFile.LooksLikeText(start) => TextArrays.Read(TextTable.Read(bytes), purpose),
            _ => throw SolaException.BadData(
                "UnknownFormat",
                $"'{bytes.Path}' is not FITS, NumPy, MATLAB (version 5 or later), HDF5 or a text table. "
                    + $"Check that it is the right file."
            ),
        };
        bytes.Finish();
        return new(bytes.Path, content);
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

    public StoredArray? Find(string name) =>
        Arrays.FirstOrDefault(array => array.Name == name || array.Name == name.TrimStart('/'))
        ?? Arrays.FirstOrDefault(array =>
            array
                .Name.Replace('.', '/')
                .Equals(name.TrimStart('/').Replace('.', '/'), StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>The array that <paramref name="dataset"/> names, or else the only one that can be meant.</summary>
    public StoredArray Choose(string? dataset)
    {
        dataset ??= content.Preferred;
        if (dataset is not null)
        {
            return Find(dataset)
                ?? Arrays.FirstOrDefault(array => array.Number?.ToString(CultureInfo.InvariantCulture) == dataset)
                ?? throw SolaException.Argument(
                    "UnknownDataset",
                    $"'{Path}' has no array '{dataset}'. Give -Dataset one of: {Listing}."
                );
        }

        // Lists beside one larger array are its heights or coordinates.
        StoredArray[] large = [.. Arrays.Where(array => array.Shape.Count(axis => axis > 1) > 1)];
        return Arrays.Count == 0
                ? throw SolaException.BadData(
                    "NoArray",
                    $"'{Path}' holds no array of numbers. Check that it is the right file."
                )
            : Arrays.Count == 1 ? Arrays[0]
            : (OwnArrays.Length > 0 ? OwnArrays : large) is [StoredArray only] ? only
            : throw SolaException.Argument(
                "AmbiguousDataset",
                $"'{Path}' holds several arrays. Give -Dataset one of: {Listing}."
            );
    }

    private string Listing =>
        string.Join(", ", Arrays.Take(20).Select(array => $"{FileErrors.Excerpt(array.Name)} {array.ShapeText}"))
        + (Arrays.Count > 20 ? ", ..." : "");
}
