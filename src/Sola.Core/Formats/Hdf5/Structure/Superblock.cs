using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>What holds for the whole of an HDF5 file: where its addresses start, and how wide they are.</summary>
internal sealed class Superblock
{
    private const int OpenForWriting = 0b101;

    private readonly long start;

    public Superblock(ByteSource source, long start)
    {
        (Source, this.start, FileLength) = (source, start, source.WholeLength());
        byte[] lead = source.Read(start, 16);
        int version = lead[8];
        (AddressSize, LengthSize) = version < 2 ? (lead[13], lead[14]) : (lead[9], lead[10]);
        if (version > 3)
        {
            throw Unsupported($"version {version} of HDF5's superblock");
        }

        if (AddressSize is not (2 or 4 or 8 or 16) || LengthSize is not (2 or 4 or 8 or 16))
        {
            throw Damaged($"its addresses or lengths have an impossible width");
        }

        int before = version < 2 ? 24 + 4 * version : 12;
        Fields fields = new(source.Read(start, before + 5 * AddressSize + (version < 2 ? LengthSize : 0)), this);
        long recordedStart = fields.Skip(before).Address(),
            end = fields.Skip(AddressSize).Address();
        Root = fields.Skip(version < 2 ? AddressSize + LengthSize : 0).Address();
        if (version >= 2)
        {
            fields.CheckSum();
        }

        // Only version 3 keeps these flags true, and HDF5 itself refuses such a file.
        if (version == 3 && (lead[11] & OpenForWriting) != 0)
        {
            throw SolaException.BadData(
                "FileNotClosed",
                $"{Owner} is marked as still open for writing, so some of its values may never have been written. "
                    + $"Let the program that writes it finish or, if that has died, write the file again."
            );
        }

        // The recorded end shows a truncated file at once. A block may have been put in front since it was recorded.
        source.Require(end - recordedStart + start);
    }

    public ByteSource Source { get; }

    public long FileLength { get; }

    public int AddressSize { get; }

    public int LengthSize { get; }

    /// <summary>The address of the root group.</summary>
    public long Root { get; }

    public string Owner => $"'{Source.Path}'";

    /// <summary>At the start, or behind a user's block of 512, 1024, 2048, … bytes; −1 where there is none.</summary>
    public static long Find(ByteSource source)
    {
        ReadOnlySpan<byte> magic = [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];
        long length = source is FileBytes file ? file.Length : source.Available(1024);
        for (long start = 0; start + magic.Length <= length; start = Math.Max(512, 2 * start))
        {
            if (magic.SequenceEqual(source.Read(start, magic.Length)))
            {
                return start;
            }
        }

        return -1;
    }

    /// <summary>Where in the file an address is, once it is seen that so many bytes follow it.</summary>
    public long Locate(long address, long size) =>
        address >= 0 && size >= 0 && size <= FileLength - start - address
            ? start + address
            : throw Damaged($"it points past its own end");

    public SolaException Damaged(InvariantText cause) => FileErrors.Damaged(Source.Path, cause);

    public SolaException Unsupported(InvariantText what) =>
        FileErrors.Unsupported(Source.Path, what, "Write it again with h5py, as a plain array with gzip or no filter.");
}
