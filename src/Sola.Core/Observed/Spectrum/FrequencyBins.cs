using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>The frequencies of a fit, in mHz, padded to whole vectors.</summary>
internal sealed class FrequencyBins
{
    /// <summary>Neighbouring frequencies are merged into bins of up to this width.</summary>
    private const double WidestBin = 0.025;

    public FrequencyBins(PowerBins power)
    {
        double step = 1e3 * power.Step;
        Merged = Math.Max(1, (int)(WidestBin / step));
        Skipped = Math.Max(0, (int)Math.Ceiling((WaveSpectrum.BandStart - 1e3 * power.First) / step - 1e-6));
        int end = Math.Min(power.Count, 1 + (int)((WaveSpectrum.BandEnd - 1e3 * power.First) / step + 1e-6));
        Count = Math.Max(0, end - Skipped) / Merged;
        (First, Step) = (1e3 * power.First + step * (Skipped + (Merged - 1) / 2.0), step * Merged);
        Spread = step * Math.Sqrt((Merged * Merged - 1) / 12.0);
        Widening = 1e3 / (Math.Tau * power.Seconds);
        int padded = Simd.Pad(Count);
        (Frequencies, Octaves, Used) = (new double[padded], new double[padded], new double[padded]);
        for (int i = 0; i < padded; i++)
        {
            Frequencies[i] = First + i * Step;
            (Octaves[i], Used[i]) = (SpectrumSlice.Octave(Frequencies[i]), i < Count ? 1 : 0);
        }
    }

    /// <summary>How many of the cube's frequencies lie below the band.</summary>
    public int Skipped { get; }

    /// <summary>How many of them make a bin.</summary>
    public int Merged { get; }

    public int Count { get; }

    public double First { get; }

    public double Step { get; }

    /// <summary>The standard deviation of the frequencies in a bin.</summary>
    public double Spread { get; }

    /// <summary>What the finite duration adds to a half width.</summary>
    public double Widening { get; }

    public double[] Frequencies { get; }

    public double[] Octaves { get; }

    /// <summary>1, and 0 in the padding.</summary>
    public double[] Used { get; }

    public double[][] NewRows(int count) => Array.ConvertAll(new int[count], _ => new double[Frequencies.Length]);

    public Range Between(double lowest, double highest) => Index(lowest)..Index(highest);

    private int Index(double frequency) => Math.Clamp((int)Math.Ceiling((frequency - First) / Step), 0, Count);
}
