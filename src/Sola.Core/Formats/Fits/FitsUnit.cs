using System.Globalization;
using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>One header of a FITS file, and where its data lie.</summary>
internal sealed class FitsUnit
{
    private readonly int index;

    public FitsUnit(ByteSource source, Header header, long dataStart, int index)
    {
        (Source, Header, DataStart, this.index) = (source, header, dataStart, index);
        Shape = ReadShape("NAXIS");
        long values = Shape.Length == 0 ? 0 : Shape.Aggregate(1L, (count, axis) => count * axis);
        long heap = index > 0 && header.Has("PCOUNT") ? Count("PCOUNT", FileLimits.Values) : 0;
        DataSize = values * Format("BITPIX").Size + heap;
    }

    public ByteSource Source { get; }

    public Header Header { get; }

    public long DataStart { get; }

    public long DataSize { get; }

    /// <summary>Slowest axis first.</summary>
    public int[] Shape { get; }

    public string Name =>
        Header.Stated("EXTNAME") ?? (index == 0 ? "PRIMARY" : index.ToString(CultureInfo.InvariantCulture));

    public bool IsImage => DataSize > 0 && (index == 0 || Header.Stated("XTENSION") == "IMAGE" || IsTiled);

    private bool IsTiled => Header.Stated("XTENSION") == "BINTABLE" && Header.Flag("ZIMAGE") == true;

    public StoredArray ToArray() =>
        new()
        {
            Name = Name,
            Number = index,
            Shape = IsTiled ? ReadShape("ZNAXIS") : Shape,
            Values = () =>
                IsTiled
                    ? new TiledValues(this, ReadShape("ZNAXIS"))
                    : new RawValues(
                        Source,
                        DataStart,
                        Shape.Aggregate(1L, (count, axis) => count * axis),
                        ScaledFormat("BITPIX")
                    ),
            Header = Header,
            IsImage = true,
            Owner = $"'{Source.Path}'",
        };

    /// <summary>A card that must hold a whole number from zero to <paramref name="most"/>.</summary>
    public long Count(string keyword, long most) =>
        Header.Integer(keyword) is long count && count >= 0 && count <= most
            ? count
            : throw FileErrors.Damaged(
                Source.Path,
                $"{keyword} is {(Header.Text(keyword) is string text ? $"'{FileErrors.Excerpt(text)}'" : "missing")}, "
                    + $"where a count up to {most} belongs"
            );

    private int[] ReadShape(string stem)
    {
        long[] shape =
        [
            .. Enumerable
                .Range(1, (int)Count(stem, 999))
                .Reverse()
                .Select(axis => Count(Header.Indexed(stem, axis), long.MaxValue)),
        ];
        FileLimits.CountValues(shape, $"'{Source.Path}'");
        return Array.ConvertAll(shape, axis => (int)axis);
    }

    /// <summary>With BSCALE, BZERO and, for integers, BLANK.</summary>
    public SampleFormat ScaledFormat(string keyword) =>
        Format(keyword) with
        {
            Scale = Header.NeededNumber("BSCALE", Source.Path) ?? 1,
            Zero = Header.NeededNumber("BZERO", Source.Path) ?? 0,
            Blank = Header.Integer("BLANK"),
        };

    private SampleFormat Format(string keyword) =>
        Header.Integer(keyword) switch
        {
            8 => new(SampleKind.Unsigned, 1, BigEndian: true),
            long bits and (16 or 32 or 64) => new(SampleKind.Signed, (int)bits / 8, BigEndian: true),
            long bits and (-32 or -64) => new(SampleKind.Float, (int)-bits / 8, BigEndian: true),
            _ => throw FileErrors.Damaged(
                Source.Path,
                $"{keyword} is '{FileErrors.Excerpt(Header.Text(keyword) ?? "")}', which is no FITS data type"
            ),
        };
}
