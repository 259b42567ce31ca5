namespace Sola.Forward;

/// <summary>
/// How waves are excited, damped and seen. Kernels and noise that are used together need the same settings.
/// </summary>
public sealed record WaveSettings
{
    /// <summary>The centre of the sources' Gaussian envelope, in mHz.</summary>
    public double PeakFrequency { get; init; } = 3.3;

    /// <summary>The envelope's standard deviation, in mHz.</summary>
    public double EnvelopeWidth { get; init; } = 0.5;

    /// <summary>The full width of a mode at 3 mHz, in µHz. It scales the law 40 + 60 (ν / 3 mHz)^4.4.</summary>
    public double LineWidth { get; init; } = 100;

    /// <summary>The length L, in Mm, of the instrument's transfer function exp(−L k).</summary>
    public double TransferScale { get; init; } = 0.9;

    /// <summary>The transfer function fades out below this wavenumber, in rad/Mm.</summary>
    public double MinimumWavenumber { get; init; } = 0.18;

    /// <summary>The transfer function fades out above this wavenumber, in rad/Mm.</summary>
    public double MaximumWavenumber { get; init; } = 1.2;

    internal void Check()
    {
        Within(PeakFrequency, 1, 6, "-PeakFrequency", "mHz");
        Within(EnvelopeWidth, 0.1, 1.5, "-EnvelopeWidth", "mHz");
        Within(LineWidth, 20, 1000, "-LineWidth", "microhertz");
        Within(TransferScale, 0, 10, "-TransferScale", "Mm");
        Within(MaximumWavenumber, 0.1, 4, "The upper end of -WavenumberRange", "rad/Mm");
        Within(MinimumWavenumber, 0, 0.9 * MaximumWavenumber, "The lower end of -WavenumberRange", "rad/Mm");
    }

    /// <summary>The sources' power at an angular frequency.</summary>
    internal double Envelope(double omega) =>
        Math.Exp(-0.5 * Math.Pow((Millihertz(omega) - PeakFrequency) / EnvelopeWidth, 2));

    /// <summary>The damping rate γ, in rad/s.</summary>
    internal double Damping(double omega) =>
        Math.Tau * 1e-6 * LineWidth * (0.4 + 0.6 * Math.Pow(Millihertz(omega) / 3, 4.4));

    internal static double Angular(double millihertz) => Math.Tau * 1e-3 * millihertz;

    private static double Millihertz(double omega) => 1e3 * omega / Math.Tau;

    private static void Within(double value, double least, double most, string name, string unit)
    {
        if (!(value >= least && value <= most))
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"{name} is {value}. Give a value from {least:0.###} to {most:0.###} {unit}."
            );
        }
    }
}
