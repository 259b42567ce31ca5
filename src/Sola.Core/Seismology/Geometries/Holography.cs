namespace Sola.Forward;

/// <summary>
/// Lateral-vantage holography (Lindsey and Braun 2000). The first aperture is the ingression: the waves of a pupil,
/// carried forward in time to a focus under the pixel. The second is the egression, which carries them back to it.
/// </summary>
/// <remarks>
/// The whole pupil at both ends looks the same when time is reversed, so it feels no flow, and serves mn. ew and ns
/// weight the egression by 2 cos θ, and oi goes from the inner half of the pupil to the outer half.
/// </remarks>
internal sealed record Holography(string Name, double Depth, double Inner, double Outer) : Geometry(Name)
{
    private const double Deepest = 50,
        Narrowest = 1;

    public override Aperture First =>
        Aperture.Whole(new Pupil(Depth, Inner, IsSplit ? Middle : Outer, Egression: false));

    public override Aperture Second => Facing(new Pupil(Depth, IsSplit ? Middle : Inner, Outer, Egression: true));

    public override double Distance => Inner + Outer;

    public override GeometrySize Size => new(FocusDepth: Depth, Pupil: (Inner, Outer));

    public override string Suffix => InvariantText.Of($"_{Depth:G6}_p{Inner:G6}-{Outer:G6}");

    public override WavePath Path => base.Path with { IsFocused = true };

    private bool IsSplit => Direction is null && !IsMean;

    /// <summary>
    /// Rays are nearly arcs of circles, whose two ends lie at distances from the focus that have a fixed product. So
    /// the two ends of each ray fall on either side of this radius.
    /// </summary>
    private double Middle => Math.Max(Math.Sqrt(Inner * Outer), (3 * Inner + Outer) / 4);

    public static double CheckedDepth(double depth) =>
        depth is >= 0 and <= Deepest
            ? depth
            : throw SolaException.Argument(
                "OutOfRange",
                $"-FocusDepth is {depth}. Give it in Mm below the surface, from 0 to {Deepest}."
            );

    public static Geometry Of(string name, GeometrySize size)
    {
        (double inner, double outer) = size.Pupil!.Value;
        return inner >= 0 && outer >= inner + Narrowest && inner + outer <= GeometrySize.LongestDistance
            ? new Holography(name, CheckedDepth(size.FocusDepth!.Value), inner, outer)
            : throw SolaException.Argument(
                "BadPupil",
                $"-Pupil is {inner}, {outer}. Give the inner radius and then the outer, in Mm: at least {Narrowest} "
                    + $"apart, and {GeometrySize.LongestDistance} at most together."
            );
    }
}

/// <summary>
/// The Green's function of rays from a focus, cut to the surface between two radii. Lengths are in Mm.
/// </summary>
internal sealed record Pupil(double Depth, double Innermost, double Outermost, bool Egression) : RingSet
{
    /// <summary>Six rings to the shortest wave that is usually seen.</summary>
    private const double Spacing = 0.7;

    public override double Outer => Outermost;

    public override Ring[] Sample(RayTime rays)
    {
        int count = (int)Math.Ceiling((Outermost - Innermost) / Spacing);
        double[] radii =
        [
            .. Enumerable.Range(0, count).Select(i => double.Lerp(Innermost, Outermost, (i + 0.5) / count)),
        ];

        // A ring counts by its length, and the wave from the focus falls off as one over the distance to it.
        double[] weights = [.. radii.Select(radius => radius / double.Hypot(radius, Depth))];
        double total = weights.Sum();
        return
        [
            .. radii.Zip(weights, (radius, weight) =>
                new Ring(radius, weight / total, (Egression ? 1 : -1) * rays(Depth, radius))
            ),
        ];
    }
}
