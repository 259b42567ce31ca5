using Sola.Data;

namespace Sola.Forward;

/// <summary>One kind of travel time: a filter, a geometry and a distance.</summary>
public sealed class Measurement
{
    private const double ShortestDistance = 1,
        LongestDistance = 200;

    /// <param name="filter">all, f, or p1 to p4.</param>
    /// <param name="geometry">oi, ew, ns, mn, pp-mn or pp-diff.</param>
    /// <param name="distance">In Mm.</param>
    /// <param name="angle">Point to point only: degrees from +x toward +y.</param>
    public Measurement(string filter, string geometry, double distance, double angle = 0)
        : this(WaveFilter.Named(filter), geometry, distance, angle) { }

    /// <summary>A measurement with a Gaussian phase-speed filter, whose centre and full width are in km/s.</summary>
    public Measurement(double phaseSpeed, double phaseSpeedFwhm, string geometry, double distance, double angle = 0)
        : this(WaveFilter.PhaseSpeed(phaseSpeed, phaseSpeedFwhm), geometry, distance, angle) { }

    internal Measurement(WaveFilter filter, string geometry, double distance, double angle)
    {
        WaveFilter = filter;
        Geometry = Geometries.FirstOrDefault(known => known.Equals(geometry, StringComparison.OrdinalIgnoreCase))
            ?? throw SolaException.Argument(
                "UnknownGeometry",
                $"There is no geometry '{geometry}'. Give -Geometry one of: {string.Join(", ", Geometries)}."
            );
        Distance = Checks.Positive(distance, "-Distance") is >= ShortestDistance and <= LongestDistance
            ? distance
            : throw SolaException.Argument(
                "OutOfRange",
                $"-Distance is {distance}. Give it in Mm, from {ShortestDistance} to {LongestDistance}."
            );
        if (!double.IsFinite(angle) || (angle != 0 && !IsPointToPoint))
        {
            throw SolaException.Argument(
                "BadAngle",
                $"-Angle is {angle} for geometry {Geometry}. Give a finite angle in degrees, and only for pp-mn and "
                    + $"pp-diff."
            );
        }

        Angle = IsPointToPoint ? angle : null;
        Name =
            InvariantText.Of($"{Filter}_{Geometry}_{distance:G6}")
            + (angle == 0 ? "" : InvariantText.Of($"_a{angle:G6}"));
    }

    /// <summary>Like f_ew_14.</summary>
    public string Name { get; }

    public string Filter => WaveFilter.Name;

    public string Geometry { get; }

    /// <summary>The annulus's radius, or the distance between the two points, in Mm.</summary>
    public double Distance { get; }

    /// <summary>
    /// The direction from the first point to the second, in degrees from +x toward +y. Null for an annulus.
    /// </summary>
    public double? Angle { get; }

    /// <summary>In km/s. Null for other filters.</summary>
    public double? PhaseSpeed => WaveFilter.Speed;

    /// <summary>In km/s. Null for other filters.</summary>
    public double? PhaseSpeedFwhm => WaveFilter.Fwhm;

    internal static IReadOnlyList<string> Geometries { get; } = ["oi", "ew", "ns", "mn", "pp-mn", "pp-diff"];

    internal WaveFilter WaveFilter { get; }

    internal bool IsPointToPoint => HasTwoPoints(Geometry);

    internal bool IsMean => Geometry is "mn" or "pp-mn";

    /// <summary>The annulus is weighted by 2 cos(θ − <see cref="Direction"/>).</summary>
    internal bool IsDipole => Geometry is "ew" or "ns";

    /// <summary>In radians.</summary>
    internal double Direction => double.DegreesToRadians(Geometry == "ns" ? 90 : Angle ?? 0);

    public override string ToString() => Name;

    internal static bool HasTwoPoints(string geometry) =>
        geometry.StartsWith("pp-", StringComparison.OrdinalIgnoreCase);
}
