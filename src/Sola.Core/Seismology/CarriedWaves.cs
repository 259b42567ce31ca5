using Sola.Data;

namespace Sola.Forward;

/// <summary>Wave settings as maps, kernels and noise carry them.</summary>
internal sealed record CarriedWaves(WaveSettings Settings) : ICarriedWaves
{
    /// <summary>
    /// The wavenumbers that HMI's annuli need, in rad/Mm: the longest has waves of 0.15, and the shortest has some of
    /// all that a pixel of its maps can hold.
    /// </summary>
    private const double HmiLowest = 0.1,
        HmiHighest = 1.72;

    public WaveSpectrum? Spectrum => Settings.Spectrum;

    /// <summary>
    /// The settings with the band that suits the measurements, and that a pixel of so many Mm can hold.
    /// </summary>
    public static WaveSettings Suiting(IEnumerable<Measurement> measurements, WaveSpectrum? spectrum, double pixelSize)
    {
        WaveSettings settings = new() { Spectrum = spectrum };
        if (measurements.Any(measurement => measurement.HmiAnnulus is not null))
        {
            settings = settings with { MinimumWavenumber = HmiLowest, MaximumWavenumber = HmiHighest };
        }
        else if (spectrum is null)
        {
            return settings;
        }

        // A pixel that holds none of the band is refused later, in its own words.
        double held = Math.Floor(1000 * Math.PI / pixelSize / WaveSettings.HighEnd) / 1000;
        return held > 1.2 * settings.MinimumWavenumber && held < settings.MaximumWavenumber
            ? settings with
            {
                MaximumWavenumber = held,
            }
            : settings;
    }

    public string Encode() => Settings.Encode();

    public string? DifferenceFrom(ICarriedWaves other) => Settings.DifferenceFrom(((CarriedWaves)other).Settings);
}
