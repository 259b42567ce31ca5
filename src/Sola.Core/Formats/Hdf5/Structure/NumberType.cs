using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>
/// An integer or a float. HDF5 lets its bits lie anywhere in its bytes, which gives 12-bit integers, long doubles and
/// bfloat16.
/// </summary>
internal sealed record NumberType(SampleFormat Format, int Offset, int Precision, NumberType.FloatBits? Float)
{
    private const int LargestSize = 16;

    private static readonly FloatBits[] Ieee =
    [
        new(15, 10, 5, 0, 10, 15, HasImpliedOne: true),
        new(31, 23, 8, 0, 23, 127, HasImpliedOne: true),
        new(63, 52, 11, 0, 52, 1023, HasImpliedOne: true),
    ];

    /// <summary>It is a type that <see cref="Format"/> decodes by itself.</summary>
    public bool IsUsual { get; } =
        Format.IsKnown
        && (Offset, Precision) == (0, 8 * Format.Size)
        && (Float is null || (Float.Sign == Precision - 1 && Ieee.Contains(Float)));

    /// <summary>Null for VAX floats, and for numbers of more than 16 bytes.</summary>
    public static NumberType? Read(TypeClass kind, int bits, int size, Fields message)
    {
        (int offset, int precision) = (message.Short(), message.Short());
        FloatBits? parts =
            kind == TypeClass.Float
                ? new(
                    bits >> 8 & 255,
                    message.Byte(),
                    message.Byte(),
                    message.Byte(),
                    message.Byte(),
                    message.Word(),
                    HasImpliedOne: (bits >> 4 & 3) == 2
                )
                : null;
        if (precision == 0 || offset + precision > 8L * size || parts?.FitsIn(8L * size) == false)
        {
            throw message.File.Damaged($"the bits of a type of number do not fit its bytes");
        }

        SampleKind sample =
            parts is not null ? SampleKind.Float
            : (bits & 8) != 0 ? SampleKind.Signed
            : SampleKind.Unsigned;
        return size > LargestSize || (parts is not null && (bits & 64) != 0)
            ? null
            : new(new(sample, size, BigEndian: (bits & 1) != 0), offset, precision, parts);
    }

    /// <summary>Fills <paramref name="values"/>, using <paramref name="bytes"/> as scratch.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        if (IsUsual)
        {
            Format.Decode(bytes, values);
            return;
        }

        for (int i = 0; i < values.Length; i++)
        {
            UInt128 stored = 0;
            for (int place = 0; place < Format.Size; place++)
            {
                stored = stored << 8 | bytes[i * Format.Size + (Format.BigEndian ? place : Format.Size - 1 - place)];
            }

            UInt128 atTop = stored << (128 - Offset - Precision);
            values[i] =
                Float is not null ? Float.Value(stored)
                : Format.Kind == SampleKind.Signed ? (double)((Int128)atTop >> (128 - Precision))
                : (double)(atTop >> (128 - Precision));
        }
    }

    public double[] ToNumbers(ReadOnlySpan<byte> bytes)
    {
        var values = new double[bytes.Length / Format.Size];
        Decode(bytes.ToArray(), values);
        return values;
    }

    /// <summary>Where the parts of a float lie, in bits from the least.</summary>
    internal sealed record FloatBits(
        int Sign,
        int Exponent,
        int ExponentSize,
        int Mantissa,
        int MantissaSize,
        long Bias,
        bool HasImpliedOne
    )
    {
        public bool FitsIn(long bits) =>
            Sign < bits
            && ExponentSize is > 0 and < 31
            && MantissaSize > 0
            && Exponent + ExponentSize <= bits
            && Mantissa + MantissaSize <= bits;

        public double Value(UInt128 stored)
        {
            UInt128 Take(int first, int count) => stored >> first & ((UInt128.One << count) - 1);
            long exponent = (long)Take(Exponent, ExponentSize);
            int fractionSize = HasImpliedOne ? MantissaSize : MantissaSize - 1;
            UInt128 mantissa =
                Take(Mantissa, MantissaSize) | (HasImpliedOne && exponent > 0 ? UInt128.One << MantissaSize : 0);
            double size =
                exponent == (1L << ExponentSize) - 1
                    ? (Take(Mantissa, fractionSize) == 0 ? double.PositiveInfinity : double.NaN)
                    : Math.ScaleB(
                        (double)mantissa,
                        (int)Math.Clamp(Math.Max(1, exponent) - Bias - fractionSize, -9999, 9999)
                    );
            return Take(Sign, 1) == 0 ? size : -size;
        }
    }
}
