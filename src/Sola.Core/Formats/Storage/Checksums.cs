namespace Sola.Formats.Storage;

/// <summary>
/// The sums of zip, gzip and zlib. .NET leaves some unchecked, and damaged deflate data often unpack to plausible
/// numbers.
/// </summary>
internal static class Checksums
{
    private static readonly uint[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(entry =>
                Enumerable.Range(0, 8).Aggregate((uint)entry, (crc, _) => crc >> 1 ^ ((crc & 1) * 0xEDB88320))
            ),
    ];

    public static uint Crc32(IEnumerable<ReadOnlyMemory<byte>> blocks)
    {
        uint crc = uint.MaxValue;
        foreach (ReadOnlyMemory<byte> block in blocks)
        {
            foreach (byte value in block.Span)
            {
                crc = CrcTable[(byte)(crc ^ value)] ^ crc >> 8;
            }
        }

        return ~crc;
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
