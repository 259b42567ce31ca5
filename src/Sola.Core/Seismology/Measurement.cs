using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// One kind of travel time: a filter, a geometry and a window. It holds no spectrum, and serves kernels, noise and the
/// measuring of cubes alike.
/// </summary>
public sealed class Measurement
{
    /// <param name="filter">all, f, or p1 to p4.</param>
    /// <param name="geometry">oi, ew, ns, mn, pp-mn or pp-diff.</param>
    /// <param name="distance">In Mm.</param>
    /// <param name="angle">Point to point only: degrees from +x toward +y.</param>
    public Measurement(string filter, string geometry, double distance, double angle = 0)
        : this(WaveFilter.Named(filter), GeometryKind.Named(geometry).Sized(new(distance, angle))) { }

    /// <summary>A measurement with a Gaussian phase-speed filter, whose centre and full width are in km/s.</summary>
    public Measurement(double phaseSpeed, double phaseSpeedFwhm, string geometry, double distance, double angle = 0)
        : this(
            PhaseSpeedFilter.Of(phaseSpeed, phaseSpeedFwhm),
            GeometryKind.Named(geometry).Sized(new(distance, angle))
        ) { }

    internal Measurement(WaveFilter filter, Geometry shape, TimeWindow? window = null, string? name = null)
    {
        (WaveFilter, Shape, Window) = (filter, shape, window ?? TimeWindow.OnArrival);
        Name = name ?? StandardName;
    }

    /// <summary>Like f_ew_14.</summary>
    public string Name { get; }

    public string Filter => WaveFilter.Name;

    public string Geometry => Shape.Name;

    /// <summary>
    /// The annulus's middle radius, the distance between the two points, or the sum of a pupil's radii, in Mm.
    /// </summary>
    public double Distance => Shape.Distance;

    /// <summary>
    /// The direction from the first point to the second, in degrees from +x toward +y. Null for an annulus.
    /// </summary>
    public double? Angle => (Shape as PointPair)?.Angle;

    /// <summary>In km/s. Null for other filters.</summary>
    public double? PhaseSpeed => WaveFilter.Speed;

    /// <summary>In km/s. Null for other filters.</summary>
    public double? PhaseSpeedFwhm => WaveFilter.Fwhm;

    /// <summary>The number of the annulus, for a measurement of HMI's pipeline.</summary>
    public int? HmiAnnulus => (WaveFilter as HmiFilter)?.Annulus.Number;

    /// <summary>For holography, in Mm below the surface.</summary>
    public double? FocusDepth => Shape.Size.FocusDepth;

    /// <summary>For holography, the inner and the outer radius in Mm.</summary>
    public IReadOnlyList<double>? Pupil =>
        Shape.Size.Pupil is var (inner, outer) ? new PrintableList<double>([inner, outer]) : null;

    internal WaveFilter WaveFilter { get; }

    internal Geometry Shape { get; }

    internal TimeWindow Window { get; }

    /// <summary>The name that New-SolaMeasurement gives it, whatever a file calls it.</summary>
    internal string StandardName => $"{Filter}_{Geometry}{Shape.Suffix}";

    /// <summary>A measurement of HMI's time-distance pipeline.</summary>
    /// <param name="annulus">From 1 to 11.</param>
    /// <param name="geometry">mn, oi, ew or ns.</param>
    public static Measurement Hmi(int annulus, string geometry) => Hmi(Forward.HmiAnnulus.Standard(annulus), geometry);

    /// <summary>A measurement of lateral-vantage holography. Lengths are in Mm.</summary>
    /// <param name="filter">all, f, or p1 to p4.</param>
    /// <param name="geometry">holo-oi, holo-ew or holo-ns.</param>
    /// <param name="focusDepth">Below the surface.</param>
    /// <param name="innerRadius">Of the pupil.</param>
    /// <param name="outerRadius">Of the pupil.</param>
    public static Measurement Holography(
        string filter,
        string geometry,
        double focusDepth,
        double innerRadius,
        double outerRadius
    ) =>
        new(
            WaveFilter.Named(filter),
            GeometryKind.Named(geometry).Sized(new(FocusDepth: focusDepth, Pupil: (innerRadius, outerRadius)))
        );

    /// <summary>The measurements that maps hold, in their order and under their names.</summary>
    public static IReadOnlyList<Measurement> Of(TravelTimeMaps maps) => MeasurementText.Decode(maps.Names, maps.Label);

    public override string ToString() => Name;

    internal static Measurement Hmi(HmiAnnulus annulus, string geometry) =>
        new(new HmiFilter(annulus), QuadrantAnnulus.Of(geometry, annulus), annulus.Window);

    internal Measurement Renamed(string name) => new(WaveFilter, Shape, Window, name);
}
