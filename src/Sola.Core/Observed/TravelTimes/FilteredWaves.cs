using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Waves;

namespace Sola.Observed.TravelTimes;

/// <summary>What one filter passes at one frequency: some consecutive lengths, and the knots under them.</summary>
/// <param name="Gains">For each length, scaled so that the filter passes a total power of one.</param>
/// <param name="Power">For each knot, as the weight of an error there.</param>
/// <param name="MiddlePower">For each knot, that of the pixels which no edge spoils.</param>
internal sealed record Passage(int FirstLength, float[] Gains, int FirstKnot, double[] Power, double[] MiddlePower);

/// <summary>A cube's waves, ready to be filtered.</summary>
internal sealed class FilteredWaves
{
    /// <summary>A smaller gain at either end of a passage counts as zero.</summary>
    private const double Faintest = 1e-5;

    private readonly double[][] power,
        middlePower;
    private readonly WaveSettings settings;
    private readonly (double Gain, double[] Ridges)[] band;

    /// <param name="power">From <see cref="CubeWaves.Power"/>.</param>
    /// <param name="middlePower">The same for the pixels that no edge spoils.</param>
    public FilteredWaves(CubeWaves waves, double[][] power, double[][] middlePower, ForwardSetup setup)
    {
        (Waves, this.power, this.middlePower, settings) = (waves, power, middlePower, setup.Spectrum.Settings);
        Knots = new(waves.Vectors.Lengths, setup.Measurements.Max(one => Math.Max(one.Distance, one.Shape.Reach)));
        bool anyRidge = setup.Measurements.Any(one => one.WaveFilter.Order is not null);
        band = Array.ConvertAll(waves.Vectors.Lengths, k =>
            (settings.Passband(k, setup.PixelSize), anyRidge ? settings.Spectrum!.RidgeFrequencies(k) : [])
        );
    }

    public CubeWaves Waves { get; }

    public WavenumberKnots Knots { get; }

    /// <summary>One for each frequency.</summary>
    [MethodImpl(Simd.Hot)]
    public Passage[] Through(WaveFilter filter)
    {
        double[] lengths = Waves.Vectors.Lengths;
        var stretches = new (int First, float[] Gains)[power.Length];
        var gains = new float[lengths.Length];
        double total = 0;
        for (int n = 0; n < stretches.Length; n++)
        {
            RunContext.Checkpoint();
            (double omega, double[] own) = (Waves.Omega[n], power[n]);
            double passed = settings.Passband(omega);
            int first = lengths.Length,
                end = 0;
            for (int k = 0; k < lengths.Length && passed > 0; k++)
            {
                double gain = passed * band[k].Gain * filter.Gain(lengths[k], omega, band[k].Ridges);
                gains[k] = gain > Faintest ? (float)gain : 0;
                if (gain > Faintest)
                {
                    (first, end) = (Math.Min(first, k), k + 1);
                    total += gain * gain * own[k];
                }
            }

            stretches[n] = end > 0 ? (first, gains[first..end]) : (0, []);
        }

        float scale = total > 0 ? (float)(1 / Math.Sqrt(total)) : 0;
        var passages = new Passage[stretches.Length];
        for (int n = 0; n < passages.Length; n++)
        {
            int first = stretches[n].First;
            gains = stretches[n].Gains;
            foreach (ref float gain in gains.AsSpan())
            {
                gain *= scale;
            }

            passages[n] = new(
                first,
                gains,
                Knots.Under(first, gains.Length).First,
                Knots.Spread(power[n], first, gains, bound: true),
                Knots.Spread(middlePower[n], first, gains, bound: false)
            );
        }

        return passages;
    }
}
