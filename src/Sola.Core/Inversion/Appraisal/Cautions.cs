namespace Sola.Inversion;

/// <summary>
/// What a user should know before trusting an inversion. Each warning comes once, for all its targets.
/// </summary>
internal static class Cautions
{
    public static void Give(Solution solution, RunContext context)
    {
        foreach (string warning in solution.Warnings)
        {
            context.Warn($"{warning}");
        }
    }

    /// <param name="targets">Those that were solved.</param>
    public static void Give(Problem problem, MuChoice choice, Solution solution, int[] targets, RunContext context)
    {
        Give(solution, context);
        double Noise(int target) => Math.Sqrt(solution.Scores[0][target].Variance);
        double Typical(int target) =>
            choice.TradeOffs[target] == TradeOff.Corner ? TypicalFlow.Under(problem, target) ?? double.NaN : double.NaN;

        // Names the target with the largest excess over 1.
        void ForWorst(Func<int, double> excess, Func<int, string, string> message)
        {
            int[] over = [.. targets.Where(target => excess(target) > 1)];
            if (over.Length > 0)
            {
                int worst = over.MaxBy(excess);
                string others = over.Length > 1 ? InvariantText.Of($" and {over.Length - 1} more") : "";
                context.Warn($"{message(worst, problem.Targets[worst] + others)}");
            }
        }

        bool constrained = problem.GridSize > 1 && !problem.Settings.Unconstrained;
        ForWorst(
            target => constrained ? 2 * solution.Findings![target].VarianceOfMean / Math.Pow(Noise(target), 2) : 0,
            (_, names) =>
                $"Over half the noise variance of {names} comes from k = 0, where the averaging kernel is held to unit "
                + "integral. If the map's mean does not matter, use -Unconstrained."
        );
        ForWorst(
            target => solution.Findings![target].Leak,
            (target, names) =>
                InvariantText.Of(
                    $"The map of {names} will mostly show horizontal flow, and may have the wrong sign: of a "
                        + $"supergranule, it takes {solution.Findings![target].Leak:G2} times as much from vx and vy "
                        + $"as "
                        + $"from vz. Use -MassConserving."
                )
        );
        ForWorst(
            target => choice.CornerNoises[target] / Typical(target),
            (target, names) =>
                InvariantText.Of(
                    $"At the L-curve's corner, the noise of {names} would exceed a typical flow there, of about "
                        + $"{Math.Round(Typical(target))} m/s. It was solved as for -NoiseLevel {Noise(target):G3} "
                        + $"instead, at the price of resolution. Give -NoiseLevel or -Mu to choose for yourself."
                )
        );
        ForWorst(
            target => Noise(target) / Typical(target),
            (target, names) =>
                InvariantText.Of(
                    $"The map of {names} will be mostly noise: the L-curve's corner lies at {Noise(target):G4} m/s, "
                        + $"and a typical flow at that depth and width is about {Math.Round(Typical(target))} m/s. "
                        + $"Try -NoiseLevel {Math.Ceiling(Typical(target) * MuChoice.CeilingShare)}, and check "
                        + $"ReachedDepth."
                )
        );
    }
}
