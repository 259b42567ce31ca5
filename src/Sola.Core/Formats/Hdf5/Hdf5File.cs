using System.Buffers.Binary;
using PureHDF;
using PureHDF.VOL.Native;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>
/// Lists the numeric datasets of an HDF5 file. MATLAB's -v7.3 is one, with its axes stored in reverse.
/// </summary>
internal static class Hdf5File
{
    private const int DeepestGroup = 16;

    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>At the start, or behind the 512 bytes that MATLAB keeps for itself; −1 where there is none.</summary>
    public static int FindSuperblock(ReadOnlySpan<byte> start) =>
        start.StartsWith(Magic) ? 0
        : start.Length > 512 && start[512..].StartsWith(Magic) ? 512
        : -1;

    public static FileFormat Format { get; } =
        new(
            "HDF5",
            source => FindSuperblock(source.Peek(1024)) >= 0,
            file => Read(file.Source, file.Source.Peek(1024))
        );

    public static FileContent Read(ByteSource source, byte[] start)
    {
        source.WholeLength();
        source.Require(ClaimedLength(source.Read(FindSuperblock(start), 56)));
        bool isMatlab = start.StartsWith("MATLAB "u8);
        return Use(source, file =>
        {
            int seen = 0;
            List<StoredArray> arrays = [];
            void Walk(IH5Group group, string prefix, int depth)
            {
                foreach (IH5Object child in group.Children())
                {
                    FileLimits.Check(++seen, FileLimits.Arrays, "datasets and groups", $"'{source.Path}'");
                    if (child is IH5Group inner && depth < DeepestGroup && !(isMatlab && child.Name.StartsWith('#')))
                    {
                        Walk(inner, $"{prefix}{child.Name}/", depth + 1);
                    }
                    else if (
                        child is IH5Dataset dataset
                        && ToArray(source, dataset, prefix + child.Name, isMatlab) is StoredArray array
                    )
                    {
                        arrays.Add(array);
                    }
                }
            }

            Walk(file, "", 0);
            return new FileContent([.. arrays.OrderBy(array => NaturalOrder.Key(array.Name), StringComparer.Ordinal)])
            {
                Header = Attributes(file),
                ReadTargets = () => Use(source, ReadTargets),
            };
        });
    }

    public static NativeFile Open(ByteSource source) =>
        H5File.Open(ByteStream.Buffered(source, 0, source.WholeLength()));

    /// <summary>PureHDF reports bad data and unknown features through exceptions of many types.</summary>
    public static bool IsLibraryFailure(Exception error) => error is not (SolaException or OperationCanceledException);

    public static SolaException Failure(string path, Exception error) =>
        error.GetBaseException() as SolaException
        ?? new(
            SolaErrorKind.InvalidData,
            "DamagedFile",
            $"'{path}' is damaged, or uses a part of HDF5 that Sola does not read, such as a filter other than gzip: "
                + $"{FileErrors.Excerpt(error.GetBaseException().Message, 200)} Write it again with gzip or no "
                + $"compression.",
            error
        );

    private static T Use<T>(ByteSource source, Func<NativeFile, T> work)
    {
        try
        {
            using NativeFile file = Open(source);
            return work(file);
        }
        catch (Exception error) when (IsLibraryFailure(error))
        {
            throw Failure(source.Path, error);
        }
    }

    /// <summary>The superblock records where the file ends, which shows a truncated one at once.</summary>
    private static long ClaimedLength(ReadOnlySpan<byte> superblock)
    {
        (int addressSize, int firstAddress) = superblock[8] switch
        {
            0 => (superblock[13], 24),
            1 => (superblock[13], 28),
            _ => (superblock[9], 12),
        };
        return addressSize == 8 ? BinaryPrimitives.ReadInt64LittleEndian(superblock[(firstAddress + 16)..]) : 0;
    }

    private static StoredArray? ToArray(ByteSource source, IH5Dataset dataset, string name, bool isMatlab)
    {
        if (
            dataset.Type.Class
                is not (H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.Compound)
            || dataset.Space.Type == H5DataspaceType.Null
        )
        {
            return null;
        }

        Header header = Attributes(dataset);
        if (header.Text("MATLAB_class") == "char" || header.Has("MATLAB_empty"))
        {
            return null;
        }

        long[] claimed = [.. dataset.Space.Dimensions.Select(axis => (long)Math.Min(axis, long.MaxValue))];
        FileLimits.CountValues(claimed, $"'{source.Path}'");
        int[] shape = Array.ConvertAll(claimed, axis => (int)axis);
        return new()
        {
            Name = name,
            Shape = isMatlab ? [.. shape.Reverse()] : shape,
            ColumnMajor = isMatlab,
            Header = header.Add("BUNIT", header.Stated("UNITS") ?? header.Stated("UNIT")),
            Owner = $"'{source.Path}'",
            Values = () => Use(source, file => Hdf5Values.Of(source, file.Dataset(name), name, shape)),
        };
    }

    /// <summary>
    /// The attributes that are one number or one text. Any other is of no use, and never stops a read.
    /// </summary>
    private static Header Attributes(IH5Object owner)
    {
        Header header = new();
        foreach (
            IH5Attribute attribute in owner
                .Attributes()
                .Where(attribute =>
                    attribute.Space.Type != H5DataspaceType.Null && attribute.Space.Dimensions.All(axis => axis == 1)
                )
        )
        {
            string keyword = attribute.Name.ToUpperInvariant();
            _ =
                IsText(attribute.Type) ? header.Add(keyword, attribute.Read<string[]>()[0] ?? "")
                : Hdf5Numbers.Read(attribute) is [double number] ? header.Add(keyword, number)
                : header;
        }

        return header;
    }

    private static bool IsText(IH5DataType type) =>
        type.Class == H5DataTypeClass.String
        || (type.Class == H5DataTypeClass.VariableLength && type.VariableLength.BaseType.Size == 1);

    private static Table? ReadTargets(NativeFile file)
    {
        if (!file.LinkExists(Table.Name))
        {
            return null;
        }

        List<Column> columns = [];
        int? rows = null;
        foreach (IH5Dataset cells in file.Group(Table.Name).Children().OfType<IH5Dataset>())
        {
            ulong[] shape = cells.Space.Dimensions;
            ulong width = shape.Length == 2 ? shape[1] : 1;
            if (
                shape.Length is not (1 or 2)
                || shape[0] > FileLimits.TableRows
                || width > FileLimits.Layers
                || (rows ??= (int)shape[0]) != (int)shape[0]
                || shape[0] * width * sizeof(double) > (ulong)FileLimits.Memory
            )
            {
                throw new InvalidDataException($"Column {cells.Name} does not fit the table.");
            }

            columns.Add(
                IsText(cells.Type)
                    ? new(cells.Name, ColumnType.Text)
                    {
                        Texts = [.. cells.Read<string?[]>().Select(text => text ?? "")],
                    }
                    : new(cells.Name, ColumnType.Real, (int)width)
                    {
                        Numbers = Hdf5Numbers.Read(cells, null, (int)(shape[0] * width)),
                    }
            );
        }

        return new(rows ?? 0, columns);
    }
}
