namespace Sola.Forward;

/// <summary>The pixel, and a ring about it.</summary>
internal sealed record ThinAnnulus(string Name, double Radius) : Geometry(Name)
{
    public override Aperture First => Aperture.Pixel;

    public override Aperture Second => Facing(new ThinRing(Radius));

    public override double Distance => Radius;

    public override GeometrySize Size => new(Radius);

    public static Geometry Of(string name, GeometrySize size) => new ThinAnnulus(name, size.CheckedDistance);
}
