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
    private readonly SoughtQuantity[] sought;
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
        Moments = new double[resolved * 2];
        Variances = new double[Columns.Length / 2];
        sought = [.. targets.Select(plan.Problem.QuantityOf)];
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

    /// <summary>[set, (⟨s t⟩, ⟨s²⟩)], as in <see cref="Data.SignalMoments"/>.</summary>
    public double[] Moments { get; }

    /// <summary>[wave vector, set]: what each adds to the variance.</summary>
    public double[] Variances { get; }

    /// <summary>The factor that gives the weights of a set their true amplitude.</summary>
    public double Scale(int set, WaveVector wave) => unitAmplitude ? plan.Amplitude(targets[set], wave) : 1;

    /// <param name="sets">The set of each column of the fit.</param>
    /// <param name="fit">Of the white system.</param>
    /// <param name="wanted">Each column's target, at the amplitude of the weights.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(PosedSystem posed, ReadOnlySpan<int> sets, ComplexMatrix wanted, in Fit fit, Arena arena)
    {
        GridWave wave = plan.Problem.At(posed.Vector);
        var own = new SoughtQuantity[sets.Length];
        double* shares = arena.Doubles(sets.Length);
        for (int column = 0; column < sets.Length; column++)
        {
            own[column] = sought[sets[column]];
            shares[column] = unitAmplitude ? plan.Share(targets[sets[column]], posed.Vector) : plan.Share(posed.Vector);
        }

        ComplexMatrix residual = arena.Matrix(wanted.Rows, sets.Length);
        Elementwise.Add(fit.Response, -1, wanted, residual);
        Misfits misfits = plan.Problem.Metric.Measure(residual, own, wave, arena);
        for (int column = 0; column < sets.Length; column++)
        {
            int set = sets[column];
            Sums[3 * set] += shares[column] * misfits.Whole[column];
            Sums[3 * set + 1] += shares[column] * misfits.CrossTalk[column];
            Sums[3 * set + 2] += shares[column] * fit.Variances[column];
        }

        if (VariancesOfMean.Length > 0)
        {
            Resolve(posed, sets, shares, fit, arena);
            AddMoments(sets, shares, fit.Response, wanted, wave, arena);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Resolve(PosedSystem posed, ReadOnlySpan<int> sets, double* shares, in Fit fit, Arena arena)
    {
        // One restatement serves every column of its kind.
        OwnTerms terms = plan.Problem.OwnTerms;
        ComplexMatrix? derived = null,
            upward = null;
        double[] roots = plan.RootThickness;
        for (int column = 0; column < sets.Length; column++)
        {
            (int set, SoughtQuantity own) = (sets[column], sought[sets[column]]);
            ComplexMatrix kernel = fit.Response;
            if (terms.Changes(own))
            {
                ref ComplexMatrix? restated = ref own.Flow is null ? ref upward : ref derived;
                kernel = restated ??= terms.Restate(kernel, own, plan.Problem.At(posed.Vector), arena);
            }

            double factor = shares[column] * (unitAmplitude ? 1 : plan.Amplitude(targets[set], posed.Vector)),
                sumRe = 0,
                sumIm = 0;
            for (int z = 0; z < layers; z++)
            {
                nint at = (own.Place * layers + z) * kernel.Stride + column;
                Profiles[set * layers + z] += factor * kernel.Re[at];
                sumRe += roots[z] * kernel.Re[at];
                sumIm += kernel.IsReal ? 0 : roots[z] * kernel.Im[at];
            }

            int place = (posed.Wave - first) * targets.Length + set;
            (Columns[2 * place], Columns[2 * place + 1]) = (sumRe, sumIm);
            Variances[place] = shares[column] * fit.Variances[column];
            VariancesOfMean[set] += posed.Wave == 0 ? Variances[place] : 0;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddMoments(
        ReadOnlySpan<int> sets,
        double* shares,
        ComplexMatrix response,
        ComplexMatrix wanted,
        GridWave wave,
        Arena arena
    )
    {
        if (plan.Problem.Sun is SignalMetric sun)
        {
            ComplexMatrix seen = sun.Weigh(response, wave, arena);
            double* shared = Elementwise.ColumnDots(seen, sun.Weigh(wanted, wave, arena), arena),
                squares = Elementwise.ColumnDots(seen, seen, arena);
            for (int column = 0; column < sets.Length; column++)
            {
                Moments[2 * sets[column]] += shares[column] * shared[column];
                Moments[2 * sets[column] + 1] += shares[column] * squares[column];
            }
        }
    }
}
