using Sola.Data;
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
        FileKind kind = SharingRules.KindOf(item);
        if (format == Format.Npy && item is Target or LCurvePoint)
        {
            throw SolaException.Argument(
                "CannotExport",
                $"A .npy file holds one array, and {kind.Content} have none. Write .fits or .h5, or use Export-Csv."
            );
        }

        if (items.Count > 0)
        {
            SharingRules.Check(items[0], item!, format == Format.Npy);
        }

        FileLimits.Check(
            items.Count + 1,
            item is TravelTimeMaps ? FileLimits.Arrays : FileLimits.TableRows,
            "objects",
            $"'{path}'"
        );

        // Here, where it has progress and can be stopped, and not when the table is written.
        if (item is InversionResult inversion && format != Format.Npy)
        {
            inversion.FindMapFigures(context);
        }

        try
        {
            items.Add(Lightened(item!, context));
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
                    NpyWriter.Write(stream, Documents.Bare(items), context);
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

    /// <summary>The item, or a copy on disk of one of the kinds that a pipeline can make without end.</summary>
    private object Lightened(object item, RunContext context)
    {
        bool isOver = heldValues >= SpoolAfter;
        heldValues += item switch
        {
            SolarMap map => 2 * map.Values.Length,
            TravelTimeMaps maps => maps.Values.Length,
            AveragingKernel kernel => kernel.Values.Length,
            _ => 0,
        };
        PlaneSource Keep(NumericArray array) => (spool ??= new(path)).Keep(array, context);
        return !isOver
            ? item
            : item switch
            {
                SolarMap map => new SolarMap(
                    map.Estimate,
                    Keep(map.Values),
                    Keep(map.Coverage),
                    map.Coordinates,
                    map.Periodic,
                    map.TravelTimeSource
                ),
                TravelTimeMaps maps => new TravelTimeMaps(
                    Keep(maps.Values),
                    maps.Names,
                    maps.Coordinates,
                    maps.MeasurementUnit,
                    maps.Source
                ),
                AveragingKernel kernel => new AveragingKernel(
                    kernel.Estimate,
                    Keep(kernel.Values),
                    kernel.PhysicalQuantities,
                    kernel.Layers,
                    kernel.PixelSize
                ),
                _ => item,
            };
    }
}
