namespace Sola.Formats.Hdf5;

internal enum MessageType
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>The messages that make up a group or a dataset.</summary>
internal sealed class ObjectHeader
{
    private const int SharedFlag = 2;

    private readonly StructureReader reader;
    private readonly List<(MessageType Type, bool IsShared, Fields Content)> messages = [];

    public ObjectHeader(StructureReader reader, long address)
    {
        this.reader = reader;
        Fields lead = reader.At(address, 6);
        int? flags = lead.Copy().Byte() == 1 ? null : lead.Expect("OHDR").Skip(1).Byte();
        Queue<Fields> blocks = new([flags is int known ? FirstBlock(address, known) : FirstOldBlock(address)]);
        int prefix = flags is null ? 8 : 4 + (flags.Value & 4) / 2;
        while (blocks.TryDequeue(out Fields? block))
        {
            while (block.Left >= prefix)
            {
                Fields head = block.Part(prefix);
                var type = (MessageType)(flags is null ? head.Short() : head.Byte());
                Fields content = block.Part(head.Short());
                reader.Charge(0);
                if (type == MessageType.Continuation)
                {
                    (long next, long size) = (content.Address(), content.Length());
                    blocks.Enqueue(flags is null ? reader.At(next, size) : reader.Checked("OCHK", next, size - 8));
                }
                else
                {
                    messages.Add((type, (head.Byte() & SharedFlag) != 0, content));
                }
            }
        }
    }

    public bool Has(MessageType type) => messages.Exists(message => message.Type == type);

    public Fields? Find(MessageType type) => All(type).FirstOrDefault();

    public Fields Needed(MessageType type) =>
        Find(type) ?? throw reader.File.Damaged($"a dataset lacks its {type.ToString().ToLowerInvariant()}");

    public IEnumerable<Fields> All(MessageType type) =>
        messages
            .Where(message => message.Type == type)
            .Select(message =>
                message.IsShared ? Shared(reader, message.Content.Copy(), type) : message.Content.Copy()
            );

    /// <summary>The links or attributes that have moved out of the header, into a heap with an index by name.</summary>
    /// <param name="orderSize">Of the field that counts them in the order of their making.</param>
    /// <param name="id">Finds the heap's identifier in a record of the index.</param>
    public IEnumerable<Fields> Moved(MessageType info, int orderSize, Func<Fields, Fields> id)
    {
        Fields? where = Find(info);
        if (where?.Skip(where.Skip(1).Byte() % 2 * orderSize).Address() is not (long address and not Fields.Undefined))
        {
            return [];
        }

        FractalHeap heap = new(reader, address);
        return BTrees.Version2(reader, where.Address()).Select(record => heap.Find(id(record)));
    }

    /// <summary>A message that is kept in another object's header, as a named type is.</summary>
    public static Fields Shared(StructureReader reader, Fields pointer, MessageType type)
    {
        (int version, int kind) = (pointer.Byte(), pointer.Byte());
        if (version == 3 && kind == 1)
        {
            throw SharedTable(reader.File);
        }

        ObjectHeader home = new(reader, pointer.Skip(version == 1 ? 6 + reader.File.LengthSize : 0).Address());
        return home.messages.Find(message => message.Type == type && !message.IsShared).Content
            ?? throw reader.File.Damaged($"a shared message is missing");
    }

    public static SolaException SharedTable(Superblock file) => file.Unsupported($"a table of shared header messages");

    private Fields FirstOldBlock(long address) => reader.At(address + 16, reader.At(address + 8, 4).Word());

    private Fields FirstBlock(long address, int flags)
    {
        // Four times, and two limits on attributes, may come before the size.
        int before = 2 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0),
            width = 1 << (flags & 3);
        long size = reader.At(address + 4 + before, width).Whole(width);
        return reader.Checked("OHDR", address, before + width + size).Skip(before + width);
    }
}
