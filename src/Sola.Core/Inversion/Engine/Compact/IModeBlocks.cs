using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The matrices of every wave vector, averaged over each mode's own spectrum. The sums are the same to the last bit
/// however the wave vectors are handed in.
/// </summary>
internal unsafe interface IModeBlocks : IDisposable
{
    /// <summary>
    /// Adds the wave vectors whose X is from <paramref name="first"/> to before <paramref name="end"/>, in order.
    /// </summary>
    /// <param name="pairs">Their <see cref="PackedTerms"/>, one after another.</param>
    void Add(FoldedWaves grid, int first, int end, double* pairs, RunContext context);

    /// <summary>The upper triangle of G + μΛ. Terms that came summed have their own μ.</summary>
    ComplexMatrix Sum(WaveVector mode, double mu, Arena arena);
}
