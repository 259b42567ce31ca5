using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace Sola.Formats.Fits;

/// <summary>Writes a document as FITS: images, then the table.</summary>
internal static class FitsWriter
{
    public static void Write(Stream stream, Document document, string path, RunContext context)
    {
        // The documented order is the primary image, HEIGHT, TARGETS and then the rest.
        int beforeTable = document.Images.Count > 1 && document.Images[1].Name == "HEIGHT" ? 2 : 1;
        for (int index = 0; index < document.Images.Count; index++)
        {
            WriteImage(stream, document.Images[index], index == 0, path, context);
            if (index + 1 == beforeTable && document.Targets is Table table)
            {
                WriteTable(stream, table, path);
            }
        }
    }

    private static void WriteImage(Stream stream, Image image, bool primary, string path, RunContext context)
    {
        Header header = Structure(primary ? null : "IMAGE", image.IsSingle ? -32 : -64, image.Shape);
        HeaderWriter.Write(stream, header.Add("EXTNAME", primary ? null : image.Name).Add(image.Header.Cards), path);
        image.Stream(context, (_, piece) =>
            stream.Write(image.IsSingle ? AsSingles(piece.Span) : AsDoubles(piece.Span))
        );
        Pad(stream);
    }

    /// <summary>Big-endian, in the values' own memory.</summary>
    private static Span<byte> AsDoubles(Span<double> values)
    {
        Span<long> bits = MemoryMarshal.Cast<double, long>(values);
        BinaryPrimitives.ReverseEndianness(bits, bits);
        return MemoryMarshal.AsBytes(bits);
    }

    private static Span<byte> AsSingles(Span<double> values)
    {
        Span<int> bits = MemoryMarshal.Cast<double, int>(values)[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            bits[i] = BinaryPrimitives.ReverseEndianness(BitConverter.SingleToInt32Bits((float)values[i]));
        }

        return MemoryMarshal.AsBytes(bits);
    }

    private static void WriteTable(Stream stream, Table table, string path)
    {
        Column[] columns =
        [
            .. table.Columns.Select(column => column.Type == ColumnType.Text ? Escaped(column) : column),
        ];
        var row = new byte[columns.Sum(column => column.Width * Form(column).Size)];
        Header header = Structure("BINTABLE", 8, [table.Rows, row.Length])
            .Add("TFIELDS", columns.Length)
            .Add("EXTNAME", Table.Name);
        foreach ((int index, Column column) in columns.Index())
        {
            header
                .Add(Header.Indexed("TTYPE", index + 1), column.Name)
                .Add(Header.Indexed("TFORM", index + 1), InvariantText.Of($"{column.Width}{Form(column).Letter}"))
                .Add(Header.Indexed("TUNIT", index + 1), column.Unit == "" ? null : column.Unit);
        }

        HeaderWriter.Write(stream, header, path);
        for (int index = 0; index < table.Rows; index++)
        {
            Span<byte> rest = row;
            rest.Clear();
            foreach (Column column in columns)
            {
                WriteCell(rest, column, index);
                rest = rest[(column.Width * Form(column).Size)..];
            }

            stream.Write(row);
        }

        Pad(stream);
    }

    private static void WriteCell(Span<byte> cell, Column column, int row)
    {
        switch (column.Type)
        {
            case ColumnType.Text:
                Encoding.ASCII.GetBytes(column.Texts[row], cell);
                break;
            case ColumnType.Flag:
                cell[0] = (byte)(column.Numbers[row] != 0 ? 'T' : 'F');
                break;
            case ColumnType.Integer:
                BinaryPrimitives.WriteInt32BigEndian(cell, (int)column.Numbers[row]);
                break;
            default:
                for (int i = 0; i < column.Width; i++)
                {
                    BinaryPrimitives.WriteDoubleBigEndian(cell[(8 * i)..], column.Numbers[row * column.Width + i]);
                }

                break;
        }
    }

    private static Column Escaped(Column column)
    {
        string[] texts = Array.ConvertAll(column.Texts, AsciiText.Escape);
        return column with { Texts = texts, Width = Math.Max(1, texts.Max(text => text.Length)) };
    }

    private static (char Letter, int Size) Form(Column column) =>
        column.Type switch
        {
            ColumnType.Text => ('A', 1),
            ColumnType.Flag => ('L', 1),
            ColumnType.Integer => ('J', 4),
            _ => ('D', 8),
        };

    private static Header Structure(string? extension, int bits, int[] shape)
    {
        Header header = (extension is null ? new Header().Add("SIMPLE", true) : new Header().Add("XTENSION", extension))
            .Add("BITPIX", bits)
            .Add("NAXIS", shape.Length);
        for (int axis = 1; axis <= shape.Length; axis++)
        {
            header.Add(Header.Indexed("NAXIS", axis), shape[^axis]);
        }

        return extension is null ? header.Add("EXTEND", true) : header.Add("PCOUNT", 0).Add("GCOUNT", 1);
    }

    private static void Pad(Stream stream) =>
        stream.Write(new byte[FitsFile.Padded(stream.Position) - stream.Position]);
}
