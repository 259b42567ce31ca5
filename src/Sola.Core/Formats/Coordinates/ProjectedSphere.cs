using Sola.Formats.Fits;

namespace Sola.Formats.Coordinates;

/// <summary>
/// A projection and the place of the Sun's north pole on its native sphere. That is all it takes to say how long a
/// step in the plane is on the Sun, and where it points.
/// </summary>
internal sealed class ProjectedSphere(Projection projection, ProjectedSphere.Point pole)
{
    /// <summary>In radians. A central difference over it is right to 1e-10.</summary>
    private const double Nudge = 1e-5;

    /// <summary>Longitude and latitude that are linear in the pixels, as without a projection's code.</summary>
    public static ProjectedSphere Linear(double latitude) =>
        new(new(false, (x, y) => (x, y + double.DegreesToRadians(latitude))), new(0, 0, 1));

    /// <summary>Null where the projection is unknown, or its cards contradict one another.</summary>
    public static ProjectedSphere? Of(Header header, string code, int longitudeAxis, int latitudeAxis, double latitude)
    {
        double? Parameter(int axis, int number) => header.Number(InvariantText.Of($"PV{axis}_{number}"));
        if (Projection.Named(code, Parameter(latitudeAxis, 1), Parameter(latitudeAxis, 2)) is not Projection known)
        {
            return null;
        }

        double usual = known.IsZenithal ? 90 : 0;
        (double phi0, double theta0) = (Parameter(longitudeAxis, 1) ?? 0, Parameter(longitudeAxis, 2) ?? usual);
        double poleLongitude = Parameter(longitudeAxis, 3)
            ?? header.Number("LONPOLE")
            ?? phi0 + (latitude < theta0 ? 180 : 0);
        double poleLatitude = PoleLatitude(
            latitude,
            theta0,
            poleLongitude - phi0,
            Parameter(longitudeAxis, 4) ?? header.Number("LATPOLE") ?? 90
        );
        bool isShifted = Parameter(longitudeAxis, 0) is not (null or 0) && (phi0, theta0) != (0, usual);
        return isShifted || double.IsNaN(poleLatitude)
            ? null
            : new(known, Point.At(double.DegreesToRadians(poleLongitude), double.DegreesToRadians(poleLatitude)));
    }

    /// <summary>
    /// The arcs west and north for a unit step in x and in y, at a point of the plane given in degrees.
    /// </summary>
    public Matrix2 StretchAt(double x, double y)
    {
        Point Near(double dx, double dy)
        {
            (double longitude, double latitude) = projection.Invert(
                double.DegreesToRadians(x) + dx,
                double.DegreesToRadians(y) + dy
            );
            return Point.At(longitude, latitude);
        }

        Point here = Near(0, 0),
            west = pole.Cross(here),
            north = here.Cross(west);

        // Rounded, so that a projection's true scale comes out as exactly 1.
        double Slope(Point toward, double dx, double dy) =>
            Math.Round(
                (toward.Dot(Near(dx, dy)) - toward.Dot(Near(-dx, -dy))) / (2 * Nudge * Math.Sqrt(toward.Dot(toward))),
                8
            );
        double latitude = projection.Invert(double.DegreesToRadians(x), double.DegreesToRadians(y)).Latitude;
        return Math.Abs(latitude) <= Math.PI / 2
            ? new(Slope(west, Nudge, 0), Slope(west, 0, Nudge), Slope(north, Nudge, 0), Slope(north, 0, Nudge))
            : Matrix2.Diagonal(double.NaN, double.NaN);
    }

    /// <summary>Equation 8 of Calabretta and Greisen (2002). Of its two roots, LATPOLE picks the nearer.</summary>
    private static double PoleLatitude(double latitude, double theta0, double longitudeFromPole, double preferred)
    {
        if (theta0 == 90)
        {
            // A map that is centred on a pole has the directions of the meridian that leads there.
            return Math.Abs(latitude) <= 90 ? Math.Clamp(latitude, -89.9999, 89.9999) : double.NaN;
        }

        (double up, double across) = double.SinCosPi(theta0 / 180);
        across *= double.CosPi(longitudeFromPole / 180);
        if (up == 0 && across == 0)
        {
            return latitude == 0 ? preferred : double.NaN;
        }

        double middle = 180 * double.Atan2Pi(up, across),
            spread = 180 * double.AcosPi(double.SinPi(latitude / 180) / double.Hypot(up, across));
        return new[] { middle + spread, middle - spread }
            .Select(root => Math.IEEERemainder(root, 360))
            .Where(root => Math.Abs(root) <= 90 + 1e-9)
            .OrderBy(root => Math.Round(Math.Abs(root - preferred), 9))
            .FirstOrDefault(double.NaN);
    }

    internal readonly record struct Point(double X, double Y, double Z)
    {
        public static Point At(double longitude, double latitude) =>
            new(Math.Cos(latitude) * Math.Cos(longitude), Math.Cos(latitude) * Math.Sin(longitude), Math.Sin(latitude));

        public double Dot(Point other) => X * other.X + Y * other.Y + Z * other.Z;

        public Point Cross(Point other) =>
            new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
    }
}
