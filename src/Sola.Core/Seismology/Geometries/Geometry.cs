namespace Sola.Forward;

/// <summary>
/// Where a measurement looks: two apertures A and B, whose cross-covariance is [AFφ]* [BFφ]. τ+ belongs to waves from
/// the first to the second. Kernels, noise and the measurer know a geometry by this class alone.
/// </summary>
/// <remarks>Either both apertures are single points, or both are centred and the first has no lobes.</remarks>
/// <param name="Name">What -Geometry calls it.</param>
internal abstract record Geometry(string Name)
{
    public abstract Aperture First { get; }

    public abstract Aperture Second { get; }

    /// <summary>The length of the waves' path between the apertures, in Mm.</summary>
    public abstract double Distance { get; }

    /// <summary>The numbers that it was made from.</summary>
    public abstract GeometrySize Size { get; }

    /// <summary>What follows the geometry in a measurement's name.</summary>
    public virtual string Suffix => InvariantText.Of($"_{Distance:G6}");

    /// <summary>(τ+ + τ−) / 2, and not τ+ − τ−.</summary>
    public bool IsMean => Name.EndsWith("mn", StringComparison.Ordinal);

    /// <summary>The direction of the flow that a difference feels, in radians. Null if it has none.</summary>
    public virtual double? Direction =>
        Name.EndsWith("ew", StringComparison.Ordinal) ? 0
        : Name.EndsWith("ns", StringComparison.Ordinal) ? Math.PI / 2
        : null;

    /// <summary>The rings whose quiet cross-covariance is the reference for the travel time.</summary>
    public virtual WavePath Path => new(First.Rings, Second.Rings, Distance);

    /// <summary>How far from the pixel the apertures reach, in Mm.</summary>
    public double Reach => new[] { First, Second }.Max(end => end.Rings.Outer + double.Hypot(end.X, end.Y));

    /// <summary>Rings weighted evenly, or by 2 cos θ about the <see cref="Direction"/>.</summary>
    protected Aperture Facing(RingSet rings) =>
        Direction is double direction ? new(rings, [Lobe.Dipole(direction)]) : Aperture.Whole(rings);
}

/// <summary>Two sets of rings about one centre, and the length of the waves' path between them.</summary>
/// <param name="From">The first aperture's rings.</param>
/// <param name="To">The second's.</param>
/// <param name="Distance">In Mm.</param>
/// <param name="IsFocused">The rings' delays take out the whole time of the ray, so waves arrive near lag zero.</param>
internal readonly record struct WavePath(RingSet From, RingSet To, double Distance, bool IsFocused = false);
