namespace Sola.Forward;

/// <summary>A wave spectrum at one wavenumber.</summary>
/// <param name="Ridges">f, p1, p2, …</param>
/// <param name="Transfer">
/// The instrument's factor on an amplitude. It is part of the heights and the background.
/// </param>
/// <param name="Levels">The background at 1.5, 3 and 6 mHz. All are zero where there is none.</param>
internal sealed record SpectrumSlice(Ridge[] Ridges, double Transfer, double[] Levels)
{
    public const int LevelCount = 3;

    /// <summary>The background's logarithm is a parabola in this: −1, 0 and 1 at its three levels.</summary>
    public static double Octave(double millihertz) => Math.Log2(Math.Clamp(millihertz, 1, 7) / 3);

    public double Background(double omega)
    {
        double x = Octave(Frequencies.Millihertz(omega));
        return Levels[1] > 0
            ? Math.Exp(
                x * (x - 1) / 2 * Math.Log(Levels[0])
                    + (1 - x * x) * Math.Log(Levels[1])
                    + x * (x + 1) / 2 * Math.Log(Levels[2])
            )
            : 0;
    }

    public double Power(double omega)
    {
        double power = Background(omega);
        foreach (Ridge ridge in Ridges)
        {
            power += ridge.Power(omega);
        }

        return power;
    }
}
