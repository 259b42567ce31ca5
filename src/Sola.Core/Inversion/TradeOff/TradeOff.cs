using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// How an inversion settles μ, the price of noise against misfit. The default value is <see cref="Corner"/>.
/// </summary>
public readonly record struct TradeOff
{
    /// <summary>
    /// The corner of each target's L-curve. With compact weights, a flow's noise is also held to a third of a typical
    /// flow.
    /// </summary>
    public static TradeOff Corner => default;

    internal double? Mu { get; private init; }

    internal double? NoiseLevel { get; private init; }

    public static TradeOff FromMu(double mu) => new() { Mu = Checks.NotNegative(mu, "-Mu") };

    /// <summary>The μ that gives each target this noise, in its quantity's unit, within 0.1 %.</summary>
    public static TradeOff FromNoiseLevel(double noise) => new() { NoiseLevel = Checks.Positive(noise, "-NoiseLevel") };
}
