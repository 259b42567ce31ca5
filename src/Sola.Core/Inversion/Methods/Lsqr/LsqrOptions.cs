namespace Sola.Inversion;

/// <summary>What <see cref="MaskedLeastSquares"/> needs beyond the multichannel method's settings.</summary>
public sealed record LsqrOptions
{
    internal const int UsualRealizations = 16,
        LeastRealizations = 8;

    /// <summary>
    /// True where a pixel is left out. Flat [y, x], or [measurement, y, x] in the order of the travel times.
    /// </summary>
    public IReadOnlyList<bool>? Mask { get; init; }

    /// <summary>
    /// Whether the travel times repeat beyond their edges. Otherwise all that lies beyond is missing.
    /// </summary>
    public bool Periodic { get; init; }

    /// <summary>How many draws of the noise give the error bars. At least 8.</summary>
    public int Realizations { get; init; } = UsualRealizations;

    /// <summary>The same seed gives the same error bars. The maps do not depend on it.</summary>
    public int Seed { get; init; }

    /// <summary>Of the whitened solution's size.</summary>
    internal double Tolerance { get; init; } = 1e-4;

    internal int MostSteps { get; init; } = 3000;
}
