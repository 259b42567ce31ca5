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
        KernelSet kernels = problem.Kernels;
        UnwrappedFigures? unwrapped = problem.IsCompact ? null : new(problem, solution?.Weights ?? [], context.Threads);
        MeasurementNames names = kernels.Names.Knowing(problem.Noise.Names);
        Outcome Of(int target)
        {
            if (choice.Failure(target, solution) is SolaException failure)
            {
                return new(null, failure);
            }

            Estimate estimate = problem.Describe(target, choice.Mu[target], solution!.Scores[0][target]) with
            {
                Reached = solution.Findings![target].Reached,
                Expected = solution.Findings[target].Expected,
                NoiseCorrelation = solution.Findings[target].NoiseCorrelation,
                SolvedWaveVectors = solution.SolvedWaveVectors,
                LiftedWaveVectors = solution.LiftedWaveVectors,
            };
            InversionResult result = new(
                estimate,
                solution.Weights![target],
                names,
                kernels.PixelSize,
                kernels.MeasurementUnit ?? problem.Noise.MeasurementUnit,
                kernels,
                unwrapped is null ? null : later => unwrapped.Of(target, estimate, later)
            )
            {
                NoiseModel = problem.Noise,
            };
            return new(result, null);
        }

        Outcome[] outcomes = [.. Enumerable.Range(0, problem.Targets.Count).Select(Of)];
        if (solution is not null)
        {
            Cautions.Give(problem, choice, solution, outcomes, context);
        }

        return outcomes;
    }
}
