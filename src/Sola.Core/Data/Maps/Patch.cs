using System.Numerics;

namespace Sola.Data;

/// <summary>A map among others from elsewhere on the Sun, and what it takes to compare them.</summary>
internal sealed class Patch(SolarMap map, SolarMap? partner, double? frame)
{
    public SolarMap Map { get; } = map;

    /// <summary>For vx its vy, and for vy its vx.</summary>
    public SolarMap? Partner => partner;

    /// <summary>The rotation that the values are to be relative to, in nHz. Null leaves them.</summary>
    public double? Frame => frame;

    public MapSphere? Sphere { get; } = MapSphere.Of(map);

    public DataMark Mark { get; } = DataMark.Of(map);

    public bool IsHorizontal => Map.Is("vx") || Map.Is("vy");

    private Vector3? Centre { get; } = MapSphere.Of(map)?.At((map.Width - 1) / 2.0, (map.Height - 1) / 2.0);

    /// <summary>Beyond its corners, in solar radii.</summary>
    private double Radius { get; } = 0.6 * double.Hypot(map.Width, map.Height) * map.PixelSize / RingMode.Radius;

    /// <summary>The correlation of the two maps' noise in a place that both show. Zero for maps far apart.</summary>
    public double Sharing(Patch other) =>
        (Centre - other.Centre)?.Length() > Radius + other.Radius ? 0 : DataOverlap.Of(Mark, other.Mark) ?? 0;

    /// <summary>Those of each target together, in the order in which the targets first come.</summary>
    /// <param name="keepsCommonFrame">Whether maps that were all tracked alike stay in that frame.</param>
    public static Patch[][] ByTarget(IReadOnlyList<SolarMap> maps, bool keepsCommonFrame, RunContext context)
    {
        Dictionary<SolarMap, SolarMap> partners = [];
        foreach (
            IGrouping<object, SolarMap> together in maps.GroupBy(map =>
                (object)(map.Aim(), map.Width, map.Height, map.TravelTimeSource, string.Concat(map.Coordinates.Cards))
            )
        )
        {
            foreach (
                (SolarMap x, SolarMap y) in together.Where(map => map.Is("vx")).Zip(together.Where(map => map.Is("vy")))
            )
            {
                (partners[x], partners[y]) = (y, x);
            }
        }

        double?[] rates = [.. maps.Select(map => map.RotationRate)];
        double? frame =
            keepsCommonFrame && rates.Distinct().Count() == 1 ? rates[0]
            : rates.Any(rate => rate is not null) ? Observation.CarringtonRate
            : null;
        if (frame is not null && maps.FirstOrDefault(map => map.Is("vx") && map.RotationRate is null) is { } unknown)
        {
            context.Warn(
                $"The map of {unknown.Name()} does not say at what rate it was tracked, and is taken to turn with "
                    + $"Carrington's longitudes. If it does not, give its travel times the card ROTRATE, in nHz."
            );
        }

        return
        [
            .. maps.GroupBy(
                map => (map.Quantity.ToUpperInvariant(), map.Aim()),
                (_, alike) => alike.Select(map => new Patch(map, partners.GetValueOrDefault(map), frame)).ToArray()
            ),
        ];
    }

    /// <summary>[y, x]: each pixel's place, and its value in the frame and along the local axes.</summary>
    public (Vector3[] Places, double[] Values) OnTheSun()
    {
        (int width, int stride) = (Map.Width, Map.Width + 2);
        double[] values = Map.Values.ToArray();
        double[]? other = Partner?.Values.ToArray();
        var around = new Vector3[stride * (Map.Height + 2)];
        for (int i = 0; i < around.Length; i++)
        {
            around[i] = Sphere!.At(i % stride - 1, i / stride - 1);
        }

        // The tracking is a rigid rotation, whose speed and vorticity the map lacks.
        double spin = Math.Tau * 1e-9 * (Map.RotationRate - Frame ?? 0),
            radius = 1e6 * RingMode.Radius;
        (bool westward, bool swirls) = (Map.Is("vx"), Map.Is("curl"));
        var places = new Vector3[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int at = (i / width + 1) * stride + i % width + 1;
            Vector3 place = places[i] = around[at];
            if (other is not null && values.Length > 1)
            {
                Vector3 heading = MapSphere.Heading(place, westward);
                double Along(int step) =>
                    Vector3.Dot(Vector3.Normalize(around[at + step] - around[at - step]), heading);
                values[i] = values[i] * Along(westward ? 1 : stride) + other[i] * Along(westward ? stride : 1);
            }

            values[i] +=
                westward ? spin * radius * MapSphere.Cosine(place)
                : swirls ? 2 * spin * place.Z
                : 0;
        }

        return (places, values);
    }
}
