using Sola.Data;

namespace Sola.Forward;

/// <summary>A Gaussian in ω / k, whose centre and full width at half amplitude are in km/s.</summary>
internal record PhaseSpeedFilter(string Name, double Centre, double Width) : WaveFilter(Name)
{
    /// <summary>The least width, as a share of the speed.</summary>
    private const double NarrowestShare = 0.02;

    private const double LogOfTwo = 0.6931471805599453;

    public override double? Speed => Centre;

    public override double? Fwhm => Width;

    public static PhaseSpeedFilter Of(double speed, double fwhm) =>
        NarrowestShare * Checks.Positive(speed, "-PhaseSpeed") <= Checks.Positive(fwhm, "-PhaseSpeedFwhm")
            ? new(InvariantText.Of($"v{speed:G6}w{fwhm:G6}"), speed, fwhm)
            : throw SolaException.Argument(
                "NoWavePacket",
                $"A filter {fwhm} km/s wide at {speed} km/s rings for hours, and leaves no wave packet. "
                    + $"Give -PhaseSpeedFwhm in km/s, and at least {NarrowestShare * speed:G3}."
            );

    public override double Gain(double k, double omega, double[] ridges)
    {
        double offset = 2 * (1e3 * omega / k - Centre) / Width;
        return Math.Exp(-LogOfTwo * offset * offset);
    }

    public override double Spread(bool mean) => Math.Clamp(0.15 * Centre * Centre / Width, 20, 80);
}
