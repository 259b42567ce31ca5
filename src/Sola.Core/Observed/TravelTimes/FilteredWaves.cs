using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>A cube's waves as one filter passes them, scaled to a total power of one.</summary>
internal sealed class FilteredWaves
{
    /// <summary>A smaller gain at either end of a filter's stretch counts as zero.</summary>
    private const double Faintest = 1e-5;

    private readonly (int First, float[] Gains)[] stretches;
    private readonly double scale;

    /// <param name="waves">The cube.</param>
    /// <param name="filter">The filter.</param>
    /// <param name="settings">Gives the band of frequencies.</param>
    /// <param name="band">For each length of wave vector, the pass band's factor and the ridges' frequencies.</param>
    [MethodImpl(Simd.Hot)]
    public FilteredWaves(
        CubeWaves waves,
        WaveFilter filter,
        WaveSettings settings,
        (double Gain, double[] Ridges)[] band
    )
    {
        Waves = waves;
        stretches = new (int, float[])[waves.Omega.Length];
        double[] lengths = waves.Vectors.Lengths;
        var gains = new float[lengths.Length];
        double total = 0;
        for (int n = 0; n < stretches.Length; n++)
        {
            RunContext.Checkpoint();
            (double omega, double[] power) = (waves.Omega[n], waves.Power[n]);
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
                    total += gain * gain * power[k];
                }
            }

            stretches[n] = end > 0 ? (first, gains[first..end]) : (0, []);
        }

        scale = total > 0 ? 1 / Math.Sqrt(total) : 0;
    }

    public CubeWaves Waves { get; }

    /// <summary>The lengths of wave vector that are passed at one frequency.</summary>
    public (int First, int Count) Stretch(int n) => (stretches[n].First, stretches[n].Gains.Length);

    /// <summary>The power of each length of the stretch, in the whole cube or in its middle.</summary>
    [MethodImpl(Simd.Hot)]
    public void Power(int n, Span<double> power, bool inMiddle = false)
    {
        (int first, float[] gains) = stretches[n];
        ReadOnlySpan<double> whole = (inMiddle ? Waves.MiddlePower : Waves.Power)[n].AsSpan(first);
        for (int k = 0; k < gains.Length; k++)
        {
            power[k] = scale * gains[k] * scale * gains[k] * whole[k];
        }
    }

    /// <summary>The conjugate of each amplitude of the stretch, times a factor for each wave vector.</summary>
    [MethodImpl(Simd.Hot)]
    public void Conjugates(int n, Vector2[] factors, Span<Vector2> values)
    {
        (int first, float[] gains) = stretches[n];
        ReadOnlySpan<Vector2> amplitudes = Waves.At(n);
        int[] lengthOf = Waves.Vectors.LengthOf;
        for (int i = Waves.Vectors.Starts[first], end = Waves.Vectors.Starts[first + gains.Length]; i < end; i++)
        {
            Vector2 a = (float)scale * gains[lengthOf[i] - first] * amplitudes[i],
                b = factors[i];
            values[i] = new(a.X * b.X - a.Y * b.Y, -(a.X * b.Y + a.Y * b.X));
        }
    }
}
