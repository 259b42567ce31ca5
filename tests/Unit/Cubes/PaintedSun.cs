using System.Buffers.Binary;
using System.Globalization;

namespace Sola.Tests.Cubes;

/// <summary>
/// A frame made by following each pixel's ray to the sphere, which is the opposite way from the code under test.
/// Angles are in degrees.
/// </summary>
internal sealed record PaintedSun
{
    public const int Width = 150,
        Height = 140;
    public const double Radius = 696e6,
        Degree = Math.PI / 180;

    private const double Distance = 1.47e11,
        Arcsecond = Degree / 3600;

    /// <summary>Seconds after the first slot.</summary>
    public double Time { get; init; }

    public double Roll { get; init; } = 157;

    public double Tilt { get; init; } = 6.5;

    /// <summary>In arcseconds a pixel.</summary>
    public double Scale { get; init; } = 14.5;

    /// <summary>Where the reference pixel looks, in arcseconds.</summary>
    public (double West, double North) Pointing { get; init; }

    public (double West, double North, double Away) Velocity { get; init; }

    public bool HasOlderCards { get; init; }

    public double ObserverLongitude => 3 - 13.2 * Time / 86400;

    /// <summary>The frame's cards. Those given come first, and so prevail.</summary>
    public string[] Cards(params string[] first)
    {
        string Stamp(double time) =>
            new DateTime(2020, 1, 31, 23, 58, 0)
                .AddSeconds(time)
                .ToString("yyyy.MM.dd_HH:mm:ss.fff_TAI", CultureInfo.InvariantCulture);
        (string, double)[] numbers = HasOlderCards
            ?
            [
                ("X0", 73.3),
                ("Y0", 70.6),
                ("R_SUN", Math.Tan(Math.Asin(Radius / Distance)) / (Scale * Arcsecond)),
                ("SOLAR_P", -Roll),
                ("OBS_L0", ObserverLongitude),
                ("OBS_B0", Tilt),
                ("OBS_DIST", Distance / 1.495978707e11),
            ]
            :
            [
                ("CRPIX1", 74.3),
                ("CRPIX2", 71.6),
                ("CRVAL1", Pointing.West),
                ("CRVAL2", Pointing.North),
                ("CDELT1", Scale),
                ("CDELT2", Scale),
                ("CROTA2", Roll),
                ("CRLN_OBS", (ObserverLongitude + 360) % 360),
                ("CRLT_OBS", Tilt),
                ("DSUN_OBS", Distance),
            ];
        return
        [
            .. first,
            .. HasOlderCards ? [] : (string[])["CTYPE1  = 'HPLN-TAN'", "CTYPE2  = 'HPLT-TAN'", "TELESCOP= 'SDO/HMI'"],
            $"T_REC   = '{Stamp(Time)}'",
            $"T_OBS   = '{Stamp(Time - 8.4)}'",
            "CADENCE = 45.",
            .. numbers
                .Concat([("OBS_VW", Velocity.West), ("OBS_VN", Velocity.North), ("OBS_VR", Velocity.Away)])
                .Select(card => FormattableString.Invariant($"{card.Item1, -8}= {card.Item2:R}")),
        ];
    }

    /// <param name="pattern">Of the Carrington longitude and the latitude.</param>
    /// <param name="spin">The rate in rad/s at a latitude, for the line-of-sight velocity.</param>
    public byte[] Pixels(Func<double, double, double> pattern, Func<double, double>? spin = null)
    {
        var bytes = new byte[4 * Width * Height];
        (double sinRoll, double cosRoll) = Math.SinCos(Roll * Degree);
        (double sinTilt, double cosTilt) = Math.SinCos(Tilt * Degree);
        for (int i = 0; i < Width * Height; i++)
        {
            (double column, double row) = (i % Width - 73.3, i / Width - 70.6);
            double x = (Pointing.West + Scale * (cosRoll * column - sinRoll * row)) * Arcsecond,
                y = (Pointing.North + Scale * (sinRoll * column + cosRoll * row)) * Arcsecond;
            (double sigma, double chi) = (Math.Atan(double.Hypot(x, y)), Math.Atan2(x, y));
            double arc = Math.Asin(Distance / Radius * Math.Sin(sigma)) - sigma,
                latitude = Math.Asin(sinTilt * Math.Cos(arc) + cosTilt * Math.Sin(arc) * Math.Cos(chi)),
                longitude = Math.Asin(Math.Sin(arc) * Math.Sin(chi) / Math.Cos(latitude));
            double observer =
                Velocity.Away * (Math.Cos(sigma) - (HasOlderCards ? 1 : 0))
                - Math.Sin(sigma) * (Velocity.West * Math.Sin(chi) + Velocity.North * Math.Cos(chi));

            // The rate at which rotation changes the distance to the observer.
            double Range(double turn) =>
                Math.Sqrt(
                    Distance * Distance
                        + Radius * Radius
                        - 2
                            * Distance
                            * Radius
                            * (sinTilt * Math.Sin(latitude) + cosTilt * Math.Cos(latitude) * Math.Cos(longitude + turn))
                );
            double rotation = (spin?.Invoke(latitude / Degree) ?? 0) * (Range(1e-3) - Range(-1e-3)) / 2e-3;
            BinaryPrimitives.WriteSingleBigEndian(
                bytes.AsSpan(4 * i),
                (float)(pattern(longitude / Degree + ObserverLongitude, latitude / Degree) + observer + rotation)
            );
        }

        return bytes;
    }

    /// <summary>The longitude and latitude at x and y Mm in Postel's projection.</summary>
    public static (double Longitude, double Latitude) Postel(double longitude, double latitude, double x, double y)
    {
        (double arc, double bearing) = (double.Hypot(x, y) * 1e6 / Radius, Math.Atan2(x, y));
        (double sine, double cosine) = Math.SinCos(latitude * Degree);
        double reached = Math.Asin(sine * Math.Cos(arc) + cosine * Math.Sin(arc) * Math.Cos(bearing));
        return (
            longitude + Math.Asin(Math.Sin(arc) * Math.Sin(bearing) / Math.Cos(reached)) / Degree,
            reached / Degree
        );
    }
}
