using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Sola.Formats.Storage;

namespace Sola.Formats.Matlab;

/// <summary>
/// MATLAB's version 5 format, which -v6 and -v7 write: its numeric arrays, those in single structs included.
/// </summary>
internal sealed class MatFile(string path, bool bigEndian)
{
    private const int HeaderSize = 128,
        LongestName = 1 << 16,
        DeepestStruct = 8;
    private const int MatrixType = 14,
        CompressedType = 15;
    private const int CellClass = 1,
        StructClass = 2,
        TextClass = 4,
        SparseClass = 5,
        LastNumericClass = 15,
        ObjectClass = 17,
        ComplexFlag = 0x800;

    private readonly List<StoredArray> arrays = [];
    private readonly List<UnreadItem> unread = [];
    private int seen;

    public static FileFormat Format { get; } =
        new(
            "MATLAB (version 5 or later)",
            source => source.Peek(HeaderSize) is var start && (IsVersion5(start) || IsCut(start)),
            file => Read(file.Source, file.Context)
        );

    public static UnreadItem Container(string name, string what) =>
        new(name, what, "Save its numbers as one array, such as cat(3, c{:}) of a cell array c.");

    public static UnreadItem Object(string name) =>
        new(name, "an object, such as a table", "Save its numbers as a plain array.");

