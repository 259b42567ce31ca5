using Sola.Formats.Fits;

namespace Sola.Formats.Coordinates;

/// <summary>One of an array's pixel axes, by its number in the header.</summary>
internal readonly record struct PixelAxis(int Number, int Length);

/// <summary>What the whole of a header's world coordinate system says about two pixel axes.</summary>
internal sealed class WorldCoordinates
{
    private readonly PixelAxis first,
        second;
    private readonly ProjectedSphere? sphere;

    /// <param name="defaultUnit">For an axis without CUNITn.</param>
    public WorldCoordinates(Header header, PixelAxis first, PixelAxis second, string defaultUnit = "")
    {
        (Header, this.first, this.second) = (header, first, second);
        (X, Y) = (WorldAxis.Of(header, first.Number, defaultUnit), WorldAxis.Of(header, second.Number, defaultUnit));
        (X, Y) = (X.Direction, Y.Direction) is ('y', 'x') ? (Y, X) : (X, Y);
        Steps = LinearSteps.Of(header, X.Number, Y.Number, first.Number, second.Number);
        HasSteps =
            LinearSteps.IsStated(header, first.Number, second.Number)
            && LinearSteps.IsStated(header, second.Number, first.Number);
        if (!X.IsHeliographic || !Y.IsHeliographic || X.InDegrees is null || Y.InDegrees is not double degrees)
        {
            return;
        }

        double latitude = degrees * header.Number(Header.Indexed("CRVAL", Y.Number)) ?? 0;
        sphere =
            Y.ProjectionCode == ""
                ? ProjectedSphere.Linear(latitude)
                : ProjectedSphere.Of(header, Y.ProjectionCode, X.Number, Y.Number, latitude);
        (double across, double up) = HoldsReferenceInMiddle ? (0, 0) : (FromReference(first), FromReference(second));
        Matrix2? stretch = StretchAt(across, up);
        (Stretch, IsUnderstood) = stretch is { IsFinite: true } finite ? (finite, true) : (Matrix2.Identity, false);
    }

    public Header Header { get; }

    /// <summary>The world coordinate that is meant to rise westward, whichever of the two it is.</summary>
    public WorldAxis X { get; }

    public WorldAxis Y { get; }

    /// <summary>
    /// The change of <see cref="X"/> and <see cref="Y"/>, in their units, from one pixel to the next.
    /// </summary>
    public Matrix2 Steps { get; }

    /// <summary>False where <see cref="Steps"/> has directions only.</summary>
    public bool HasSteps { get; }

    /// <summary>What the projection and the poles do to a step at the middle of the map.</summary>
    public Matrix2 Stretch { get; } = Matrix2.Identity;

    /// <summary>False for a projection that is unknown, or that does not put the map's middle on the Sun.</summary>
    public bool IsUnderstood { get; } = true;

    /// <summary>Within a pixel, since writers differ on where the middle of an even size is.</summary>
    public bool HoldsReferenceInMiddle =>
        !HasSteps || (Math.Abs(FromReference(first)) <= 1 && Math.Abs(FromReference(second)) <= 1);

    /// <summary>
    /// The most by which a pixel on the middle of an edge differs in size from the middle one, as a share.
    /// </summary>
    public double ChangeOfScale()
    {
        Matrix2 middle = Stretch * Steps;
        return new (int Across, int Up)[] { (1, 0), (-1, 0), (0, 1), (0, -1) }
            .Select(side =>
                StretchAt(
                    FromReference(first) + side.Across * (first.Length - 1) / 2.0,
                    FromReference(second) + side.Up * (second.Length - 1) / 2.0
                ) * Steps
            )
            .Max(edge =>
                edge is not Matrix2 known ? 0
                : !known.IsFinite ? 1
                : Math.Max(
                    Math.Abs(known.FirstLength / middle.FirstLength - 1),
                    Math.Abs(known.SecondLength / middle.SecondLength - 1)
                )
            );
    }

    /// <summary>
    /// The pixels from CRPIXn to the middle of the map. Without that card the two are taken to agree.
    /// </summary>
    private double FromReference(PixelAxis axis) =>
        (axis.Length + 1) / 2.0 - Header.Number(Header.Indexed("CRPIX", axis.Number)) ?? 0;

    private Matrix2? StretchAt(double across, double up)
    {
        (double x, double y) = Steps.Apply(across, up);
        return sphere?.StretchAt(x * X.InDegrees!.Value, y * Y.InDegrees!.Value);
    }
}
