namespace Sola.Formats.Hdf5;

/// <summary>A member of a group: an object's address, a path in this file, or a place in another.</summary>
internal sealed record Link(
    string Name,
    long Address = Fields.Undefined,
    string? Path = null,
    string? OtherFile = null
);

/// <summary>Lists the members of a group, in each of the three ways that it may keep them.</summary>
internal static class Links
{
    public static IEnumerable<Link> Of(StructureReader reader, ObjectHeader group) =>
        group.Find(MessageType.SymbolTable) is Fields table
            ? Symbols(reader, table.Address(), table.Address())
            : group
                .All(MessageType.Link)
                .Concat(group.Moved(MessageType.LinkInfo, 8, record => record.Skip(4)))
                .Select(FromMessage);

    private static Link FromMessage(Fields message)
    {
        int flags = message.Skip(1).Byte(),
            kind = (flags & 8) != 0 ? message.Byte() : 0;
        message.Skip(((flags & 4) != 0 ? 8 : 0) + ((flags & 16) != 0 ? 1 : 0));
        string name = message.Text(message.Whole(1 << (flags & 3)));
        return kind switch
        {
            0 => new(name, message.Address()),
            1 => new(name, Path: message.Text(message.Short())),
            64 => new(name, OtherFile: message.Skip(3).TextToNull(), Path: message.TextToNull()),
            _ => new(name),
        };
    }

    private static IEnumerable<Link> Symbols(StructureReader reader, long tree, long heap)
    {
        (int addresses, int lengths) = (reader.File.AddressSize, reader.File.LengthSize);
        Fields head = reader.At(heap, 8 + 2 * lengths + addresses).Expect("HEAP").Skip(4);
        long size = head.Length();
        Fields names = reader.At(head.Skip(lengths).Address(), size);
        string NameAt(long offset)
        {
            string name = names.Copy().Skip(offset).TextToNull();
            reader.Charge(name.Length);
            return name;
        }

        int entrySize = lengths + addresses + 24;
        foreach ((_, long node) in BTrees.Version1(reader, tree, lengths))
        {
            Fields entries = reader.At(node + 8, entrySize * reader.At(node, 8).Expect("SNOD").Skip(2).Short());
            while (entries.Left > 0)
            {
                Fields entry = entries.Part(entrySize);
                (string name, long address) = (NameAt(entry.Length()), entry.Address());
                yield return entry.Word() == 2 ? new(name, Path: NameAt(entry.Skip(4).Word())) : new(name, address);
            }
        }
    }
}
