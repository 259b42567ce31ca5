namespace Sola.Inversion;

internal interface ITradeOffCurves
{
    /// <summary>
    /// For each target, a μ at which misfit and noise weigh about the same. It changes with the units as μ does.
    /// </summary>
    IReadOnlyList<double> Scales { get; }

    /// <summary>Whether they are good enough at their ends to refuse a noise level without solving in full.</summary>
    bool HoldAtTheEnds => false;

    /// <summary>Both are [point][target].</summary>
    CurvePoint[][] Evaluate(double[][] mu);
}

/// <param name="Cost">What is traded against noise: the misfit, with cross-talk and spread weighted as asked.</param>
/// <param name="Variance">σ²</param>
internal readonly record struct CurvePoint(double Cost, double Variance);
