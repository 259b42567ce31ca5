using Sola.Formats.Fits;

namespace Sola.Formats.Hdf5;

/// <summary>The attributes of a group or a dataset, by name in any letter case.</summary>
internal sealed class Attributes
{
    private readonly Dictionary<string, (Datatype Type, long Count, Fields Values)> byName = new(
        StringComparer.OrdinalIgnoreCase
    );
    private readonly GlobalHeap heap;

    public Attributes(StructureReader reader, ObjectHeader owner, GlobalHeap heap)
    {
        this.heap = heap;
        Fields Id(Fields record) =>
            (record.Copy().Skip(8).Byte() & 2) == 0 ? record.Part(8) : throw ObjectHeader.SharedTable(reader.File);
        foreach (
            Fields message in owner.All(MessageType.Attribute).Concat(owner.Moved(MessageType.AttributeInfo, 2, Id))
        )
        {
            FileLimits.Check(byName.Count + 1, FileLimits.HeaderCards, "attributes on one object", reader.File.Owner);
            Add(reader, message);
        }
    }

    /// <summary>Those that are one number or one text, as cards.</summary>
    public Header ToHeader()
    {
        Header header = new();
        foreach (string name in byName.Where(entry => entry.Value.Count == 1).Select(entry => entry.Key))
        {
            _ = Numbers(name) is [double number]
                ? header.Add(name.ToUpperInvariant(), number)
                : header.Add(name.ToUpperInvariant(), Texts(name).FirstOrDefault());
        }

        return header;
    }

    public Datatype? TypeOf(string name) => byName.GetValueOrDefault(name).Type;

    /// <summary>Each of these three is empty where the attribute is absent, or holds something else.</summary>
    public double[] Numbers(string name) =>
        byName.GetValueOrDefault(name) is ({ Number: NumberType number } type, long count, Fields values)
            ? number.ToNumbers(values.Copy().Bytes(count * type.Size))
            : [];

    public string[] Texts(string name) => Each(name, type => type.IsText, (type, values) => type.Text(values, heap));

    /// <summary>The first address of each list, or <see cref="Fields.Undefined"/> for an empty one.</summary>
    public long[] FirstObjects(string name) =>
        Each(
            name,
            type => type.IsListOfObjects,
            (type, values) =>
                heap.Follow(values.Part(type.Size), values.File.AddressSize) is { Left: > 0 } list
                    ? list.Address()
                    : Fields.Undefined
        );

    private T[] Each<T>(string name, Func<Datatype, bool> suits, Func<Datatype, Fields, T> read) =>
        byName.GetValueOrDefault(name) is (Datatype type, long count, Fields values)
        && suits(type)
        && values.Copy() is var rest
            ? [.. Enumerable.Range(0, (int)count).Select(_ => read(type, rest))]
            : [];

    private void Add(StructureReader reader, Fields message)
    {
        (int version, int flags) = (message.Byte(), message.Byte());
        int[] sizes = [message.Short(), message.Short(), message.Short()];
        message.Skip(version == 3 ? 1 : 0);
        Fields[] parts = [.. sizes.Select(size => message.Part(version == 1 ? (size + 7) / 8 * 8 : size))];
        Fields Unshared(int part, MessageType kind) =>
            version > 1 && (flags & part) != 0 ? ObjectHeader.Shared(reader, parts[part], kind) : parts[part];
        Datatype type = Datatype.Read(Unshared(1, MessageType.Datatype));
        double count = Dataspace
            .Read(Unshared(2, MessageType.Dataspace))
            ?.Shape.Aggregate(1.0, (product, axis) => product * axis)
            ?? 0;
        if (version is < 1 or > 3 || !(count * type.Size <= message.Left))
        {
            throw reader.File.Damaged($"an attribute cannot be read, or is shorter than its values");
        }

        byName.TryAdd(parts[0].TextToNull(), (type, (long)count, message));
    }
}
