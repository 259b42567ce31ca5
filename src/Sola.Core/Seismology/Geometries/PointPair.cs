namespace Sola.Forward;

/// <summary>
/// Two points on either side of the pixel. The second lies at an angle, in degrees from +x toward +y.
/// </summary>
internal sealed record PointPair(string Name, double Separation, double Angle) : Geometry(Name)
{
    public override Aperture First => Point(-Separation / 2);

    public override Aperture Second => Point(Separation / 2);

    public override double Distance => Separation;

    public override GeometrySize Size => new(Separation, Angle);

    public override string Suffix => base.Suffix + (Angle == 0 ? "" : InvariantText.Of($"_a{Angle:G6}"));

    public override double? Direction => double.DegreesToRadians(Angle);

    /// <summary>The quiet Sun is the same in every direction, so a ring has the reference of any point on it.</summary>
    public override WavePath Path => new(ThinRing.Point, new ThinRing(Separation), Separation);

    public static Geometry Of(string name, GeometrySize size) => new PointPair(name, size.CheckedDistance, size.Angle);

    private Aperture Point(double along)
    {
        (double sin, double cos) = Math.SinCos(Direction!.Value);
        return Aperture.Pixel with { X = along * cos, Y = along * sin };
    }
}
