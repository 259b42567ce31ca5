namespace Sola.Forward;

/// <summary>One ridge of a <see cref="WaveSpectrum"/> at one wavenumber: a Lorentzian in frequency.</summary>
public sealed record Ridge
{
    internal Ridge(int order, double wavenumber, double frequency, double lineWidth, double height) =>
        (Order, Wavenumber, Frequency, LineWidth, Height) = (order, wavenumber, frequency, lineWidth, height);

    /// <summary>0 for the f mode, and n for pn.</summary>
    public int Order { get; }

    /// <summary>In rad/Mm.</summary>
    public double Wavenumber { get; }

    /// <summary>In mHz.</summary>
    public double Frequency { get; }

    /// <summary>The full width at half the height, in µHz.</summary>
    public double LineWidth { get; }

    /// <summary>The power at the peak, as the instrument sees it.</summary>
    public double Height { get; }

    /// <summary>In rad/s.</summary>
    internal double Omega => Frequencies.Angular(Frequency);

    /// <summary>The rate γ at which the wave's energy decays, in rad/s.</summary>
    internal double Damping => Frequencies.Angular(1e-3 * LineWidth);

    /// <summary>The power, integrated over ω.</summary>
    internal double Area => Math.PI / 2 * Height * Damping;

    /// <summary>The name of a ridge's filter.</summary>
    internal static string NameOf(int order) => order == 0 ? "f" : InvariantText.Of($"p{order}");

    internal double Power(double omega)
    {
        double offset = 2 * (omega - Omega) / Damping;
        return Height / (1 + offset * offset);
    }
}
