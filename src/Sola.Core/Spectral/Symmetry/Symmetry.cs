using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Kernels and noise that both mirrors, x → −x and y → −y, leave as they are but for a sign on each measurement and
/// quantity. The plane that links two of those has the parity of their product.
/// </summary>
/// <param name="KernelSizes">Σ|K| of each plane.</param>
/// <param name="NoiseSizes">Σ|Λ| of each plane.</param>
internal sealed record Symmetry(Parity[] Measurements, Parity[] Quantities, double[] KernelSizes, double[] NoiseSizes)
{
    /// <summary>Set where x and y may be exchanged too, which with the mirrors gives the quarter turns.</summary>
    public Exchange? Exchange { get; init; }
}

/// <summary>
/// What each measurement and quantity becomes when x and y change places, as ew becomes ns and vx becomes vy. Doing
/// so twice changes nothing.
/// </summary>
/// <param name="Signs">The factor that each measurement takes.</param>
internal sealed record Exchange(int[] Measurements, double[] Signs, int[] Quantities);
