namespace Sola.Inversion;

/// <summary>
/// Finds the weights of one <see cref="Problem"/>. Values of μ come as [point][target], and scores go back the same
/// way.
/// </summary>
internal abstract class WeightSolver : IDisposable
{
    /// <summary>A quick model of the L-curves, for finding μ. A full solution has the last word.</summary>
    public abstract ITradeOffCurves Curves();

    /// <summary>Weights are asked for only with a single point.</summary>
    public abstract Solution Solve(double[][] mu, bool weights);

    /// <summary>
    /// The weights for a choice of μ, which is corrected where it misses a noise level. Null if every level is out of
    /// reach.
    /// </summary>
    public virtual Solution? Solve(MuChoice choice)
    {
        Solution? AsChosen() => choice.AnyInReach ? Solve([choice.Mu], weights: true) : null;
        Solution? solution = choice.HasDoubtfulRefusal ? null : AsChosen();
        if (choice.HasDoubtfulRefusal || !choice.IsMetBy(solution))
        {
            choice.SeekLevelsAgain(this);
            solution = AsChosen();
        }

        return solution;
    }

    public abstract void Dispose();
}

/// <summary>What a solver will be asked for, so that it can plan its memory.</summary>
/// <param name="TradeOffs">Each target's. Null where all are alike.</param>
internal readonly record struct Needs(bool Curves, bool Weights, IReadOnlyList<TradeOff>? TradeOffs = null);
