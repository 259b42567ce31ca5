using System.Text.RegularExpressions;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>Walks the header-and-data units of a FITS file without reading their data.</summary>
internal static partial class FitsFile
{
    public static FileFormat Format { get; } =
        new("FITS", source => source.Peek(9).StartsWith("SIMPLE  ="u8), file => Read(file.Source));

    public static long Padded(long bytes) =>
        (bytes + HeaderParser.BlockSize - 1) / HeaderParser.BlockSize * HeaderParser.BlockSize;

    private static FileContent Read(ByteSource source)
    {
        List<FitsUnit> units = [];
        long offset = 0;
        do
        {
            FileLimits.Check(units.Count + 1, FileLimits.Arrays, "extensions", $"'{source.Path}'");
            Header header = HeaderParser.Read(source, ref offset);
            FitsUnit unit = new(source, header, offset, units.Count);
            source.Require(offset + unit.DataSize);
            offset += Padded(unit.DataSize);
            units.Add(unit);
        } while (ExtensionStartsAt(source, offset));

        Inherit(units);
        return new([.. units.Where(unit => unit.IsImage).Select(unit => unit.ToArray())])
        {
            Header = units[0].Header,
            Unread = units.Exists(unit => unit.IsImage)
                ? []
                :
                [
                    .. units
                        .Where(unit => unit.DataSize > 0)
                        .Select(unit => new UnreadItem(unit.Name, "a table", "Save it as an image, or as CSV.")),
                ],
            Lists = isWanted =>
                from unit in units
                where !unit.IsImage && Description.Listed(unit.Header, "TTYPE")?.Any(isWanted) == true
                where unit.Header.Stated("XTENSION") == "BINTABLE"
                from column in new BinaryTable(unit).ToTable().Columns
                where isWanted(column.Name)
                select column,
            ReadTargets = () =>
                units.Find(unit => unit.Name == Table.Name) is FitsUnit table ? new BinaryTable(table).ToTable() : null,
        };
    }

    /// <summary>
    /// An image takes the primary unit's cards if it says INHERIT = T. The first image after an empty primary unit does
    /// so unless it says INHERIT = F, since many writers put its cards there without a word.
    /// </summary>
    private static void Inherit(List<FitsUnit> units)
    {
        FitsUnit? first = units[0].DataSize == 0 ? units.Find(unit => unit.IsImage) : null;
        Card[] shared = [.. units[0].Header.Cards.Where(card => !OwnCard().IsMatch(card.Keyword))];
        FitsUnit[] heirs =
        [
            .. units.Skip(1).Where(unit => unit.IsImage && (unit.Header.Flag("INHERIT") ?? unit == first)),
        ];
        FileLimits.Check(
            (long)shared.Length * heirs.Length,
            4 * FileLimits.HeaderCards,
            "inherited cards",
            $"'{units[0].Source.Path}'"
        );
        Array.ForEach(heirs, heir => heir.Header.Add(shared));
    }

    /// <summary>Anything else after the last unit is padding, which some writers add.</summary>
    private static bool ExtensionStartsAt(ByteSource source, long offset) =>
        source.Available(offset + 8) - offset is long count and > 0
        && "XTENSION"u8.StartsWith(source.Read(offset, (int)count));

    /// <summary>The cards that describe how one unit is stored, and so never pass to another.</summary>
    [GeneratedRegex(@"^(?:SIMPLE|EXTEND|NAXIS[0-9]*|BSCALE|BZERO|BLANK|EXTNAME|EXTVER|INHERIT|CHECKSUM|DATASUM)\z")]
    private static partial Regex OwnCard();
}
