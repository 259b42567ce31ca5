using static Sola.Forward.GeometryKind;

namespace Sola.Forward;

/// <summary>The lists that New-SolaMeasurement takes, each named as its parameter.</summary>
internal sealed record MeasurementChoice(
    string[] Filter,
    double[] PhaseSpeed,
    double[] PhaseSpeedFwhm,
    string[] Geometry,
    double[] Distance,
    double[] Angle,
    double[] FocusDepth,
    double[] Pupil
)
{
    private string[] GivenGeometry =>
        Geometry is not []
            ? Geometry
            : throw SolaException.Argument(
                "UnknownGeometry",
                $"No geometry was chosen. Give -Geometry some of: {string.Join(", ", All.Select(kind => kind.Name))}. "
                    + $"Or give nothing at all, and Sola chooses the measurements."
            );

    /// <summary>Every filter with every size and geometry.</summary>
    public Measurement[] Combinations()
    {
        GeometryKind[] kinds = Array.ConvertAll(GivenGeometry, Named);
        ILookup<bool, GeometryKind> focused = kinds.ToLookup(kind => kind.Takes == Numbers.FocusAndPupil);
        Needs(focused[false], Distance, "-Distance");
        Needs(focused[true], FocusDepth, "-FocusDepth");

        // Beside a pair of points, any other geometry is made once. Without one, an angle is refused.
        bool anyTurns = kinds.Any(kind => kind.Takes == Numbers.DistanceAndAngle);
        double[] Angles(GeometryKind kind) => anyTurns && kind.Takes != Numbers.DistanceAndAngle ? [0] : Angle;
        Geometry[] shapes =
        [
            .. from distance in Distance
            from kind in focused[false]
            from angle in Angles(kind)
            select kind.Sized(new(distance, angle)),
            .. from focus in Foci()
            from kind in focused[true]
            from angle in Angles(kind)
            select kind.Sized(focus with { Angle = angle }),
        ];
        return
        [
            .. from filter in Filters(!focused[false].Any()) from shape in shapes select new Measurement(filter, shape),
        ];
    }

    public Measurement[] OfHmi(int[] annuli) =>
        Filter.Length + PhaseSpeed.Length + PhaseSpeedFwhm.Length == 0 && Angle is [0]
            ? [.. from annulus in annuli from geometry in GivenGeometry select Measurement.Hmi(annulus, geometry)]
            : throw SolaException.Argument(
                "FixedByHmi",
                $"-HmiAnnulus sets the filter and the radii. Leave out -Filter, -PhaseSpeed and -Angle, and name the "
                    + $"geometries with -Geometry."
            );

    private static void Needs(IEnumerable<GeometryKind> kinds, double[] sizes, string parameter)
    {
        if (kinds.FirstOrDefault() is var kind && kind is null != (sizes.Length == 0))
        {
            throw kind is null
                ? SolaException.Argument(
                    "UnusedGeometrySize",
                    $"None of the geometries takes {parameter}. Holography takes -FocusDepth, and the others -Distance."
                )
                : SolaException.Argument(
                    "NoGeometrySize",
                    $"Geometry {kind.Name} has no size. Give {parameter}, in Mm."
                );
        }
    }

    private IEnumerable<GeometrySize> Foci()
    {
        if (Pupil.Length is not (0 or 2) && Pupil.Length != 2 * FocusDepth.Length)
        {
            throw SolaException.Argument(
                "BadPupil",
                $"-Pupil has {Pupil.Length} values. Give an inner and an outer radius in Mm: one pair, or one for each "
                    + $"-FocusDepth."
            );
        }

        return FocusDepth.Select(
            (depth, i) =>
                new GeometrySize(
                    FocusDepth: depth,
                    Pupil: Pupil is []
                        ? UsualPupil(depth)
                        : (Pupil[2 * i % Pupil.Length], Pupil[2 * i % Pupil.Length + 1])
                )
        );
    }

    private static (double, double) UsualPupil(double depth) =>
        Holography.CheckedDepth(depth) is >= 0.5 and <= 25
            ? FocusedRays.Pupil(depth)
            : throw SolaException.Argument(
                "BadPupil",
                $"There is no usual pupil for a focus at {depth} Mm, only from 0.5 to 25. Give -Pupil two radii, in Mm."
            );

    /// <param name="optional">A pupil chooses its waves by itself, so holography needs no filter.</param>
    private WaveFilter[] Filters(bool optional)
    {
        if (Filter.Length + PhaseSpeed.Length == 0 && !optional)
        {
            throw SolaException.Argument(
                "NoFilter",
                $"No filter was chosen. Give -Filter ({string.Join(", ", WaveFilter.Names)}), or -PhaseSpeed with "
                    + $"-PhaseSpeedFwhm."
            );
        }

        if (PhaseSpeedFwhm.Length != PhaseSpeed.Length && (PhaseSpeedFwhm.Length != 1 || PhaseSpeed.Length == 0))
        {
            throw SolaException.Argument(
                "WidthMismatch",
                $"-PhaseSpeed has {PhaseSpeed.Length} values and -PhaseSpeedFwhm has {PhaseSpeedFwhm.Length}. "
                    + $"Give a width for each speed, or one for all, in km/s."
            );
        }

        return
        [
            .. (Filter.Length + PhaseSpeed.Length == 0 ? ["all"] : Filter).Select(WaveFilter.Named),
            .. PhaseSpeed.Select((speed, i) => PhaseSpeedFilter.Of(speed, PhaseSpeedFwhm[i % PhaseSpeedFwhm.Length])),
        ];
    }
}
