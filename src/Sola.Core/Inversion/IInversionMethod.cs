using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// A way to solve a <see cref="Problem"/>. Values of μ come as [point][target], and results go back the same way.
/// </summary>
internal interface IInversionMethod : IDisposable
{
    /// <summary>
    /// A quick model of the L-curves, for finding μ. What is found on it is checked against <see cref="Solve"/>.
    /// </summary>
    ITradeOffCurves Curves();

    /// <summary>Weights are asked for only with a single point.</summary>
    Solution Solve(double[][] mu, bool weights);
}

internal interface ITradeOffCurves
{
    /// <summary>
    /// For each target, a μ at which misfit and noise weigh about the same. It changes with the units as μ does.
    /// </summary>
    IReadOnlyList<double> Scales { get; }

    /// <summary>Whether they are good enough at their ends to refuse a noise level without solving in full.</summary>
    bool HoldAtTheEnds => false;

    CurvePoint[][] Evaluate(double[][] mu);
}

/// <param name="Cost">
/// What is traded against noise: the misfit, with the cross-talk and the spread weighted as asked.
/// </param>
/// <param name="Variance">σ²</param>
internal readonly record struct CurvePoint(double Cost, double Variance);

internal readonly record struct Figures(double Misfit, double CrossTalk, double Variance);

internal sealed record Solution(Figures[][] Figures)
{
    public const string SingularWarning =
        "The equations are singular: a measurement repeats, mu is too small, or some wave vectors have no power. "
        + "The weights are one of many that have the least cost, and the figures are theirs.";

    /// <summary>For each target, [measurement, y, x] with zero offset at n div 2.</summary>
    public IReadOnlyList<PlaneSource>? Weights { get; init; }

    public IReadOnlyList<Resolution>? Reached { get; init; }

    /// <summary>For each target, the variance that k = 0 brings.</summary>
    public IReadOnlyList<double>? VarianceOfMean { get; init; }

    public int SolvedWaveVectors { get; init; }

    public int LiftedWaveVectors { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
