using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>A group, a dataset or a named type. All but a dataset's values is read at once.</summary>
internal sealed class Hdf5Object
{
    private readonly Superblock file;

    public Hdf5Object(StructureReader reader, GlobalHeap heap, long address)
    {
        (file, Address) = (reader.File, address);
        ObjectHeader header = new(reader, address);
        Attributes attributes = new(reader, header, heap);
        Cards = attributes.ToHeader();
        Members = [.. Links.Of(reader, header).Take(FileLimits.Arrays + 1)];
        if (header.Has(MessageType.Layout) || header.Has(MessageType.Dataspace))
        {
            (Type, Space) = (
                Datatype.Read(header.Needed(MessageType.Datatype)),
                Dataspace.Read(header.Needed(MessageType.Dataspace))
            );
            (Labels, Scales) = (attributes.Texts("DIMENSION_LABELS"), attributes.FirstObjects("DIMENSION_LIST"));
            Packing = new(Cards, attributes.Numbers, name => attributes.TypeOf(name)?.Class == TypeClass.Float);
        }
    }

    public long Address { get; }

    /// <summary>The attributes that are one number or one text.</summary>
    public Header Cards { get; }

    public IReadOnlyList<Link> Members { get; }

    /// <summary>Null for anything but a dataset.</summary>
    public Datatype? Type { get; }

    /// <summary>Null also for a dataset with no values.</summary>
    public Dataspace? Space { get; }

    /// <summary>What the dataset calls its axes.</summary>
    public string[] Labels { get; } = [];

    /// <summary>The address of the dataset that holds the coordinates of each axis.</summary>
    public long[] Scales { get; } = [];

    public Packing? Packing { get; }

    public bool IsScale => Cards.Text("CLASS") == "DIMENSION_SCALE";

    /// <summary>netCDF writes an empty scale for a dimension that has no coordinates.</summary>
    public bool IsPlaceholder =>
        IsScale && Cards.Text("NAME")?.StartsWith("This is a netCDF dimension", StringComparison.Ordinal) == true;

    public string? Unit => Cards.Stated("BUNIT") ?? Cards.Stated("UNITS") ?? Cards.Stated("UNIT");

    private long Count => FileLimits.CountValues(Space!.Shape, file.Owner);

    /// <summary>With its packing undone, and NaN for its missing values.</summary>
    public PlaneSource Values(string name, bool isNetCdf = false)
    {
        string other = Type!.Class is TypeClass.Integer or TypeClass.Float
            ? "VAX or very long numbers"
            : "complex numbers or records";
        NumberType number = Type.Number
            ?? throw FileErrors.Unsupported(
                file.Source.Path,
                $"{other} in {FileErrors.Excerpt(name)}",
                "Save a plain array of real numbers."
            );
        using StructureReader reader = new(file);
        DatasetBytes stored = Stored(reader, name);
        PlaneSource values =
            stored.Start is long start && number.IsUsual
                ? new RawValues(file.Source, start, Count, number.Format)
                : new Hdf5Values(file.Source, stored, number, stored.ToSlabs());
        return Packing!.Undo(
            values,
            number.Format,
            isNetCdf ? null : number.ToNumbers(stored.Fill),
            name,
            file.Source.Path
        );
    }

    public double[] Numbers(string name)
    {
        var numbers = new double[
            FileLimits.Check(Count, 1 << 24, $"values in '{FileErrors.Excerpt(name)}'", file.Owner)
        ];
        if (numbers.Length > 0)
        {
            using PlaneReader reader = Values(name).Open();
            reader.Read(0, numbers);
        }

        return numbers;
    }

    public string[] Texts(string name)
    {
        int size = Type!.Size;
        int count = FileLimits.Check(
            Count,
            FileLimits.TextBytes / size,
            $"texts in '{FileErrors.Excerpt(name)}'",
            file.Owner
        );
        if (count == 0)
        {
            return [];
        }

        using StructureReader reader = new(file);
        DatasetBytes stored = Stored(reader, name);
        Slabs slabs = stored.ToSlabs();
        var bytes = new byte[count * size];
        for (int first = 0; first < count; )
        {
            Slab slab = slabs.Around(first);
            stored.Read(
                reader.Bytes,
                slab,
                bytes.AsSpan(first * size, slab.Length * size),
                (from, to) => from.CopyTo(to),
                (byte)0
            );
            first += slab.Length;
        }

        (Fields values, GlobalHeap heap) = (new(bytes, file), new(reader));
        return [.. Enumerable.Range(0, count).Select(_ => Type.Text(values, heap))];
    }

    private DatasetBytes Stored(StructureReader reader, string name) =>
        new(reader, new(reader, Address), Space!, Type!.Size, name);
}
