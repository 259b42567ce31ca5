using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Cubes;

/// <summary>What the header of an HMI or MDI frame says about the view. docs/hmi.md lists the cards.</summary>
internal sealed class DiscCards(Header stored, string owner)
{
    private const double SolarRadius = 696;
    private const double AstronomicalUnit = 149_597.870_7;

    /// <summary>
    /// The degrees that the Sun turns while its light travels to the Earth. HMI's CRLN_OBS is too high by them until
    /// bit 28 of CALVER64 is set, and JSOC's own programs take them off.
    /// </summary>
    private const double TurnInLightTime = 0.081894;

    private static readonly string[] WorldCards = ["CRPIX1", "CRPIX2", "CRLN_OBS", "CRLT_OBS", "DSUN_OBS"],
        OlderCards = ["X0", "Y0", "R_SUN", "SOLAR_P", "OBS_L0", "OBS_B0", "OBS_DIST"],
        RollCards = ["CROTA2", "CROTA", "CROTA1"];

    private readonly Header header = JsocCards.Relabelled(stored);

    public static IReadOnlyList<string> VelocityCards { get; } = ["OBS_VR", "OBS_VW", "OBS_VN"];

    private bool IsOlder => !WorldCards.All(header.Has) && OlderCards.Count(header.Has) > WorldCards.Count(header.Has);

    /// <summary>
    /// The angle by which the image's axes are turned from the Sun's, where a card of its own gives it.
    /// </summary>
    private double? Roll => RollCards.Select(header.Number).FirstOrDefault(angle => angle is not null);

    private double Radius =>
        header.Number("RSUN_REF") / 1e6 is double stated and > 600 and < 800 ? stated : SolarRadius;

    private double Distance => (IsOlder ? Number("OBS_DIST") * AstronomicalUnit : Number("DSUN_OBS") / 1e6) / Radius;

    public static bool IsOnTheSky(Header header) =>
        WorldAxis.Of(JsocCards.Relabelled(header), 1) is var axis
        && (axis.IsOnTheSky || (!axis.IsHeliographic && OlderCards.All(header.Has)));

    /// <summary>
    /// Why the cards give no view, where they are there but one has no value: that is how JSOC exports a lost frame.
    /// A card that is absent is an error.
    /// </summary>
    public string? Fault()
    {
        bool hasMatrix = LinearSteps.HasMatrix(header);
        string roll = Array.Find([.. RollCards, "SOLAR_P"], card => header.Number(card) is not null) ?? "CROTA2";
        string[] needed =
            IsOlder ? OlderCards
            : hasMatrix ? WorldCards
            : [.. WorldCards, "CDELT1", "CDELT2", roll];
        bool isTimed = FrameCards.ObservationTime(header) is not null;
        string[] lacking = [.. needed.Concat(isTimed ? [] : ["T_REC"]).Where(card => !header.Has(card))];
        if (lacking.Length > 0)
        {
            throw SolaException.BadData(
                "MissingCards",
                $"{owner} lacks the cards {string.Join(", ", lacking)}, so Sola cannot place it on the Sun. "
                    + $"{Advice(lacking)}"
            );
        }

        return Array.Find(needed, card => header.Number(card) is null) is string blank ? $"its {blank} has no value"
            : !isTimed ? "its T_REC has no value"
            : Distance > 2 && double.IsNormal(Steps().Determinant) ? null
            : "its distance or its pixels' size is impossible";
    }

    /// <summary>For a frame with no <see cref="Fault"/>.</summary>
    public DiscView ToView(int width, int height)
    {
        // The columns and rows are the inverse of the steps on the sky.
        Matrix2 inverse = Steps().Inverse;
        (double x, double y) = IsOlder ? (Number("X0"), Number("Y0")) : (Number("CRPIX1") - 1, Number("CRPIX2") - 1);
        bool isAhead = FrameCards.Instrument(header) == "HMI" && (FrameCards.Bits(header, "CALVER64") >> 28 & 1) == 0;
        return new()
        {
            Time = FrameCards.ObservationTime(header)!.Value,
            Width = width,
            Height = height,
            Radius = Radius,
            Distance = Distance,
            Longitude = double.DegreesToRadians(
                Number(IsOlder ? "OBS_L0" : "CRLN_OBS") - (isAhead ? TurnInLightTime : 0)
            ),
            Latitude = double.DegreesToRadians(Number(IsOlder ? "OBS_B0" : "CRLT_OBS")),
            Tangent = IsOlder ? default : Tangent(),
            Column = (x, inverse.XX, inverse.XY),
            Row = (y, inverse.YX, inverse.YY),
            Velocity = (Number("OBS_VW"), Number("OBS_VN"), Number("OBS_VR")),
            RemovedVelocity = FrameCards.Instrument(header) == "MDI" || IsOlder ? Number("OBS_VR") : 0,
            Unit = Unit(),
        };
    }

    /// <summary>
    /// Where two sets of cards disagree, as when a program has cropped, binned or turned the image and knew only one.
    /// The standard's set is used where it is whole. Where it is not, nothing says which to trust.
    /// </summary>
    public string? Conflict()
    {
        (string Standard, string Other, bool Differ)[] pairs = [.. Comparisons()];
        if (Array.Find(pairs, pair => pair.Differ) is not (string standard, string other, true))
        {
            return null;
        }

        return IsOlder
            ? throw SolaException.BadData(
                "CardsDisagree",
                $"In {owner}, {standard} and {other} disagree, as after cropping, binning or turning. "
                    + $"Correct {other}, or delete the cards that are out of date."
            )
            : $"In {owner}, {standard} and {other} disagree. Sola follows {standard}: "
                + $"correct that if it is out of date.";
    }

