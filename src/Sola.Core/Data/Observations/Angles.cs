namespace Sola.Data;

/// <summary>Angles in degrees, brought into one turn.</summary>
internal static class Angles
{
    /// <summary>From 0 to 360.</summary>
    public static double Positive(double degrees) => degrees - 360 * Math.Floor(degrees / 360);

    /// <summary>From −180 to 180.</summary>
    public static double Signed(double degrees) => Math.IEEERemainder(degrees, 360);
}
