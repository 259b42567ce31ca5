using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>Walks the header-and-data units of a FITS file without reading their data.</summary>
internal static class FitsFile
{
    public static long Padded(long bytes) =>
        (bytes + HeaderParser.BlockSize - 1) / HeaderParser.BlockSize * HeaderParser.BlockSize;

    public static FileContent Read(ByteSource source)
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

        // The cards of an empty primary unit describe the first image after it.
        if (units[0].DataSize == 0)
        {
            units
                .Find(unit => unit.IsImage)
                ?.Header.Add(
                    units[0]
                        .Header.Cards.Where(card => card.Keyword is not ("BSCALE" or "BZERO" or "BLANK" or "EXTNAME"))
                );
        }

        return new([.. units.Where(unit => unit.IsImage).Select(unit => unit.ToArray())])
        {
            Header = units[0].Header,
            ReadTargets = () =>
                units.Find(unit => unit.Name == Table.Name) is FitsUnit table ? new BinaryTable(table).ToTable() : null,
        };
    }

    /// <summary>Anything else after the last unit is padding, which some writers add.</summary>
    private static bool ExtensionStartsAt(ByteSource source, long offset) =>
        source.Available(offset + 8) - offset is long count and > 0
        && "XTENSION"u8.StartsWith(source.Read(offset, (int)count));
}
