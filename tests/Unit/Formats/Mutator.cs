using System.Buffers.Binary;
using System.Text;

namespace Sola.Tests.Formats;

/// <summary>Seeded damage to a file: to its bytes, and to the numbers and cards that steer a parser.</summary>
/// <param name="inPlace">Leaves every byte at its address, for a format whose parts point to one another.</param>
internal sealed class Mutator(int seed, bool inPlace = false)
{
    private static readonly long[] Extremes =
    [
        0,
        1,
        -1,
        2,
        7,
        127,
        128,
        255,
        256,
        8192,
        65535,
        65536,
        int.MaxValue,
        int.MinValue,
        uint.MaxValue,
        long.MaxValue,
        long.MinValue,
    ];

    private static readonly string[] Words =
    [
        "0",
        "-1",
        "1",
        "2",
        "3",
        "8",
        "-32",
        "64",
        "999",
        "8193",
        "100000",
        "2147483647",
        "4294967296",
        "9223372036854775807",
        "99999999999999999999",
        "1e308",
        "-1e308",
        "1e-320",
        "1e999",
        "0.5",
        "nan",
        "inf",
        "T",
        "F",
        "''",
        "'",
        "'&'",
        "'nan '",
        "'1PB(9)'",
        "'1QJ'",
        "'999999999D'",
        "'0A'",
        "'GZIP_2'",
        "'MAP'",
        "'KERNEL'",
        "'TARGET'",
        "'IMAGE'",
        "'BINTABLE'",
        "'\\u0000'",
        "\"",
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        " ",
        "#",
        "|",
        "(",
        "(km)",
        "1,5",
        "name",
        "depth",
        "sigma",
        "sep=",
        "",
    ];

    private readonly Random random = new(seed);

    public byte[] Mutate(byte[] original)
    {
        byte[] bytes = [.. original];
        for (int count = 1 + random.Next(3); count > 0 && bytes.Length > 8; count--)
        {
            bytes = MutateOnce(bytes);
        }

        return bytes;
    }

    private byte[] MutateOnce(byte[] bytes)
    {
        // Padding is most of a small file, so a place in it gets a few more draws.
        int at = random.Next(bytes.Length - 8);
        for (int tries = 0; tries < 4 && !bytes.AsSpan(at, 8).ContainsAnyExcept((byte)0, (byte)' '); tries++)
        {
            at = random.Next(bytes.Length - 8);
        }

        byte[] word = Encoding.ASCII.GetBytes(Words[random.Next(Words.Length)]);
        int length = random.Next(Math.Min(100, bytes.Length - at));
        switch (
            random.Next(
                inPlace ? 4
                : bytes.AsSpan().StartsWith("SIMPLE"u8) ? 14
                : 8
            )
        )
        {
            case 0:
                bytes[at] ^= (byte)(1 << random.Next(8));
                break;
            case 1:
                bytes[at] = (byte)random.Next(256);
                break;
            case 2:
                WriteExtreme(bytes.AsSpan(at, 1 << random.Next(4)));
                break;
            case 3:
                word.AsSpan(0, Math.Min(word.Length, bytes.Length - at)).CopyTo(bytes.AsSpan(at));
                break;
            case 4:
                return [.. bytes[..at], .. word, .. bytes[at..]];
            case 5:
                return [.. bytes[..at], .. bytes[(at + length)..]];
            case 6:
                bytes.AsSpan(at, length).CopyTo(bytes.AsSpan(random.Next(bytes.Length - length)));
                break;
            case 7:
                return bytes[..at];
            default:
                RewriteCard(bytes, word);
                break;
        }

        return bytes;
    }

    private void WriteExtreme(Span<byte> place)
    {
        Span<byte> value = stackalloc byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(value, Extremes[random.Next(Extremes.Length)]);
        value[..place.Length].CopyTo(place);
        if (random.Next(2) == 0)
        {
            place.Reverse();
        }
    }

    private void RewriteCard(byte[] bytes, byte[] value)
    {
        int[] cards =
        [
            .. Enumerable.Range(0, bytes.Length / 80).Select(card => 80 * card).Where(start => bytes[start + 8] == '='),
        ];
        if (cards.Length > 0)
        {
            Span<byte> card = bytes.AsSpan(cards[random.Next(cards.Length)], 80);
            bool remove = random.Next(6) == 0;
            card[(remove ? 0 : 9)..].Fill((byte)' ');
            (remove ? [] : value).CopyTo(card[10..]);
        }
    }
}
