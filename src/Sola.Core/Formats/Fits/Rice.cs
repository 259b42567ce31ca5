using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sola.Formats.Fits;

/// <summary>
/// The Rice code of FITS tiles: a first sample, then blocks of differences, each block with its own number of plain
/// bits.
/// </summary>
internal static class Rice
{
    /// <summary>The usual length of a block.</summary>
    private const int Piece = 32;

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

        BitReader bits = new(bytes);
        uint last = bits.Take(width);
        Span<uint> folded = stackalloc uint[Piece];
        for (int start = 0; start < samples.Length; start += blockLength)
        {
            int plain = (int)bits.Take(codeBits) - 1;
            if (plain > verbatim || bits.IsOverrun)
            {
                return false;
            }

            for (int end = Math.Min(start + blockLength, samples.Length), first = start; first < end; first += Piece)
            {
                Span<uint> piece = folded[..Math.Min(Piece, end - first)];
                int done = plain >= 0 && plain < verbatim ? bits.TakeShortCodes(plain, piece) : 0;
                foreach (ref uint code in piece[done..])
                {
                    code =
                        plain < 0 ? 0
                        : plain == verbatim ? bits.Take(width)
                        : bits.TakeCode(plain);
                }

                last = Unfold(piece, last, sampleSize, samples.Slice(first, piece.Length));
            }
        }

        return !bits.IsOverrun;
    }

    /// <summary>Sums the differences. Bytes are unsigned, and wider samples signed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static uint Unfold(ReadOnlySpan<uint> folded, uint last, int sampleSize, Span<double> samples)
    {
        (int unused, int mask) = (32 - 8 * sampleSize, sampleSize == 1 ? 0xFF : -1);
        for (int i = 0; i < folded.Length; i++)
        {
            last += folded[i] >> 1 ^ (uint)-(int)(folded[i] & 1);
            samples[i] = (int)last << unused >> unused & mask;
        }

        return last;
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

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public uint Take(int count)
        {
            Refill();
            uint value = (uint)(window >> (64 - count));
            (window, held) = (window << count, held - count);
            return value;
        }

        /// <summary>
        /// A number whose high part is a count of zeros before a one, and whose low bits follow plainly.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public uint TakeCode(int plain)
        {
            uint high = 0;
            while (Take(1) == 0)
            {
                high++;
            }

            return high << plain | (plain == 0 ? 0 : Take(plain));
        }

        /// <summary>
        /// As <see cref="TakeCode"/>, with its state in registers. It stops at a code that is longer than the window,
        /// or near the end of the bytes, and returns how many it took.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public int TakeShortCodes(int plain, scoped Span<uint> codes)
        {
            ref byte first = ref MemoryMarshal.GetReference(bytes);
            (ulong bits, int count, nint at, nint last, int i) = (window, held, next, bytes.Length - sizeof(ulong), 0);
            for (; i < codes.Length && at <= last; i++)
            {
                bits |=
                    BinaryPrimitives.ReverseEndianness(Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref first, at)))
                    >> count;
                at += (count ^ 63) >> 3;
                count |= Refilled;
                int zeros = BitOperations.LeadingZeroCount(bits),
                    length = zeros + plain + 1;
                if (length > Refilled)
                {
                    break;
                }

                // The code's own one is read with the plain bits, and stands for one of the zeros.
                codes[i] = ((uint)(zeros - 1) << plain) + (uint)(bits >> -length);
                bits <<= length;
                count -= length;
            }

            (window, held, next) = (bits, count, (int)at);
            return i;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Refill()
        {
            for (; held < Refilled; held += 8, next++)
            {
                window |= (next < bytes.Length ? bytes[next] : 0xFFUL) << (Refilled - held);
            }
        }
    }
}
