using Sola.Formats.Fits;
using Sola.Formats.Matlab;

namespace Sola.Formats.Hdf5;

/// <summary>
/// Lists the numeric datasets of an HDF5 file. netCDF-4 is one, and so is MATLAB's -v7.3, with its axes in reverse.
/// The reader is our own because PureHDF 2.2 numbers chunks by a dataset's current shape, where HDF5 numbers them by
/// its maximum one, and so misplaces the values of resizable datasets. It also takes as much memory as a damaged file
/// claims. Whatever this reader lacks is refused by name, and is not to be added.
/// </summary>
internal static class Hdf5File
{
    public static FileFormat Format { get; } = new("HDF5, netCDF-4", source => Superblock.Find(source) >= 0, Read);

    private static FileContent Read(OpenedFile opened)
    {
        Superblock file = new(opened.Source, Superblock.Find(opened.Source));
        bool isMatlab = opened.Source.Peek(7).StartsWith("MATLAB "u8);
        using StructureReader reader = new(file);
        Hdf5Tree tree = new(reader, group => !(isMatlab && (group.Path.StartsWith('#') || Unread(group) is not null)));
        Dimensions dimensions = new(tree);
        Hdf5Entry[] entries = [.. tree.Entries.OrderBy(entry => NaturalOrder.Key(entry.Path), StringComparer.Ordinal)];
        bool isNetCdf =
            tree.Root.Cards.Has("_NCProperties")
            || entries.Any(entry => entry.Target?.Cards.Has("_Netcdf4Dimid") == true);
        return new([
            .. entries.Where(HoldsNumbers).Select(entry => ToArray(file, entry, dimensions, isMatlab, isNetCdf)),
        ])
        {
            Header = tree.Root.Cards,
            Unread = [.. entries.Select(Unread).OfType<UnreadItem>()],
            Lists = isWanted =>
                entries
                    .Where(entry => entry.Target is { Type.IsText: true, Space: not null } && isWanted(entry.Path))
                    .Select(entry => new Column(entry.Path, ColumnType.Text)
                    {
                        Texts = entry.Target!.Texts(entry.Path),
                    }),
            ReadTargets = () => ReadTargets(file, tree),
        };
    }

    /// <summary>Complex numbers and records count, so that a lesser array is never chosen in their place.</summary>
    private static bool HoldsNumbers(Hdf5Entry entry) =>
        entry.Target is { Space: not null, IsPlaceholder: false } dataset
        && dataset.Type!.Class
            is TypeClass.Integer
                or TypeClass.Float
                or TypeClass.Enumeration
                or TypeClass.Compound
                or TypeClass.Complex
        && dataset.Cards.Text("MATLAB_class") != "char"
        && !dataset.Cards.Has("MATLAB_empty")
        && Unread(entry) is null;

    private static UnreadItem? Unread(Hdf5Entry entry) =>
        entry switch
        {
            { Link.OtherFile: string other } => new(
                entry.Path,
                $"an external link to '{FileErrors.Excerpt(entry.Link.Path!)}' in '{FileErrors.Excerpt(other, 200)}'",
                "Read that file instead."
            ),
            { Target: null } => new(
                entry.Path,
                $"a link to '{FileErrors.Excerpt(entry.Link.Path ?? "")}' that leads nowhere",
                "Copy the dataset itself into the file."
            ),
            { Target.Cards: var cards } when cards.Text("MATLAB_class") == "cell" => MatFile.Container(
                entry.Path,
                "a cell array"
            ),
            { Target.Cards: var cards } when cards.Has("MATLAB_sparse") => new(
                entry.Path,
                "a sparse matrix",
                "Save it with full."
            ),
            { Target.Cards: var cards } when cards.Has("MATLAB_object_decode") => MatFile.Object(entry.Path),
            {
                Target.Type:
                { Class: TypeClass.Array or TypeClass.VariableLength or TypeClass.Reference, IsText: false }
            } => new(entry.Path, "a dataset of arrays, lists or references", "Save a plain array of real numbers."),
            { Target.Type.Class: TypeClass.Time or TypeClass.Bitfield or TypeClass.Opaque } => new(
                entry.Path,
                "a dataset of bitfields, times or opaque bytes",
                "Save a plain array of real numbers."
            ),
            _ => null,
        };

    private static StoredArray ToArray(
        Superblock file,
        Hdf5Entry entry,
        Dimensions dimensions,
        bool isMatlab,
        bool isNetCdf
    )
    {
        Hdf5Object dataset = entry.Target!;
        FileLimits.CountValues(dataset.Space!.Shape, file.Owner);
        int[] shape = Array.ConvertAll(dataset.Space.Shape, axis => (int)axis);
        return new()
        {
            Name = entry.Path,
            Shape = isMatlab ? [.. shape.Reverse()] : shape,
            ColumnMajor = isMatlab,
            AxisNames = isMatlab ? null : dimensions.Names(dataset),
            IsAuxiliary = dataset.IsScale || dataset.Type!.Class == TypeClass.Enumeration,
            Header = dataset.Cards.Add("BUNIT", dataset.Unit),
            Owner = file.Owner,
            Values = () => dataset.Values(entry.Path, isNetCdf),
            WhenChosen = (array, context) =>
            {
                if (dataset.Type!.Number is NumberType number && dataset.Packing!.MayBeUndoneAlready(number.Format))
                {
                    context.Warn(
                        $"BSCALE and BZERO are applied to '{FileErrors.Excerpt(entry.Path)}' of {file.Owner}, though "
                            + $"its type suggests that they have been already. If so, delete those attributes."
                    );
                }

                return isMatlab ? array : dimensions.Describe(array, dataset, context);
            },
        };
    }

    private static Table? ReadTargets(Superblock file, Hdf5Tree tree)
    {
        if (!tree.Entries.Any(entry => entry.Path == Table.Name))
        {
            return null;
        }

        List<Column> columns = [];
        long? rows = null;
        long cells = 0;
        foreach (Hdf5Entry entry in tree.Entries.Where(entry => entry.Path == $"{Table.Name}/{entry.Link.Name}"))
        {
            if (entry.Target is not { Space.Shape: long[] shape } dataset)
            {
                continue;
            }

            string name = entry.Link.Name;
            long width = shape.Length == 2 ? shape[1] : 1;
            if (
                shape.Length is not (1 or 2)
                || shape[0] > FileLimits.TableRows
                || width > FileLimits.Layers
                || (rows ??= shape[0]) != shape[0]
                || (dataset.Type!.IsText && width != 1)
            )
            {
                throw file.Damaged($"column {FileErrors.Excerpt(name)} does not fit its table");
            }

            FileLimits.CheckMemory((cells += shape[0] * width) * sizeof(double), "for its table", file.Owner);
            columns.Add(
                dataset.Type.IsText
                    ? new(name, ColumnType.Text) { Texts = dataset.Texts(name) }
                    : new(name, ColumnType.Real, (int)width) { Numbers = dataset.Numbers(name) }
            );
        }

        return new((int)(rows ?? 0), columns);
    }
}
