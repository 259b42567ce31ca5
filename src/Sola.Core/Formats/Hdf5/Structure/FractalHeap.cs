using System.Buffers.Binary;

namespace Sola.Formats.Hdf5;

/// <summary>Where a group keeps its links, or an object its attributes, once there are more than a few.</summary>
internal sealed class FractalHeap
{
    private readonly StructureReader reader;
    private readonly Dictionary<long, Fields> blocks = [];
    private readonly long hugeTree,
        firstBlockSize,
        largestDirectBlock,
        root;
    private readonly int width,
        rootRows,
        offsetSize,
        lengthSize;
    private readonly bool hasChecksums;

    public FractalHeap(StructureReader reader, long address)
    {
        this.reader = reader;
        (int addresses, int lengths) = (File.AddressSize, File.LengthSize);
        if (reader.At(address, 9).Expect("FRHP").Skip(3).Short() != 0)
        {
            throw File.Unsupported($"a group whose links are compressed");
        }

        Fields header = reader.Checked("FRHP", address, 18 + 3 * addresses + 12 * lengths).Skip(5);
        hasChecksums = (header.Byte() & 2) != 0;
        long largestObject = header.Word();
        hugeTree = header.Skip(lengths).Address();
        width = header.Skip(addresses + 9 * lengths).Short();
        (firstBlockSize, largestDirectBlock, offsetSize) = (header.Length(), header.Length(), (header.Short() + 7) / 8);
        (root, rootRows) = (header.Skip(2).Address(), header.Short());
        if (
            !int.IsPow2(width)
            || !long.IsPow2(firstBlockSize)
            || firstBlockSize > int.MaxValue
            || largestDirectBlock < firstBlockSize
        )
        {
            throw File.Damaged($"a heap has impossible sizes");
        }

        lengthSize = Math.Min(((int)long.Log2(largestDirectBlock) + 7) / 8, BTrees.WidthOf(largestObject));
    }

    private Superblock File => reader.File;

    /// <summary>The signature, version, heap's address and offset that every block starts with.</summary>
    private int BlockPrefix => 5 + File.AddressSize + offsetSize;

    public Fields Find(Fields id)
    {
        int first = id.Byte();
        Fields found = (first >> 4) switch
        {
            0 => Managed(id.Whole(offsetSize), id.Whole(lengthSize)),
            1 => Huge(id.Whole(id.Left)),
            2 => id.Part((first & 15) + 1),
            _ => throw File.Damaged($"a heap's object is of no known kind"),
        };
        reader.Charge(found.Left);
        return found;
    }

    private Fields Huge(long id) =>
        BTrees
            .Version2(reader, hugeTree)
            .Select(record => (Address: record.Address(), Size: record.Length(), Id: record.Length()))
            .Where(record => record.Id == id)
            .Select(record => reader.At(record.Address, record.Size))
            .FirstOrDefault()
        ?? throw File.Damaged($"a heap lacks one of its objects");

    /// <summary>
    /// A table's rows have blocks of 1, 1, 2, 4, … times the first size. A large block is a table itself.
    /// </summary>
    private Fields Managed(long offset, long length)
    {
        (long address, long size) = (root, firstBlockSize);
        for (int rows = rootRows; rows > 0; )
        {
            long firstRow = firstBlockSize * width;
            int row = offset < firstRow ? 0 : (int)long.Log2(offset / firstRow) + 1;
            size = firstBlockSize << Math.Max(0, row - 1);
            (long column, offset) = Math.DivRem(offset - (row == 0 ? 0 : size * width), size);
            long tableSize = BlockPrefix - 4 + (long)rows * width * File.AddressSize;
            address = Block(address, at => reader.Checked("FHIB", at, tableSize))
                .Skip(BlockPrefix - 4 + (row * (long)width + column) * File.AddressSize)
                .Address();
            rows =
                size <= largestDirectBlock ? 0 : Math.Min(rows - 1, (int)(long.Log2(size) - long.Log2(firstRow)) + 1);
        }

        return Block(address, at => Direct(at, size)).Skip(offset).Part(length);
    }

    private Fields Block(long address, Func<long, Fields> read) =>
        (blocks.GetValueOrDefault(address) ?? (blocks[address] = read(address))).Copy();

    /// <summary>Its checksum stands before the objects, and counts itself as zero.</summary>
    private Fields Direct(long address, long size)
    {
        Fields block = reader.At(address, size);
        long sum = block.Copy().Expect("FHDB").Skip(BlockPrefix - 4).Word();
        byte[] bytes = block.Copy().Bytes(size).ToArray();
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(BlockPrefix), 0);
        return !hasChecksums || Lookup3.Hash(bytes) == sum ? block : throw File.Damaged($"a heap fails its checksum");
    }
}
