namespace Sola.Forward;

/// <summary>
/// The filter of HMI's time-distance pipeline: a Gaussian in phase speed, less the lowest frequencies and the f mode.
/// </summary>
internal sealed record HmiFilter(HmiAnnulus Annulus) : PhaseSpeedFilter(Annulus.Name, Annulus.PhaseSpeed, Annulus.Fwhm)
{
    /// <summary>Smaller factors count as zero, which spares most of the work on a narrow filter.</summary>
    private const double Faintest = 1e-3;

    public override double Gain(double k, double omega, double[] ridges)
    {
        double microhertz = 1e6 * omega / Math.Tau,
            degree = HmiAnnulus.SolarRadius * k;
        double below = 1000 * Math.Sqrt(degree / 100),
            above = 1000 * Math.Sqrt(degree / 80) + 350;
        double intoCut = Math.Min(0, microhertz - (below + above) / 2) / (above - below);
        double gain =
            base.Gain(k, omega, ridges)
            * double.Exp10(-8 * intoCut * intoCut)
            * double.SinPi(Math.Clamp((microhertz - 1200) / 600, 0, 1) / 2);
        return microhertz > 6500 || gain < Faintest ? 0 : gain;
    }

    /// <remarks>The cut is a sharp edge in k, which spreads the waves further than the Gaussian alone.</remarks>
    public override double Spread(bool mean) => Math.Max(base.Spread(mean), 30);
}
