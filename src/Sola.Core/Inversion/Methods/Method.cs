using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// All that sets one method apart. Each lives in a folder beside this file, and is listed in <see cref="Methods"/>.
/// </summary>
internal abstract class Method
{
    public abstract InversionMethod Id { get; }

    /// <summary>
    /// Whether it shapes an averaging kernel for the user's target, and so is a -Method of the SOLA cmdlets.
    /// </summary>
    public virtual bool TakesTargets => true;

    /// <summary>
    /// Whether a target counts only as a place. The misfit is then the kernel's spread about that place, and the kernel
    /// must have unit integral.
    /// </summary>
    public virtual bool MinimisesSpread => false;

    /// <summary>Whether a target needs a width in depth, and a horizontal one unless the box is 1 × 1.</summary>
    public virtual bool NeedsWidth => TakesTargets && !MinimisesSpread;

    public virtual bool ConservesMass => true;

    public virtual bool TakesShifts => false;

    /// <summary>Whether -Tolerance counts.</summary>
    public virtual bool SkipsWaveVectors => false;

    /// <summary>
    /// Whether its systems keep any <see cref="ProblemSymmetry"/>, and may be solved in real numbers.
    /// </summary>
    public virtual bool UsesSymmetry => false;

    /// <summary>Whether a cluster job can share it out.</summary>
    public virtual bool CanBeSharded => false;

    /// <summary>What plots call it, where results of several methods are shown together.</summary>
    /// <param name="shown">The settings of all of those.</param>
    public abstract string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown);

    /// <summary>Refuses settings that belong to another method.</summary>
    public virtual void Check(InversionSettings settings)
    {
        if (TakesTargets && settings is not { DepthSmoothing: 0, HorizontalSmoothing: 0 })
        {
            throw SolaException.Argument(
                "BadMethod",
                $"Smoothing belongs to least squares. SOLA is smoothed by its target's widths."
            );
        }

        if (settings.Shifts is not null && !TakesShifts)
        {
            throw SolaException.Argument(
                "BadShifts",
                $"-Shifts belongs to the real-space methods. Add -Method RealSpace or Classical, or leave -Shifts out."
            );
        }
    }

    /// <summary>The metric whose cost the method minimises, from the one that was asked for.</summary>
    /// <param name="problem">Complete but for its metric.</param>
    public virtual Metric Adapt(Metric metric, Problem problem, RunContext context) => metric;

    /// <summary>By default the weights are compact, or free on the periodic grid if one was given.</summary>
    public virtual WeightSolver Open(Problem problem, Needs needs, RunContext context) =>
        problem.IsCompact
            ? new CompactSolver(problem, Precision.Usual, needs, context)
            : new PeriodicSolver(new(problem, ProblemSymmetry.Find(problem, needs.TradeOffs, context)), needs, context);
}
