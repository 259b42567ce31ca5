using System.Buffers.Binary;

namespace Sola.Formats.Hdf5;

/// <summary>
/// HDF5's two filters that keep only some bits of each number, one after another with the highest first. Each method
/// gives null for a chunk that does not agree with its settings.
/// </summary>
internal static class PackedBits
{
    /// <summary>The count of bits, the width of the least value, that value, and spare bytes.</summary>
    private const int ScaleOffsetHeader = 21;

    /// <summary>N-bit drops the padding of a type whose precision is less than its size.</summary>
    public static ArraySegment<byte>? UndoNBit(ArraySegment<byte> packed, long[] settings, int size) =>
        settings switch
        {
            [_, 1, ..] => packed,
            [_, _, _, 1, long width and <= 16, long order, long bits and <= 120, long offset]
                when bits + offset <= 8 * width => Unpack(packed, (int)bits, (int)width, order == 1, size, value =>
                value << (int)offset
            ),
            _ => (ArraySegment<byte>?)null,
        };

    /// <summary>Scale-offset keeps each value's distance from the least. All ones stand for the fill value.</summary>
    public static ArraySegment<byte>? UndoScaleOffset(ArraySegment<byte> packed, long[] settings, int size)
    {
        if (
            settings
            is not [
                0
                or 2,
                long factor,
                _,
                long kind,
                long width
                and > 0
                and <= 8,
                _,
                long order,
                long hasFill,
                long fillLow,
                long fillHigh,
                ..,
            ]
        )
        {
            return null;
        }

        if (kind == 0 && factor == 8 * width)
        {
            return packed;
        }

        long bits = packed.Count < ScaleOffsetHeader ? long.MaxValue : BinaryPrimitives.ReadUInt32LittleEndian(packed);
        if (bits > 8 * width)
        {
            return null;
        }

        ulong least = BinaryPrimitives.ReadUInt64LittleEndian(packed[5..]),
            fill = (ulong)fillHigh << 32 | (ulong)fillLow;
        double power = Math.Pow(10, (int)factor);
        ulong Restore(ulong value) =>
            hasFill == 1 && value == (1UL << (int)bits) - 1 ? fill
            : kind == 0 ? value + least
            : width == 4
                ? BitConverter.SingleToUInt32Bits(value / (float)power + BitConverter.UInt32BitsToSingle((uint)least))
            : BitConverter.DoubleToUInt64Bits(value / power + BitConverter.UInt64BitsToDouble(least));

        // Values that need all their bits are kept as they are, but little-endian.
        ulong Reverse(ulong value) => BinaryPrimitives.ReverseEndianness(value) >> (int)(64 - bits);
        return Unpack(packed[ScaleOffsetHeader..], (int)bits, (int)width, order == 1, size, value =>
            bits == 8 * width ? Reverse((ulong)value) : Restore((ulong)value)
        );
    }

    private static ArraySegment<byte>? Unpack(
        ReadOnlySpan<byte> packed,
        int bits,
        int width,
        bool bigEndian,
        int size,
        Func<UInt128, UInt128> restore
    )
    {
        if (width == 0 || size % width != 0 || (long)size / width * bits > 8L * packed.Length)
        {
            return null;
        }

        var bytes = new byte[size];
        UInt128 pending = 0;
        for (int to = 0, from = 0, held = 0; to < size; to += width)
        {
            for (; held < bits; held += 8)
            {
                pending = pending << 8 | packed[from++];
            }

            held -= bits;
            UInt128 value = restore(pending >> held & ((UInt128.One << bits) - 1));
            for (int place = 0; place < width; place++, value >>= 8)
            {
                bytes[to + (bigEndian ? width - 1 - place : place)] = (byte)value;
            }
        }

        return bytes;
    }
}
