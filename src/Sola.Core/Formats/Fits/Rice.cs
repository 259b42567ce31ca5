using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Formats.Fits;

/// <summary>
/// The Rice code of FITS tiles: a first sample, then blocks of differences, each block with its own number of plain
/// bits.
/// </summary>
internal static class Rice
{
    /// <summary>Returns false where the bytes run out or make no sense.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryDecode(ReadOnlySpan<byte> bytes, int sampleSize, int blockLength, Span<double> samples)
    {
        int width = 8 * sampleSize;
        (int codeBits, int verbatim) = sampleSize switch
        {
            1 => (3, 6),
            2 => (4, 14),
            _ => (5, 25),
        };

        // Bytes are unsigned, and wider samples signed.
        (int unused, int mask) = (32 - width, sampleSize == 1 ? 0xFF : -1);
        BitReader bits = new(bytes);
        uint last = bits.Take(width);
        for (int start = 0; start < samples.Length; start += blockLength)
        {
            int plain = (int)bits.Take(codeBits) - 1;
            if (plain > verbatim || bits.IsOverrun)
            {
                return false;
            }

            Span<double> block = samples.Slice(start, Math.Min(blockLength, samples.Length - start));
            if (plain < 0)
            {
                block.Fill((int)last << unused >> unused & mask);
                continue;
            }

            foreach (ref double sample in block)
            {
                uint folded = plain == verbatim ? bits.Take(width) : bits.TakeCoded(plain);
                last += folded >> 1 ^ (uint)-(int)(folded & 1);
                sample = (int)last << unused >> unused & mask;
            }
        }

        return !bits.IsOverrun;
    }

    /// <summary>
    /// Most significant bit first. Past the end it gives ones, so that no loop waits for a bit that never comes.
    /// </summary>
    private ref struct BitReader(ReadOnlySpan<byte> bytes)
    {
        private const int Refilled = 56;

        private readonly ReadOnlySpan<byte> bytes = bytes;

        /// <summary>
        /// The next <see cref="held"/> bits are at its top. Below them are zeros, or the bits that follow.
        /// </summary>
        private ulong window;
        private int held,
            next;

        public readonly bool IsOverrun => 8L * next - held > 8L * bytes.Length;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Take(int count)
        {
            Refill();
            return Pop(count);
        }

        /// <summary>
        /// A number whose high part is a count of zeros before a one, and whose low bits follow plainly.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint TakeCoded(int plain)
        {
            uint high = 0;
            int zeros;
            while ((zeros = BitOperations.LeadingZeroCount(window)) + plain >= held)
            {
                zeros = Math.Min(zeros, held);
                (high, window, held) = (high + (uint)zeros, window << zeros, held - zeros);
                Refill();
            }

            // The code's own one lies just above the plain bits.
            int length = zeros + 1 + plain;
            uint marked = (uint)(window >> (64 - length));
            (window, held) = (window << length, held - length);
            return ((high + (uint)zeros - 1) << plain) + marked;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private uint Pop(int count)
        {
            uint value = (uint)(window >> (64 - count));
            (window, held) = (window << count, held - count);
            return value;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Refill()
        {
            window |=
                (next <= bytes.Length - 8 ? BinaryPrimitives.ReadUInt64BigEndian(bytes[next..]) : Tail(bytes, next))
                >> held;
            (next, held) = (next + ((63 - held) >> 3), held | Refilled);
        }

        private static ulong Tail(ReadOnlySpan<byte> bytes, int next)
        {
            ulong word = 0;
            for (int i = next; i < next + 8; i++)
            {
                word = word << 8 | (i < bytes.Length ? bytes[i] : 0xFFu);
            }

            return word;
        }
    }
}
