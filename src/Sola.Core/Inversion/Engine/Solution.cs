using Sola.Data;

namespace Sola.Inversion;

/// <summary>How well some weights do. The misfit includes the cross-talk.</summary>
internal readonly record struct Score(double Misfit, double CrossTalk, double Variance)
{
    /// <summary>What the relative misfit is taken over. Null is the target's power.</summary>
    public double? Reference { get; init; }
}

/// <summary>What is learnt of an averaging kernel beside its score.</summary>
/// <param name="VarianceOfMean">The variance that k = 0 brings.</param>
internal readonly record struct Findings(
    Resolution Reached,
    double VarianceOfMean,
    SignalMoments Expected,
    NoiseCorrelation? NoiseCorrelation
)
{
    /// <summary>Those of the target that this one becomes when x and y change places.</summary>
    public Findings OfTwin() => this with { NoiseCorrelation = NoiseCorrelation?.Transposed() };
}

/// <param name="Scores">[point][target]</param>
internal sealed record Solution(Score[][] Scores)
{
    public const string SingularWarning =
        "The equations are singular: a measurement repeats, mu is too small, or some wave vectors have no power. "
        + "The weights are one of many that have the least cost, and the figures are theirs.";

    /// <summary>For each target, [measurement, y, x] with zero offset at n div 2.</summary>
    public IReadOnlyList<PlaneSource>? Weights { get; init; }

    /// <summary>For each target, where there are weights.</summary>
    public IReadOnlyList<Findings>? Findings { get; init; }

    public int SolvedWaveVectors { get; init; }

    public int LiftedWaveVectors { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
