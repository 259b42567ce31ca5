using Sola.Forward;

namespace Sola.Data;

/// <summary>
/// Where and when a cube, travel times or a map are from. Angles are in degrees, and hold for the patch's centre at
/// the middle time. Null is unknown.
/// </summary>
public sealed record Observation
{
    /// <summary>The sidereal rate of Carrington's longitudes, in nHz.</summary>
    internal const double CarringtonRate = 2.86532908e3 / Math.Tau;

    /// <summary>The mean rate at which the Earth goes round the Sun, in nHz.</summary>
    internal const double OrbitRate = 1e9 / (365.25636 * 86400);

    /// <summary>Carrington's.</summary>
    public double? Longitude { get; internal init; }

    public double? Latitude { get; internal init; }

    /// <summary>The longitude west of the central meridian.</summary>
    public double? FromMeridian { get; internal init; }

    /// <summary>The Carrington longitude of the central meridian.</summary>
    public double? ObserverLongitude { get; internal init; }

    /// <summary>B0, the tilt of the Sun's axis toward the observer.</summary>
    public double? ObserverLatitude { get; internal init; }

    /// <summary>Of the line of sight to the vertical, which is also the angle from the disc's centre.</summary>
    public double? Inclination => SightAt(0)?.Inclination;

    /// <summary>Toward which the line to the observer leans, from +x (west) toward +y (north).</summary>
    public double? Azimuth => SightAt(0)?.Azimuth;

    /// <summary>The sidereal rate of the tracking, in nHz. Flows are relative to that rotation.</summary>
    public double? RotationRate { get; internal init; }

    /// <summary>In TAI, as JSOC counts time.</summary>
    public DateTime? Start { get; internal init; }

    /// <summary>In TAI.</summary>
    public DateTime? End { get; internal init; }

    /// <summary>The duration that counts for the noise, with gaps left out.</summary>
    public double? Hours { get; internal init; }

    /// <summary>What the travel times were measured with. A file of maps does not keep it.</summary>
    public WaveSpectrum? Spectrum { get; internal init; }

    /// <summary>A line of sight that was given, which holds at all times and takes the place of the geometry.</summary>
    internal LineOfSight? StatedSight { get; init; }

    internal DateTime? Middle => Start + (End - Start) / 2;

    /// <summary>The line of sight so many seconds after the middle time, as the patch crosses the disc.</summary>
    internal LineOfSight? SightAt(double seconds)
    {
        if (StatedSight is not null || (FromMeridian, Latitude) is not (double west, double north))
        {
            return StatedSight;
        }

        double turned = 360e-9 * ((RotationRate ?? CarringtonRate) - OrbitRate) * seconds;

        // The tilt is unknown only without a date, and is never more than 7.25 degrees.
        return LineOfSight.To(ObserverLatitude ?? 0, west + turned, north);
    }

    /// <summary>Whether the two have hours in common. Null where either has no date.</summary>
    internal bool? Overlaps(Observation other) =>
        Middle is null || other.Middle is null ? null : Start < other.End && other.Start < End;

    public override string ToString()
    {
        string?[] parts =
        [
            Longitude is null ? null : InvariantText.Of($"longitude {Longitude:0.##}"),
            Latitude is null ? null : InvariantText.Of($"latitude {Latitude:0.##}"),
            Hours is null ? null : InvariantText.Of($"{Hours:0.#} hours"),
            Start is null ? null : InvariantText.Of($"from {Start:yyyy-MM-dd HH:mm}"),
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
