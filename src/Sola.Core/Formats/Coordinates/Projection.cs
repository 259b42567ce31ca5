namespace Sola.Formats.Coordinates;

/// <summary>
/// A map projection of Calabretta and Greisen (2002), from its plane back to its native sphere. Angles are in radians,
/// and a point that is not on the sphere gives NaN.
/// </summary>
/// <param name="IsZenithal">The plane's origin is the native pole, and not a point on the native equator.</param>
internal sealed record Projection(bool IsZenithal, Func<double, double, (double Longitude, double Latitude)> Invert)
{
    private const double Quarter = Math.PI / 2;

    /// <summary>Null for a projection that Sola does not know.</summary>
    /// <param name="code">The three letters that end CTYPEn.</param>
    /// <param name="first">PVn_1 of the latitude axis.</param>
    /// <param name="second">PVn_2.</param>
    public static Projection? Named(string code, double? first, double? second) =>
        code switch
        {
            "ARC" => Zenithal(r => Quarter - r),
            "TAN" => Zenithal(r => Math.Atan2(1, r)),
            "STG" => Zenithal(r => Quarter - 2 * Math.Atan(r / 2)),
            "ZEA" => Zenithal(r => Quarter - 2 * Math.Asin(r / 2)),
            "SIN" when first is null or 0 && second is null or 0 => Zenithal(Math.Acos),
            "AZP" when second is null or 0 => Zenithal(r => Quarter - Perspective(r / ((first ?? 0) + 1), first ?? 0)),
            "CAR" => new(false, (x, y) => (x, y)),
            "CEA" => new(false, (x, y) => (x, Math.Asin((first ?? 1) * y))),
            "MER" => new(false, (x, y) => (x, Math.Atan(Math.Sinh(y)))),
            "CYP" => new(false, (x, y) =>
                (x / (second ?? 1), Perspective(y / ((first ?? 1) + (second ?? 1)), first ?? 1))
            ),
            "SFL" => new(false, (x, y) => (x / Math.Cos(y), y)),
            "PAR" => new(false, (x, y) => (x / (1 - y * y / (Quarter * Quarter)), 3 * Math.Asin(y / Math.PI))),
            "MOL" => new(false, Mollweide),
            "AIT" => new(false, HammerAitoff),
            _ => null,
        };

    private static Projection Zenithal(Func<double, double> latitude) =>
        new(true, (x, y) => (Math.Atan2(x, -y), latitude(double.Hypot(x, y))));

    /// <summary>The angle at the centre, for a ray of this slope from a point μ radii behind it.</summary>
    private static double Perspective(double slope, double mu) =>
        Math.Atan(slope) + Math.Asin(slope * mu / Math.Sqrt(slope * slope + 1));

    private static (double, double) Mollweide(double x, double y)
    {
        double root = Math.Sqrt(2 - y * y);
        return (Quarter * x / root, Math.Asin(Math.Asin(y / Math.Sqrt(2)) / Quarter + y * root / Math.PI));
    }

    private static (double, double) HammerAitoff(double x, double y)
    {
        double z = Math.Sqrt(1 - x * x / 16 - y * y / 4);
        return (2 * Math.Atan2(z * x / 2, 2 * z * z - 1), Math.Asin(y * z));
    }
}
