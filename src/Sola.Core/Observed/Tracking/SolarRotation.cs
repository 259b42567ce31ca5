namespace Sola.Observed.Tracking;

/// <summary>Sidereal rates, in rad/s.</summary>
internal static class SolarRotation
{
    public const double Carrington = 2.86532908e-6;

    /// <summary>The mean rate at which the Earth, and an observer near it, goes round the Sun.</summary>
    public const double Orbit = Math.Tau / (365.25636 * 86400);

    /// <summary>The law that JSOC tracks with, after Snodgrass.</summary>
    public static double AtSine(double sineOfLatitude)
    {
        double square = sineOfLatitude * sineOfLatitude;
        return Carrington - 1e-6 * (0.02893 + square * (0.3441 + square * 0.5037));
    }
}
