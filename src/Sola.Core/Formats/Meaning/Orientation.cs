using Sola.Formats.Coordinates;

namespace Sola.Formats.Meaning;

/// <summary>The pixel axis that becomes Sola's x or y.</summary>
/// <param name="Number">In the header.</param>
/// <param name="World">The coordinate that changes along it, by <paramref name="Step"/> of its unit a pixel.</param>
internal readonly record struct OrientedAxis(int Number, int Length, bool IsMirrored, WorldAxis World, double Step)
{
    /// <summary>Where a zero-based pixel of the file ends up.</summary>
    public double Place(double pixel) => IsMirrored ? Length - 1 - pixel : pixel;
}

/// <summary>How stored planes are transposed and mirrored so that x rises westward and y northward.</summary>
internal sealed class Orientation
{
    /// <summary>A turn of half a degree leaks under 1 % of one flow component into the other.</summary>
    private const double GreatestTurn = 0.5;

    private readonly Description about;

    /// <param name="isSizeSettled">By -PixelSize or by Sola's own card. Turned axes are then read as stored.</param>
    public Orientation(Description about, WorldCoordinates world, PixelAxis first, PixelAxis second, bool isSizeSettled)
    {
        this.about = about;
        Matrix2 units = Matrix2.Diagonal(
            world.X.InMegametres ?? world.X.InDegrees ?? 1,
            world.Y.InMegametres ?? world.Y.InDegrees ?? world.X.InMegametres ?? world.X.InDegrees ?? 1
        );
        (Matrix2 onSun, Matrix2 steps) = (world.Stretch * units * world.Steps, world.Steps);
        (WorldAxis worldX, WorldAxis worldY) = (world.X, world.Y);
        bool isSwapped = onSun.Turn > GreatestTurn && onSun.ColumnsSwapped.Turn <= GreatestTurn && !worldX.IsOnTheSky;
        if (isSwapped && (about.Options.AxisOrder is not null || about.IsOwnLayout))
        {
            (onSun, steps, worldX, worldY) = (onSun.RowsSwapped, steps.RowsSwapped, worldY, worldX);
            Warn(
                $"has x along the axis that {(about.IsOwnLayout ? "Sola's layout" : "-AxisOrder")} calls y, by its "
                    + $"coordinates. It is not transposed, so vx and vy may be swapped."
            );
        }
        else if (isSwapped)
        {
            (onSun, steps, first, second) = (onSun.ColumnsSwapped, steps.ColumnsSwapped, second, first);
            IsTransposed = true;
            Warn(
                $"has y along its first axis (latitude first, or a quarter turn). "
                    + $"The array was transposed so that x points west and y north; its values keep their signs."
            );
        }

        (bool xFalls, bool yFalls) = (onSun.XX < 0 && first.Length > 1, onSun.YY < 0 && second.Length > 1);
        bool asStored =
            IsTurned(onSun.Turn, isSizeSettled) || ((xFalls || yFalls) && !CanMirror(worldX, xFalls, yFalls));
        X = new(first.Number, first.Length, xFalls && !asStored, worldX, steps.XX);
        Y = new(second.Number, second.Length, yFalls && !asStored, worldY, steps.YY);
    }

    public OrientedAxis X { get; }

    public OrientedAxis Y { get; }

    public bool IsTransposed { get; }

    private bool IsTurned(double turn, bool isAllowed)
    {
        if (turn <= GreatestTurn)
        {
            return false;
        }

        if (!isAllowed)
        {
            throw SolaException.BadData(
                "RotatedAxes",
                $"The axes of {about.Owner} are turned by {turn:G3} degrees at its middle (by CROTA, PC, CD, Map_PA, "
                    + $"LONPOLE or the projection), but Sola's x points west and y north. "
                    + $"Remap it, or give -PixelSize to take the pixel axes as they are."
            );
        }

        Warn($"has axes that are turned by {turn:G3} degrees, so vx and vy follow them and not west and north.");
        return true;
    }

    private bool CanMirror(WorldAxis worldX, bool xFalls, bool yFalls)
    {
        if (worldX.IsOnTheSky)
        {
            Warn(
                $"is an image of the sky with an axis that falls (a negative CDELT, or a half turn). It is read as "
                    + $"it is stored, so vx and vy follow its pixel axes, which may not point west and north."
            );
            return false;
        }

        about.Context.Warn(
            $"In {about.Owner}, {(!yFalls ? "x falls" : !xFalls ? "y falls" : "x and y fall")} with "
                + $"the pixel index (a negative CDELT, or a half turn). "
                + $"The array was mirrored so that x points west and y north; its values keep their signs."
        );
        return true;
    }

    private void Warn(InvariantText predicate) => about.Context.Warn($"{about.Owner} {InvariantText.Of(predicate)}");
}
