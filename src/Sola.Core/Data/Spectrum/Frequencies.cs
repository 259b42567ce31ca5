namespace Sola.Forward;

/// <summary>Between mHz and rad/s.</summary>
internal static class Frequencies
{
    public static double Angular(double millihertz) => Math.Tau * 1e-3 * millihertz;

    public static double Millihertz(double omega) => 1e3 * omega / Math.Tau;
}
