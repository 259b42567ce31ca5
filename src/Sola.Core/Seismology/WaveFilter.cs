using Sola.Data;

namespace Sola.Forward;

/// <summary>The waves that a measurement keeps: all, one ridge, or a Gaussian in phase speed.</summary>
/// <param name="Name">The first part of a measurement's name.</param>
/// <param name="Order">The ridge's radial order, 0 for f.</param>
/// <param name="Speed">The centre of a phase-speed filter, in km/s.</param>
/// <param name="Fwhm">Its full width at half amplitude, in km/s.</param>
internal sealed record WaveFilter(string Name, int? Order = null, double? Speed = null, double? Fwhm = null)
{
    /// <summary>A ridge filter is flat for this share of the way to the next ridge, and ends half way there.</summary>
    private const double FlatShare = 0.35;

    /// <summary>The least width of a phase-speed filter, as a share of its speed.</summary>
    private const double NarrowestShare = 0.02;

    public static IReadOnlyList<string> Names { get; } = ["all", "f", "p1", "p2", "p3", "p4"];

    /// <summary>
    /// How far past its annulus a kernel matters, in Mm. The narrower a filter is in k, the further it spreads the
    /// waves.
    /// </summary>
    /// <remarks>
    /// The f mode hardly compresses the gas, so the faint outskirts of its means' kernels count for more.
    /// </remarks>
    public double Spread(bool mean) =>
        Order switch
        {
            0 => mean ? 42 : 20,
            1 => 23,
            2 => 34,
            3 => 45,
            4 => 80,
            _ => Math.Clamp(0.15 * Speed * Speed / Fwhm ?? 0, 20, 80),
        };

    /// <summary>The σ of the time for which a phase-speed filter rings, in s. Zero for other filters.</summary>
    public double Ringing(double omega) => 2.355 * Speed / Fwhm / omega ?? 0;

    public static WaveFilter Named(string name)
    {
        int index = Names.ToList().IndexOf(name.ToLowerInvariant());
        return index >= 0
            ? new(Names[index], index == 0 ? null : index - 1)
            : throw SolaException.Argument(
                "UnknownFilter",
                $"There is no filter '{name}'. Give -Filter one of: {string.Join(", ", Names)}; or give -PhaseSpeed "
                    + $"and -PhaseSpeedFwhm."
            );
    }

    public static WaveFilter PhaseSpeed(double speed, double fwhm) =>
        NarrowestShare * Checks.Positive(speed, "-PhaseSpeed") <= Checks.Positive(fwhm, "-PhaseSpeedFwhm")
            ? new(InvariantText.Of($"v{speed:G6}w{fwhm:G6}"), null, speed, fwhm)
            : throw SolaException.Argument(
                "NoWavePacket",
                $"A filter {fwhm} km/s wide at {speed} km/s rings for hours, and leaves no wave packet. "
                    + $"Give -PhaseSpeedFwhm in km/s, and at least {NarrowestShare * speed:G3}."
            );

    /// <summary>1 up to 0, falling smoothly to 0 at 1.</summary>
    public static double Fade(double x) =>
        x <= 0 ? 1
        : x >= 1 ? 0
        : 0.5 + 0.5 * double.CosPi(x);

    /// <summary>Refuses a phase speed whose waves do not come back up near this distance on their first skip.</summary>
    public void CheckReaches(double distance, SolarModel model)
    {
        // The fifth allows for waves being no rays.
        if (
            Speed is double speed
            && FirstSkip.Over(distance, model).PhaseSpeed is double needed
            && Math.Abs(speed - needed) > Fwhm + needed / 5
        )
        {
            throw NoPacket(
                distance,
                $"waves that skip that far have a phase speed near {needed:F1} km/s. "
                    + $"Change -PhaseSpeed (in km/s) or -Distance"
            );
        }
    }

    public SolaException NoPacket(double distance, InvariantText reason) =>
        SolaException.Argument(
            "NoWavePacket",
            $"Filter {Name} has no wave packet at {distance} Mm: {InvariantText.Of(reason)}."
        );

    /// <summary>The factor on a wave's amplitude, given the frequencies of f, p1, p2, … at its wavenumber.</summary>
    public double Gain(double k, double omega, double[] ridges)
    {
        if (Order is int order)
        {
            double offset = omega - ridges[order];
            double gap =
                offset > 0 || order == 0 ? ridges[order + 1] - ridges[order] : ridges[order] - ridges[order - 1];
            return Fade((Math.Abs(offset) / gap - FlatShare) / (0.5 - FlatShare));
        }

        return (Speed, Fwhm) is (double speed, double fwhm)
            ? Math.Pow(0.5, Math.Pow(2 * (1e3 * omega / k - speed) / fwhm, 2))
            : 1;
    }
}
