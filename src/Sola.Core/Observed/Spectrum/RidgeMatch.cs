using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>
/// Looks for the Sun's ridges in a cube's power, at any pixel size or cadence. A fit cannot: it bends its own ridges
/// onto whatever lies nearest.
/// </summary>
internal sealed class RidgeMatch
{
    /// <summary>The factors that are tried go in steps of 1 %, to 8 either way.</summary>
    private const double Step = 0.01;
    private const int Steps = 210;

    /// <summary>In mHz: where the Sun's ridges stand out.</summary>
    private const double Lowest = 2,
        Highest = 4.8;

    private readonly FrequencyBins bins;
    private readonly PowerBins.Ring[] rings;
    private readonly double[][] contrast;

    /// <param name="data">[ring][frequency]</param>
    [MethodImpl(Simd.Hot)]
    public RidgeMatch(FrequencyBins bins, PowerBins.Ring[] rings, double[][] data)
    {
        // What is a function of wavenumber times one of frequency is no ridge.
        (this.bins, this.rings, contrast) = (bins, rings, bins.NewRows(rings.Length));
        var usual = new double[bins.Frequencies.Length];
        double count = rings.Sum(ring => ring.Count);
        for (int ring = 0; ring < rings.Length; ring++)
        {
            Vectors.AddMultiple(usual, rings[ring].Count / count / (Vectors.Total(data[ring]) + 1e-30), data[ring]);
        }

        for (int ring = 0; ring < rings.Length; ring++)
        {
            Span<double> row = contrast[ring].AsSpan(0, bins.Count);
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = Math.Sqrt(data[ring][i] / (usual[i] + 1e-30));
            }

            double mean = Vectors.Total(row) / row.Length;
            foreach (ref double value in row)
            {
                value = mean > 0 ? value / mean - 1 : 0;
            }
        }

        (double Factor, double Score) Best(Func<double, double> score) =>
            Enumerable
                .Range(-Steps, 2 * Steps + 1)
                .Select(step => (Factor: Math.Exp(Step * step), Score: score(Math.Exp(Step * step))))
                .MaxBy(trial => trial.Score);
        (Pixel, Cadence) = (Best(factor => Score(factor, 1)), Best(factor => Score(1, factor)));
    }

    /// <summary>
    /// The factor on the pixel that suits the ridges best, and by how many standard deviations they then show.
    /// </summary>
    public (double Factor, double Score) Pixel { get; }

    /// <summary>The same for the cadence.</summary>
    public (double Factor, double Score) Cadence { get; }

    [MethodImpl(Simd.Hot)]
    private double Score(double pixel, double cadence)
    {
        (double sum, double weight) = (0, 0);
        for (int ring = 0; ring < rings.Length; ring++)
        {
            double k = rings[ring].Wavenumber / pixel,
                frequency = 0;
            bool isKnown = k is > RidgeLaws.LowestWavenumber and < RidgeLaws.HighestWavenumber;
            for (int order = 0; isKnown && order < WaveSpectrum.OrderCount && frequency < Highest; order++)
            {
                frequency = RidgeLaws.ModelFrequency(order, k);
                double place = (frequency * cadence - bins.First) / bins.Step;
                if (frequency is > Lowest and < Highest && place > 0 && place < bins.Count - 1)
                {
                    int i = (int)place;
                    sum += rings[ring].Count * double.Lerp(contrast[ring][i], contrast[ring][i + 1], place - i);
                    weight += rings[ring].Count;
                }
            }
        }

        // The root of a mean of n powers scatters by 1 / 2√n.
        return weight > 0 ? 2 * sum * Math.Sqrt(bins.Merged / weight) : 0;
    }
}