    private IEnumerable<(string Standard, string Other, bool Differ)> Comparisons()
    {
        static bool Apart(double? first, double? second) => Math.Abs(Angles.Signed(first - second ?? 0)) > 0.5;
        yield return ("CRLN_OBS", "OBS_L0", Apart(header.Number("CRLN_OBS"), header.Number("OBS_L0")));
        yield return ("CRLT_OBS", "OBS_B0", Apart(header.Number("CRLT_OBS"), header.Number("OBS_B0")));
        bool hasMatrix = LinearSteps.HasMatrix(header),
            hasSteps = LinearSteps.IsStated(header, 1, 2);
        Matrix2 steps = hasSteps ? WorldSteps() : Steps();
        double? turn = hasMatrix ? 180 * double.Atan2Pi(-steps.XY, steps.YY) : Roll;
        yield return ("the PC or CD matrix", "CROTA2", Apart(turn, Roll));
        yield return (hasMatrix ? "the PC or CD matrix" : "CROTA2", "SOLAR_P", Apart(turn, -header.Number("SOLAR_P")));
        yield return (
            "CDELT1",
            "R_SUN",
            Math.Abs(steps.FirstLength / OlderStep() - 1) > 0.02 && header.Number("R_SUN") > 0
        );

        // Writers differ on whether pixels count from 0 or from 1.
        (double x, double y) = steps.Inverse.Apply(Tangent().West, Tangent().North);
        double? across = header.Number("CRPIX1") - 1 - x - header.Number("X0"),
            up = header.Number("CRPIX2") - 1 - y - header.Number("Y0");
        yield return ("CRPIXn", "X0 with Y0", Math.Abs(across ?? 0) > 1.5 || Math.Abs(up ?? 0) > 1.5);
    }

    private string Advice(string[] lacking) =>
        FrameCards.Instrument(header) switch
        {
            var name when name.Contains("GONG", StringComparison.Ordinal) =>
                "It is a frame of GONG, whose own cards Sola does not read. Track it with GONG's programs, "
                    + "and read the cube with Get-SolaCube.",
            _ when lacking.Contains("CRLN_OBS") && header.Has("HGLN_OBS") =>
                "It gives its observer in Stonyhurst coordinates (HGLN_OBS), and Sola tracks in Carrington's. "
                    + "Add those, which sunpy can work out.",
            _ when lacking is ["CROTA2"] =>
                "A roll has no default: HMI's is near 180 degrees, and that of an image with north up is 0.",
            "" when !WorldCards.Concat(OlderCards).Any(header.Has) =>
                "JSOC's \"as-is\" exports have none: if it is one, export the frames again with the protocol FITS.",
            _ => "Add them, or take the frames as the observatory gives them.",
        };

    private double Number(string keyword) => header.Number(keyword) ?? 0;

    private (double West, double North) Tangent() =>
        (Number("CRVAL1"), Number("CRVAL2")) is var (x, y) && (x, y) != (0, 0)
            ? (x * Radians(1), y * Radians(2))
            : default;

    /// <summary>SOLAR_P is the angle of the Sun's north, which turns the other way than the image's axes.</summary>
    private Matrix2 Steps() =>
        IsOlder ? Matrix2.Rotation(-Number("SOLAR_P")) * Matrix2.Diagonal(OlderStep(), OlderStep()) : WorldSteps();

    private double OlderStep() => 1 / (Math.Sqrt(Distance * Distance - 1) * Number("R_SUN"));

    private Matrix2 WorldSteps()
    {
        double roll = Roll is null && !LinearSteps.HasMatrix(header) ? -Number("SOLAR_P") : 0;
        string type = $"{WorldAxis.Of(header, 1).Type} {WorldAxis.Of(header, 2).Type}";
        return
            type.Replace("_", "", StringComparison.Ordinal).Replace("-", "", StringComparison.Ordinal)
                is "HPLNTAN HPLTTAN"
                    or "SOLARX SOLARY"
                    or "ARCSEC ARCSEC"
                    or " "
            ? Matrix2.Rotation(roll) * Matrix2.Diagonal(Radians(1), Radians(2)) * LinearSteps.Of(header, 1, 2, 1, 2)
            : throw SolaException.BadData(
                "NotOnTheSky",
                $"{owner} has the axes {FileErrors.Excerpt(type)}, and tracking needs HPLN-TAN and HPLT-TAN. "
                    + $"Read frames that are already mapped with Get-SolaCube."
            );
    }

    private double Radians(int axis) =>
        WorldAxis.Of(header, axis, "arcsec").Unit is var unit && Units.InDegrees(unit) is double degrees
            ? double.DegreesToRadians(degrees)
            : throw SolaException.BadData(
                "UnknownUnit",
                $"CUNIT{axis} of {owner} is '{FileErrors.Excerpt(unit)}', which is no angle. Correct the card."
            );

    private double Unit() =>
        Units.InMetresPerSecond(header.Stated("BUNIT") ?? "m/s")
        ?? throw SolaException.BadData(
            "NotADopplergram",
            $"{owner} is in '{FileErrors.Excerpt(header.Text("BUNIT")!)}' (BUNIT), so it is no Dopplergram. "
                + $"Leave out magnetograms and intensity images."
        );
}
