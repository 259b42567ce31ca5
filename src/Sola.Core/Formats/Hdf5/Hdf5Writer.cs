using System.Globalization;
using System.Reflection;
using System.Runtime.ExceptionServices;
using PureHDF;
using PureHDF.Selections;
using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>
/// Writes a document as HDF5: a dataset for each image with its cards as attributes, and a group of the table's
/// columns.
/// </summary>
internal static class Hdf5Writer
{
    public static void Write(Stream stream, Document document, string path, RunContext context)
    {
        H5File file = [];
        List<(Image Image, H5Dataset<double[]> Dataset)> pending = [];
        foreach (Image image in document.Images)
        {
            if (image.Values is null)
            {
                file.Attributes = Attributes(image.Header);
                continue;
            }

            pending.Add(
                (
                    image,
                    new(fileDims: Array.ConvertAll(image.Shape, axis => (ulong)axis))
                    {
                        Attributes = Attributes(image.Header),
                    }
                )
            );
            file[image.Name] = pending[^1].Dataset;
        }

        if (document.Targets is Table table)
        {
            file[Table.Name] = Group(table);
        }

        try
        {
            using H5NativeWriter writer = file.BeginWrite(stream, new(PreferCompactDatasetLayout: false));
            pending.ForEach(entry => WriteValues(writer, entry.Image, entry.Dataset, path, context));
        }
        catch (TargetInvocationException wrapped)
        {
            ExceptionDispatchInfo.Throw(wrapped.GetBaseException());
        }
    }

    private static void WriteValues(
        H5NativeWriter writer,
        Image image,
        H5Dataset<double[]> dataset,
        string path,
        RunContext context
    )
    {
        Slabs slabs = new(image.Shape, [.. image.Shape.Select(_ => 1)], $"'{path}'");
        using PlaneReader reader = image.Values!.Reshaped(1, 1).Open();
        double[] values = [];
        for (long first = 0; first < slabs.Total; first += values.Length)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress?.Invoke("Writing", (double)first / slabs.Total);
            Slab slab = slabs.Around(first);
            values = values.Length == slab.Length ? values : new double[slab.Length];
            reader.Read(first, values);
            writer.Write(dataset, values, fileSelection: Selection(slab));
        }
    }

    private static HyperslabSelection Selection(Slab slab) =>
        new(
            slab.Corner.Length,
            Array.ConvertAll(slab.Corner, index => (ulong)index),
            Array.ConvertAll(slab.Extent, length => (ulong)length)
        );

    private static H5Group Group(Table table)
    {
        H5Group group = [];
        foreach (Column column in table.Columns)
        {
            object cells = column.Type switch
            {
                ColumnType.Text => column.Texts,
                ColumnType.Real => column.Numbers,
                _ => Array.ConvertAll(column.Numbers, number => (int)number),
            };
            group[column.Name] = new H5Dataset(
                cells,
                fileDims: column.Width == 1 ? [(ulong)table.Rows] : [(ulong)table.Rows, (ulong)column.Width]
            )
            {
                Attributes = column.Unit == "" ? [] : new() { ["BUNIT"] = column.Unit },
            };
        }

        return group;
    }

    private static Dictionary<string, object> Attributes(Header header) =>
        header.Cards.ToDictionary(
            card => card.Keyword,
            object (card) =>
                card.IsText ? card.Value
                : long.TryParse(card.Value, CultureInfo.InvariantCulture, out long whole) ? whole
                : Header.ParseNumber(card.Value) is double number ? number
                : card.Value
        );
}
