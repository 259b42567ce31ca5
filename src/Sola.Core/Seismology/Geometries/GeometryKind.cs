namespace Sola.Forward;

/// <summary>A name that -Geometry takes. <see cref="All"/> is the one place where geometries are registered.</summary>
/// <param name="Name">It ends in mn for a mean, and in ew or ns for a difference along x or y.</param>
/// <param name="Summary">For tab completion.</param>
/// <param name="Takes">The numbers that give its size.</param>
/// <param name="Create">Makes the geometry from its name and those numbers.</param>
internal sealed record GeometryKind(
    string Name,
    string Summary,
    GeometryKind.Numbers Takes,
    Func<string, GeometrySize, Geometry> Create
)
{
    public enum Numbers
    {
        Distance,
        DistanceAndAngle,
        FocusAndPupil,
    }

    public static IReadOnlyList<GeometryKind> All { get; } =
    [
        new("oi", "Annulus: outward minus inward", Numbers.Distance, ThinAnnulus.Of),
        new("ew", "Annulus: westward minus eastward", Numbers.Distance, ThinAnnulus.Of),
        new("ns", "Annulus: northward minus southward", Numbers.Distance, ThinAnnulus.Of),
        new("mn", "Annulus: mean of outward and inward", Numbers.Distance, ThinAnnulus.Of),
        new("pp-mn", "Two points: mean of both directions", Numbers.DistanceAndAngle, PointPair.Of),
        new("pp-diff", "Two points: first to second minus second to first", Numbers.DistanceAndAngle, PointPair.Of),
        new("holo-oi", "Holography: inner pupil to outer minus the reverse", Numbers.FocusAndPupil, Holography.Of),
        new("holo-ew", "Holography: westward minus eastward", Numbers.FocusAndPupil, Holography.Of),
        new("holo-ns", "Holography: northward minus southward", Numbers.FocusAndPupil, Holography.Of),
        new("holo-mn", "Holography: mean time through the focus", Numbers.FocusAndPupil, Holography.Of),
    ];

    public static GeometryKind Named(string name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw SolaException.Argument(
            "UnknownGeometry",
            $"There is no geometry '{name}'. Give -Geometry one of: {string.Join(", ", All.Select(kind => kind.Name))}."
        );

    public Geometry Sized(GeometrySize size)
    {
        bool focused = Takes == Numbers.FocusAndPupil;
        if (focused ? size.FocusDepth is null || size.Pupil is null : size.Distance is null)
        {
            throw SolaException.Argument(
                "NoGeometrySize",
                $"Geometry {Name} has no size. Give {(focused ? "-FocusDepth and -Pupil" : "-Distance")}, in Mm."
            );
        }

        return double.IsFinite(size.Angle) && (size.Angle == 0 || Takes == Numbers.DistanceAndAngle)
            ? Create(Name, size)
            : throw SolaException.Argument(
                "BadAngle",
                $"-Angle is {size.Angle} for geometry {Name}. Give a finite angle in degrees, and only for pp-mn and "
                    + $"pp-diff."
            );
    }
}
