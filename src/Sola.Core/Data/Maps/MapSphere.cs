using System.Numerics;

namespace Sola.Data;

/// <summary>
/// Where a map's pixels lie on the Sun, as unit vectors with z toward the north pole. Longitudes are Carrington's where
/// the map knows them.
/// </summary>
internal sealed class MapSphere
{
    private readonly Vector3 centre,
        west,
        north;
    private readonly string projection;

    // The reference pixel, and the radians west and north in the projection's plane for a step in x and in y.
    private readonly double x0,
        y0,
        xx,
        xy,
        yx,
        yy;

    private MapSphere(SolarMap map, Observation seen, string? axis)
    {
        double? Card(string keyword) => axis is null ? null : TilePlace.Number(map.Coordinates, keyword);
        double step = map.PixelSize / CarringtonGrid.MegametresPerDegree,
            latitude = Card("CRVAL2") ?? seen.Latitude!.Value,
            known = seen.Longitude ?? seen.FromMeridian ?? 0;
        double longitude = axis?.StartsWith("CRLN", StringComparison.Ordinal) == true ? Card("CRVAL1") ?? known : known;
        double Step(string keyword, double usual) =>
            double.DegreesToRadians(Card("CD1_1") is null ? usual : Card(keyword) ?? 0);
        (xx, xy, yx, yy) = (
            Step("CD1_1", Math.Abs(Card("CDELT1") ?? step)),
            Step("CD1_2", 0),
            Step("CD2_1", 0),
            Step("CD2_2", Math.Abs(Card("CDELT2") ?? step))
        );
        (x0, y0) = (Card("CRPIX1") - 1 ?? (map.Width - 1) / 2.0, Card("CRPIX2") - 1 ?? (map.Height - 1) / 2.0);
        projection = axis is null ? "ARC" : axis[4..].Trim('-');
        if (projection == "")
        {
            // Axes with no projection's code are linear in longitude and latitude.
            (projection, y0, latitude) = ("CAR", y0 - double.DegreesToRadians(latitude) / yy, 0);
        }

        centre = Direction(longitude, latitude);
        west = Direction(longitude + 90, 0);
        north = Vector3.Cross(centre, west);
        Observer =
            seen.FromMeridian is double fromMeridian && !CarringtonGrid.Holds(map)
                ? Direction(known - fromMeridian, seen.ObserverLatitude ?? 0)
                : null;
    }

    /// <summary>The centre of the disc, where that is known.</summary>
    public Vector3? Observer { get; }

    /// <summary>Whether a pixel's area falls with the cosine of its latitude.</summary>
    public bool IsPlateCarree => projection == "CAR" && centre.Z == 0;

    /// <summary>Null for a map that does not say where it is, or whose projection is not known.</summary>
    public static MapSphere? Of(SolarMap map)
    {
        string? Text(string keyword) =>
            map.Coordinates.Cards.FirstOrDefault(card => card.Key == keyword).Value?.Trim('\'', ' ').ToUpperInvariant();
        Observation seen = map.Observation;
        string? axis =
            Text("CTYPE1") is ['C' or 'H', 'R' or 'G', 'L', 'N', ..] type && Text("CUNIT1") is null or "DEG"
                ? type
                : null;
        return
            seen.Latitude is >= -90 and <= 90
            && new MapSphere(map, seen, axis) is { projection: "ARC" or "TAN" or "CAR" or "CEA" } sphere
            ? sphere
            : null;
    }

    public static MapSphere Required(SolarMap map) =>
        Of(map)
        ?? throw SolaException.BadData(
            "NoPlace",
            $"The map of {map.Name()} does not say where on the Sun it lies. Give the travel times the cards LONHG and "
                + $"LATHG, or heliographic axes in the projection ARC (Postel), TAN, CAR or CEA."
        );

