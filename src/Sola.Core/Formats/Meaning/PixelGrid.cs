using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Meaning;

/// <summary>The size and zero of an array's pixels, once its planes are turned to Sola's x and y.</summary>
internal sealed class PixelGrid
{
    private const double SolarRadius = 696;

    /// <summary>Headers round their steps, often to single precision or five digits.</summary>
    private const double Rounding = 1e-4;

    /// <summary>A projection that stretches less than this leaves the pixel as the header has it.</summary>
    private const double SlightStretch = 1e-3;

    private const double GreatestChangeOfScale = 0.1;

    private readonly Description about;
    private readonly WorldCoordinates world;
    private readonly Orientation orientation;

    public PixelGrid(Description about, AxisLayout axes)
    {
        this.about = about;
        (PixelAxis first, PixelAxis second) = (
            new(axes.FitsNumber('x'), axes.Length('x')),
            new(axes.FitsNumber('y'), axes.Length('y'))
        );
        double? settled = about.Options.PixelSize is double given
            ? Checks.Positive(given, "-PixelSize")
            : (about.IsOwnLayout ? about.Header.Number("PIXSIZE") : null);
        Header header = JsocCards.Standardise(
            about.Header,
            about.Owner,
            settled is null ? about.Context : RunContext.Default
        );
        world = new(header, first, second, about.IsOwnLayout && !header.Has("PIXSIZE") ? "Mm" : "");
        orientation = new(about, world, first, second, isSizeSettled: settled is not null);
        PixelSize = settled ?? StatedPixel();
    }

    /// <summary>In Mm. Null for a single pixel of no stated size.</summary>
    public double? PixelSize { get; }

    private Header Header => world.Header;

    private OrientedAxis X => orientation.X;

    private OrientedAxis Y => orientation.Y;

    public PlaneSource Orient(PlaneSource planes) =>
        (orientation.IsTransposed ? planes.Transposed() : planes).Mirrored(X.IsMirrored, Y.IsMirrored);

    public Box Box()
    {
        if (about.Options.Centre is { } centre)
        {
            return centre is [int atX, int atY] && atX >= 0 && atX < X.Length && atY >= 0 && atY < Y.Length
                ? new(X.Length, Y.Length, (int)X.Place(atX), (int)Y.Place(atY))
                : throw SolaException.Argument(
                    "BadCentre",
                    $"-Centre is ({string.Join(", ", centre)}). Give the x and y, counted from 0, of one of the "
                        + $"{X.Length} x {Y.Length} pixels of {about.Owner}."
                );
        }

        if (new[] { X, Y }.Any(axis => axis.Length % 2 == 0 && Number("CRPIX", axis.Number) is null))
        {
            about.Context.Warn(
                $"{about.Owner} has {X.Length} x {Y.Length} pixels and does not mark zero offset. "
                    + $"It is taken to be pixel ({X.Length / 2}, {Y.Length / 2}), counted from 0: confirm or change "
                    + $"that with -Centre."
            );
        }

        return new(X.Length, Y.Length, ZeroOffset(X), ZeroOffset(Y));
    }

    public MapCoordinates Coordinates()
    {
        double Reference(OrientedAxis axis) =>
            axis.Place(
                Number("PIXREF", axis.Number) ?? Number("CRPIX", axis.Number) - 1 ?? axis.Place(axis.Length / 2)
            );
        double Origin(OrientedAxis axis) =>
            Number("PIXVAL", axis.Number) ?? axis.World.InMegametres * Number("CRVAL", axis.World.Number) ?? 0;
        return new(PixelSize ?? 1, Reference(X), Reference(Y), Origin(X), Origin(Y))
        {
            Cards = CoordinateCards.Keep(world, orientation, about.IsOwnLayout),
        };
    }

    private double? Number(string stem, int axis) => Header.Number(Header.Indexed(stem, axis));

