namespace Sola.Data;

/// <summary>The figures that every result for one target carries.</summary>
public abstract class TargetResult
{
    private protected TargetResult(Estimate estimate) => Estimate = estimate;

    public Target Target => Estimate.Target;

    public string Quantity => Target.Quantity!;

    /// <summary>The depth aimed for, in Mm.</summary>
    public double Depth => Target.Depth!.Value;

    public double Mu => Estimate.Mu;

    /// <summary>
    /// Under a signal, the variance of the map's error without its noise. Otherwise ∫ Σ (averaging kernel − target)²
    /// over all quantities, in Mm⁻³.
    /// </summary>
    public double Misfit => Estimate.Misfit;

    /// <summary>The misfit over that of zero weights: 0 is a perfect match.</summary>
    public double RelativeMisfit => Estimate.RelativeMisfit;

    /// <summary>The other quantities' part of the misfit.</summary>
    public double CrossTalk => Estimate.CrossTalk;

    /// <summary>The standard deviation of the estimate, in <see cref="Unit"/>.</summary>
    public double Noise => Estimate.Noise;

    public string Unit => Estimate.Unit;

    public InversionSettings Settings => Estimate.Settings;

    internal Estimate Estimate { get; }
}

/// <summary>A result whose averaging kernel has been measured.</summary>
public abstract class ResolvedResult : TargetResult
{
    private protected ResolvedResult(Estimate estimate)
        : base(estimate) { }

    /// <summary>
    /// The expected rms difference from the Sun as the target sees it, in <see cref="TargetResult.Unit"/>: noise and
    /// misfit together. Like the next two, it is NaN where the quantities have no known signal.
    /// </summary>
    public double TotalError => Estimate.Expected.TotalError(Noise);

    /// <summary>The expected slope of the map against the Sun as the target sees it.</summary>
    public double Gain => Estimate.Expected.Gain;

    /// <summary>The expected correlation of the two.</summary>
    public double ExpectedCorrelation => Estimate.Expected.Correlation(Noise);

    /// <summary>Whether the map follows another depth than the target's, or returns too little of it.</summary>
    public bool OutOfReach => Estimate.IsOutOfReach;

    /// <summary>The averaging kernel's mean depth, in Mm.</summary>
    public double ReachedDepth => Estimate.Reached.Depth;

    /// <summary>The averaging kernel's horizontal full width at half maximum, in Mm.</summary>
    public double ReachedFwhm => Estimate.Reached.Fwhm;

    /// <summary>The averaging kernel's full width at half maximum in depth, in Mm.</summary>
    public double ReachedDepthFwhm => Estimate.Reached.DepthFwhm;
}
