using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Meaning;

/// <summary>
/// The size, direction and zero of an array's pixels. Sola's x and y rise with the index, so an axis that falls is
/// mirrored.
/// </summary>
internal sealed class PixelGrid
{
    private const double SolarRadius = 696;

    /// <summary>A turn of half a degree leaks under 1 % of one flow component into the other.</summary>
    private const double GreatestTurn = 0.5;

    private readonly Description about;
    private readonly Direction x,
        y;
    private readonly double turn;

    public PixelGrid(Description about, AxisLayout axes)
    {
        this.about = about;
        (int first, int second) = (axes.FitsNumber('x'), axes.FitsNumber('y'));
        (double? xx, double xy, double yx, double? yy) = Matrix(first, second);
        x = new(first, axes.Length('x'), xx is double stepX ? Math.CopySign(double.Hypot(stepX, yx), stepX) : null);
        y = new(second, axes.Length('y'), yy is double stepY ? Math.CopySign(double.Hypot(stepY, xy), stepY) : null);
        turn = double.RadiansToDegrees(
            Math.Max(Math.Atan2(Math.Abs(yx), Math.Abs(xx ?? 1)), Math.Atan2(Math.Abs(xy), Math.Abs(yy ?? 1)))
        );
        if (turn > GreatestTurn)
        {
            (x, y) = (x with { Step = x.Size }, y with { Step = y.Size });
            if (about.Options.PixelSize is null && !(about.IsOwnLayout && Header.Has("PIXSIZE")))
            {
                throw SolaException.BadData(
                    "RotatedAxes",
                    $"The axes of {about.Owner} are turned by {turn:G3} degrees (CROTA2, PC, CD or MapPA), but Sola's "
                        + $"x points west and y north. Remap it, or give -PixelSize to take the pixel axes as they are."
                );
            }

            about.Context.Warn(
                $"The axes of {about.Owner} are turned by {turn:G3} degrees, so vx and vy follow its pixel axes and "
                    + $"not west and north."
            );
        }
        else if (IsOnTheSky(x) && (x.IsMirrored || y.IsMirrored))
        {
            (x, y) = (x with { Step = x.Size }, y with { Step = y.Size });
            about.Context.Warn(
                $"{about.Owner} is an image of the sky with an axis that falls (a negative CDELT, or a half turn). "
                    + $"It is read as it is stored, so vx and vy follow its pixel axes, which may not point west and "
                    + $"north."
            );
        }

        PixelSize = about.Options.PixelSize is double given ? Checks.Positive(given, "-PixelSize") : StatedPixel();
        if (x.IsMirrored || y.IsMirrored)
        {
            about.Context.Warn(
                $"In {about.Owner}, {(!y.IsMirrored ? "x falls" : !x.IsMirrored ? "y falls" : "x and y fall")} with "
                    + $"the pixel index (a negative CDELT, or a half turn). "
                    + $"The array was mirrored so that x points west and y north; its values keep their signs."
            );
        }
    }

    /// <summary>In Mm. Null for a single pixel of no stated size.</summary>
    public double? PixelSize { get; }

    private Header Header => about.Header;

    public PlaneSource Orient(PlaneSource planes) => planes.Mirrored(x.IsMirrored, y.IsMirrored);

    public Box Box()
    {
        if (about.Options.Centre is { } centre)
        {
            return centre is [int atX, int atY] && atX >= 0 && atX < x.Length && atY >= 0 && atY < y.Length
                ? new(x.Length, y.Length, (int)x.Place(atX), (int)y.Place(atY))
                : throw SolaException.Argument(
                    "BadCentre",
                    $"-Centre is ({string.Join(", ", centre)}). Give the x and y, counted from 0, of one of the "
                        + $"{x.Length} x {y.Length} pixels of {about.Owner}."
                );
        }

        if (new[] { x, y }.Any(axis => axis.Length % 2 == 0 && Number("CRPIX", axis) is null))
        {
            about.Context.Warn(
                $"{about.Owner} has {x.Length} x {y.Length} pixels and does not mark zero offset. "
                    + $"It is taken to be pixel ({x.Length / 2}, {y.Length / 2}), counted from 0: confirm or change "
                    + $"that with -Centre."
            );
        }

        return new(x.Length, y.Length, ZeroOffset(x), ZeroOffset(y));
    }

    public MapCoordinates Coordinates()
    {
        double Reference(Direction axis) =>
            axis.Place(Number("PIXREF", axis) ?? Number("CRPIX", axis) - 1 ?? axis.Place(axis.Length / 2));
        double Origin(Direction axis) =>
            Number("PIXVAL", axis)
            ?? (Unit(axis) is string unit ? Units.InMegametres(unit) : null) * Number("CRVAL", axis)
            ?? 0;
        bool renumbered = (x.Number, y.Number) != (1, 2);
        return new(PixelSize ?? 1, Reference(x), Reference(y), Origin(x), Origin(y))
        {
            Cards = CoordinateCards.Keep(
                Header,
                withAxes: !renumbered,
                x.IsMirrored ? x.Length : null,
                y.IsMirrored ? y.Length : null
            ),
        };
    }

    private double? Number(string stem, Direction axis) => Header.Number(Header.Indexed(stem, axis.Number));

