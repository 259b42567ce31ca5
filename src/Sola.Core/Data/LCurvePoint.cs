namespace Sola.Data;

/// <summary>The trade-off between misfit and noise for one target at one μ.</summary>
public sealed class LCurvePoint : TargetResult
{
    internal LCurvePoint(
        Estimate estimate,
        bool isCorner,
        KernelSet? kernels = null,
        NoiseCovariance? covariance = null
    )
        : base(estimate)
    {
        IsCorner = isCorner;
        Kernels = kernels;
        Covariance = covariance;
    }

    /// <summary>True at the one point of each target's curve that is nearest its corner.</summary>
    public bool IsCorner { get; }

    /// <summary>Null for a point read from disk.</summary>
    internal KernelSet? Kernels { get; }

    internal NoiseCovariance? Covariance { get; }

    public override string ToString() => InvariantText.Of($"{Target}, mu {Mu:G4}");
}
