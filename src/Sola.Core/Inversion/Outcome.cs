using Sola.Data;

namespace Sola.Inversion;

/// <summary>One target's inversion, or else why there is none.</summary>
internal sealed record Outcome(InversionResult? Result, SolaException? Failure)
{
    /// <summary>
    /// Builds each target's result, and passes on what the user should know. With no solution, all have failed.
    /// </summary>
    public static Outcome[] Collect(Problem problem, MuChoice choice, Solution? solution, RunContext context)
    {
        var outcomes = new Outcome[problem.Targets.Count];
        UnwrappedFigures unwrapped = new(problem, solution?.Weights ?? []);
        List<Target> dominated = [];
        for (int target = 0; target < outcomes.Length; target++)
        {
            if (choice.Failure(target, solution) is SolaException failure)
            {
                outcomes[target] = new(null, failure);
                continue;
            }

            Figures figures = solution!.Figures[0][target];
            Estimate estimate = problem.Describe(target, choice.Mu[target], figures) with
            {
                Reached = solution.Reached![target],
                SolvedWaveVectors = solution.SolvedWaveVectors,
                LiftedWaveVectors = solution.LiftedWaveVectors,
            };
            KernelSet kernels = problem.Kernels;
            int index = target;
            InversionResult result = new(
                estimate,
                solution.Weights![target],
                kernels.Names,
                kernels.PixelSize,
                kernels.MeasurementUnit ?? problem.Noise.MeasurementUnit,
                kernels,
                later => unwrapped.Of(index, estimate, later)
            );
            outcomes[target] = new(result, null);
            if (
                problem.GridSize > 1
                && !problem.Settings.Unconstrained
                && solution.VarianceOfMean?[target] > figures.Variance / 2
            )
            {
                dominated.Add(estimate.Target);
            }
        }

        Warn(solution, context);
        if (dominated.Count > 0)
        {
            string others = dominated.Count > 1 ? InvariantText.Of($" and {dominated.Count - 1} more") : "";
            context.Warn(
                $"Over half the noise variance of {dominated[0]}{others} comes from k = 0, where the averaging kernel "
                    + $"is held to unit integral. If the map's mean does not matter, use -Unconstrained."
            );
        }

        return outcomes;
    }

    public static void Warn(Solution? solution, RunContext context)
    {
        foreach (string warning in solution?.Warnings ?? [])
        {
            context.Warn($"{warning}");
        }
    }
}
