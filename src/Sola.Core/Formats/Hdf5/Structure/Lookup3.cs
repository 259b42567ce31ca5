using System.Buffers.Binary;

namespace Sola.Formats.Hdf5;

/// <summary>Bob Jenkins's lookup3 hash, which is the checksum of HDF5's newer structures.</summary>
internal static class Lookup3
{
    private static ReadOnlySpan<byte> MixingTurns => [4, 6, 8, 16, 19, 4];

    private static ReadOnlySpan<byte> FinalTurns => [14, 11, 25, 16, 4, 14, 24];

    public static uint Hash(ReadOnlySpan<byte> bytes)
    {
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (; bytes.Length > 12; bytes = bytes[12..])
        {
            Absorb(state, bytes);
            for (int round = 0; round < MixingTurns.Length; round++)
            {
                (int own, int next, int last) = (round % 3, (round + 1) % 3, (round + 2) % 3);
                state[own] = (state[own] - state[last]) ^ uint.RotateLeft(state[last], MixingTurns[round]);
                state[last] += state[next];
            }
        }

        Span<byte> tail = stackalloc byte[12];
        bytes.CopyTo(tail);
        Absorb(state, tail);
        for (int round = 0; round < FinalTurns.Length && !bytes.IsEmpty; round++)
        {
            (int own, int last) = ((round + 2) % 3, (round + 1) % 3);
            state[own] = (state[own] ^ state[last]) - uint.RotateLeft(state[last], FinalTurns[round]);
        }

        return state[2];
    }

    private static void Absorb(Span<uint> state, ReadOnlySpan<byte> bytes)
    {
        for (int i = 0; i < 3; i++)
        {
            state[i] += BinaryPrimitives.ReadUInt32LittleEndian(bytes[(4 * i)..]);
        }
    }
}
