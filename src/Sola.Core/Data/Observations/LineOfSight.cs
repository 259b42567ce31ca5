namespace Sola.Data;

/// <summary>The direction from a place on the Sun to the observer, in degrees.</summary>
/// <param name="Inclination">To the vertical.</param>
/// <param name="Azimuth">Toward which it leans, from +x (west) toward +y (north).</param>
internal readonly record struct LineOfSight(double Inclination, double Azimuth)
{
    /// <summary>To a distant observer, from a place so far west of the central meridian and north.</summary>
    public static LineOfSight To(double observerLatitude, double fromMeridian, double latitude)
    {
        (double sinL, double cosL) = double.SinCosPi(fromMeridian / 180);
        (double sinB, double cosB) = double.SinCosPi(latitude / 180);
        (double sinB0, double cosB0) = double.SinCosPi(observerLatitude / 180);
        double west = -cosB0 * sinL,
            north = sinB0 * cosB - cosB0 * sinB * cosL,
            up = sinB0 * sinB + cosB0 * cosB * cosL;
        return new(
            180 * double.Atan2Pi(double.Hypot(west, north), up),
            Angles.Positive(180 * double.Atan2Pi(north, west))
        );
    }
}
