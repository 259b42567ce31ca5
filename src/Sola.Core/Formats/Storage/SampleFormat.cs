using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sola.Formats.Storage;

internal enum SampleKind
{
    Signed,
    Unsigned,
    Float,
}

/// <summary>
/// How numbers are stored: value = <see cref="Zero"/> + <see cref="Scale"/> × sample, in <paramref name="Size"/> bytes
/// each.
/// </summary>
internal sealed record SampleFormat(SampleKind Kind, int Size, bool BigEndian)
{
    public double Scale { get; init; } = 1;

    public double Zero { get; init; }

    /// <summary>The integer sample that stands for NaN.</summary>
    public long? Blank { get; init; }

    public bool IsKnown => Size is 2 or 4 or 8 || (Size == 1 && Kind != SampleKind.Float);

    /// <summary>
    /// Fills <paramref name="values"/>, using <paramref name="bytes"/> as scratch. Every platform of .NET is
    /// little-endian.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        bytes = bytes[..(values.Length * Size)];
        if (this is { Kind: SampleKind.Float, Size: 4 })
        {
            WidenSingles(bytes, values, BigEndian);
        }
        else if (this is { Kind: SampleKind.Float, Size: 8, BigEndian: true })
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, long>(bytes),
                MemoryMarshal.Cast<double, long>(values)
            );
        }
        else
        {
            DecodeOthers(bytes, values);
        }

        if (Kind == SampleKind.Float && (Scale != 1 || Zero != 0))
        {
            foreach (ref double value in values)
            {
                value = value * Scale + Zero;
            }
        }
    }

    /// <summary>FITS stores unsigned 64-bit integers with an offset, which is taken off before rounding.</summary>
    public double FromInteger(long sample) =>
        sample == Blank ? double.NaN
        : Size == 8 && Scale == 1 && Zero == -(double)long.MinValue ? (ulong)(sample ^ long.MinValue)
        : sample * Scale + Zero;

    /// <summary>
    /// Kernels and noise are mostly single precision, so this is the loop that a large inversion waits for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WidenSingles(ReadOnlySpan<byte> bytes, Span<double> values, bool swap)
    {
        ref byte from = ref MemoryMarshal.GetReference(bytes);
        ref double to = ref MemoryMarshal.GetReference(values);
        nuint i = 0,
            count = (nuint)values.Length;
        for (; Vector256.IsHardwareAccelerated && i + 8 <= count; i += 8)
        {
            Vector256<byte> raw = Vector256.LoadUnsafe(ref from, 4 * i);
            Vector256<float> singles = (
                swap
                    ? Vector256.Shuffle(
                        raw,
                        Vector256.Create(
                            (byte)3,
                            2,
                            1,
                            0,
                            7,
                            6,
                            5,
                            4,
                            11,
                            10,
                            9,
                            8,
                            15,
                            14,
                            13,
                            12,
                            19,
                            18,
                            17,
                            16,
                            23,
                            22,
                            21,
                            20,
                            27,
                            26,
                            25,
                            24,
                            31,
                            30,
                            29,
                            28
                        )
                    )
                    : raw
            ).AsSingle();
            Vector256.WidenLower(singles).StoreUnsafe(ref to, i);
            Vector256.WidenUpper(singles).StoreUnsafe(ref to, i + 4);
        }

        for (; Vector128.IsHardwareAccelerated && i + 4 <= count; i += 4)
        {
            Vector128<byte> raw = Vector128.LoadUnsafe(ref from, 4 * i);
            Vector128<float> singles = (
                swap
                    ? Vector128.Shuffle(
                        raw,
                        Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
                    )
                    : raw
            ).AsSingle();
            Vector128.WidenLower(singles).StoreUnsafe(ref to, i);
            Vector128.WidenUpper(singles).StoreUnsafe(ref to, i + 2);
        }

        for (; i < count; i++)
        {
            int raw = Unsafe.ReadUnaligned<int>(ref Unsafe.Add(ref from, 4 * i));
            Unsafe.Add(ref to, i) = BitConverter.Int32BitsToSingle(
                swap ? BinaryPrimitives.ReverseEndianness(raw) : raw
            );
        }
    }

    private void DecodeOthers(Span<byte> bytes, Span<double> values)
    {
        switch (BigEndian ? Size : 1)
        {
            case 2:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, short>(bytes),
                    MemoryMarshal.Cast<byte, short>(bytes)
                );
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, int>(bytes),
                    MemoryMarshal.Cast<byte, int>(bytes)
                );
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, long>(bytes),
                    MemoryMarshal.Cast<byte, long>(bytes)
                );
                break;
        }

        switch (Kind, Size)
        {
            case (SampleKind.Float, 8):
                MemoryMarshal.Cast<byte, double>(bytes).CopyTo(values);
                break;
            case (SampleKind.Float, _):
                Convert<Half>(bytes, values);
                break;
            case (SampleKind.Signed, 1):
                ConvertIntegers<sbyte>(bytes, values);
                break;
            case (SampleKind.Signed, 2):
                ConvertIntegers<short>(bytes, values);
                break;
            case (SampleKind.Signed, 4):
                ConvertIntegers<int>(bytes, values);
                break;
            case (SampleKind.Signed, _):
                ConvertIntegers<long>(bytes, values);
                break;
            case (_, 1):
                ConvertIntegers<byte>(bytes, values);
                break;
            case (_, 2):
                ConvertIntegers<ushort>(bytes, values);
                break;
            case (_, 4):
                ConvertIntegers<uint>(bytes, values);
                break;
            default:
                Convert<ulong>(bytes, values);
                break;
        }
    }

    private static void Convert<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : struct, INumberBase<T>
    {
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.CreateTruncating(samples[i]);
        }
    }

    private void ConvertIntegers<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : struct, IBinaryInteger<T>
    {
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = FromInteger(long.CreateTruncating(samples[i]));
        }
    }
}
