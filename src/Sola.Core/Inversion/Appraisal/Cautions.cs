using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// What a user should know before trusting an inversion. Each warning comes once, and names all its targets.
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

    public static void Give(Problem problem, MuChoice choice, Solution solution, Outcome[] outcomes, RunContext context)
    {
        Give(solution, context);
        InversionResult[] Those(Func<int, InversionResult, bool> concerned) =>
            [
                .. outcomes
                    .Select(outcome => outcome.Result)
                    .Where((result, target) => result is not null && concerned(target, result))!,
            ];

        bool constrained = problem.GridSize > 1 && !problem.Settings.Unconstrained;
        if (
            Those(
                (target, result) =>
                    constrained && 2 * solution.Findings![target].VarianceOfMean > result.Noise * result.Noise
            ) is
            { Length: > 0 } held
        )
        {
            context.Warn(
                $"Over half the noise variance of {Names(held)} comes from k = 0, where the averaging kernel is held "
                    + $"to unit integral. If the map's mean does not matter, use -Unconstrained."
            );
        }

        bool IsReversed(InversionResult result) =>
            problem.Settings.MassConserving != true
            && result.Quantity.Equals("vz", StringComparison.OrdinalIgnoreCase)
            && result.Estimate.Expected.IsMostlyFalse;
        if (Those((_, result) => IsReversed(result)) is { Length: > 0 } reversed)
        {
            double worst = reversed.Min(result => result.ExpectedCorrelation);
            context.Warn(
                $"The map of {Names(reversed)} will mostly show horizontal flow, and may have the wrong sign: its "
                    + $"expected correlation with the Sun is {worst:F2}. Use -MassConserving."
            );
        }

        if (Those((_, result) => result.OutOfReach && !IsReversed(result)) is { Length: > 0 } missed)
        {
            string Shows(InversionResult result) =>
                InvariantText.Of($"{result.Target} follows {result.ReachedDepth:F1} Mm")
                + (double.IsNaN(result.Gain) ? "" : InvariantText.Of($", with a gain of {result.Gain:F2}"));
            context.Warn(
                $"Out of reach of these data: {string.Join("; ", missed.Select(Shows))}. Such a map does not stand for "
                    + $"its target. Aim at another depth, or use more data."
            );
        }

        if (
            Those(
                (target, result) =>
                    choice.TradeOffs[target].IsCorner && result.Noise > Math.Sqrt(result.Estimate.Expected.Target)
            ) is
            { Length: > 0 } noisy
        )
        {
            context.Warn(
                $"The map of {Names(noisy)} will be mostly noise: the L-curve's corner knows nothing of the signal. "
                    + $"Give -NoiseLevel, or leave out -GridSize and -Method for the least expected error."
            );
        }
    }

    /// <summary>As in "vx at 5 and 8 Mm, and vz at 8 Mm".</summary>
    private static string Names(InversionResult[] results)
    {
        static string List(string[] items, string last) =>
            items.Length == 1 ? items[0] : string.Join(", ", items[..^1]) + last + items[^1];
        static string At(IGrouping<string, InversionResult> alike)
        {
            string[] depths = [.. alike.Select(result => InvariantText.Of($"{result.Depth:G4}")).Distinct()];
            return $"{alike.Key} at {List(depths, " and ")} Mm";
        }

        return List([.. results.GroupBy(result => result.Quantity).Select(At)], ", and ");
    }
}
