namespace Sola.Formats.Storage;

/// <summary>
/// The sums of zip, gzip and zlib. .NET leaves some unchecked, and damaged deflate data often unpack to plausible
/// numbers.
/// </summary>
internal static class Checksums
{
    public static uint Crc32(IEnumerable<ReadOnlyMemory<byte>> blocks)
    {
        System.IO.Hashing.Crc32 crc = new();
        foreach (ReadOnlyMemory<byte> block in blocks)
        {
            crc.Append(block.Span);
        }

        return crc.GetCurrentHashAsUInt32();
    }

    /// <summary>For blocks of up to 64 MiB, within which the sums cannot overflow.</summary>
    public static uint Adler32(IEnumerable<ReadOnlyMemory<byte>> blocks)
    {
        const int Modulus = 65521;
        (ulong low, ulong high) = (1, 0);
        foreach (ReadOnlyMemory<byte> block in blocks)
        {
            foreach (byte value in block.Span)
            {
                high += low += value;
            }

            (low, high) = (low % Modulus, high % Modulus);
        }

        return (uint)(high << 16 | low);
    }
}
