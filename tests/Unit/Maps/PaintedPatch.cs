using Sola.Data;
using Sola.Numerics;
using Sola.Tests.Support;

namespace Sola.Tests.Maps;

/// <summary>
/// A Postel patch whose maps are painted by spherical trigonometry. Their noise is white noise under a lopsided bell.
/// </summary>
internal sealed record PaintedPatch(double Longitude, double Latitude)
{
    public const double Noise = 20,
        Meridian = 100,
        Tilt = 5;

    private const int Reach = 4;

    private static readonly double[] AlongX = Bell(1.6),
        AlongY = Bell(0.9);

    private static readonly NoiseCorrelation Correlation = NoiseCorrelation.Of(
        36,
        WaveVectors.HalfPlane(36).Select(k => (k.X, k.Y, k.Multiplicity * Power(AlongX, k.X) * Power(AlongY, k.Y)))
    )!;

    public int Width { get; init; } = 30;

    public int Height { get; init; } = 26;

    /// <summary>In degrees.</summary>
    public double Pixel { get; init; } = 0.8;

    public double? Rate { get; init; }

    /// <summary>The hour at which its 24 hours start. Null is no date.</summary>
    public double? Hour { get; init; } = 0;

    /// <summary>The pixels on each side that are not trusted, and hold nonsense.</summary>
    public int Border { get; init; }

    /// <summary>Of unit variance, with the correlation that the maps state.</summary>
    public static double[] Draw(Random random, int width, int height)
    {
        int wide = width + 2 * Reach;
        double[] white =
            [.. Enumerable.Range(0, wide * (height + 2 * Reach)).Select(_ => RandomProblem.Gaussian(random))],
            rows = new double[width * (height + 2 * Reach)],
            plane = new double[width * height];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = Vectors.Dot(white.AsSpan(i / width * wide + i % width, AlongX.Length), AlongX);
        }

        for (int tap = 0; tap < AlongY.Length; tap++)
        {
            Vectors.AddMultiple(plane, AlongY[tap], rows.AsSpan(tap * width, plane.Length));
        }

        return plane;
    }

    /// <summary>The speed and direction (west, north) of a unit flow away from the centre of the disc.</summary>
    public static (double Angle, double West, double North) FromDiscCentre(double longitude, double latitude)
    {
        (double arc, double bearing) = Course(longitude, latitude, Meridian, Tilt);
        return (arc, -Math.Sin(bearing), -Math.Cos(bearing));
    }

    /// <summary>vx and vy along the patch's axes, for a flow that is given by longitude and latitude.</summary>
    public SolarMap[] Flow(Func<double, double, (double West, double North)> flow, Random? random = null)
    {
        (double X, double Y) At(int x, int y)
        {
            (double longitude, double latitude, double turn) = Place(x, y);
            (double west, double north) = flow(longitude, latitude);
            west -= Math.Tau * 1e-9 * (Rate - Observation.CarringtonRate ?? 0) * 696e6 * double.CosPi(latitude / 180);
            return (west * Math.Cos(turn) - north * Math.Sin(turn), west * Math.Sin(turn) + north * Math.Cos(turn));
        }

        double[]? Drawn() => random is null ? null : Draw(random, Width, Height);
        return [Map("vx", (x, y) => At(x, y).X, Drawn()), Map("vy", (x, y) => At(x, y).Y, Drawn())];
    }

    public SolarMap Map(string quantity, Func<int, int, double> value, double[]? noise = null, double depth = 3)
    {
        bool Inside(int i) =>
            Math.Min(Math.Min(i % Width, Width - 1 - i % Width), Math.Min(i / Width, Height - 1 - i / Width)) >= Border;
        MemoryPlanes Plane(Func<int, double> pixel) =>
            new(Enumerable.Range(0, Width * Height).Select(pixel).ToArray(), Height, Width);
        DateTime? start = Hour is double hour ? new DateTime(2014, 1, 20).AddHours(hour) : null;
        MapCoordinates where = MapCoordinates.Centred(Pixel * CarringtonGrid.MegametresPerDegree, Width, Height) with
        {
            Cards =
            [
                new("CTYPE1", "'CRLN-ARC'"),
                new("CTYPE2", "'CRLT-ARC'"),
                TilePlace.Card("CRPIX1", Width / 2 + 1),
                TilePlace.Card("CRPIX2", Height / 2 + 1),
                TilePlace.Card("CRVAL1", Longitude),
                TilePlace.Card("CRVAL2", Latitude),
                TilePlace.Card("CDELT1", Pixel),
                TilePlace.Card("CDELT2", Pixel),
                TilePlace.Card("CRLN_OBS", Meridian),
                TilePlace.Card("CRLT_OBS", Tilt),
            ],
        };
        return new(
            Plots.Samples.Map(quantity, (_, _) => 0, depth).Estimate with
            {
                Noise = Noise,
                NoiseCorrelation = Correlation,
                Settings = Formats.Samples.Map(0).Settings,
            },
            Plane(i => Inside(i) ? value(i % Width, i / Width) + Noise * (noise?[i] ?? 0) : 999),
            Plane(i => Inside(i) ? 1 : 0.5),
            where.With(where.Observation with { Start = start, End = start?.AddHours(24), RotationRate = Rate }),
            false,
            null
        );
    }

    /// <summary>A pixel's place, and how far west its bearings are turned from those at the centre.</summary>
    public (double Longitude, double Latitude, double Turn) Place(int column, int row)
    {
        (double x, double y) = (column - Width / 2, row - Height / 2);
        double arc = double.DegreesToRadians(Pixel * double.Hypot(x, y)),
            bearing = Math.Atan2(x, y),
            from = double.DegreesToRadians(Latitude),
            to = Math.Asin(Math.Sin(from) * Math.Cos(arc) + Math.Cos(from) * Math.Sin(arc) * Math.Cos(bearing)),
            west = Math.Atan2(
                Math.Sin(bearing) * Math.Sin(arc) * Math.Cos(from),
                Math.Cos(arc) - Math.Sin(from) * Math.Sin(to)
            );
        (double longitude, double latitude) = (Longitude + double.RadiansToDegrees(west), double.RadiansToDegrees(to));
        return (
            longitude,
            latitude,
            arc == 0 ? 0 : Course(longitude, latitude, Longitude, Latitude).Bearing + Math.PI - bearing
        );
    }

    /// <summary>From one place to another, in radians. The bearing counts from north toward the west.</summary>
    private static (double Arc, double Bearing) Course(
        double longitude,
        double latitude,
        double toLongitude,
        double toLatitude
    )
    {
        (double sinL, double cosL) = double.SinCosPi((toLongitude - longitude) / 180);
        (double sinA, double cosA) = double.SinCosPi(latitude / 180);
        (double sinB, double cosB) = double.SinCosPi(toLatitude / 180);
        return (
            Math.Acos(Math.Min(1, sinA * sinB + cosA * cosB * cosL)),
            Math.Atan2(sinL * cosB, cosA * sinB - sinA * cosB * cosL)
        );
    }

    private static double[] Bell(double sigma)
    {
        double[] taps =
        [
            .. Enumerable.Range(-Reach, 2 * Reach + 1).Select(i => Math.Exp(-0.5 * i * i / sigma / sigma)),
        ];
        return [.. taps.Select(tap => tap / Math.Sqrt(taps.Sum(each => each * each)))];
    }

    private static double Power(double[] taps, int cycles) =>
        Math.Pow(taps.Select((tap, i) => tap * double.CosPi(2.0 * cycles * (i - Reach) / 36)).Sum(), 2);
}
