namespace Sola.Data;

/// <summary>What was estimated, how, and how well: one row of a result file's TARGETS table.</summary>
internal sealed record Estimate
{
    /// <summary>With its quantity, depth and sampled profile set.</summary>
    public required Target Target { get; init; }

    /// <summary>The unit of the quantity, and so of <see cref="Noise"/>.</summary>
    public required string Unit { get; init; }

    /// <summary>With the grid size set.</summary>
    public required InversionSettings Settings { get; init; }

    public required double Mu { get; init; }

    public required double Misfit { get; init; }

    public required double RelativeMisfit { get; init; }

    public required double CrossTalk { get; init; }

    public required double Noise { get; init; }

    /// <summary>NaN in a part that has no meaning, such as the horizontal width on a 1 × 1 grid.</summary>
    public Resolution Reached { get; init; } = new(double.NaN, double.NaN, double.NaN);

    /// <summary>Of the whole Fourier plane.</summary>
    public int SolvedWaveVectors { get; init; }

    public int LiftedWaveVectors { get; init; }

    public string? KernelSource { get; init; }

    public string? NoiseSource { get; init; }
}

/// <summary>The mean depth and the full widths at half maximum of an averaging kernel, in Mm.</summary>
internal readonly record struct Resolution(double Depth, double Fwhm, double DepthFwhm);

/// <summary>
/// The figures that weights have on a map that does not repeat as their grid does. NaN where they are not known.
/// </summary>
internal sealed record MapFigures(double Noise, double Misfit, double RelativeMisfit, double CrossTalk)
{
    public static MapFigures Unknown { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN);
}
