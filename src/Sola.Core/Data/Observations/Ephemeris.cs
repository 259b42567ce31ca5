namespace Sola.Data;

/// <summary>
/// Where the Earth is as seen from the Sun, to a few hundredths of a degree, for files that give a date and no
/// observer. The elements are those of Meeus, Astronomical Algorithms, chapters 25 and 29.
/// </summary>
/// <param name="Longitude">Carrington's, in degrees.</param>
/// <param name="Latitude">In degrees.</param>
/// <param name="Distance">In m.</param>
internal readonly record struct Ephemeris(double Longitude, double Latitude, double Distance)
{
    private const double AstronomicalUnit = 1.495978707e11,
        AxisTilt = 7.25;

    /// <summary>From Carrington's own meridian to the IAU's, which JSOC and sunpy use, in degrees.</summary>
    private const double MeridianShift = 0.04;

    /// <summary>The years and months from which TAI was one more second ahead of UTC, after 28 s in 1993.</summary>
    private static readonly int[] Leaps = [199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701];

    public static Ephemeris At(DateTime time)
    {
        double days = (time - new DateTime(2000, 1, 1, 12, 0, 0)).TotalDays,
            anomaly = 357.52911 + 0.98560028 * days,
            sun = 280.46646 + 0.98564736 * days + 1.9146 * Sin(anomaly) + 0.02 * Sin(2 * anomaly) - 0.00569,
            fromNode = sun - (73.6667 + 1.3958333 * (days + 54787) / 36525),
            turned = (days + 53325) * 360 / 25.38 + MeridianShift;
        return new(
            Angles.Positive(180 * double.Atan2Pi(-Sin(fromNode) * Cos(AxisTilt), -Cos(fromNode)) - turned),
            180 * double.AsinPi(Sin(fromNode) * Sin(AxisTilt)),
            AstronomicalUnit * (1.00014 - 0.01671 * Cos(anomaly) - 0.00014 * Cos(2 * anomaly))
        );
    }

    /// <summary>TAI − UTC.</summary>
    public static TimeSpan LeapSeconds(DateTime time) =>
        TimeSpan.FromSeconds(28 + Leaps.Count(leap => leap <= 100 * time.Year + time.Month));

    private static double Sin(double degrees) => double.SinPi(degrees / 180);

    private static double Cos(double degrees) => double.CosPi(degrees / 180);
}
