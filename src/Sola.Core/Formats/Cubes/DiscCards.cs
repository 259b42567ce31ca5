using Sola.Data;
using Sola.Formats.Coordinates;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Cubes;

/// <summary>What the header of an HMI or MDI frame says about the view. docs/hmi.md lists the cards.</summary>
internal sealed class DiscCards(Header header, string owner)
{
    private const double SolarRadius = 696;
    private const double AstronomicalUnit = 149_597.870_7;

    private static readonly string[] WorldCards = ["CRPIX1", "CRPIX2", "CRLN_OBS", "CRLT_OBS", "DSUN_OBS"],
        OlderCards = ["X0", "Y0", "R_SUN", "SOLAR_P", "OBS_L0", "OBS_B0", "OBS_DIST"];

    /// <summary>The same for all of one instrument's cameras.</summary>
    public string Instrument =>
        $"{header.Stated("INSTRUME")} {header.Stated("TELESCOP")}".Trim().ToUpperInvariant() switch
        {
            var name when name.Contains("HMI", StringComparison.Ordinal) => "HMI",
            var name when name.Contains("MDI", StringComparison.Ordinal) || (name == "" && IsOlder) => "MDI",
            "" => "an unnamed instrument",
            var name => FileErrors.Excerpt(name),
        };

    private bool IsOlder => !WorldCards.All(header.Has) && OlderCards.Count(header.Has) > WorldCards.Count(header.Has);

    public static bool IsOnTheSky(Header header) => WorldAxis.Of(header, 1).IsOnTheSky || OlderCards.All(header.Has);

    /// <summary>
    /// Null where the cards are there but some have no value, which is how JSOC exports a lost frame.
    /// </summary>
    public DiscView? ToView(int width, int height)
    {
        string[] needed = IsOlder ? OlderCards : WorldCards,
            lacking = [.. needed.Where(card => !header.Has(card))];
        lacking =
            IsOlder || header.Has("CDELT1") || LinearSteps.IsStated(header, 1, 2) ? lacking : [.. lacking, "CDELT1"];
        lacking =
            header.Has("T_REC") || FrameCards.ObservationTime(header) is not null ? lacking : [.. lacking, "T_REC"];
        if (lacking.Length > 0)
        {
            throw SolaException.BadData(
                "MissingCards",
                $"{owner} lacks the cards {string.Join(", ", lacking)}, so Sola cannot place it on the Sun. "
                    + $"JSOC's \"as-is\" exports have none: export the frames again with the protocol FITS."
            );
        }

        if (
            needed.Any(card => header.Number(card) is null)
            || !(IsOlder || LinearSteps.IsStated(header, 1, 2))
            || FrameCards.ObservationTime(header) is not double time
        )
        {
            return null;
        }

        double radius = header.Number("RSUN_REF") / 1e6 is double stated and > 600 and < 800 ? stated : SolarRadius,
            distance = (IsOlder ? Number("OBS_DIST") * AstronomicalUnit : Number("DSUN_OBS") / 1e6) / radius;

        // The columns and rows are the inverse of the steps on the sky.
        Matrix2 steps = IsOlder ? OlderSteps(distance) : Steps();
        double area = steps.XX * steps.YY - steps.XY * steps.YX;
        (double x, double y) = IsOlder ? (Number("X0"), Number("Y0")) : (Number("CRPIX1") - 1, Number("CRPIX2") - 1);
        return distance > 2 && double.IsNormal(area)
            ? new()
            {
                Time = time,
                UniversalTime = FrameCards.Time(header.Stated("DATE-OBS")),
                Width = width,
                Height = height,
                Radius = radius,
                Distance = distance,
                Longitude = double.DegreesToRadians(Number(IsOlder ? "OBS_L0" : "CRLN_OBS")),
                Latitude = double.DegreesToRadians(Number(IsOlder ? "OBS_B0" : "CRLT_OBS")),
                Tangent = IsOlder ? default : (Number("CRVAL1") * Radians(1), Number("CRVAL2") * Radians(2)),
                Column = (x, steps.YY / area, -steps.XY / area),
                Row = (y, -steps.YX / area, steps.XX / area),
                Velocity = (Number("OBS_VW"), Number("OBS_VN"), Number("OBS_VR")),
                RemovedVelocity = Instrument == "MDI" || IsOlder ? Number("OBS_VR") : 0,
                Unit = Unit(),
            }
            : null;
    }

    private double Number(string keyword) => header.Number(keyword) ?? 0;

    private Matrix2 Steps()
    {
        string type = $"{WorldAxis.Of(header, 1).Type} {WorldAxis.Of(header, 2).Type}";
        return
            type.Replace("_", "", StringComparison.Ordinal).Replace("-", "", StringComparison.Ordinal)
                is "HPLNTAN HPLTTAN"
                    or "SOLARX SOLARY"
                    or "ARCSEC ARCSEC"
                    or " "
            ? Matrix2.Diagonal(Radians(1), Radians(2)) * LinearSteps.Of(header, 1, 2, 1, 2)
            : throw SolaException.BadData(
                "NotOnTheSky",
                $"{owner} has the axes {FileErrors.Excerpt(type)}, and tracking needs HPLN-TAN and HPLT-TAN. "
                    + $"Read frames that are already mapped with Get-SolaCube."
            );
    }

    /// <summary>SOLAR_P is the angle of the Sun's north, which turns the other way than the image's axes.</summary>
    private Matrix2 OlderSteps(double distance)
    {
        double step = 1 / (Math.Sqrt(distance * distance - 1) * Number("R_SUN"));
        return Matrix2.Rotation(-Number("SOLAR_P")) * Matrix2.Diagonal(step, step);
    }

    private double Radians(int axis) =>
        WorldAxis.Of(header, axis, "arcsec").Unit is var unit && Units.InDegrees(unit) is double degrees
            ? double.DegreesToRadians(degrees)
            : throw SolaException.BadData(
                "UnknownUnit",
                $"CUNIT{axis} of {owner} is '{FileErrors.Excerpt(unit)}', which is no angle. Correct the card."
            );

    private double Unit() =>
        (header.Stated("BUNIT") ?? "m/s")
            .ToLowerInvariant()
            .Split(['/', ' ', '.'], StringSplitOptions.RemoveEmptyEntries)
            is [string length, "s" or "sec" or "second" or "s-1" or "s^-1" or "s**-1"]
        && Units.InMegametres(length) is double megametres and < 1
            ? megametres * 1e6
            : throw SolaException.BadData(
                "NotADopplergram",
                $"{owner} is in '{FileErrors.Excerpt(header.Text("BUNIT")!)}' (BUNIT), so it is no Dopplergram. "
                    + $"Leave out magnetograms and intensity images."
            );
}
