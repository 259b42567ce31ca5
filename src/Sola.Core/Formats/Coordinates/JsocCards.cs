using System.Text.RegularExpressions;
using Sola.Formats.Fits;

namespace Sola.Formats.Coordinates;

/// <summary>The cards in which JSOC describes a mapped region, put into the standard's words.</summary>
internal static partial class JsocCards
{
    /// <summary>
    /// The header, with the standard's cards for axes 1 and 2 where it has only JSOC's, or wrong ones.
    /// </summary>
    public static Header Standardise(Header header, string owner, RunContext context)
    {
        header = Relabelled(header);
        if (header.Number("MAPSCALE") is not (double scale and > 0) || WorldAxis.Of(header, 1).IsOnTheSky)
        {
            return header;
        }

        if (!LinearSteps.IsStated(header, 1, 2))
        {
            return Completed(header, scale);
        }

        double stated = LinearSteps.Of(header, 1, 2, 1, 2).FirstLength * WorldAxis.Of(header, 1).InDegrees ?? scale;
        if (Math.Abs(stated / scale - 1) < 1e-4)
        {
            return header;
        }

        if (stated < scale && header.Has("CDELT1") && IsFromTravelTimePipeline(header))
        {
            return Rescaled(header, scale / stated);
        }

        context.Warn(
            $"{owner} has pixels of {stated:G6} degrees by CDELT and of {scale:G6} by MapScale. "
                + $"CDELT is used: if MapScale is right, give the pixel in Mm with -PixelSize."
        );
        return header;
    }

    /// <summary>
    /// An export that JSOC has mapped keeps the sky's labels on its degrees of the Sun. Only its history tells.
    /// </summary>
    public static Header Relabelled(Header header)
    {
        if (
            !WorldAxis.Of(header, 1).IsOnTheSky
            || Mapping().Match(header.Text("HISTORY") ?? "") is not { Success: true } mapping
        )
        {
            return header;
        }

        string code = mapping.Groups[1].Value.ToLowerInvariant() switch
        {
            "postel" => "ARC",
            "gnomonic" => "TAN",
            "stereographic" => "STG",
            "orthographic" => "SIN",
            "lambert" => "ZEA",
            var other => other,
        };
        return new Header()
            .Add("CTYPE1", $"CRLN-{code}")
            .Add("CTYPE2", $"CRLT-{code}")
            .Add("CUNIT1", "deg")
            .Add("CUNIT2", "deg")
            .Add("CRVAL1", Header.ParseNumber(mapping.Groups[2].Value))
            .Add("CRVAL2", Header.ParseNumber(mapping.Groups[3].Value))
            .Add(header.Cards.Where(card => card.Keyword != "WCSNAME"));
    }

    private static bool IsFromTravelTimePipeline(Header header) =>
        header.Has("ANNMIN01") || header.Text("MODULE")?.StartsWith("travel_times", StringComparison.Ordinal) == true;

    /// <summary>Until March 2013 that pipeline copied CDELT and CRPIX from its input, which has finer pixels.</summary>
    private static Header Rescaled(Header header, double binning)
    {
        Header mended = new();
        foreach (int axis in (int[])[1, 2])
        {
            (string step, string reference) = (Header.Indexed("CDELT", axis), Header.Indexed("CRPIX", axis));
            mended
                .Add(step, header.Number(step) * binning)
                .Add(reference, (header.Number(reference) - 0.5) / binning + 0.5);
        }

        return mended.Add(header.Cards);
    }

    private static Header Completed(Header header, double scale)
    {
        bool isPostel = header.Stated("MAPPROJ")?.StartsWith("Postel", StringComparison.OrdinalIgnoreCase) == true;
        Header completed = new Header()
            .Add("CDELT1", scale)
            .Add("CDELT2", scale)
            .Add("CUNIT1", "deg")
            .Add("CUNIT2", "deg")
            .Add(header.Cards.Where(card => header.Stated(card.Keyword) is not null))
            .Add("CRVAL1", header.Number("LONHG"))
            .Add("CRVAL2", header.Number("LATHG"));

        // JSOC centres its maps on LonHG and LatHG.
        return !isPostel || !completed.Has("CRVAL1") || !completed.Has("CRVAL2")
            ? completed
            : completed
                .Add("CTYPE1", "CRLN-ARC")
                .Add("CTYPE2", "CRLT-ARC")
                .Add("CRPIX1", (Length(header, 1) + 1) / 2)
                .Add("CRPIX2", (Length(header, 2) + 1) / 2);
    }

    private static double? Length(Header header, int axis) =>
        header.Number(Header.Indexed("ZNAXIS", axis)) ?? header.Number(Header.Indexed("NAXIS", axis));

    [GeneratedRegex(
        @"MapProj=(\w+)\W+LonHG= *([-+0-9.]+)\W+LatHG= *([-+0-9.]+)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Mapping();
}
