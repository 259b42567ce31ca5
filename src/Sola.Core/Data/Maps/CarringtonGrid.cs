namespace Sola.Data;

/// <summary>The pixels of a joined map, in degrees. The first is at a longitude and a latitude.</summary>
internal sealed record CarringtonGrid(double East, double South, double Step, int Width, int Height)
{
    public const double MegametresPerDegree = RingMode.Radius * Math.PI / 180;

    /// <summary>A plate carrée, whose reference point must lie on the equator. Lengths are those there.</summary>
    public MapCoordinates Coordinates =>
        new(Step * MegametresPerDegree, 0, 0, East * MegametresPerDegree, South * MegametresPerDegree)
        {
            Cards =
            [
                .. MapSphere.Axis(1, "CRLN-CAR", (Width + 1) / 2.0, (East + (Width - 1) / 2.0 * Step) % 360, Step),
                .. MapSphere.Axis(2, "CRLT-CAR", 1 - South / Step, 0, Step),
            ],
        };

    /// <summary>Whether a map lies on such a grid.</summary>
    public static bool Holds(SolarMap map) =>
        map.PixelNoise is not null
        && map.Coordinates is { ReferenceX: 0, ReferenceY: 0 }
        && map.Coordinates.Cards.Contains(new("CTYPE1", "'CRLN-CAR'"));

    /// <summary>The coordinates of a joined map, in degrees.</summary>
    public static MapCoordinates InDegrees(MapCoordinates where) =>
        where with
        {
            PixelSize = where.PixelSize / MegametresPerDegree,
            OriginX = where.OriginX / MegametresPerDegree,
            OriginY = where.OriginY / MegametresPerDegree,
        };
}
