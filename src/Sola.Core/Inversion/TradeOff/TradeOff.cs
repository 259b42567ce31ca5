using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// How an inversion settles μ, the price of noise against misfit. The default value is <see cref="Best"/>.
/// </summary>
public readonly record struct TradeOff
{
    /// <summary>
    /// The least expected error, under the settings' signal or else the typical one. It is the <see cref="Corner"/> for
    /// other quantities than vx, vy, vz and c2, for a box of one pixel or one layer, and on a periodic grid.
    /// </summary>
    public static TradeOff Best => default;

    /// <summary>The corner of each target's L-curve.</summary>
    public static TradeOff Corner => new() { IsCorner = true };

    internal bool IsCorner { get; private init; }

    internal double? Mu { get; private init; }

    internal double? NoiseLevel { get; private init; }

    public static TradeOff FromMu(double mu) => new() { Mu = Checks.NotNegative(mu, "-Mu") };

    /// <summary>The μ that gives each target this noise, in its quantity's unit, within 0.1 %.</summary>
    public static TradeOff FromNoiseLevel(double noise) => new() { NoiseLevel = Checks.Positive(noise, "-NoiseLevel") };
}
