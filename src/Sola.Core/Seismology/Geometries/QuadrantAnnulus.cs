namespace Sola.Forward;

/// <summary>
/// The geometry of HMI's pipeline: the pixel, and a wide annulus. ew and ns are half the difference of two opposite
/// quadrants of 90°.
/// </summary>
internal sealed record QuadrantAnnulus(string Name, WideRing Rings) : Geometry(Name)
{
    /// <summary>The harmonics above this order hold 2.5 % of the square of a quadrant's weight.</summary>
    private const int HighestOrder = 15;

    public override Aperture First => Aperture.Pixel;

    public override Aperture Second =>
        Direction is double direction ? new(Rings, Quadrants(direction)) : Aperture.Whole(Rings);

    public override double Distance => Rings.Middle;

    public override GeometrySize Size => new();

    public override string Suffix => "";

    public static QuadrantAnnulus Of(string name, HmiAnnulus annulus) =>
        HmiAnnulus.Geometries.Contains(name.ToLowerInvariant())
            ? new(
                name.ToLowerInvariant(),
                new(HmiAnnulus.MegametresPerDegree * annulus.Inner, HmiAnnulus.MegametresPerDegree * annulus.Outer)
            )
            : throw SolaException.Argument(
                "UnknownGeometry",
                $"HMI's pipeline has no geometry '{name}'. "
                    + $"Give -Geometry some of: {string.Join(", ", HmiAnnulus.Geometries)}."
            );

    /// <summary>The Fourier series of a weight that is 2 on the quadrant ahead and −2 on the one behind.</summary>
    private static Lobe[] Quadrants(double direction) =>
        [
            .. Enumerable
                .Range(1, HighestOrder)
                .Where(int.IsOddInteger)
                .Select(m => new Lobe(m, direction, 8 * double.SinPi(m / 4.0) / (Math.PI * m))),
        ];
}

/// <summary>Rings of equal weight between two radii in Mm, each shifted in time onto the middle one.</summary>
internal sealed record WideRing(double Innermost, double Outermost) : RingSet
{
    /// <summary>One pixel of the pipeline's cubes, in Mm.</summary>
    private const double Spacing = 0.729;

    /// <summary>Only long annuli have more pixels than this, and their waves are far longer than the spacing.</summary>
    private const int MostSteps = 12;

    public override double Outer => Outermost;

    public double Middle => (Innermost + Outermost) / 2;

    public override Ring[] Sample(RayTime rays)
    {
        int steps = Math.Clamp((int)Math.Round((Outermost - Innermost) / Spacing), 1, MostSteps);
        double middle = rays(0, Middle);
        return
        [
            .. Enumerable
                .Range(0, steps + 1)
                .Select(i => double.Lerp(Innermost, Outermost, (double)i / steps))
                .Select(radius => new Ring(radius, 1.0 / (steps + 1), rays(0, radius) - middle)),
        ];
    }
}