    private string? Unit(Direction axis) =>
        Header.Stated(Header.Indexed("CUNIT", axis.Number)) ?? (about.IsOwnLayout ? "Mm" : null);

    private string TypeOf(Direction axis) =>
        Header.Stated(Header.Indexed("CTYPE", axis.Number))?.ToUpperInvariant() ?? "";

    /// <summary>An angle as seen from afar, and no place on the Sun.</summary>
    private bool IsOnTheSky(Direction axis) =>
        TypeOf(axis) is { Length: >= 2 } type
        && type[..2] is "HP" or "RA" or "DE" or "GL" or "EL" or "SO"
        && Units.InMegametres(Unit(axis) ?? "") is null;

    /// <summary>
    /// The steps in x and y for one step along each pixel axis, from whichever of FITS's three notations is there.
    /// </summary>
    private (double? XX, double XY, double YX, double? YY) Matrix(int i, int j)
    {
        double? Entry(string stem, int row, int column) => Header.Number(InvariantText.Of($"{stem}{row}_{column}"));
        if ((Entry("CD", i, i) ?? Entry("CD", i, j)) is not null)
        {
            return (Entry("CD", i, i) ?? 0, Entry("CD", i, j) ?? 0, Entry("CD", j, i) ?? 0, Entry("CD", j, j) ?? 0);
        }

        (double? stepX, double? stepY) = (
            Header.Number(Header.Indexed("CDELT", i)),
            Header.Number(Header.Indexed("CDELT", j))
        );
        if ((Entry("PC", i, i) ?? Entry("PC", i, j) ?? Entry("PC", j, i) ?? Entry("PC", j, j)) is not null)
        {
            (stepX, stepY) = (stepX ?? 1, stepY ?? 1);
            return (
                stepX * (Entry("PC", i, i) ?? 1),
                stepX * Entry("PC", i, j) ?? 0,
                stepY * Entry("PC", j, i) ?? 0,
                stepY * (Entry("PC", j, j) ?? 1)
            );
        }

        (double sine, double cosine) = double.SinCosPi(
            (Header.Number(Header.Indexed("CROTA", j)) ?? Header.Number("MAPPA") ?? 0) / 180
        );
        return (stepX * cosine, -(stepY ?? 1) * sine, (stepX ?? 1) * sine, stepY * cosine);
    }

    private double? StatedPixel()
    {
        if (about.IsOwnLayout && Header.Number("PIXSIZE") is double recorded)
        {
            return recorded;
        }

        if (x.Length * (long)y.Length == 1 && x.Step is null)
        {
            return null;
        }

        (double across, double up) = (InMegametres(x), InMegametres(y));
        return Math.Abs(across - up) <= 1e-4 * across
            ? across
            : throw SolaException.BadData(
                "PixelNotSquare",
                $"The pixels of {about.Owner} are {across:G6} by {up:G6} Mm, and Sola needs square ones. "
                    + $"Resample it, or correct a wrong header with -PixelSize."
            );
    }

    private double InMegametres(Direction axis)
    {
        if (axis.Size is not (double size and > 0))
        {
            throw SolaException.Argument(
                "MissingPixelSize",
                $"{about.Owner} does not give the size of its pixels. Give it in Mm with -PixelSize."
            );
        }

        string unit = Unit(axis) ?? "",
            type = TypeOf(axis);
        double radius = Header.Number("RSUN_REF") / 1e6 is double stated and > 600 and < 800 ? stated : SolarRadius;
        return Units.InMegametres(unit) is double factor ? size / Math.Round(1 / factor)
            : Units.IsDegrees(unit) && !IsOnTheSky(axis) ? double.DegreesToRadians(size) * radius
            : throw SolaException.Argument(
                "MissingPixelSize",
                $"The pixels of {about.Owner} are {size:G6} "
                    + $"{(unit == "" ? "of no stated unit (CUNIT)" : FileErrors.Excerpt($"{unit} {type}".Trim()))}, "
                    + $"which is no length on the Sun. Give their size in Mm with -PixelSize."
            );
    }

    private int ZeroOffset(Direction axis)
    {
        double pixel =
            Number("CRPIX", axis) - 1 - (axis.Size > 0 ? Number("CRVAL", axis) / axis.Step ?? 0 : 0) ?? axis.Length / 2;
        return Math.Abs(pixel - Math.Round(pixel)) < 0.01 && Math.Abs(pixel) <= FileLimits.Side
            ? (int)axis.Place(Math.Round(pixel))
            : throw SolaException.BadData(
                "BadCentre",
                $"CRPIX{axis.Number} and CRVAL{axis.Number} of {about.Owner} put zero offset at {pixel:G6}, counted "
                    + $"from 0, which is not the centre of a pixel near the box. "
                    + $"Resample it, or choose a pixel with -Centre."
            );
    }

    /// <summary>
    /// One pixel axis: its number in the header, its length, and its signed step in the header's unit.
    /// </summary>
    private readonly record struct Direction(int Number, int Length, double? Step)
    {
        public double? Size => Step is double step ? Math.Abs(step) : null;

        public bool IsMirrored => Step < 0 && Length > 1;

        /// <summary>Where a zero-based pixel of the file ends up.</summary>
        public double Place(double pixel) => IsMirrored ? Length - 1 - pixel : pixel;
    }
}
