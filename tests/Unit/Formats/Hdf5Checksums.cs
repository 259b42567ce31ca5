using System.Buffers.Binary;
using Sola.Formats.Hdf5;

namespace Sola.Tests.Formats;

/// <summary>
/// Mends the checksums of a mutated HDF5 file, which would otherwise keep the damage from its parsers.
/// </summary>
internal sealed class Hdf5Checksums
{
    private const int LongestStructure = 1200;

    private readonly List<(int Start, int End)> summed = [];

    /// <summary>A structure starts with four capitals, and ends where the next four bytes are its checksum.</summary>
    public Hdf5Checksums(byte[] seed)
    {
        for (int start = 0; start < seed.Length - 8; start++)
        {
            bool isSignature = start == 0 || !seed.AsSpan(start, 4).ContainsAnyExceptInRange((byte)'A', (byte)'Z');
            for (int end = start + 4; isSignature && end <= Math.Min(seed.Length - 4, start + LongestStructure); end++)
            {
                if (Lookup3.Hash(seed.AsSpan(start..end)) == BinaryPrimitives.ReadUInt32LittleEndian(seed.AsSpan(end)))
                {
                    summed.Add((start, end));
                    break;
                }
            }
        }
    }

    public byte[] Mend(byte[] mutant)
    {
        foreach ((int start, int end) in summed)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(mutant.AsSpan(end), Lookup3.Hash(mutant.AsSpan(start..end)));
        }

        return mutant;
    }
}
