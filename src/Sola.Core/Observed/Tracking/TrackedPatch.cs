using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;

namespace Sola.Observed.Tracking;

/// <summary>The path of a patch's centre over the Sun, and the cards that describe its cube.</summary>
internal sealed partial class TrackedPatch
{
    private readonly FrameTimeline timeline;
    private readonly DiscView middle;
    private readonly double longitude,
        latitude,
        rate;

    /// <param name="middle">The view at the middle time.</param>
    public TrackedPatch(TrackingRequest request, int index, FrameTimeline timeline, DiscView middle)
    {
        (this.timeline, this.middle) = (timeline, middle);
        (double? given, latitude) = request.Centre(index);
        longitude = given ?? double.RadiansToDegrees(middle.Longitude);
        longitude = longitude is >= 0 and < 360 ? longitude : longitude - 360 * Math.Floor(longitude / 360);
        rate = request.RotationRate * Math.Tau * 1e-9 ?? SolarRotation.AtSine(double.SinPi(latitude / 180));
        RotationRate = request.RotationRate ?? rate / Math.Tau * 1e9;
    }

    /// <summary>In nHz.</summary>
    public double RotationRate { get; }

    /// <summary>In degrees, west being positive.</summary>
    private double FromMeridian => Math.IEEERemainder(longitude - double.RadiansToDegrees(middle.Longitude), 360);

    public PatchView SeenIn(DiscView view) =>
        new(
            view,
            double.DegreesToRadians(longitude) + (rate - SolarRotation.Carrington) * (view.Time - middle.Time),
            double.DegreesToRadians(latitude)
        );

    public override string ToString() =>
        InvariantText.Of(
            $"longitude {longitude:0.###}, latitude {latitude:0.###} ({Math.Abs(FromMeridian):F1} degrees "
                + $"{(FromMeridian < 0 ? "east" : "west")} of the central meridian at the middle time)"
        );

    public MapCoordinates Coordinates(int size, double pixelSize)
    {
        double step = double.RadiansToDegrees(pixelSize / middle.Radius);
        (string Keyword, string Value)[] cards =
        [
            .. Axis(1, "CRLN-ARC", longitude),
            .. Axis(2, "CRLT-ARC", latitude),
            ("MAPPROJ", "'Postel'"),
            ("LONHG", Number(longitude)),
            ("LATHG", Number(latitude)),
            ("LONCM", Number(FromMeridian)),
            ("CRLN_OBS", Number(double.RadiansToDegrees(middle.Longitude))),
            ("CRLT_OBS", Number(double.RadiansToDegrees(middle.Latitude))),
            ("DSUN_OBS", Number(middle.Distance * middle.Radius * 1e6)),
            ("RSUN_REF", Number(middle.Radius * 1e6)),
        ];
        MapCoordinates where = MapCoordinates.Centred(pixelSize, size, size) with
        {
            Cards = [.. cards.Select(card => KeyValuePair.Create(card.Keyword, card.Value))],
        };
        return where.With(timeline.Dating(where.Observation) with { RotationRate = RotationRate });

        (string, string)[] Axis(int number, string type, double centre) =>
            [
                ($"CTYPE{number}", $"'{type}'"),
                ($"CUNIT{number}", "'deg'"),
                ($"CRPIX{number}", Number(size / 2 + 1)),
                ($"CRVAL{number}", Number(centre)),
                ($"CDELT{number}", Number(step)),
            ];
    }

    /// <summary>The shortest form, with the decimal point that marks a real number in a header.</summary>
    private static string Number(double value) =>
        WholePart().Replace(value.ToString("R", CultureInfo.InvariantCulture), "$0.0");

    [GeneratedRegex("^-?[0-9]+(?=E|$)")]
    private static partial Regex WholePart();
}
