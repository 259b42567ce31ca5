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
        BitReader bits = new(bytes);
        uint last = bits.Take(width);
        for (int start = 0; start < samples.Length; start += blockLength)
        {
            int plain = (int)bits.Take(codeBits) - 1;
            if (plain > verbatim || bits.IsOverrun)
            {
                return false;
            }

            foreach (ref double sample in samples.Slice(start, Math.Min(blockLength, samples.Length - start)))
            {
                uint folded =
                    plain < 0 ? 0
                    : plain == verbatim ? bits.Take(width)
                    : bits.TakeUnary() << plain | bits.Take(plain);
                last += (folded & 1) == 0 ? folded >> 1 : ~(folded >> 1);
                sample = sampleSize switch
                {
                    1 => (byte)last,
                    2 => (short)last,
                    _ => (int)last,
                };
            }
        }

        return !bits.IsOverrun;
    }

    /// <summary>
    /// Most significant bit first. Past the end it gives ones, so that no loop waits for a bit that never comes.
    /// </summary>
    private ref struct BitReader(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private ulong window;
        private int held;
        private long next;

        public readonly bool IsOverrun => 8 * next - held > 8L * bytes.Length;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Take(int count)
        {
            while (held < count)
            {
                Load();
            }

            held -= count;
            uint value = (uint)(window >> held);
            window &= (1UL << held) - 1;
            return value;
        }

        /// <summary>Counts the zeros before the next one, and takes both.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint TakeUnary()
        {
            uint zeros = 0;
            while (window == 0)
            {
                zeros += (uint)held;
                held = 0;
                Load();
            }

            int one = BitOperations.Log2(window);
            zeros += (uint)(held - 1 - one);
            held = one;
            window ^= 1UL << one;
            return zeros;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Load()
        {
            window = window << 8 | (next < bytes.Length ? bytes[(int)next] : 0xFFu);
            (next, held) = (next + 1, held + 8);
        }
    }
}
