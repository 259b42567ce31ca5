using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// What one chunk of wave vectors adds to the figures of some sets of weights. Taking the misfit from the normal
/// equations instead would make it a small difference of large terms.
/// </summary>
internal sealed unsafe class Tally
{
    private readonly WavePlan plan;
    private readonly int[] targets;
    private readonly bool unitAmplitude;
    private readonly int first,
        layers;

    /// <param name="targets">The target of each set of weights.</param>
    /// <param name="resolve">Whether to gather what <see cref="Findings"/> needs.</param>
    /// <param name="unitAmplitude">
    /// Whether the weights are for the depth profile alone, and still to be scaled by ĝ.
    /// </param>
    public Tally(WavePlan plan, int chunk, int[] targets, bool resolve, bool unitAmplitude)
    {
        (this.plan, this.targets, this.unitAmplitude) = (plan, targets, unitAmplitude);
        (first, layers) = (plan.Start(chunk), plan.Problem.Kernels.Layers.Count);
        int resolved = resolve ? targets.Length : 0;
        Sums = new double[targets.Length * 3];
        Profiles = new double[resolved * layers];
        Columns = new double[(plan.Start(chunk + 1) - first) * resolved * 2];
        VariancesOfMean = new double[resolved];
        Leaks = new double[resolved * 2];
    }

    /// <summary>
    /// The wave vectors of the whole plane whose noise was lifted, and the systems that were singular.
    /// </summary>
    public double[] Counts { get; } = new double[2];

    /// <summary>[set, (misfit, cross-talk, variance)]</summary>
    public double[] Sums { get; }

    /// <summary>[set, z]: Σ_r g 𝒦 for the target's own quantity, times the root of the layer's thickness.</summary>
    public double[] Profiles { get; }

    /// <summary>
    /// [wave vector, set, (real, imaginary)]: the transform of ∫ 𝒦 dz, at the weights' own amplitude.
    /// </summary>
    public double[] Columns { get; }

    public double[] VariancesOfMean { get; }

    /// <summary>[set, (horizontal, vertical)]: see <see cref="FlowLeak"/>.</summary>
    public double[] Leaks { get; }

    /// <summary>The factor that gives the weights of a set their true amplitude.</summary>
    public double Scale(int set, WaveVector wave) => unitAmplitude ? plan.Amplitude(targets[set], wave) : 1;

    /// <param name="sets">The set of each column of the fit.</param>
    /// <param name="wanted">Each column's target, at the amplitude of the weights.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(PosedSystem posed, ReadOnlySpan<int> sets, ComplexMatrix wanted, in Fit fit, Arena arena)
    {
        WaveVector wave = posed.Vector;
        Span<int> quantities = new(arena.Doubles(sets.Length), sets.Length);
        for (int column = 0; column < sets.Length; column++)
        {
            quantities[column] = plan.QuantityOf[targets[sets[column]]];
        }

        MisfitSum.Find(fit.Response, wanted, layers, quantities, arena, out double* misfits, out double* crossTalks);
        for (int column = 0; column < sets.Length; column++)
        {
            int set = sets[column];
            double share = unitAmplitude ? plan.Share(targets[set], wave) : plan.Share(wave);
            Sums[3 * set] += share * misfits[column];
            Sums[3 * set + 1] += share * crossTalks[column];
            Sums[3 * set + 2] += share * fit.Variances[column];
            if (VariancesOfMean.Length > 0)
            {
                VariancesOfMean[set] += posed.Wave == 0 ? share * fit.Variances[column] : 0;
                Resolve(posed, set, share, fit.Response, wanted, column);
                plan.Leak?.Add(quantities[column], wave, share, fit.Response, column, Leaks.AsSpan(2 * set, 2));
            }
        }
    }

    /// <summary>Under mass conservation the kernel reported is T + Π(𝒦 − T), or Π𝒦 for least squares.</summary>
    [MethodImpl(Simd.Inline)]
    private void Resolve(
        PosedSystem posed,
        int set,
        double share,
        in ComplexMatrix response,
        in ComplexMatrix wanted,
        int column
    )
    {
        int target = targets[set],
            top = plan.QuantityOf[target] * layers,
            asked = plan.ColumnOf[target];
        double amplitude = unitAmplitude ? 1 : plan.Amplitude(target, posed.Vector),
            sumRe = 0,
            sumIm = 0;
        bool projected = plan.Problem.Continuity is not null && plan.Problem.Method.TakesTargets;
        ComplexMatrix profiles = posed.Profiles;
        double[] roots = plan.RootThickness;
        for (int z = 0; z < layers; z++)
        {
            nint at = (top + z) * response.Stride + column,
                aim = (top + z) * wanted.Stride + column;
            (double re, double im) = (response.Re[at], response.Im[at]);
            if (projected)
            {
                re += amplitude * profiles.Re[(top + z) * profiles.Stride + asked] - wanted.Re[aim];
                im -= wanted.Im[aim];
            }

            Profiles[set * layers + z] += share * amplitude * re;
            sumRe += roots[z] * re;
            sumIm += response.IsReal ? 0 : roots[z] * im;
        }

        int place = ((posed.Wave - first) * targets.Length + set) * 2;
        (Columns[place], Columns[place + 1]) = (sumRe, sumIm);
    }
}
