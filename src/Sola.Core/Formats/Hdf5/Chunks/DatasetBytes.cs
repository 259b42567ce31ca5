using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>The stored bytes of a dataset's values, however they are laid out. Threads may share it.</summary>
internal sealed class DatasetBytes
{
    /// <summary>
    /// Values that were never written take no room, so a damaged length could claim any number of them. Past
    /// this many, a dataset must have written a share of its values.
    /// </summary>
    private const long FreelyUnwritten = 1 << 22;
    private const double LeastShareWritten = 0.01;

    private readonly Superblock file;
    private readonly int[] shape;
    private readonly int valueSize;
    private readonly Filters filters;
    private readonly ChunkIndex? index;
    private readonly byte[]? inHeader;

    public DatasetBytes(StructureReader reader, ObjectHeader header, Dataspace space, int valueSize, string name)
    {
        (file, this.valueSize) = (reader.File, valueSize);
        long count = FileLimits.CountValues(space.Shape, file.Owner);
        shape = space.Shape.Length == 0 ? [1] : Array.ConvertAll(space.Shape, length => (int)length);
        filters = new(header.Find(MessageType.Filters), file);
        Fill = ReadFill(header);
        Fields layout = header.Needed(MessageType.Layout);
        (int version, int kind) = (layout.Byte(), layout.Byte());
        if (version is < 1 or > 5)
        {
            throw file.Unsupported($"version {version} of HDF5's layout message");
        }

        (kind, layout) = version < 3 ? Modernised(kind, layout, count * valueSize) : (kind, layout);
        if (kind > 2 || header.Has(MessageType.ExternalFiles))
        {
            throw FileErrors.Unsupported(
                file.Source.Path,
                $"'{FileErrors.Excerpt(name)}', a "
                    + $"{(kind > 2 ? "virtual dataset" : "dataset whose values are in other files")}",
                "Copy its values into a plain dataset."
            );
        }

        if (kind == 2)
        {
            index = new(reader, layout, version, space, valueSize, !filters.IsEmpty);
            CheckChunks(index);
        }
        else
        {
            long address = kind == 0 ? Fields.Undefined : layout.Address(),
                size = kind == 0 ? layout.Short() : layout.Length();
            if (size != count * valueSize)
            {
                throw file.Damaged($"'{FileErrors.Excerpt(name)}' claims {count} values, but holds {size / valueSize}");
            }

            inHeader = kind == 0 ? layout.Bytes(size).ToArray() : null;
            Start = address == Fields.Undefined ? null : file.Locate(address, size);
        }

        double written = index is null
            ? (Start is null ? 0 : count)
            : (double)index.All.Count * index.ChunkBytes / valueSize;
        if (count > FreelyUnwritten && written < LeastShareWritten * count)
        {
            throw file.Damaged(
                $"'{FileErrors.Excerpt(name)}' claims {count:N0} values, of which under 1 % were ever written"
            );
        }
    }

    /// <summary>Turns a run of stored values into what is wanted of them, and may change their bytes.</summary>
    public delegate void Decoder<T>(Span<byte> stored, Span<T> wanted);

    /// <summary>Where in the file the values start, if they lie in one piece.</summary>
    public long? Start { get; }

    /// <summary>The bytes of the dataset's own fill value. Empty where it has none.</summary>
    public byte[] Fill { get; }

    public Slabs ToSlabs()
    {
        FileLimits.CheckMemory(3L * (index?.ChunkBytes ?? 0), "for one chunk", file.Owner);
        return new(shape, index?.Shape ?? [.. shape.Select(_ => 1)], file.Owner);
    }

    /// <param name="output">Has the same number of items for each value of the slab.</param>
    /// <param name="unwritten">The item for what has no place in the file, since it was never written.</param>
    public void Read<T>(ByteReader reader, Slab slab, Span<T> output, Decoder<T> decode, T unwritten)
    {
        if (index is null && inHeader is null && Start is null)
        {
            output.Fill(unwritten);
            return;
        }

        if (index is null)
        {
            var bytes = new byte[slab.Length * valueSize];
            inHeader?.AsSpan((int)slab.First * valueSize, bytes.Length).CopyTo(bytes);
            if (Start is long start)
            {
                reader.Read(start + slab.First * valueSize, bytes);
            }

            decode(bytes, output);
            return;
        }

        var corner = new int[shape.Length];
        do
        {
            ReadChunk(reader, slab, corner, output, decode, unwritten);
        } while (Slabs.Advance(corner, index.Shape, slab.Extent, shape.Length));
    }

