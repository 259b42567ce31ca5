using System.Globalization;

namespace Sola.Data;

/// <summary>
/// The Carrington longitude and latitude of a tile's centre, in degrees. They pass from its velocities to its maps,
/// and into files, as JSOC's cards LONHG and LATHG.
/// </summary>
internal readonly record struct TilePlace(double Longitude, double Latitude)
{
    /// <summary>When it was observed: the Carrington rotation, and the longitude of the central meridian.</summary>
    public (double Rotation, double Meridian)? Epoch { get; init; }

    public KeyValuePair<string, string>[] Cards =>
        [
            Card("LONHG", Longitude),
            Card("LATHG", Latitude),
            .. Epoch is var (rotation, meridian) ? new[] { Card("CAR_ROT", rotation), Card("CRLN_OBS", meridian) } : [],
        ];

    public static TilePlace? Of(MapCoordinates where) =>
        (Number(where, "LONHG"), Number(where, "LATHG")) is (double longitude, >= -90 and <= 90 and double latitude)
            ? new(longitude, latitude)
            : null;

    /// <summary>A card in the one spelling that files keep: the shortest, with a decimal point.</summary>
    public static KeyValuePair<string, string> Card(string keyword, double value) =>
        new(keyword, (Math.Round(value, 9) + 0.0).ToString("0.0########", CultureInfo.InvariantCulture));

    public static double? Number(MapCoordinates where, string keyword) =>
        double.TryParse(
            where.Cards.FirstOrDefault(card => card.Key == keyword).Value,
            CultureInfo.InvariantCulture,
            out double value
        )
            ? value
            : null;

    public override string ToString() => InvariantText.Of($"longitude {Longitude:G6}, latitude {Latitude:G6}");
}
