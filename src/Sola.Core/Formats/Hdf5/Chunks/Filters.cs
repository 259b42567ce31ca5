using System.Buffers.Binary;
using System.IO.Compression;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>The filters that a dataset's chunks went through, and their undoing.</summary>
internal sealed class Filters
{
    private const int Gzip = 1,
        Shuffle = 2,
        Fletcher = 3,
        NBit = 5,
        ScaleOffset = 6,
        Lzf = 32000;

    /// <summary>More than any filter adds to a chunk, but for a compressor that meets random bytes.</summary>
    private const int Slack = 256;

    private readonly List<(int Id, string Name, long[] Settings)> stages = [];
    private readonly Superblock file;

    public Filters(Fields? message, Superblock file)
    {
        this.file = file;
        if (message is null)
        {
            return;
        }

        (int version, int count) = (message.Byte(), message.Byte());
        message.Skip(version == 1 ? 6 : 0);
        while (stages.Count < count)
        {
            int id = message.Short(),
                nameSize = version == 1 || id >= 256 ? message.Short() : 0,
                settings = message.Skip(2).Short();
            stages.Add((id, message.Text(nameSize), [.. Enumerable.Range(0, settings).Select(_ => message.Word())]));
            message.Skip(version == 1 ? settings % 2 * 4 : 0);
        }
    }

    public bool IsEmpty => stages.Count == 0;

    /// <summary>The most that the filters can shrink a chunk by. Packed bits may take none at all.</summary>
    public double GreatestRatio => stages.Aggregate(1.0, (ratio, stage) => ratio
            * stage.Id switch
            {
                Shuffle or Fletcher => 1,
                NBit => 64,
                ScaleOffset => 1 << 20,
                _ => InflatedBytes.GreatestRatio,
            });

    /// <summary>Refuses by name a filter that a chunk needs and Sola lacks.</summary>
    /// <param name="skipped">The filters that every chunk skipped.</param>
    public void CheckKnown(uint skipped)
    {
        foreach ((int id, string name, _) in Applied(skipped))
        {
            if (id is not (Gzip or Shuffle or Fletcher or NBit or ScaleOffset or Lzf))
            {
                string called =
                    name != "" ? FileErrors.Excerpt(name, 30)
                    : id == 4 ? "szip"
                    : "unnamed";
                throw FileErrors.Unsupported(
                    file.Source.Path,
                    $"data packed by HDF5's filter {id} ({called})",
                    "Write it again with gzip: h5repack -f GZIP=4 old.h5 new.h5."
                );
            }
        }
    }

    /// <summary>The chunk's own bytes. <paramref name="stored"/> may be changed.</summary>
    public Span<byte> Undo(byte[] stored, uint skipped, int size)
    {
        ArraySegment<byte> bytes = stored;
        int room = size + size / 64 + Slack;
        foreach ((int id, _, long[] settings) in Applied(skipped).Reverse())
        {
            bytes = id switch
            {
                Gzip => Inflate(bytes, room),
                Shuffle => Unshuffle(bytes, settings.FirstOrDefault()),
                Fletcher => WithoutChecksum(bytes),
                NBit => PackedBits.UndoNBit(bytes, settings, size),
                ScaleOffset => PackedBits.UndoScaleOffset(bytes, settings, size),
                _ => Expand(bytes, room),
            } ?? throw file.Damaged($"a chunk cannot be unpacked, or fails its checksum");
        }

        return bytes.Count == size ? bytes : throw file.Damaged($"a chunk holds {bytes.Count} bytes and not {size}");
    }

    private IEnumerable<(int Id, string Name, long[] Settings)> Applied(uint skipped) =>
        stages.Where((_, index) => (skipped >> index & 1) == 0);

    private static ArraySegment<byte>? Inflate(ArraySegment<byte> packed, int room)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(
            (int)Math.Min(room, (long)packed.Count * InflatedBytes.GreatestRatio)
        );
        try
        {
            using ZLibStream stream = new(
                new MemoryStream(packed.Array!, packed.Offset, packed.Count),
                CompressionMode.Decompress
            );
            return new(bytes, 0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return null;
        }
    }

    /// <summary>Shuffling puts all the values' first bytes together, then all their second bytes, and so on.</summary>
    private static ArraySegment<byte>? Unshuffle(ReadOnlySpan<byte> shuffled, long width)
    {
        if (width < 1)
        {
            return null;
        }

        byte[] bytes = shuffled.ToArray();
        int count = (int)(bytes.Length / width);
        for (int place = 0; place < width && count > 0; place++)
        {
            ReadOnlySpan<byte> run = shuffled.Slice(place * count, count);
            for (int i = 0, to = place; i < run.Length; i++, to += (int)width)
            {
                bytes[to] = run[i];
            }
        }

        return bytes;
    }

    /// <summary>Fletcher's two sums of big-endian pairs of bytes, modulo 65535, end the chunk.</summary>
    private static ArraySegment<byte>? WithoutChecksum(ArraySegment<byte> bytes)
    {
        const int Modulus = 65535;
        if (bytes.Count < 4)
        {
            return null;
        }

        ReadOnlySpan<byte> data = bytes[..^4];
        (long low, long high) = (0, 0);
        for (int i = 0; i < data.Length; i += 2)
        {
            high += low += data[i] << 8 | (i + 1 < data.Length ? data[i + 1] : 0);
            (low, high) = i % 65536 == 0 ? (low % Modulus, high % Modulus) : (low, high);
        }

        uint stored = BinaryPrimitives.ReadUInt32LittleEndian(bytes[^4..]);
        return (low - (stored & 0xFFFF)) % Modulus == 0 && (high - (stored >> 16)) % Modulus == 0
            ? bytes[..^4]
            : (ArraySegment<byte>?)null;
    }

    /// <summary>LZF, which comes with h5py: runs of literal bytes, and repeats of earlier ones.</summary>
    private static ArraySegment<byte>? Expand(ReadOnlySpan<byte> packed, int room)
    {
        var bytes = new byte[Math.Min(room, 100L * packed.Length)];
        int end = 0;
        while (packed is [byte control, _, ..])
        {
            bool isLiteral = control < 32;
            int used = isLiteral ? control + 2
                : control >> 5 == 7 ? 3
                : 2,
                count = isLiteral ? control + 1 : (control >> 5) + 2 + (used == 3 ? packed[1] : 0);
            int from = isLiteral || used > packed.Length ? 0 : end - 1 - ((control & 31) << 8 | packed[used - 1]);
            if (used > packed.Length || from < 0 || count > bytes.Length - end)
            {
                return null;
            }

            for (int i = 0; i < count; i++)
            {
                bytes[end++] = isLiteral ? packed[1 + i] : bytes[from + i];
            }

            packed = packed[used..];
        }

        return new(bytes, 0, end);
    }
}
