using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>
/// Fetches a file's structures for one walk through them. Damage can tie them in a loop, so a walk may read only a few
/// times what the file holds.
/// </summary>
internal sealed class StructureReader(Superblock file) : IDisposable
{
    private const int LargestStructure = 64 << 20;

    /// <summary>What a read costs at least, for the objects that are made of it.</summary>
    private const int LeastCost = 64;

    private readonly ByteReader bytes = file.Source.Open();
    private long allowance = Math.Min(256 << 20, (1 << 20) + 8 * file.FileLength);

    public Superblock File => file;

    public ByteReader Bytes => bytes;

    public Fields At(long address, long size)
    {
        long offset = file.Locate(address, size);
        Charge(size <= LargestStructure ? size : long.MaxValue / 2);
        var block = new byte[size];
        bytes.Read(offset, block);
        return new(block, file);
    }

    /// <summary>A structure that starts with a signature and ends in a checksum, less those two.</summary>
    public Fields Checked(string signature, long address, long size)
    {
        Fields whole = At(address, signature.Length + size + 4).Expect(signature),
            content = whole.Part(size);
        whole.CheckSum();
        return content;
    }

    /// <summary>Counts bytes that are used again from memory, as well as those that are read.</summary>
    public void Charge(long size)
    {
        RunContext.Checkpoint();
        if ((allowance -= Math.Max(size, LeastCost)) < 0)
        {
            throw file.Damaged($"its structures are too large, or lead round in a loop");
        }
    }

    public void Dispose() => bytes.Dispose();
}