    /// <summary>The same pixels as a Postel patch about one of them, counted from 0.</summary>
    public static MapCoordinates Postel(MapCoordinates where, double x, double y, double longitude, double latitude) =>
        where with
        {
            Cards =
            [
                .. Axis(1, "CRLN-ARC", x + 1, longitude, where.PixelSize / CarringtonGrid.MegametresPerDegree),
                .. Axis(2, "CRLT-ARC", y + 1, latitude, where.PixelSize / CarringtonGrid.MegametresPerDegree),
                .. where.Cards,
            ],
        };

    /// <summary>The cards of a heliographic axis, in degrees.</summary>
    public static KeyValuePair<string, string>[] Axis(int axis, string type, double pixel, double value, double step) =>
        [
            new(InvariantText.Of($"CTYPE{axis}"), $"'{type}'"),
            new(InvariantText.Of($"CUNIT{axis}"), "'deg'"),
            TilePlace.Card(InvariantText.Of($"CRPIX{axis}"), pixel),
            TilePlace.Card(InvariantText.Of($"CRVAL{axis}"), value),
            TilePlace.Card(InvariantText.Of($"CDELT{axis}"), step),
        ];

    public static Vector3 Direction(double longitude, double latitude)
    {
        (double sinL, double cosL) = double.SinCosPi(longitude / 180);
        (double sinB, double cosB) = double.SinCosPi(latitude / 180);
        return new((float)(cosB * cosL), (float)(cosB * sinL), (float)sinB);
    }

    /// <summary>In degrees, rounded to what the vectors can tell.</summary>
    public static double Latitude(Vector3 at) => Math.Round(180 * double.Atan2Pi(at.Z, Cosine(at)), 4);

    public static double Longitude(Vector3 at) => 180 * double.Atan2Pi(at.Y, at.X);

    /// <summary>Of the latitude.</summary>
    public static double Cosine(Vector3 at) => Math.Sqrt(at.X * at.X + at.Y * at.Y);

    /// <summary>The local west, or else the local north.</summary>
    public static Vector3 Heading(Vector3 at, bool westward)
    {
        Vector3 toWest = at is { X: 0, Y: 0 } ? Vector3.UnitY : Vector3.Normalize(new(-at.Y, at.X, 0));
        return westward ? toWest : Vector3.Cross(at, toWest);
    }

    public Vector3 At(double x, double y)
    {
        (double u, double v) = (xx * (x - x0) + xy * (y - y0), yx * (x - x0) + yy * (y - y0));
        (double along, double across, double up) = (1, u, v);
        if (projection == "ARC" && Math.Sqrt(u * u + v * v) is > 0 and double arc)
        {
            (double sine, along) = Math.SinCos(arc);
            (across, up) = (u * sine / arc, v * sine / arc);
        }
        else if (projection is "CAR" or "CEA")
        {
            (up, double cosine) = Math.SinCos(projection == "CAR" ? v : Math.Asin(Math.Clamp(v, -1, 1)));
            (along, across) = (cosine * Math.Cos(u), cosine * Math.Sin(u));
        }

        return Vector3.Normalize((float)along * centre + (float)across * west + (float)up * north);
    }

    /// <summary>The pixel of a place, which may lie far outside the map.</summary>
    public (double X, double Y) Find(Vector3 at)
    {
        (double along, double u, double v) = (Vector3.Dot(at, centre), Vector3.Dot(at, west), Vector3.Dot(at, north));
        double sine = Math.Sqrt(u * u + v * v);
        (u, v) = projection switch
        {
            "ARC" when sine > 0 && Math.Atan2(sine, along) / sine is double stretch => (stretch * u, stretch * v),
            "CAR" => (Math.Atan2(u, along), Math.Atan2(v, double.Hypot(u, along))),
            "CEA" => (Math.Atan2(u, along), v),
            _ => along > 0 ? (u / along, v / along) : (double.NaN, double.NaN),
        };
        double determinant = xx * yy - xy * yx;
        return (x0 + (yy * u - xy * v) / determinant, y0 + (xx * v - yx * u) / determinant);
    }
}
