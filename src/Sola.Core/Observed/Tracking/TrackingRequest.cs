using Sola.Data;

namespace Sola.Observed.Tracking;

/// <summary>The patches to track. Angles are in degrees.</summary>
internal sealed record TrackingRequest
{
    public const int DefaultSize = 256;
    public const double DefaultPixelSize = 1.46;

    /// <summary>Carrington, at the middle time. Null is for the central meridian.</summary>
    public IReadOnlyList<double>? Longitudes { get; init; }

    public IReadOnlyList<double> Latitudes { get; init; } = [0];

    public int Size { get; init; } = DefaultSize;

    /// <summary>In Mm.</summary>
    public double PixelSize { get; init; } = DefaultPixelSize;

    /// <summary>Sidereal, in nHz. Null is for the Sun's own rate at each patch's latitude.</summary>
    public double? RotationRate { get; init; }

    public bool KeepRotation { get; init; }

    public int Count => Math.Max(Longitudes?.Count ?? 1, Latitudes.Count);

    /// <summary>The lists are taken in pairs, and a list of one serves every patch.</summary>
    public (double? Longitude, double Latitude) Centre(int patch) =>
        (Longitudes?[patch % Longitudes.Count], Latitudes[patch % Latitudes.Count]);

    public void Check()
    {
        Checks.Positive(PixelSize, "-PixelSize");
        if (Longitudes?.Count > 1 && Latitudes.Count > 1 && Longitudes.Count != Latitudes.Count)
        {
            throw SolaException.Argument(
                "CountMismatch",
                $"-Longitude has {Longitudes.Count} values and -Latitude {Latitudes.Count}. "
                    + $"They are taken in pairs: give as many of each, or one that serves all."
            );
        }

        if (
            Latitudes.Any(latitude => !(Math.Abs(latitude) < 90))
            || Longitudes?.All(double.IsFinite) == false
            || !double.IsFinite(RotationRate ?? 0)
        )
        {
            throw SolaException.Argument(
                "BadPatch",
                $"-Latitude must lie between -90 and 90 degrees, and -Longitude and -RotationRate must be finite."
            );
        }
    }
}
