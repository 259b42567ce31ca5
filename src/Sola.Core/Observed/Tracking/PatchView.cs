using System.Runtime.CompilerServices;
using Sola.Data;

namespace Sola.Observed.Tracking;

internal readonly record struct Triple(double X, double Y, double Z)
{
    /// <summary>
    /// The unit vector at a point of Postel's projection, given in radians, with z toward its centre.
    /// </summary>
    public static Triple Postel(double x, double y)
    {
        double arc = double.Hypot(x, y),
            scale = arc == 0 ? 1 : Math.Sin(arc) / arc;
        return new(scale * x, scale * y, Math.Cos(arc));
    }

    public static Triple operator +(Triple a, Triple b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Triple operator *(double factor, Triple a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double Dot(Triple other) => X * other.X + Y * other.Y + Z * other.Z;
}

/// <summary>A linear function of a point, with a constant.</summary>
internal readonly record struct Affine(Triple Slope, double Constant)
{
    public static Affine operator +(Affine a, Affine b) => new(a.Slope + b.Slope, a.Constant + b.Constant);

    public static Affine operator *(double factor, Affine a) => new(factor * a.Slope, factor * a.Constant);

    public double At(Triple point) => Slope.Dot(point) + Constant;
}

/// <summary>
/// A patch as one frame sees it. Points are unit vectors whose x, y and z point west, north and up at the patch's
/// centre. In perspective, a point's pixel is a ratio of linear functions of it.
/// </summary>
internal sealed class PatchView
{
    private readonly Triple west,
        north,
        pole;

    /// <param name="longitude">Carrington, of the centre at the frame's time, in radians.</param>
    public PatchView(DiscView view, double longitude, double latitude)
    {
        View = view;
        (double sinL, double cosL) = Math.SinCos(longitude - view.Longitude);
        (double sinB, double cosB) = Math.SinCos(latitude);
        (double sinB0, double cosB0) = Math.SinCos(view.Latitude);
        Triple meridian = new(-sinL, -sinB * cosL, cosB * cosL);
        (west, pole) = (new(cosL, -sinB * sinL, cosB * sinL), new(0, cosB, sinB));
        (north, Toward) = (cosB0 * pole + -sinB0 * meridian, sinB0 * pole + cosB0 * meridian);

        // The ray from the observer to a point, along the axes of the image's plane and across that plane.
        Affine Along(double x, double y, double ahead) =>
            1 / view.Distance * new Affine(x * west + y * north + -ahead * Toward, ahead * view.Distance);
        (double sinA, double cosA) = Math.SinCos(view.Tangent.West);
        (double sinD, double cosD) = Math.SinCos(view.Tangent.North);
        (Affine across, Affine up) = (Along(cosA, 0, -sinA), Along(-sinD * sinA, cosD, -sinD * cosA));
        Depth = Along(cosD * sinA, sinD, cosD * cosA);
        Column = view.Column.PerWest * across + view.Column.PerNorth * up;
        Row = view.Row.PerWest * across + view.Row.PerNorth * up;
    }

    public DiscView View { get; }

    /// <summary>From the Sun's centre toward the observer.</summary>
    public Triple Toward { get; }

    /// <summary>Over <see cref="Depth"/>, the columns from the reference pixel.</summary>
    public Affine Column { get; }

    public Affine Row { get; }

    public Affine Depth { get; }

    public bool IsVisible(Triple point) => Toward.Dot(point) * View.Distance > 1;

    public (double Column, double Row) PixelOf(Triple point) =>
        (View.Column.Zero + Column.At(point) / Depth.At(point), View.Row.Zero + Row.At(point) / Depth.At(point));

    /// <summary>
    /// What the observer's motion and the Sun's rotation add to a point's velocity away from the observer.
    /// </summary>
    /// <param name="rate">Of the rotation, in rad/s. Null is for the Sun's own at the point's latitude.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LineOfSight(Triple point, double? rate)
    {
        (double x, double y, double ahead) = (west.Dot(point), north.Dot(point), View.Distance - Toward.Dot(point));
        double speed = (rate ?? SolarRotation.AtSine(pole.Dot(point))) * View.Radius * 1e6,
            rotation = speed * View.Distance * pole.Dot(north) * x,
            observer = View.Velocity.Away * ahead - View.Velocity.West * x - View.Velocity.North * y;
        return (rotation + observer) / Math.Sqrt(x * x + y * y + ahead * ahead) - View.RemovedVelocity;
    }
}
