using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>
/// A column of a binary table. <paramref name="Element"/> is the type of what a P or Q column points to.
/// </summary>
internal sealed record TableField(string Name, int Offset, int Repeat, char Type, char Element);

/// <summary>The rows of a FITS binary table, and the heap behind them.</summary>
internal sealed partial class BinaryTable
{
    private readonly FitsUnit unit;
    private readonly List<TableField> fields = [];
    private readonly long heapStart;

    public BinaryTable(FitsUnit unit)
    {
        this.unit = unit;
        (Rows, RowSize) =
            unit.Shape is [int rows, int size and > 0] && unit.Header.Integer("BITPIX") == 8
                ? (rows, size)
                : throw FileErrors.Damaged(Path, $"table {unit.Name} has no rows and columns");
        long offset = 0;
        for (int number = 1, count = (int)unit.Count("TFIELDS", 999); number <= count; number++)
        {
            Match form = Form().Match(unit.Header.Stated(Header.Indexed("TFORM", number)) ?? "");
            int repeat =
                form.Groups[1].Length > 0 ? int.Parse(form.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 1;
            char type = form.Success ? form.Groups[2].Value[0] : '?';
            long width = type == 'X' ? (repeat + 7) / 8 : (long)repeat * SizeOf(type);
            if (!form.Success || offset + width > RowSize)
            {
                throw FileErrors.Damaged(
                    Path,
                    $"TFORM{number} of table {unit.Name} is unknown or does not fit its rows"
                );
            }

            fields.Add(
                new(
                    unit.Header.Stated(Header.Indexed("TTYPE", number))?.ToUpperInvariant() ?? "",
                    (int)offset,
                    repeat,
                    type,
                    form.Groups[3].Value.FirstOrDefault()
                )
            );
            offset += width;
        }

        heapStart = unit.Header.Has("THEAP") ? unit.Count("THEAP", unit.DataSize) : (long)Rows * RowSize;
    }

    public int Rows { get; }

    public int RowSize { get; }

    private string Path => unit.Source.Path;

    /// <summary>Null for a type that is no real number.</summary>
    public static SampleFormat? FormatOf(char type) =>
        type switch
        {
            'B' => new(SampleKind.Unsigned, 1, BigEndian: true),
            'I' or 'J' or 'K' => new(SampleKind.Signed, SizeOf(type), BigEndian: true),
            'E' or 'D' => new(SampleKind.Float, SizeOf(type), BigEndian: true),
            _ => null,
        };

    public TableField? Find(string name) => fields.Find(field => field.Name == name && field.Repeat > 0);

    public void ReadRow(ByteReader reader, long row, Span<byte> bytes) =>
        reader.Read(unit.DataStart + row * RowSize, bytes);

    public double Number(ReadOnlySpan<byte> row, TableField field)
    {
        SampleFormat format = FormatOf(field.Type)
            ?? throw FileErrors.Damaged(Path, $"column {field.Name} holds no numbers");
        Span<byte> bytes = stackalloc byte[8];
        double value = 0;
        row.Slice(field.Offset, format.Size).CopyTo(bytes);
        format.Decode(bytes, new(ref value));
        return value;
    }

    /// <summary>Where in the file the array that a cell points to lies, and its size in bytes.</summary>
    public (long Start, long Size) HeapRange(ReadOnlySpan<byte> row, TableField field)
    {
        row = row[field.Offset..];
        (long count, long offset) = field.Type switch
        {
            'P' => (BinaryPrimitives.ReadUInt32BigEndian(row), BinaryPrimitives.ReadUInt32BigEndian(row[4..])),
            'Q' => (BinaryPrimitives.ReadInt64BigEndian(row), BinaryPrimitives.ReadInt64BigEndian(row[8..])),
            _ => (-1L, 0L),
        };
        Int128 size = (Int128)count * SizeOf(field.Element);
        return count == 0 ? (0, 0)
            : size > 0 && offset >= 0 && size + offset + heapStart <= unit.DataSize
                ? (unit.DataStart + heapStart + offset, (long)size)
            : throw FileErrors.Damaged(Path, $"column {field.Name} points outside its table");
    }

    /// <summary>The columns of numbers, flags and text.</summary>
    public Table ToTable()
    {
        FileLimits.Check(Rows, FileLimits.TableRows, "table rows", $"'{Path}'");
        byte[] all = unit.Source.Read(
            unit.DataStart,
            FileLimits.Check(
                (long)Rows * RowSize,
                (int)Math.Min(Array.MaxLength, FileLimits.Memory / 9),
                "bytes in its table",
                $"'{Path}'"
            )
        );
        List<Column> columns = [];
        foreach (TableField field in fields.Where(field => field.Repeat > 0))
        {
            IEnumerable<int> starts = Enumerable.Range(0, Rows).Select(row => row * RowSize + field.Offset);
            if (field.Type == 'A')
            {
                columns.Add(
                    new(field.Name, ColumnType.Text)
                    {
                        Texts =
                        [
                            .. starts.Select(start =>
                                AsciiText.Unescape(
                                    Encoding.Latin1.GetString(all, start, field.Repeat).Split('\0')[0].TrimEnd(' ')
                                )
                            ),
                        ],
                    }
                );
            }
            else if (field.Type == 'L')
            {
                columns.Add(
                    new(field.Name, ColumnType.Flag)
                    {
                        Numbers = [.. starts.Select(start => all[start] == 'T' ? 1.0 : 0)],
                    }
                );
            }
            else if (FormatOf(field.Type) is SampleFormat format)
            {
                var numbers = new double[Rows * field.Repeat];
                foreach ((int row, int start) in starts.Index())
                {
                    format.Decode(all.AsSpan(start), numbers.AsSpan(row * field.Repeat, field.Repeat));
                }

                string? measure = unit.Header.Stated(Header.Indexed("TUNIT", fields.IndexOf(field) + 1));
                columns.Add(new(field.Name, ColumnType.Real, field.Repeat, measure ?? "") { Numbers = numbers });
            }
        }

        return new(Rows, columns);
    }

    private static int SizeOf(char type) =>
        type switch
        {
            'L' or 'B' or 'A' => 1,
            'I' => 2,
            'J' or 'E' => 4,
            'K' or 'D' or 'C' or 'P' => 8,
            'M' or 'Q' => 16,
            _ => 0,
        };

    [GeneratedRegex("^([0-9]{0,9})([LXBIJKAEDCMPQ])([A-Z]?)")]
    private static partial Regex Form();
}
