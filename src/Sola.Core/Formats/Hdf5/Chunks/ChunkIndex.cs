namespace Sola.Formats.Hdf5;

/// <summary>
/// Where a chunk is stored. Bit n of <paramref name="Skipped"/> says that filter n was not applied to it.
/// </summary>
internal readonly record struct StoredChunk(long Address, long Size, uint Skipped);

/// <summary>The chunks that a dataset has written, from any of HDF5's six kinds of index.</summary>
internal sealed class ChunkIndex
{
    private readonly Dictionary<long, StoredChunk> chunks = [];
    private readonly StructureReader reader;
    private readonly Dataspace space;
    private readonly bool isFiltered;

    /// <summary>The number of chunks along each axis, as the dataset is now.</summary>
    private readonly long[] grid;

    /// <param name="layout">The layout message, behind its class.</param>
    /// <param name="version">Of that message.</param>
    public ChunkIndex(
        StructureReader reader,
        Fields layout,
        int version,
        Dataspace space,
        int valueSize,
        bool isFiltered
    )
    {
        (this.reader, this.space, this.isFiltered) = (reader, space, isFiltered);
        int flags = version >= 4 ? layout.Byte() : 0,
            rank = layout.Byte() - 1;
        long oldTree = version >= 4 ? Fields.Undefined : layout.Address();
        int width = version >= 4 ? layout.Byte() : 4;
        long[] lengths = [.. Enumerable.Range(0, rank + 1).Select(_ => layout.Whole(width))];
        if (rank < 1 || rank != space.Shape.Length || lengths.Contains(0) || lengths[^1] != valueSize)
        {
            throw File.Damaged($"a dataset's chunks do not suit its axes and type");
        }

        long bytes = FileLimits.CountValues(lengths[..^1], File.Owner) * Math.Min(valueSize, 1 << 20);
        ChunkBytes = FileLimits.Check(bytes, 1 << 30, "bytes in one chunk", File.Owner);
        Shape = Array.ConvertAll(lengths[..^1], length => (int)length);
        HasPlainEdges = (flags & 1) != 0;
        grid = [.. space.Shape.Select(CountAlong)];
        if (version >= 4)
        {
            ReadIndex(layout, isSingleFiltered: (flags & 2) != 0);
        }
        else if (oldTree != Fields.Undefined)
        {
            ReadOldTree(oldTree);
        }
    }

    public int[] Shape { get; }

    public int ChunkBytes { get; }

    /// <summary>Chunks that reach past the dataset's edge are stored without the filters.</summary>
    public bool HasPlainEdges { get; }

    public IReadOnlyCollection<StoredChunk> All => chunks.Values;

    private Superblock File => reader.File;

    /// <summary>Null for a chunk that was never written.</summary>
    /// <param name="place">Counted in chunks.</param>
    public StoredChunk? Find(long[] place) => chunks.TryGetValue(Key(place), out StoredChunk chunk) ? chunk : null;

    private long CountAlong(long length, int axis) => (length + Shape[axis] - 1) / Shape[axis];

    private long Key(long[] place)
    {
        long key = 0;
        for (int axis = 0; axis < grid.Length; axis++)
        {
            key = key * grid[axis] + place[axis];
        }

        return key;
    }

    private void ReadIndex(Fields layout, bool isSingleFiltered)
    {
        int kind = layout.Byte();
        if (kind == 1)
        {
            (long size, long skipped) = isSingleFiltered ? (layout.Length(), layout.Word()) : (ChunkBytes, 0);
            Add(new long[grid.Length], new(layout.Address(), size, (uint)skipped));
            return;
        }

        // Each index repeats these parameters in its own header.
        long address = layout
            .Skip(
                kind switch
                {
                    2 => 0,
                    3 => 1,
                    4 => 5,
                    5 => 6,
                    _ => throw File.Unsupported($"an index of chunks of kind {kind}"),
                }
            )
            .Address();
        if (address == Fields.Undefined)
        {
            return;
        }

        if (kind == 2)
        {
            ReadImplicit(address);
        }
        else if (kind == 5)
        {
            foreach (Fields record in BTrees.Version2(reader, address))
            {
                StoredChunk chunk = Entry(record.Part(record.Left - 8 * grid.Length));
                Add([.. grid.Select(_ => record.Whole(8))], chunk);
            }
        }
        else
        {
            Func<long, long[]> placeOf = Numbering();
            foreach (
                (long number, Fields entry) in kind == 3
                    ? ChunkArrays.Fixed(reader, address)
                    : ChunkArrays.Extensible(reader, address)
            )
            {
                if (Entry(entry) is { Address: not Fields.Undefined } chunk)
                {
                    Add(placeOf(number), chunk);
                }
            }
        }
    }

    /// <summary>All the chunks that the dataset could ever have lie one after another.</summary>
    private void ReadImplicit(long address)
    {
        double count = space.Limits.Select(CountAlong).Aggregate(1.0, (product, length) => product * length);
        File.Locate(address, (long)(count * ChunkBytes));
        Func<long, long[]> placeOf = Numbering();
        for (long number = 0; number < count; number++)
        {
            reader.Charge(0);
            Add(placeOf(number), new(address + number * ChunkBytes, ChunkBytes, 0));
        }
    }

    private void ReadOldTree(long address)
    {
        foreach ((Fields key, long child) in BTrees.Version1(reader, address, 16 + 8 * grid.Length))
        {
            StoredChunk chunk = new(child, key.Word(), (uint)key.Word());
            long[] corner = [.. grid.Select(_ => key.Whole(8))];
            if (child == Fields.Undefined || corner.Where((offset, axis) => offset % Shape[axis] != 0).Any())
            {
                throw File.Damaged($"a chunk is out of place in its index");
            }

            Add([.. corner.Select((offset, axis) => offset / Shape[axis])], chunk);
        }
    }

    /// <summary>
    /// Chunks are numbered over the dataset's greatest size and not its present one, so that they keep their numbers as
    /// it grows. An unlimited axis counts as the slowest.
    /// </summary>
    private Func<long, long[]> Numbering()
    {
        int slowest = Math.Max(0, Array.IndexOf(space.Limits, Fields.Undefined));
        int[] faster = [.. Enumerable.Range(0, grid.Length).Where(axis => axis != slowest).Reverse()];
        if (faster.Any(axis => space.Limits[axis] < 1))
        {
            throw File.Damaged($"a dataset's index does not suit the limits of its axes");
        }

        return number =>
        {
            var place = new long[grid.Length];
            foreach (int axis in faster)
            {
                (number, place[axis]) = Math.DivRem(number, CountAlong(space.Limits[axis], axis));
            }

            place[slowest] = number;
            return place;
        };
    }

    /// <summary>The size takes what the other fields leave, which is more from version 5 of the layout on.</summary>
    private StoredChunk Entry(Fields entry) =>
        isFiltered
            ? new(entry.Address(), entry.Whole(entry.Left - 4), (uint)entry.Word())
            : new(entry.Address(), ChunkBytes, 0);

    private void Add(long[] place, StoredChunk chunk)
    {
        bool isInside = place.Zip(grid).All(axis => axis.First < axis.Second);
        if (chunk.Address != Fields.Undefined && isInside)
        {
            File.Locate(chunk.Address, chunk.Size);
            if (!chunks.TryAdd(Key(place), chunk))
            {
                throw File.Damaged($"two chunks claim one place");
            }
        }
    }
}