    private void CheckProjection()
    {
        if (!world.IsUnderstood)
        {
            string problem =
                $"Sola cannot work out the scale of the projection '{FileErrors.Excerpt(world.Y.Type)}' in "
                + $"{about.Owner}, or its cards put the map off the Sun.";
            if (!world.HoldsReferenceInMiddle)
            {
                throw SolaException.BadData(
                    "UnknownProjection",
                    $"{problem} Remap it to Postel's, or give the pixel in Mm with -PixelSize."
                );
            }

            about.Context.Warn($"{problem} CDELT is taken as true at its middle: confirm that with -PixelSize.");
        }
        else if (world.HasSteps && world.ChangeOfScale() is double change and > GreatestChangeOfScale)
        {
            about.Context.Warn(
                $"The projection of {about.Owner} changes the pixel's size by {100 * change:F0} % between its middle "
                    + $"and an edge, and Sola takes the middle's for all. Remap smaller regions to Postel's projection."
            );
        }
    }

    private double? StatedPixel()
    {
        if (X.Length * (long)Y.Length == 1 && !world.HasSteps)
        {
            return null;
        }

        if (!world.HasSteps || world.Steps.FirstLength == 0 || world.Steps.SecondLength == 0)
        {
            throw SolaException.Argument(
                "MissingPixelSize",
                $"{about.Owner} does not give the size of its pixels. Give it in Mm with -PixelSize."
            );
        }

        CheckProjection();
        Matrix2 steps = world.Steps;
        Matrix2 flat = new(
            InMegametres(steps.XX, world.X),
            InMegametres(steps.XY, world.X),
            InMegametres(steps.YX, world.Y),
            InMegametres(steps.YY, world.Y)
        );
        flat = orientation.IsTransposed ? flat.ColumnsSwapped : flat;
        Matrix2 onSun = world.Stretch * flat;
        (double across, double up) = (onSun.FirstLength, onSun.SecondLength);
        static bool Agree(double a, double b, double tolerance) => Math.Abs(a - b) <= tolerance * a;
        if (
            Agree(flat.FirstLength, flat.SecondLength, Rounding)
            && Agree(flat.FirstLength, across, SlightStretch)
            && Agree(flat.SecondLength, up, SlightStretch)
        )
        {
            return flat.FirstLength;
        }

        bool isStretched = world.Stretch != Matrix2.Identity;
        return Agree(across, up, isStretched ? SlightStretch : Rounding)
            ? across
            : throw SolaException.BadData(
                "PixelNotSquare",
                $"The pixels of {about.Owner} are {across:G6} by {up:G6} Mm"
                    + $"{(isStretched ? " at its place on the Sun" : "")}, and Sola needs square ones. "
                    + $"Resample it, or correct a wrong header with -PixelSize."
            );
    }

    private double InMegametres(double step, WorldAxis axis)
    {
        double radius = Header.Number("RSUN_REF") / 1e6 is double stated and > 600 and < 800 ? stated : SolarRadius;
        string unit = axis.Unit == "" ? "of no stated unit (CUNIT)" : $"{axis.Unit} {axis.Type}".Trim();
        return axis.InMegametres is double factor ? step / Math.Round(1 / factor)
            : axis.InDegrees is double degrees ? double.DegreesToRadians(step * degrees) * radius
            : throw SolaException.Argument(
                "MissingPixelSize",
                $"The pixels of {about.Owner} are {world.Steps.FirstLength:G6} {FileErrors.Excerpt(unit)}, "
                    + $"which is no length on the Sun. Give their size in Mm with -PixelSize."
            );
    }

    private int ZeroOffset(OrientedAxis axis)
    {
        double offset = world.HasSteps && axis.Step != 0 ? Number("CRVAL", axis.World.Number) / axis.Step ?? 0 : 0;
        double pixel = Number("CRPIX", axis.Number) - 1 - offset ?? axis.Length / 2;
        return Math.Abs(pixel - Math.Round(pixel)) < 0.01 && Math.Abs(pixel) <= FileLimits.Side
            ? (int)axis.Place(Math.Round(pixel))
            : throw SolaException.BadData(
                "BadCentre",
                $"CRPIX{axis.Number} and CRVAL{axis.World.Number} of {about.Owner} put zero offset at {pixel:G6}, "
                    + $"counted from 0, which is not the centre of a pixel near the box. "
                    + $"Resample it, or choose a pixel with -Centre."
            );
    }
}
