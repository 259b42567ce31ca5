namespace Sola.Forward;

/// <summary>
/// Every ridge, within the frequencies at which the waves are strong. What it leaves out is mostly granulation, which
/// adds noise and feels no flow.
/// </summary>
internal sealed record WaveBandFilter() : WaveFilter("waves")
{
    /// <summary>In mHz: it is whole between the first two, and fades out over the third.</summary>
    private const double Lowest = 2.5,
        Highest = 4.2,
        Edge = 0.4;

    /// <summary>In Mm/s².</summary>
    private const double Gravity = 2.74e-4;

    /// <summary>
    /// gk/ω² is 1 on the f ridge. The filter is whole up to the first of these, and zero from the second.
    /// </summary>
    private const double BelowRidges = 1.15,
        FarBelow = 1.45;

    public override double Gain(double k, double omega, double[] ridges)
    {
        double millihertz = WaveSettings.Millihertz(omega);
        return Fade(Math.Max(Lowest - millihertz, millihertz - Highest) / Edge)
            * Fade((Gravity * k / (omega * omega) - BelowRidges) / (FarBelow - BelowRidges));
    }
}
