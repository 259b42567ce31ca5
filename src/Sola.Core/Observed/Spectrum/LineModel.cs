using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>
/// The model of one wavenumber's power against frequency: the ridges, as the duration and the bins blur them, on a
/// background. Frequencies are in mHz.
/// </summary>
internal sealed class LineModel
{
    /// <summary>The laws of the background, and of each ridge.</summary>
    private const int Parts = 3;

    private readonly FrequencyBins bins;
    private readonly (double Widening, double Split)[] blurs;

    /// <param name="bins">Where it is evaluated.</param>
    /// <param name="k">In rad/Mm.</param>
    /// <param name="spread">A standard deviation in wavenumber, which splits each line in two.</param>
    /// <param name="widening">A half width in wavenumber, which adds to each line's.</param>
    public LineModel(FrequencyBins bins, double k, double spread = 0, double widening = 0)
    {
        this.bins = bins;
        List<Law> laws = [.. RidgeLaws.OfBackground(k)];
        List<(double, double)> blurred = [];
        for (int order = 0; order < WaveSpectrum.OrderCount; order++)
        {
            double frequency = RidgeLaws.ModelFrequency(order, k),
                slope = (RidgeLaws.ModelFrequency(order, k + 1e-4) - frequency) / 1e-4;
            if (frequency < RidgeLaws.HighestRidge)
            {
                laws.AddRange(RidgeLaws.OfRidge(order, k));
                blurred.Add((slope * widening + bins.Widening, double.Hypot(slope * spread, bins.Spread)));
            }
        }

        (Laws, blurs) = ([.. laws], [.. blurred]);
    }

    /// <summary>The background's, and then each ridge's.</summary>
    public Law[] Laws { get; }

    [MethodImpl(Simd.Inline)]
    public static Span<Vector<double>> Lanes(double[] values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    /// <summary>Room for the slopes of any model.</summary>
    public static double[][] NewSlopes(FrequencyBins bins) => bins.NewRows(Parts * (1 + WaveSpectrum.OrderCount));

    /// <summary>The power, and its slope in the value of each law.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(double[] coefficients, double[] power, double[][] slopes)
    {
        Span<Vector<double>> model = Lanes(power),
            octaves = Lanes(bins.Octaves),
            byLevel = Lanes(slopes[0]),
            bySlope = Lanes(slopes[1]),
            byBend = Lanes(slopes[2]);
        Vector<double> level = new(Laws[0].At(coefficients)),
            slope = new(Laws[1].At(coefficients)),
            bend = new(Laws[2].At(coefficients));
        for (int i = 0; i < model.Length; i++)
        {
            Vector<double> x = octaves[i],
                background = Vector.Exp(Vector.Min(level + x * (slope + x * bend), new(60)));
            (model[i], byLevel[i], bySlope[i], byBend[i]) = (
                background,
                background,
                background * x,
                background * x * x
            );
        }

        for (int ridge = 0; ridge < blurs.Length; ridge++)
        {
            AddRidge(ridge, coefficients, power, slopes);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddRidge(int ridge, double[] coefficients, double[] power, double[][] slopes)
    {
        int first = Parts * (ridge + 1);
        double half = RidgeLaws.Width(Laws[first + 1].At(coefficients)) / 2,
            area = RidgeLaws.Exp(Laws[first + 2].At(coefficients)) / Math.Tau;
        Vector<double> centre = new(Laws[first].At(coefficients)),
            gamma = new(half + blurs[ridge].Widening),
            split = new(blurs[ridge].Split);
        Span<Vector<double>> model = Lanes(power),
            frequencies = Lanes(bins.Frequencies),
            byCentre = Lanes(slopes[first]),
            byWidth = Lanes(slopes[first + 1]),
            byArea = Lanes(slopes[first + 2]);
        for (int i = 0; i < model.Length; i++)
        {
            Vector<double> up = frequencies[i] - centre + split,
                down = frequencies[i] - centre - split;
            Vector<double> overUp = Vector<double>.One / (gamma * gamma + up * up),
                overDown = Vector<double>.One / (gamma * gamma + down * down);
            Vector<double> sum = area * (overUp + overDown),
                upSquared = 2 * area * gamma * overUp * overUp,
                downSquared = 2 * area * gamma * overDown * overDown;
            byArea[i] = gamma * sum;
            byCentre[i] = up * upSquared + down * downSquared;
            byWidth[i] = half * (sum - gamma * (upSquared + downSquared));
            model[i] += byArea[i];
        }
    }
}
