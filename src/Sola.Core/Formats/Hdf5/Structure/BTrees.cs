namespace Sola.Formats.Hdf5;

/// <summary>Lists the whole content of HDF5's two kinds of B-tree.</summary>
internal static class BTrees
{
    private const int DeepestTree = 16;

    /// <summary>The signature, version, type and checksum of a version 2 node.</summary>
    private const int NodeOverhead = 10;

    /// <summary>The children of a version 1 tree's leaves, each with the key before it.</summary>
    public static IEnumerable<(Fields Key, long Child)> Version1(StructureReader reader, long address, int keySize)
    {
        int width = reader.File.AddressSize;
        Stack<(long Address, int? Level)> nodes = new([(address, null)]);
        while (nodes.TryPop(out (long Address, int? Level) node))
        {
            Fields head = reader.At(node.Address, 8).Expect("TREE").Skip(1);
            (int level, int count) = (head.Byte(), head.Short());
            if (level != (node.Level ?? level))
            {
                throw reader.File.Damaged($"the levels of an index are out of order");
            }

            Fields entries = reader.At(node.Address + 8 + 2 * width, (long)count * (keySize + width));
            for (int i = 0; i < count; i++)
            {
                (Fields key, long child) = (entries.Part(keySize), entries.Address());
                if (level == 0)
                {
                    yield return (key, child);
                }
                else
                {
                    nodes.Push((child, level - 1));
                }
            }
        }
    }

    /// <summary>The records of a version 2 tree, in no order.</summary>
    public static IEnumerable<Fields> Version2(StructureReader reader, long address)
    {
        Superblock file = reader.File;
        Fields header = reader.Checked("BTHD", address, 14 + file.AddressSize + file.LengthSize).Skip(2);
        (long nodeSize, int recordSize, int depth) = (header.Word(), header.Short(), header.Short());
        if (recordSize == 0 || depth > DeepestTree || nodeSize < NodeOverhead + recordSize)
        {
            throw file.Damaged($"an index has impossible sizes");
        }

        (int countSize, int[] totalSizes) = PointerWidths(nodeSize, recordSize, depth, file.AddressSize);
        Stack<(long Address, long Count, int Depth)> nodes = new([(header.Skip(2).Address(), header.Short(), depth)]);
        while (nodes.TryPop(out (long Address, long Count, int Depth) node) && node.Address != Fields.Undefined)
        {
            long children = node.Depth == 0 ? 0 : node.Count + 1;
            int totalSize = node.Depth == 0 ? 0 : totalSizes[node.Depth - 1];
            long size = 2 + node.Count * recordSize + children * (file.AddressSize + countSize + totalSize);
            Fields content = reader.Checked(node.Depth == 0 ? "BTLF" : "BTIN", node.Address, size).Skip(2);
            for (long i = 0; i < node.Count; i++)
            {
                yield return content.Part(recordSize);
            }

            for (long i = 0; i < children; i++, content.Skip(totalSize))
            {
                nodes.Push((content.Address(), content.Whole(countSize), node.Depth - 1));
            }
        }
    }

    /// <summary>The bytes that a number up to <paramref name="most"/> is stored in.</summary>
    public static int WidthOf(long most) => (int)long.Log2(Math.Max(1, most)) / 8 + 1;

    /// <summary>
    /// A pointer to a child has the count of its records and, above the leaves, of all those below it. Each is as wide
    /// as a full tree would need.
    /// </summary>
    private static (int Count, int[] Totals) PointerWidths(long nodeSize, int recordSize, int depth, int addressSize)
    {
        long total = (nodeSize - NodeOverhead) / recordSize;
        int count = WidthOf(total);
        var totals = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            int pointer = addressSize + count + totals[level - 1];
            long records = (nodeSize - NodeOverhead - pointer) / (recordSize + pointer);
            total = (records + 1) * total + records;
            totals[level] = WidthOf(total);
        }

        return (count, totals);
    }
}
