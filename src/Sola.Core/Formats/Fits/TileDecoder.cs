using System.IO.Compression;
using System.Runtime.CompilerServices;
using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>Unpacks the tiles of a compressed image, each of which is one row of its table.</summary>
internal sealed class TileDecoder
{
    private readonly BinaryTable table;
    private readonly Header header;
    private readonly SampleFormat format;
    private readonly Quantisation? quantisation;
    private readonly string path,
        codec;
    private readonly int riceBlock,
        riceSize;

    public TileDecoder(FitsUnit unit, BinaryTable table)
    {
        (this.table, header, path, format) = (table, unit.Header, unit.Source.Path, unit.ScaledFormat("ZBITPIX"));
        codec = header.Stated("ZCMPTYPE")?.ToUpperInvariant().Replace("RICE_ONE", "RICE_1", StringComparison.Ordinal)
            ?? "an unnamed codec";
        if (codec is not ("RICE_1" or "GZIP_1" or "GZIP_2"))
        {
            throw FileErrors.Unsupported(
                path,
                $"tiles compressed with {FileErrors.Excerpt(codec)}",
                "Unpack it with funpack, or pack it with Rice or GZIP."
            );
        }

        int Parameter(string name, int usual) =>
            Enumerable
                .Range(1, 9)
                .FirstOrDefault(number =>
                    name.Equals(header.Stated(Header.Indexed("ZNAME", number)), StringComparison.OrdinalIgnoreCase)
                )
                is int found
                    and > 0
                ? (int)unit.Count(Header.Indexed("ZVAL", found), 1 << 16)
                : usual;
        (riceBlock, riceSize) = (Parameter("BLOCKSIZE", 32), Parameter("BYTEPIX", 4));
        if (codec == "RICE_1" && (riceBlock == 0 || riceSize is not (1 or 2 or 4)))
        {
            throw FileErrors.Unsupported(
                path,
                $"RICE_1 tiles with BYTEPIX {riceSize} and BLOCKSIZE {riceBlock}",
                "Unpack it with funpack."
            );
        }

        quantisation = format.Kind == SampleKind.Float ? new(unit, format.Size == 4) : null;
    }

    /// <param name="values">Room for the whole tile.</param>
    /// <param name="wanted">The values that must be right afterwards. Rice's code is not read past them.</param>
    public void Decode(ByteReader reader, long tile, Span<double> values, Range wanted)
    {
        int end = wanted.End.GetOffset(values.Length);
        var row = new byte[table.RowSize];
        table.ReadRow(reader, tile, row);
        double? Setting(string name) =>
            table.Find(name) is TableField field ? table.Number(row, field) : header.NeededNumber(name, path);
        byte[]? Cell(string name, int count)
        {
            (long start, long size) = table.Find(name) is TableField field ? table.HeapRange(row, field) : default;
            if (size == 0)
            {
                return null;
            }

            // No codec doubles the size of a tile.
            byte[] bytes =
                size <= Math.Min(Array.MaxLength, 16L * count + 4096)
                    ? GC.AllocateUninitializedArray<byte>((int)size)
                    : throw Bad(tile);
            reader.Read(start, bytes);
            return bytes;
        }

        // A double cannot hold every 64-bit integer, so those are scaled while they are still whole.
        bool isWide = format is { Kind: SampleKind.Signed, Size: 8 } && codec != "RICE_1";
        SampleFormat plain = isWide
            ? format with
            {
                Blank = header.Integer("ZBLANK") ?? format.Blank,
            }
            : new(format.Kind, format.Size, BigEndian: true);
        if (Cell("COMPRESSED_DATA", values.Length) is not byte[] packed)
        {
            // A tile that could not be quantised, such as a constant one, is kept as it was.
            byte[]? whole = Cell("GZIP_COMPRESSED_DATA", values.Length) is byte[] zipped
                ? Unzip(zipped, values.Length, tile)
                : Cell("UNCOMPRESSED_DATA", values.Length);
            DecodeBytes(whole ?? throw Bad(tile), plain, values, tile);
        }
        else if (quantisation is { IsOff: false } && Setting("ZSCALE") is double step and not 0)
        {
            Unpack(packed, new(SampleKind.Signed, 4, BigEndian: true), values, end, tile);
            quantisation.Restore(values[..end], tile, step, Setting("ZZERO") ?? 0, Setting("ZBLANK"));
        }
        else
        {
            Unpack(packed, plain, values, end, tile);
        }

        // Integers may be scaled twice: by the packer, tile by tile, and by the image's own cards.
        (double? blank, double scale, double zero) = quantisation is null
            ? (Setting("ZBLANK") ?? format.Blank, Setting("ZSCALE") ?? 1, Setting("ZZERO") ?? 0)
            : (null, 1, 0);
        if (!isWide && (blank is not null || (scale, zero, format.Scale, format.Zero) != (1, 0, 1, 0)))
        {
            Scale(values[wanted], blank ?? double.NaN, scale, zero);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(Span<double> values, double blank, double scale, double zero)
    {
        (double outerScale, double outerZero) = (format.Scale, format.Zero);
        foreach (ref double value in values)
        {
            value = value == blank ? double.NaN : (value * scale + zero) * outerScale + outerZero;
        }
    }

    private void Unpack(byte[] packed, SampleFormat samples, Span<double> values, int end, long tile)
    {
        if (codec != "RICE_1")
        {
            byte[] bytes = Unzip(packed, values.Length, tile);
            DecodeBytes(codec == "GZIP_2" ? Unshuffle(bytes, values.Length) : bytes, samples, values, tile);
        }
        else if (samples.Kind == SampleKind.Float || !Rice.TryDecode(packed, riceSize, riceBlock, values[..end]))
        {
            throw Bad(tile);
        }
    }

    /// <summary>
    /// Old packers widened short integers to four bytes, so the tile's length says how wide they are.
    /// </summary>
    private void DecodeBytes(byte[] bytes, SampleFormat samples, Span<double> values, long tile)
    {
        SampleFormat actual =
            samples.Kind != SampleKind.Float && bytes.Length == 4L * values.Length
                ? samples with
                {
                    Kind = SampleKind.Signed,
                    Size = 4,
                }
                : samples;
        if (bytes.Length != (long)actual.Size * values.Length)
        {
            throw Bad(tile);
        }

        actual.Decode(bytes, values);
    }

    private byte[] Unzip(byte[] packed, int count, long tile)
    {
        var bytes = new byte[Math.Min(8L * count, (long)packed.Length * InflatedBytes.GreatestRatio) + 1];
        try
        {
            using MemoryStream input = new(packed);
            using Stream unpacker = packed is [0x1F, 0x8B, ..]
                ? new GZipStream(input, CompressionMode.Decompress)
                : new ZLibStream(input, CompressionMode.Decompress);
            return bytes[..unpacker.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Bad(tile);
        }
    }

    /// <summary>GZIP_2 stores the first byte of every sample, then the second, and so on.</summary>
    private static byte[] Unshuffle(byte[] shuffled, int count)
    {
        var bytes = new byte[shuffled.Length];
        for (int part = 0, size = shuffled.Length / count; part < size; part++)
        {
            for (int i = 0; i < count; i++)
            {
                bytes[i * size + part] = shuffled[part * count + i];
            }
        }

        return bytes;
    }

    private SolaException Bad(long tile) => FileErrors.Damaged(path, $"its {codec} tile {tile + 1} cannot be unpacked");
}
