using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Formats.Storage;

namespace Sola.Formats.Numpy;

/// <summary>The header of one array in NumPy's format. It is matched as text and never evaluated.</summary>
internal sealed partial class NpyFile
{
    private const int LongestHeader = 1 << 16;

    private readonly string type,
        path;
    private readonly string? timeUnit;
    private readonly int[] shape;
    private readonly bool fortranOrder;
    private readonly long count,
        dataOffset;
    private readonly SampleFormat? format;

    /// <param name="source">Holds the array from byte <paramref name="start"/> on.</param>
    /// <param name="start">Not zero for a member of an archive.</param>
    public NpyFile(ByteSource source, long start)
    {
        path = source.Path;
        byte[] lead = source.Read(start, 12);
        if (!lead.StartsWith(Magic) || lead[6] is < 1 or > 3)
        {
            throw FileErrors.Unsupported(
                path,
                $"an array that is not in version 1, 2 or 3 of NumPy's format",
                "Write it again with numpy.save."
            );
        }

        (int before, long length) =
            lead[6] == 1
                ? (10, BinaryPrimitives.ReadUInt16LittleEndian(lead.AsSpan(8)))
                : (12, BinaryPrimitives.ReadUInt32LittleEndian(lead.AsSpan(8)));
        string fields = Encoding.Latin1.GetString(
            source.Read(start + before, FileLimits.Check(length, LongestHeader, "bytes of header", $"'{path}'"))
        );
        (Match described, Match order, Match axes) = (
            TypeField().Match(fields),
            OrderField().Match(fields),
            ShapeField().Match(fields)
        );
        if (!described.Success || !order.Success || !axes.Success)
        {
            throw FileErrors.Damaged(path, $"a NumPy header lacks a valid descr, fortran_order or shape");
        }

        long[] claimed =
        [
            .. axes.Groups[1]
                .Captures.Select(axis =>
                    long.TryParse(axis.ValueSpan, CultureInfo.InvariantCulture, out long parsed)
                        ? parsed
                        : long.MaxValue
                ),
        ];
        count = FileLimits.CountValues(claimed, $"'{path}'");
        (type, fortranOrder, shape, dataOffset) = (
            described.Groups[1].Value,
            order.Groups[1].Value == "True",
            Array.ConvertAll(claimed, axis => (int)axis),
            before + length
        );
        if (type is [var byteOrder, 'M' or 'm', '8', '[', .. var tick, ']'])
        {
            // Dates and durations are counts of a unit.
            (timeUnit, type) = (type[1] == 'M' ? $"{tick} since 1970-01-01" : tick, $"{byteOrder}i8");
        }

        format = type
            is [
                var endian
                and ('<' or '>' or '|' or '='),
                var kind
                and ('f' or 'i' or 'u' or 'b'),
                >= '1'
                and <= '8'
                and var size,
            ]
            ? new(
                kind switch
                {
                    'f' => SampleKind.Float,
                    'i' => SampleKind.Signed,
                    _ => SampleKind.Unsigned,
                },
                size - '0',
                endian == '>'
            )
            : null;
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static FileFormat Format { get; } =
        new(".npy", source => source.Peek(Magic.Length).StartsWith(Magic), file => Read(file.Source));

    /// <summary>What it holds, in words, where that is not read.</summary>
    public string Content =>
        type switch
        {
            [_, 'c', ..] => "complex numbers",
            [_, 'O', ..] => "pickled Python objects",
            "" => "a structured array",
            _ => $"an array of type '{FileErrors.Excerpt(type)}'",
        };

    public bool HoldsText => type is [_, 'U' or 'S', ..];

    /// <summary>False for text and pickled objects. Numbers of a type that is not read are still numbers.</summary>
    public bool HoldsNumbers => type is [_, 'f' or 'i' or 'u' or 'b' or 'c', ..];

    /// <summary>Of the header and the values together.</summary>
    public long Size => dataOffset + count * (format?.Size ?? 0);

    private static FileContent Read(ByteSource source)
    {
        NpyFile file = new(source, 0);
        PlaneSource values = file.Values(source, 0);
        return new([file.ToArray("", () => values)]);
    }

    public StoredArray ToArray(string name, Func<PlaneSource> values) =>
        new()
        {
            Name = name,
            Shape = shape,
            ColumnMajor = fortranOrder,
            IsAuxiliary = type is [_, 'b', ..] || timeUnit is not null,
            Header = new Fits.Header().Add("BUNIT", timeUnit),
            Values = values,
            Owner = $"'{path}'",
        };

    /// <summary>Of an array that <see cref="HoldsText"/>.</summary>
    public string[] Texts(ByteSource source)
    {
        (Encoding encoding, int width) =
            type[1] == 'U' ? (new UTF32Encoding(type[0] == '>', false), 4) : (Encoding.UTF8, 1);
        int size = ushort.TryParse(type.AsSpan(2), out ushort letters) ? Math.Max(1, width * letters) : 1;
        int texts = FileLimits.Check(count, FileLimits.TextBytes / size, "texts", $"'{path}'");
        return
        [
            .. source.Read(dataOffset, texts * size).Chunk(size).Select(text => encoding.GetString(text).TrimEnd('\0')),
        ];
    }

    public PlaneSource Values(ByteSource source, long start) =>
        format is { IsKnown: true }
            ? new RawValues(source, start + dataOffset, count, format)
            : throw FileErrors.Unsupported(path, $"{Content}", "Save a plain array of real numbers.");

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([^'"]{1,32})['"]|\[)""")]
    private static partial Regex TypeField();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderField();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]+)L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeField();
}