    /// <param name="corner">Of the chunk, in the slab.</param>
    private void ReadChunk<T>(
        ByteReader reader,
        Slab slab,
        int[] corner,
        Span<T> output,
        Decoder<T> decode,
        T unwritten
    )
    {
        int[] chunk = index!.Shape;
        (int rank, int items) = (shape.Length, output.Length / slab.Length);
        (var place, var used, bool isCut) = (new long[rank], new int[rank], false);
        for (int axis = 0; axis < rank; axis++)
        {
            place[axis] = (slab.Corner[axis] + corner[axis]) / chunk[axis];
            used[axis] = Math.Min(chunk[axis], slab.Extent[axis] - corner[axis]);
            isCut |= used[axis] < chunk[axis];
        }

        Span<byte> bytes = [];
        if (index.Find(place) is StoredChunk stored)
        {
            byte[] packed = GC.AllocateUninitializedArray<byte>((int)stored.Size);
            reader.Read(file.Locate(stored.Address, stored.Size), packed);
            bytes = filters.Undo(
                packed,
                isCut && index.HasPlainEdges ? uint.MaxValue : stored.Skipped,
                index.ChunkBytes
            );
        }

        int[] row = new int[rank],
            ones = [.. shape.Select(_ => 1)];
        do
        {
            (int from, int to) = (0, 0);
            for (int axis = 0; axis < rank; axis++)
            {
                (from, to) = (from * chunk[axis] + row[axis], to * slab.Extent[axis] + corner[axis] + row[axis]);
            }

            Span<T> run = output.Slice(to * items, used[^1] * items);
            if (bytes.IsEmpty)
            {
                run.Fill(unwritten);
            }
            else
            {
                decode(bytes.Slice(from * valueSize, used[^1] * valueSize), run);
            }
        } while (Slabs.Advance(row, ones, used, rank - 1));
    }

    /// <summary>No memory is taken for a chunk that its stored bytes could not fill.</summary>
    private void CheckChunks(ChunkIndex chunks)
    {
        filters.CheckKnown(chunks.All.Aggregate(uint.MaxValue, (skipped, chunk) => skipped & chunk.Skipped));
        (double least, double most) = (chunks.ChunkBytes / filters.GreatestRatio, 1.5 * chunks.ChunkBytes + 1024);
        if (
            chunks.All.Any(chunk => chunk.Size < least || chunk.Size > most)
            || chunks.All.Sum(chunk => (double)chunk.Size) > file.FileLength
        )
        {
            throw file.Damaged($"the stored sizes of a dataset's chunks cannot be right");
        }
    }

    private byte[] ReadFill(ObjectHeader header)
    {
        Fields? message = header.Find(MessageType.FillValue);
        bool isDefined = message?.Byte() is 1 or 2 ? message!.Skip(2).Byte() != 0 : (message?.Byte() & 0x20) > 0;
        message =
            message is null ? header.Find(MessageType.OldFillValue)
            : isDefined ? message
            : null;
        long size = message?.Word() ?? 0;
        return size is 0 or uint.MaxValue ? []
            : size == valueSize ? message!.Bytes(size).ToArray()
            : throw file.Damaged($"a fill value is not of its dataset's type");
    }

    /// <summary>The class and the fields of a layout from before HDF5 1.6.3, as version 3 has them.</summary>
    private (int Kind, Fields Layout) Modernised(int rank, Fields layout, long size)
    {
        int kind = layout.Byte();
        byte[] address = layout.Skip(5).Bytes(kind == 0 ? 0 : file.AddressSize).ToArray(),
            lengths = layout.Bytes(4 * rank).ToArray();
        byte[] fields = kind switch
        {
            0 => [.. layout.Bytes(4)[..2], .. layout.Bytes(layout.Left)],
            1 => [.. address, .. BitConverter.GetBytes(size), .. new byte[8]],
            _ => [(byte)rank, .. address, .. lengths],
        };
        return (kind, new(fields, file));
    }
}
