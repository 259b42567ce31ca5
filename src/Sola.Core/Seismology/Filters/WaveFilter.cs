namespace Sola.Forward;

/// <summary>The waves that a measurement keeps: a factor F(k, ω) on their amplitudes.</summary>
/// <param name="Name">The first part of a measurement's name.</param>
internal abstract record WaveFilter(string Name)
{
    public static IReadOnlyList<string> Names { get; } = ["all", "f", "p1", "p2", "p3", "p4", "waves"];

    /// <summary>The radial order of a ridge filter, 0 for f.</summary>
    public virtual int? Order => null;

    /// <summary>The centre of a phase-speed filter, in km/s.</summary>
    public virtual double? Speed => null;

    /// <summary>Its full width at half amplitude, in km/s.</summary>
    public virtual double? Fwhm => null;

    public static WaveFilter Named(string name) =>
        name.ToLowerInvariant() switch
        {
            "all" => new AllWaves(),
            "waves" => new WaveBandFilter(),
            string ridge when Names.Contains(ridge) => new RidgeFilter(Names.ToList().IndexOf(ridge) - 1),
            _ => throw SolaException.Argument(
                "UnknownFilter",
                $"There is no filter '{name}'. Give -Filter one of: {string.Join(", ", Names)}; or give -PhaseSpeed "
                    + $"and -PhaseSpeedFwhm."
            ),
        };

    /// <summary>1 up to 0, falling smoothly to 0 at 1.</summary>
    public static double Fade(double x) =>
        x <= 0 ? 1
        : x >= 1 ? 0
        : 0.5 + 0.5 * double.CosPi(x);

    /// <summary>The factor on a wave's amplitude, given the frequencies of f, p1, p2, … at its wavenumber.</summary>
    public abstract double Gain(double k, double omega, double[] ridges);

    /// <summary>
    /// How far past its annulus a kernel matters, in Mm. The narrower a filter is in k, the further it spreads the
    /// waves.
    /// </summary>
    public virtual double Spread(bool mean) => 20;

    /// <summary>The σ of the time for which a phase-speed filter rings, in s. Zero for other filters.</summary>
    public double Ringing(double omega) => 2.355 * Speed / Fwhm / omega ?? 0;

    public SolaException NoPacket(double distance, InvariantText reason) =>
        SolaException.Argument(
            "NoWavePacket",
            $"Filter {Name} has no wave packet at {distance} Mm: {InvariantText.Of(reason)}."
        );

    private sealed record AllWaves() : WaveFilter("all")
    {
        public override double Gain(double k, double omega, double[] ridges) => 1;
    }
}
