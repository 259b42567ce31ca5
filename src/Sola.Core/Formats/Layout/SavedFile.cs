using Sola.Data;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Layout;

/// <summary>The parts of a file in Sola's own layout. Asking for one that is missing is an error.</summary>
internal sealed record SavedFile(ArrayFile File, FileKind Kind, RunContext Context)
{
    /// <summary>The arrays that have SOLATYPE: one, or one for each set that was saved.</summary>
    public StoredArray[] Sets =>
        File.AllSets() is { Length: > 0 } sets
            ? sets
            : throw FileErrors.Damaged(File.Path, $"its main array is missing");

    public StoredArray Main => Sets[0];

    public double PixelSize =>
        (Main.Header.Number("PIXSIZE") ?? Main.Header.Number("CDELT1")) is double pixel and > 0
            ? pixel
            : throw FileErrors.Damaged(File.Path, $"CDELT1 is missing or not above zero");

    public Description Description() => new(Main, ReadOptions.None, Kind, Context);

    public TableRow[] Rows() => TableRow.All(File.ReadTargets(), File.Path);

    public StoredArray Companion(string name) =>
        File.Find(name)
        ?? throw SolaException.BadData(
            "TruncatedFile",
            $"'{File.Path}' has no {name} extension, so it is truncated or was changed. Copy or export it again."
        );

    /// <summary>One part of the array for each row of the table.</summary>
    public PlaneSource[] Split(StoredArray array, int rows, bool agreesWithHeader)
    {
        if (!agreesWithHeader || array.Shape[0] != rows)
        {
            throw FileErrors.Damaged(
                File.Path,
                $"its array of {array.ShapeText} does not agree with its header and its {rows} targets"
            );
        }

        PlaneSource all = array.ToPlanes(Context);
        return [.. Enumerable.Range(0, rows).Select(row => all.Range(all.Count / rows * row, all.Count / rows))];
    }
}
