using System.Globalization;

namespace Sola.Data;

/// <summary>Where a cube's centre lies on the Sun and on the disc, in degrees, as far as its cards say.</summary>
internal sealed record CubePlace(double? Longitude, double? Latitude, double? DiscAngle)
{
    public static CubePlace Of(IReadOnlyList<KeyValuePair<string, string>> cards)
    {
        string? Written(string keyword) => cards.FirstOrDefault(card => card.Key == keyword).Value;
        double? Number(string keyword) =>
            double.TryParse(Written(keyword), CultureInfo.InvariantCulture, out double value) ? value : null;
        double? Reference(char axis, string type) =>
            Written($"CTYPE{axis}")?.StartsWith($"'{type}", StringComparison.OrdinalIgnoreCase) == true
                ? Number($"CRVAL{axis}")
                : null;

        double? longitude = Number("LONHG") ?? Reference('1', "CRLN"),
            latitude = Number("LATHG") ?? Reference('2', "CRLT") ?? Reference('2', "HGLT"),
            fromMeridian =
                Number("LONCM") ?? longitude - Number("CRLN_OBS") ?? Reference('1', "HGLN") - (Number("HGLN_OBS") ?? 0);

        // JSOC's cubes do not give the tilt of the Sun's axis, which is never more than 7.25 degrees.
        double tilt = Number("CRLT_OBS") ?? Number("HGLT_OBS") ?? 0;
        return new(longitude, latitude, (fromMeridian, latitude) is (double l, double b) ? Arc(l, b, tilt) : null);
    }

    private static double Arc(double longitude, double latitude, double observerLatitude)
    {
        (double sinB, double cosB) = double.SinCosPi(latitude / 180);
        (double sinB0, double cosB0) = double.SinCosPi(observerLatitude / 180);
        return 180 * double.AcosPi(Math.Clamp(sinB * sinB0 + cosB * cosB0 * double.CosPi(longitude / 180), -1, 1));
    }
}
