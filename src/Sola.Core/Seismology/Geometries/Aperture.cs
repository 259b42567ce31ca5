namespace Sola.Forward;

/// <summary>
/// How one end of a measurement averages the wave field: over rings about a centre, with a weight that may vary round
/// them. It multiplies a plane wave by Σ rings Σ lobes w e^(−iω delay) a iᵐ Jm(kρ) cos m(θ − α) e^(i k·centre).
/// </summary>
/// <param name="Rings">The radii, with their weights w and delays.</param>
/// <param name="Lobes">The weight round each ring.</param>
/// <param name="X">The centre's offset from the pixel, in Mm.</param>
/// <param name="Y">The same toward the north.</param>
internal sealed record Aperture(RingSet Rings, IReadOnlyList<Lobe> Lobes, double X = 0, double Y = 0)
{
    public static Aperture Pixel { get; } = Whole(ThinRing.Point);

    public bool IsCentred => X == 0 && Y == 0;

    public static Aperture Whole(RingSet rings) => new(rings, [Lobe.Even]);
}

/// <summary>The weight a cos m(θ − α) round a ring, with α in radians from +x toward +y.</summary>
internal readonly record struct Lobe(int Order, double Direction, double Amplitude)
{
    public static Lobe Even { get; } = new(0, 0, 1);

    /// <summary>With this weight, a ring feels a uniform flow as two points along the direction do.</summary>
    public static Lobe Dipole(double direction) => new(1, direction, 2);
}

/// <param name="Radius">In Mm.</param>
/// <param name="Weight">The weights of a set add up to one.</param>
/// <param name="Delay">How much later the waves pass this ring, in s. The average takes it out.</param>
internal readonly record struct Ring(double Radius, double Weight, double Delay);

/// <summary>
/// The time, in s, that sound takes from a depth to a point of the surface at a horizontal distance, both in Mm.
/// </summary>
internal delegate double RayTime(double depth, double distance);

/// <summary>The radial part of an aperture. Equal sets share their tables.</summary>
internal abstract record RingSet
{
    /// <summary>The largest radius, in Mm.</summary>
    public abstract double Outer { get; }

    public abstract Ring[] Sample(RayTime rays);
}

internal sealed record ThinRing(double Radius) : RingSet
{
    public static ThinRing Point { get; } = new(0);

    public override double Outer => Radius;

    public override Ring[] Sample(RayTime rays) => [new(Radius, 1, 0)];
}
