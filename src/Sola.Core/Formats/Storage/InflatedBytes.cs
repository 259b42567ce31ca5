using System.Buffers.Binary;
using System.IO.Compression;

namespace Sola.Formats.Storage;

/// <summary>
/// Compressed bytes, unpacked into memory only as far as a parser asks. A header's claim is thus checked against the
/// limit before anything is allocated for it. After <see cref="Finish"/> it never changes, and threads may share it.
/// </summary>
internal sealed class InflatedBytes(Stream unpacker, long packedLength, string path, RunContext context)
    : ByteSource(path)
{
    /// <summary>Deflate cannot pack tighter than this.</summary>
    public const int GreatestRatio = 1032;

    private const int BlockSize = 1 << 16;
    private const int UnusedTail = 64 << 20;

    private readonly List<byte[]> blocks = [];
    private long length;
    private bool ended;

    /// <summary>Given the unpacked bytes, says whether the container's own record of them agrees.</summary>
    public Func<InflatedBytes, bool>? IsWhole { get; init; }

    public long Length => length;

    /// <summary>The content of a file, whether or not the whole of it is gzipped.</summary>
    public static ByteSource Unwrap(FileBytes file, RunContext context)
    {
        if (file.Peek(3) is not [0x1F, 0x8B, 8])
        {
            return file;
        }

        // GZipStream checks the sum in the trailer, but is content with data that never reach it. The last eight
        // bytes of a whole file are the sum and the length of its last member.
        file.Require(18);
        byte[] trailer = file.Read(file.Length - 8, 8);
        (uint sum, uint lastMember) = (
            BinaryPrimitives.ReadUInt32LittleEndian(trailer),
            BinaryPrimitives.ReadUInt32LittleEndian(trailer.AsSpan(4))
        );
        return new InflatedBytes(
            new GZipStream(ByteStream.Buffered(file, 0, file.Length), CompressionMode.Decompress),
            file.Length,
            file.Path,
            context
        )
        {
            IsWhole = bytes =>
                lastMember == (uint)bytes.Length
                || (lastMember < bytes.Length && Checksums.Crc32(bytes.BlocksFrom(bytes.Length - lastMember)) == sum),
        };
    }

    public IEnumerable<ReadOnlyMemory<byte>> BlocksFrom(long offset)
    {
        for (int count; offset < length; offset += count)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            int start = (int)(offset % BlockSize);
            count = (int)Math.Min(BlockSize - start, length - offset);
            yield return blocks[(int)(offset / BlockSize)].AsMemory(start, count);
        }
    }

    public override long Available(long wanted)
    {
        if (wanted > length && !ended)
        {
            if (wanted / GreatestRatio > packedLength + BlockSize)
            {
                throw FileErrors.Truncated(Path, wanted);
            }

            FileLimits.CheckMemory(wanted, "to be unpacked", $"'{Path}'");
        }

        while (wanted > length && !ended)
        {
            UnpackBlock();
        }

        return Math.Min(wanted, length);
    }

    public override long WholeLength() =>
        throw FileErrors.Unsupported(
            Path,
            $"a gzipped .npz, .mat or HDF5 file",
            "Unpack it with gunzip; these formats have compression of their own."
        );

    public override void Finish()
    {
        // The checksum is at the end.
        for (long used = length; !ended; UnpackBlock())
        {
            if (length - used > UnusedTail)
            {
                throw SolaException.Limit(
                    "TooLarge",
                    $"'{Path}' unpacks to far more than its headers describe. "
                        + $"Unpack it yourself, and check what it holds."
                );
            }
        }

        if (IsWhole?.Invoke(this) == false)
        {
            throw FileErrors.Damaged(Path, $"its compressed data are truncated or fail their checksum");
        }
    }

    public override ByteReader Open() => new Reader(blocks);

    private void UnpackBlock()
    {
        context.Cancellation.ThrowIfCancellationRequested();
        var block = new byte[BlockSize];
        try
        {
            int count = unpacker.ReadAtLeast(block, BlockSize, throwOnEndOfStream: false);
            blocks.Add(block);
            length += count;
            ended = count < BlockSize;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw FileErrors.Damaged(Path, $"its compressed data cannot be unpacked", error);
        }

        if (ended)
        {
            unpacker.Dispose();
        }
    }

    private sealed class Reader(List<byte[]> blocks) : ByteReader
    {
        public override void Read(long offset, Span<byte> bytes)
        {
            for (int count; !bytes.IsEmpty; offset += count, bytes = bytes[count..])
            {
                int start = (int)(offset % BlockSize);
                count = Math.Min(bytes.Length, BlockSize - start);
                blocks[(int)(offset / BlockSize)].AsSpan(start, count).CopyTo(bytes);
            }
        }
    }
}