    private static bool IsVersion5(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderSize
        && start[124..HeaderSize] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    private static bool IsCut(ReadOnlySpan<byte> start) =>
        start.StartsWith("MATLAB 5"u8) || start.StartsWith("MATLAB 7"u8);

    private static FileContent Read(ByteSource source, RunContext context)
    {
        if (!IsVersion5(source.Peek(HeaderSize)))
        {
            throw FileErrors.Truncated(source.Path, source.Available(1024) + 1);
        }

        MatFile file = new(source.Path, bigEndian: source.Read(126, 1)[0] == 'M');
        for (long offset = HeaderSize, length = source.WholeLength(); offset < length; )
        {
            Element element = file.ElementAt(source, offset, long.MaxValue);
            source.Require(element.End);
            if (element.Type == CompressedType)
            {
                // Only its header is unpacked now, and that is dropped: the rest waits until the variable is chosen.
                ByteSource Unpack() =>
                    new InflatedBytes(
                        new ZLibStream(
                            ByteStream.Buffered(source, element.Start, element.Size),
                            CompressionMode.Decompress
                        ),
                        element.Size,
                        source.Path,
                        context
                    )
                    {
                        IsWhole = bytes =>
                            Checksums.Adler32(bytes.BlocksFrom(0))
                            == BinaryPrimitives.ReadUInt32BigEndian(source.Read(element.End - 4, 4)),
                    };
                ByteSource unpacked = Unpack();
                file.AddMatrix(unpacked, Unpack, file.ElementAt(unpacked, 0, long.MaxValue), null, 0);
            }
            else
            {
                file.AddMatrix(source, () => source, element, null, 0);
            }

            offset = element.Type == CompressedType ? element.End : element.Next;
        }

        return new(file.arrays) { Unread = file.unread };
    }

    private void AddMatrix(ByteSource source, Func<ByteSource> reopen, Element matrix, string? fieldPath, int depth)
    {
        FileLimits.Check(++seen, FileLimits.Arrays, "variables", $"'{path}'");
        if (matrix.Type != MatrixType)
        {
            throw FileErrors.Damaged(path, $"an element of type {matrix.Type} stands where a variable should");
        }

        if (matrix.Size == 0)
        {
            return;
        }

        Element flagged = ElementAt(source, matrix.Start, matrix.End);
        long flags = Integers(source, flagged).FirstOrDefault(),
            kind = flags & 0xFF;
        if (kind == ObjectClass)
        {
            // An object has its name where an array has its axes.
            string own = Encoding.UTF8.GetString(Bytes(source, ElementAt(source, flagged.Next, matrix.End)));
            unread.Add(Object(fieldPath ?? own));
        }

        if (kind is not (CellClass or StructClass or (>= SparseClass and <= LastNumericClass)))
        {
            return;
        }

        Element axes = ElementAt(source, flagged.Next, matrix.End),
            named = ElementAt(source, axes.Next, matrix.End);
        long[] shape = Integers(source, axes);
        long count = FileLimits.CountValues(shape, $"'{path}'");
        string name = fieldPath ?? Encoding.UTF8.GetString(Bytes(source, named));

        // MATLAB keeps the state of its objects in a variable with no name.
        if (kind == StructClass && count == 1 && depth < DeepestStruct)
        {
            AddFields(source, reopen, named.Next, matrix.End, name, depth);
        }
        else if (kind is CellClass or StructClass)
        {
            if (name != "" && count > 0 && !(kind == CellClass && StartsWithText(source, named.Next, matrix.End)))
            {
                unread.Add(Container(name, kind == CellClass ? "a cell array" : "an array of structs"));
            }
        }
        else if (name != "" && count > 0)
        {
            Element real = ElementAt(source, named.Next, matrix.End);
            arrays.Add(
                new()
                {
                    Name = name,
                    Shape = Array.ConvertAll(shape, axis => (int)axis),
                    ColumnMajor = true,
                    Owner = $"'{path}'",
                    Values = () =>
                        kind == SparseClass || (flags & ComplexFlag) != 0
                            ? throw FileErrors.Unsupported(
                                path,
                                $"{(kind == SparseClass ? "a sparse matrix" : "complex numbers")} in "
                                    + $"{FileErrors.Excerpt(name)}",
                                "Save a full array of real numbers."
                            )
                            : Values(reopen(), real, count, matrix.End),
                }
            );
        }
    }

    /// <summary>A cell array of text is a list of names, and nobody's data.</summary>
    private bool StartsWithText(ByteSource source, long offset, long end) =>
        ElementAt(source, offset, end) is { Size: > 0 } cell
        && (Integers(source, ElementAt(source, cell.Start, cell.End)).FirstOrDefault() & 0xFF) == TextClass;

    private void AddFields(ByteSource source, Func<ByteSource> reopen, long offset, long end, string name, int depth)
    {
        Element width = ElementAt(source, offset, end),
            names = ElementAt(source, width.Next, end);
        offset = names.Next;
        foreach (
            byte[] field in Bytes(source, names)
                .Chunk((int)Math.Clamp(Integers(source, width).FirstOrDefault(), 1, LongestName))
        )
        {
            Element value = ElementAt(source, offset, end);
            AddMatrix(source, reopen, value, $"{name}.{Encoding.UTF8.GetString(field).Split('\0')[0]}", depth + 1);
            offset = value.Next;
        }
    }

    /// <summary>
    /// MATLAB stores whole numbers in the narrowest type that holds them, whatever the variable's class.
    /// </summary>
    private RawValues Values(ByteSource source, Element real, long count, long end)
    {
        (SampleKind kind, int size) = real.Type switch
        {
            1 => (SampleKind.Signed, 1),
            2 => (SampleKind.Unsigned, 1),
            3 => (SampleKind.Signed, 2),
            4 => (SampleKind.Unsigned, 2),
            5 => (SampleKind.Signed, 4),
            6 => (SampleKind.Unsigned, 4),
            7 => (SampleKind.Float, 4),
            9 => (SampleKind.Float, 8),
            12 => (SampleKind.Signed, 8),
            13 => (SampleKind.Unsigned, 8),
            _ => throw FileErrors.Damaged(path, $"a variable's numbers are of unknown type {real.Type}"),
        };
        if (real.Size != count * size)
        {
            throw FileErrors.Damaged(path, $"a variable claims {count} values, but holds {real.Size / size}");
        }

        RawValues values = new(source, real.Start, count, new(kind, size, bigEndian));

        // The checksum follows the variable's other fields.
        source.Available(end);
        source.Finish();
        return values;
    }

    /// <summary>An element of four bytes or fewer shares its eight-byte tag.</summary>
    private Element ElementAt(ByteSource source, long offset, long end)
    {
        byte[] tag = source.Read(offset, 8);
        uint first = Word(tag);
        Element element = first >> 16 is uint size and not 0
            ? new((int)(first & 0xFFFF), offset + 4, size, offset + 8)
            : new((int)first, offset + 8, Word(tag.AsSpan(4)), offset + 8 + (Word(tag.AsSpan(4)) + 7L) / 8 * 8);
        return element.End <= Math.Min(end, element.Next)
            ? element
            : throw FileErrors.Damaged(path, $"an element runs past the end of its variable");
    }

    private byte[] Bytes(ByteSource source, Element element) =>
        source.Read(
            element.Start,
            FileLimits.Check(element.Size, LongestName, "bytes of names or axes in a variable", $"'{path}'")
        );

    private long[] Integers(ByteSource source, Element element) =>
        [.. Bytes(source, element).Chunk(4).Where(word => word.Length == 4).Select(word => (long)Word(word))];

    private uint Word(ReadOnlySpan<byte> bytes) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private readonly record struct Element(int Type, long Start, long Size, long Next)
    {
        public long End => Start + Size;
    }
}
