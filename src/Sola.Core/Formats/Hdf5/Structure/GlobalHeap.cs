namespace Sola.Formats.Hdf5;

/// <summary>Where values of variable length are kept, such as h5py's strings.</summary>
internal sealed class GlobalHeap(StructureReader reader)
{
    private readonly Dictionary<long, Dictionary<long, Fields>> collections = [];

    /// <summary>The items that one value points to.</summary>
    public Fields Follow(Fields value, int itemSize)
    {
        (long count, long address, long index) = (value.Word(), value.Address(), value.Word());
        if (count == 0)
        {
            return value.Part(0);
        }

        reader.Charge(count * itemSize);
        return (collections.GetValueOrDefault(address) ?? (collections[address] = Read(address)))
            .GetValueOrDefault(index)
            ?.Copy()
            .Part(count * itemSize)
            ?? throw reader.File.Damaged($"a text or list is missing from its heap");
    }

    private static long Padded(long size) => (size + 7) / 8 * 8;

    private Dictionary<long, Fields> Read(long address)
    {
        int prefix = (int)Padded(8 + reader.File.LengthSize);
        long size = reader.At(address, prefix).Expect("GCOL").Skip(4).Length();
        Fields rest = reader.At(address, size).Skip(prefix);
        Dictionary<long, Fields> objects = [];

        // Object 0 is the free space at the end.
        while (rest.Left >= prefix && rest.Part(prefix) is var head && head.Short() is int index and > 0)
        {
            objects[index] = rest.Part(Math.Min(rest.Left, Padded(head.Skip(6).Length())));
        }

        return objects;
    }
}
