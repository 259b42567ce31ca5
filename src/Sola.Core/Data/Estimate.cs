namespace Sola.Data;

/// <summary>What was estimated, how, and how well: one row of a result file's TARGETS table.</summary>
internal sealed record Estimate
{
    private const double LeastGain = 0.2;

    /// <summary>So many of its widths from its middle, a Gaussian target is down to 1 % of its peak.</summary>
    private const double FarthestWidths = 1.29;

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

    /// <summary>NaN where the quantities have no known signal, and in files from before it was known.</summary>
    public SignalMoments Expected { get; init; } = SignalMoments.Unknown;

    /// <summary>How the pixels of a map share their noise. Null in files from before it was known.</summary>
    public NoiseCorrelation? NoiseCorrelation { get; init; }

    /// <summary>
    /// Whether the map comes from a depth outside the target, or returns too little of the target to stand for it.
    /// </summary>
    public bool IsOutOfReach =>
        Math.Abs(Reached.Depth - Target.Depth!.Value) > FarthestWidths * Target.DepthFwhm
        || (Target.Fwhm is not null && Expected.Gain < LeastGain);

    /// <summary>Of the whole Fourier plane.</summary>
    public int SolvedWaveVectors { get; init; }

    public int LiftedWaveVectors { get; init; }

    public string? KernelSource { get; init; }

    public string? NoiseSource { get; init; }
}

/// <summary>
/// What a map makes of the signal, with t the Sun as the target sees it and s the map without its noise.
/// </summary>
/// <param name="Target">⟨t²⟩</param>
/// <param name="Shared">⟨s t⟩</param>
/// <param name="Response">⟨s²⟩</param>
internal readonly record struct SignalMoments(double Target, double Shared, double Response)
{
    public static SignalMoments Unknown => new(double.NaN, double.NaN, double.NaN);

    public double Gain => Shared / Target;

    /// <summary>⟨(s − t)²⟩</summary>
    public double Misfit => Math.Max(0, Target - 2 * Shared + Response);

    /// <summary>Whether less than half of the map's signal, in variance, is the target with its right sign.</summary>
    public bool IsMostlyFalse => Shared < Math.Sqrt(Target * Response / 2);

    public double TotalError(double noise) => Math.Sqrt(Misfit + noise * noise);

    public double Correlation(double noise) => Shared / Math.Sqrt(Target * (Response + noise * noise));
}

/// <summary>The mean depth and the full widths at half maximum of an averaging kernel, in Mm.</summary>
internal readonly record struct Resolution(double Depth, double Fwhm, double DepthFwhm);

/// <summary>
/// The figures that weights have on a map that does not repeat as their grid does. NaN where they are not known.
/// </summary>
internal sealed record MapFigures(double Noise, double Misfit, double RelativeMisfit, double CrossTalk)
{
    public SignalMoments Expected { get; init; } = SignalMoments.Unknown;

    public static MapFigures Unknown { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN);
}
