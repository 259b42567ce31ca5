namespace Sola.Data;

/// <summary>The mean of one target over the trusted pixels of some maps, or over those in a band of latitude.</summary>
public sealed record MapMean
{
    internal MapMean(Target target) => Target = target;

    public string Quantity => Target.Quantity!;

    /// <summary>In Mm.</summary>
    public double Depth => Target.Depth!.Value;

    /// <summary>The mean latitude of the band's pixels, in degrees. Null for a mean over all latitudes.</summary>
    public double? Latitude { get; internal init; }

    public double Mean { get; internal init; }

    /// <summary>The standard deviation that the data's noise gives the mean, with what pixels share of it.</summary>
    public double Noise { get; internal init; }

    public string Unit { get; internal init; } = "";

    /// <summary>How many maps took part.</summary>
    public int Maps { get; internal init; }

    /// <summary>In nHz: vx is relative to this sidereal rotation. Null where the maps do not say.</summary>
    public double? RotationRate { get; internal init; }

    /// <summary>The false flow from the disc's centre that was taken out of the mean. Null where none was.</summary>
    public double? CentreToLimb { get; internal init; }

    /// <summary>Whether this is a horizontal flow that still holds that false flow.</summary>
    public bool IncludesCentreToLimb => CentreToLimb is null && Quantity.ToUpperInvariant() is "VX" or "VY";

    /// <summary>That of the maps.</summary>
    public string? Formula { get; internal init; }

    public Target Target { get; }

    public override string ToString() =>
        InvariantText.Of($"{Formula ?? Target.ToString()}: {Mean:G4} +/- {Noise:G2} {Unit}").TrimEnd();
}
