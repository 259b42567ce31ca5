namespace Sola.Formats.Hdf5;

/// <summary>The two arrays on disk that index chunks by number. Each gives its entries with their numbers.</summary>
internal static class ChunkArrays
{
    private const int ChecksumSize = 4;

    /// <summary>For a dataset whose axes all have limits.</summary>
    public static IEnumerable<(long Number, Fields Entry)> Fixed(StructureReader reader, long address)
    {
        Superblock file = reader.File;
        Fields header = reader.Checked("FAHD", address, 4 + file.LengthSize + file.AddressSize).Skip(2);
        Pages pages = new(reader, header.Byte(), header.Byte());
        (long count, long block) = (header.Length(), header.Address());
        int prefix = 2 + file.AddressSize;
        if (block == Fields.Undefined)
        {
            return [];
        }

        if (pages.CountFor(count) == 0)
        {
            return pages.Entries(
                reader.Checked("FADB", block, prefix + count * pages.EntrySize).Skip(prefix),
                0,
                count
            );
        }

        long mapSize = (pages.CountFor(count) + 7) / 8;
        byte[] written = reader.Checked("FADB", block, prefix + mapSize).Skip(prefix).Bytes(mapSize).ToArray();
        return pages.Read(block + 4 + prefix + mapSize + ChecksumSize, 0, count, written, 0);
    }

    /// <summary>
    /// For one unlimited axis. The first entries are in an index block. The rest are in data blocks, which come in
    /// groups of 1, 1, 2, 2, 4, 4, … blocks of 1, 2, 2, 4, 4, 8, … times the least size.
    /// </summary>
    public static IEnumerable<(long Number, Fields Entry)> Extensible(StructureReader reader, long address)
    {
        Superblock file = reader.File;
        Fields header = reader.Checked("EAHD", address, 8 + 6 * file.LengthSize + file.AddressSize).Skip(2);
        (int entrySize, int bits, int direct) = (header.Byte(), header.Byte(), header.Byte());
        (int leastEntries, int leastBlocks) = (header.Byte(), header.Byte());
        Pages pages = new(reader, entrySize, header.Byte());
        long indexAddress = header.Skip(6 * file.LengthSize).Address();
        int groups = 1 + bits - int.Log2(leastEntries),
            nearGroups = 2 * int.Log2(leastBlocks),
            prefix = 2 + file.AddressSize,
            blockPrefix = prefix + (bits + 7) / 8;
        if (bits > 50 || !int.IsPow2(leastEntries) || !int.IsPow2(leastBlocks) || groups < nearGroups)
        {
            throw file.Damaged($"an index has impossible sizes");
        }

        if (indexAddress == Fields.Undefined)
        {
            return [];
        }

        int addresses = 2 * (leastBlocks - 1) + groups - nearGroups;
        Fields index = reader
            .Checked("EAIB", indexAddress, prefix + direct * entrySize + addresses * file.AddressSize)
            .Skip(prefix);
        return pages.Entries(index.Part(direct * entrySize), 0, direct).Concat(Grouped());

        IEnumerable<(long, Fields)> Grouped()
        {
            for ((int group, long first) = (0, direct); group < groups; first += (long)leastEntries << group++)
            {
                (long blocks, long count) = (1L << (group / 2), (long)leastEntries << ((group + 1) / 2));
                long mapSize = group < nearGroups ? 0 : blocks * ((pages.CountFor(count) + 7) / 8);
                Fields? list =
                    group < nearGroups ? index
                    : index.Address() is long own and not Fields.Undefined
                        ? reader
                            .Checked("EASB", own, blockPrefix + mapSize + blocks * file.AddressSize)
                            .Skip(blockPrefix)
                    : null;
                byte[] written = list?.Bytes(mapSize).ToArray() ?? [];
                for (long block = 0; list is not null && block < blocks; block++)
                {
                    foreach (
                        (long, Fields) entry in Block(list.Address(), first + block * count, count, written, block)
                    )
                    {
                        yield return entry;
                    }
                }
            }
        }

        IEnumerable<(long, Fields)> Block(long at, long first, long count, byte[] written, long block) =>
            at == Fields.Undefined ? []
            : pages.CountFor(count) == 0
                ? pages.Entries(
                    reader.Checked("EADB", at, blockPrefix + count * entrySize).Skip(blockPrefix),
                    first,
                    count
                )
            : pages.Read(at + 4 + blockPrefix + ChecksumSize, first, count, written, block * pages.CountFor(count));
    }

    /// <summary>
    /// A long block is cut into pages, each with its own checksum, and a map of those that were written.
    /// </summary>
    private sealed class Pages(StructureReader reader, int entrySize, int bits)
    {
        private readonly long length =
            bits <= 32 && entrySize >= reader.File.AddressSize
                ? 1L << bits
                : throw reader.File.Damaged($"an index has impossible sizes");

        public int EntrySize => entrySize;

        /// <summary>Zero for a block that is not cut.</summary>
        public long CountFor(long entries) => entries <= length ? 0 : (entries + length - 1) / length;

        public IEnumerable<(long, Fields)> Entries(Fields block, long first, long count)
        {
            for (long i = 0; i < count; i++)
            {
                yield return (first + i, block.Part(entrySize));
            }
        }

        public IEnumerable<(long, Fields)> Read(long address, long first, long count, byte[] written, long firstBit)
        {
            for (long page = 0, bit = firstBit; page * length < count; page++, bit++)
            {
                // Blocks that hang from the index block itself have no map.
                if (bit / 8 < written.Length && (written[bit / 8] & (0x80 >> (int)(bit % 8))) == 0)
                {
                    continue;
                }

                long held = Math.Min(length, count - page * length);
                Fields entries = reader.Checked(
                    "",
                    address + page * (length * entrySize + ChecksumSize),
                    held * entrySize
                );
                foreach ((long, Fields) entry in Entries(entries, first + page * length, held))
                {
                    yield return entry;
                }
            }
        }
    }
}
