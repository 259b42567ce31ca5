using System.Text;

namespace Sola.Formats.Hdf5;

/// <summary>Steps through the little-endian fields of one structure. To run past its end is damage.</summary>
internal sealed class Fields(ReadOnlyMemory<byte> bytes, Superblock file)
{
    /// <summary>An address of all ones points nowhere, and a length of all ones is unlimited.</summary>
    public const long Undefined = -1;

    public int Position { get; private set; }

    public int Left => bytes.Length - Position;

    public Superblock File => file;

    public ReadOnlySpan<byte> Bytes(long count) => Advance(count).Span;

    /// <summary>The next bytes, as a structure of their own.</summary>
    public Fields Part(long count) => new(Advance(count), file);

    /// <summary>The bytes that are left, to be read without moving on here.</summary>
    public Fields Copy() => new(bytes[Position..], file);

    public Fields Skip(long count)
    {
        Advance(count);
        return this;
    }

    public int Byte() => Bytes(1)[0];

    public int Short() => (int)Whole(2);

    public long Word() => Whole(4);

    public long Address() => OrUndefined(file.AddressSize);

    public long Length() => Whole(file.LengthSize);

    public long Limit() => OrUndefined(file.LengthSize);

    /// <summary>An unsigned number, small enough that a sum of a few cannot overflow.</summary>
    public long Whole(int size)
    {
        ReadOnlySpan<byte> digits = Bytes(size);
        long value = 0;
        for (int i = size - 1; i >= 0; i--)
        {
            value =
                value < 1L << 52
                    ? value << 8 | digits[i]
                    : throw file.Damaged($"it holds an impossible size or address");
        }

        return value;
    }

    /// <summary>Text that fills a field, or ends at a null within it.</summary>
    public string Text(long size) => Decode(Bytes(size));

    public string TextToNull() => Text(bytes.Span[Position..].IndexOf((byte)0) is int end and >= 0 ? end + 1 : Left);

    public Fields Expect(string signature) =>
        Bytes(signature.Length).SequenceEqual(Encoding.ASCII.GetBytes(signature))
            ? this
            : throw file.Damaged($"a structure lacks its signature, {signature}");

    /// <summary>The checksum that comes next must be that of all the bytes before it.</summary>
    public void CheckSum()
    {
        if (Lookup3.Hash(bytes.Span[..Position]) != Word())
        {
            throw file.Damaged($"a structure fails its checksum");
        }
    }

    public static string Decode(ReadOnlySpan<byte> text) =>
        Encoding.UTF8.GetString(text.IndexOf((byte)0) is int end and >= 0 ? text[..end] : text);

    private long OrUndefined(int size)
    {
        if (Left < size || bytes.Span.Slice(Position, size).ContainsAnyExcept(byte.MaxValue))
        {
            return Whole(size);
        }

        Advance(size);
        return Undefined;
    }

    private ReadOnlyMemory<byte> Advance(long count)
    {
        if (count < 0 || count > Left)
        {
            throw file.Damaged($"a structure is shorter than its fields");
        }

        Position += (int)count;
        return bytes.Slice(Position - (int)count, (int)count);
    }
}
