using System.Globalization;

namespace Sola.Forward;

/// <summary>
/// How waves are excited, damped and seen. Kernels and noise that are used together need the same settings.
/// </summary>
public sealed record WaveSettings
{
    /// <summary>The pass band is zero from these multiples of the wavenumbers where it starts to fade.</summary>
    internal const double LowEnd = 0.5,
        HighEnd = 1.25;

    /// <summary>A spectrum's pass band rises and falls over these widths, in mHz.</summary>
    private const double Rise = 0.4,
        Fall = 0.6;

    /// <summary>The parameters whose place a spectrum takes come first.</summary>
    private const int LawCount = 4;

    private static readonly string[] Parameters =
    [
        "-PeakFrequency",
        "-EnvelopeWidth",
        "-LineWidth",
        "-TransferScale",
        "the lower end of -WavenumberRange",
        "the upper end of -WavenumberRange",
    ];

    /// <summary>
    /// Observed ridges and background. They take the place of the model's frequencies, and of all the other settings
    /// but the range of wavenumbers.
    /// </summary>
    public WaveSpectrum? Spectrum { get; init; }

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

    /// <summary>In rad/s. No wave below it counts.</summary>
    internal double LowestOmega =>
        Angular(Spectrum is null ? Math.Max(0.5, PeakFrequency - 4 * EnvelopeWidth) : WaveSpectrum.BandStart);

    /// <summary>In rad/s. No wave above it counts.</summary>
    internal double HighestOmega => Angular(Spectrum?.MaximumFrequency ?? PeakFrequency + 4 * EnvelopeWidth);

    private double[] Values =>
        [PeakFrequency, EnvelopeWidth, LineWidth, TransferScale, MinimumWavenumber, MaximumWavenumber];

    /// <summary>Reads what <see cref="Encode"/> wrote.</summary>
    internal static WaveSettings Decode(string text, string owner)
    {
        string[] words = text.Split(' ', Parameters.Length + 1);
        double Number(int index) =>
            double.TryParse(words.ElementAtOrDefault(index), CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
                ? value
                : throw SolaException.BadData(
                    "BadSpectrum",
                    $"The wave settings of {owner} are damaged. Make the file again."
                );
        return new()
        {
            PeakFrequency = Number(0),
            EnvelopeWidth = Number(1),
            LineWidth = Number(2),
            TransferScale = Number(3),
            MinimumWavenumber = Number(4),
            MaximumWavenumber = Number(5),
            Spectrum = words.Length > Parameters.Length ? WaveSpectrum.Decode(words[^1], owner) : null,
        };
    }

    /// <summary>One line of ASCII.</summary>
    internal string Encode() =>
        string.Join(' ', Values.Select(value => value.ToString(CultureInfo.InvariantCulture)))
        + (Spectrum is null ? "" : " " + Spectrum.Encode());

    /// <summary>Null where the two would give much the same kernels and noise.</summary>
    internal string? DifferenceFrom(WaveSettings other)
    {
        string[] differences =
        [
            .. (Spectrum, other.Spectrum) switch
            {
                (null, null) => [],
                ({ } first, { } second) => first.DifferenceFrom(second) is string how
                    ? [$"in the spectra of {first.Name} and of {second.Name}, {how}"]
                    : Array.Empty<string>(),
                _ => [$"only one follows the spectrum of {(Spectrum ?? other.Spectrum)!.Name}"],
            },
            .. Enumerable
                .Range(0, Parameters.Length)
                .Where(i => Values[i] != other.Values[i] && (i >= LawCount || (Spectrum ?? other.Spectrum) is null))
                .Select(i =>
                    InvariantText.Of($"{Parameters[i]} is {Values[i]} in one and {other.Values[i]} in the other")
                ),
        ];
        return differences.Length > 0 ? string.Join("; ", differences) : null;
    }

    /// <summary>No wave beyond it counts. Waves shorter than two pixels are not seen.</summary>
    internal double HighestWavenumber(double pixelSize) => Math.Min(HighEnd * MaximumWavenumber, Math.PI / pixelSize);

    /// <summary>The factor on an amplitude that keeps to the range of wavenumbers.</summary>
    internal double Passband(double k, double pixelSize)
    {
        double end = HighestWavenumber(pixelSize),
            low = MinimumWavenumber,
            high = end / HighEnd;
        return WaveFilter.Fade((k - high) / (end - high))
            * (k < low ? WaveFilter.Fade((low - k) / (low - LowEnd * low)) : 1);
    }

    /// <summary>
    /// The factor on an amplitude that keeps to the band of frequencies. Without a spectrum the envelope has died out
    /// by its ends.
    /// </summary>
    internal double Passband(double omega) =>
        Spectrum is null
            ? omega > LowestOmega && omega <= HighestOmega
                ? 1
                : 0
            : WaveFilter.Fade(1 - (omega - LowestOmega) / Angular(Rise))
                * WaveFilter.Fade(1 - (HighestOmega - omega) / Angular(Fall));

    internal void Check()
    {
        int unused = Enumerable.Range(0, LawCount).FirstOrDefault(i => Values[i] != new WaveSettings().Values[i], -1);
        if (Spectrum is not null && unused >= 0)
        {
            throw SolaException.Argument(
                "SpectrumGivenTwice",
                $"The spectrum of {Spectrum.Name} sets the waves, so {Parameters[unused]} has nothing to set. "
                    + $"Give one or the other."
            );
        }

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

    internal static double Angular(double millihertz) => Frequencies.Angular(millihertz);

    internal static double Millihertz(double omega) => Frequencies.Millihertz(omega);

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
