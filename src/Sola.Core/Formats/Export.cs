using Sola.Formats.Fits;
using Sola.Formats.Hdf5;
using Sola.Formats.Layout;
using Sola.Formats.Numpy;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>
/// Collects the objects for one file, and writes it whole or not at all. Past a point it keeps their arrays on disk.
/// </summary>
internal sealed class Export : IDisposable
{
    private readonly List<object> items = [];
    private readonly string path;
    private readonly bool overwrite;
    private readonly Format format;
    private Spool? spool;
    private long heldValues;

    public Export(string path, bool overwrite)
    {
        AtomicFile.CheckDestination(path, overwrite);
        (this.path, this.overwrite) = (Path.GetFullPath(path), overwrite);
        format = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".FITS" or ".FIT" or ".FTS" => Format.Fits,
            ".NPY" => Format.Npy,
            ".H5" or ".HDF5" => Format.Hdf5,
            _ => throw SolaException.Argument(
                "UnknownExtension",
                $"The name '{this.path}' does not say which format to write. End it in .fits, .h5 or .npy."
            ),
        };
    }

    private enum Format
    {
        Fits,
        Npy,
        Hdf5,
    }

    /// <summary>How many values may wait in memory: 128 MiB of them.</summary>
    public long SpoolAfter { get; init; } = 16 << 20;

    public int Count => items.Count;

    public void Add(object? item, RunContext context)
    {
        IObjectLayout layout = SavedObjects.LayoutOf(item);
        if (format == Format.Npy && !layout.HasArray)
        {
            throw SolaException.Argument(
                "CannotExport",
                $"A .npy file holds one array, and {layout.Kind.Content} have none. "
                    + $"Write .fits or .h5, or use Export-Csv."
            );
        }

        if (items.Count > 0)
        {
            CheckSharing(layout, item!);
        }

        FileLimits.Check(items.Count + 1, layout.MostInFile, "objects", $"'{path}'");
        layout.Prepare(item!, format == Format.Npy, context);
        try
        {
            items.Add(
                heldValues < SpoolAfter
                    ? item!
                    : layout.Spooled(item!, array => (spool ??= new(path)).Keep(array, context))
            );
            heldValues += layout.HeldValues(item!);
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            throw AtomicFile.Failed(path, error);
        }
    }

    public void Write(RunContext context)
    {
        if (items.Count == 0)
        {
            throw SolaException.Argument(
                "NothingToExport",
                $"There is nothing to export, so '{path}' was not written."
            );
        }

        AtomicFile.Write(path, overwrite, stream =>
        {
            switch (format)
            {
                case Format.Npy:
                    NpyWriter.Write(stream, SavedObjects.LayoutOf(items[0]).Bare(items), context);
                    break;
                case Format.Hdf5:
                    Hdf5Writer.Write(stream, Documents.Of(items), path, context);
                    break;
                default:
                    FitsWriter.Write(stream, Documents.Of(items), path, context);
                    break;
            }

            context.Cancellation.ThrowIfCancellationRequested();
        });
    }

    public void Dispose() => spool?.Dispose();

    private void CheckSharing(IObjectLayout layout, object item)
    {
        IObjectLayout first = SavedObjects.LayoutOf(items[0]);
        (string? obstacle, string remedy) =
            first == layout
                ? (layout.Obstacle(items[0], item, format == Format.Npy), layout.Remedy)
                : ($"both {first.Kind.Content} and {layout.Kind.Content}", "Export them to separate files.");
        if (obstacle is not null)
        {
            throw SolaException.Argument(
                "CannotShareFile",
                $"One file cannot hold {obstacle}, so nothing was written. {remedy}"
            );
        }
    }
}
