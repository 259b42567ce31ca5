using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One row of the matrix that is gathered from several spectra at one wave vector.</summary>
/// <param name="Set">Which of the spectra it comes from.</param>
/// <param name="IsImage">Whether it is that spectrum across the diagonal, and so the weights of its twin.</param>
internal readonly record struct SpectrumRow(int Set, int Target, bool IsImage = false);

/// <summary>
/// How compact weights are held, as amplitudes of the modes and as spectra, and the steps between the two. Each
/// direction of the transform is the transpose of the other. Threads may share it.
/// </summary>
internal abstract class WeightSpace
{
    /// <summary>Those that spectra are gathered at.</summary>
    public abstract WaveVector[] Waves { get; }

    /// <summary>Those that amplitudes are gathered at.</summary>
    public abstract WaveVector[] Modes { get; }

    /// <summary>The doubles in one set of amplitudes.</summary>
    public abstract int VectorLength { get; }

    /// <summary>The doubles in one spectrum, whose padding must start as zeros.</summary>
    public abstract int SpectrumLength { get; }

    /// <summary>What a spectrum holds over the transform of the weights.</summary>
    public abstract double Scale(int wave);

    public abstract void ToWaves(WeightVector[] amplitudes, WeightVector[] spectra, RunContext context);

    public abstract void ToModes(WeightVector[] spectra, WeightVector[] amplitudes, RunContext context);

    /// <summary>Multiplies weights by a window along x and y. The results may take the inputs' place.</summary>
    /// <param name="window">From <see cref="ModeBasis.Windowed"/>, for the cosines and the sines.</param>
    public abstract void Window(Factors[] window, WeightVector[] inputs, WeightVector[] results, RunContext context);

    /// <summary>The rows that stand for some sets at a wave vector. Each set's own come first, in order.</summary>
    public virtual SpectrumRow[] Rows(WeightVector[] sets) =>
        [.. sets.Select((each, set) => new SpectrumRow(set, each.Target))];

    /// <summary>[row, measurement], conjugated.</summary>
    public abstract ComplexMatrix GatherWave(WeightVector[] spectra, SpectrumRow[] rows, int wave, Arena arena);

    public abstract void ScatterWave(ComplexMatrix values, WeightVector[] spectra, SpectrumRow[] rows, int wave);

    /// <summary>[set, measurement], conjugated.</summary>
    public abstract ComplexMatrix GatherMode(WeightVector[] amplitudes, int mode, Arena arena);

    public abstract void ScatterMode(ComplexMatrix values, WeightVector[] amplitudes, int mode);

    /// <summary>
    /// Adds the amplitudes whose product with any others is Σ_a factor_a Σ_r w_a(r). The factors are one of
    /// <see cref="Conditions"/>.
    /// </summary>
    public abstract void AddUniform(double[] factors, WeightVector amplitudes);

    /// <summary>
    /// The independent conditions that bind the weights of a target, as in <see cref="Constraints.Condition"/>.
    /// </summary>
    public abstract double[][] Conditions(Constraints constraints, int target);

    /// <summary>A row's weights as <see cref="CompactWeights"/> keeps them.</summary>
    public abstract double[] Keep(WeightVector amplitudes, SpectrumRow row);
}
