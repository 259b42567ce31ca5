namespace Sola.Inversion;

/// <summary>
/// Weights that are zero beyond a reach. That couples the wave vectors, so they are found by iteration, and then
/// appraised as they are: the figures are exact for the weights, however near those have come to the least cost.
/// </summary>
internal sealed class CompactSolver : WeightSolver
{
    private readonly WavePlan plan;
    private readonly Precision precision;
    private readonly CompactLayout layout;
    private readonly SystemSweep sweep;

    /// <param name="reach">In pixels along each axis. Null is that of the problem's settings.</param>
    public CompactSolver(Problem problem, Precision precision, Needs needs, RunContext context, int? reach = null)
    {
        (plan, this.precision) = (new(problem), precision);
        layout = new(plan, reach ?? problem.Settings.Reach!.Value, needs);
        sweep = new(plan, layout.ReservedBytes, context);
        context.Tell(
            $"Each measurement's weights are made of {2 * layout.Basis.Count - 1} x {2 * layout.Basis.Count - 1} "
                + $"modes. The equations are "
                + $"{(layout.KeepsMatrices || layout.Lags > 0 ? "kept" : "formed at each step")}."
        );
    }

    /// <summary>Those of weights that fill the grid, which are near enough to start from.</summary>
    public override ITradeOffCurves Curves() => new PeriodicCurves(plan, CurveChunk.Reduce(plan, sweep), sweep.Context);

    public override Solution Solve(double[][] mu, bool weights)
    {
        (int, Aim)[] wanted = [.. mu.SelectMany(point => point.Select((value, target) => (target, new Aim(value))))];
        return Search(wanted, weights, out _);
    }

    public override Solution? Solve(MuChoice choice)
    {
        int[] targets = [.. Enumerable.Range(0, plan.Problem.Targets.Count)];
        Solution solution = Search(
            [.. targets.Select(target => (target, choice.AimOf(target)))],
            true,
            out Found[] found
        );
        int[] missed = [.. targets.Where(target => !choice.Accept(target, found[target].Mu, found[target].Score))];
        if (missed.Length > 0)
        {
            Aim[] aims = [.. missed.Select(choice.AimOf)];
            Search(
                [
                    .. missed
                        .Zip(aims)
                        .SelectMany(each =>
                            new (int, Aim)[]
                            {
                                (each.First, new(each.Second.MostMu)),
                                (each.First, new(each.Second.LeastMu)),
                            }
                        ),
                ],
                weights: false,
                out Found[] ends
            );
            foreach ((int i, int target) in missed.Index())
            {
                // The search itself may have come nearer to an end than a fresh one does.
                double[] noises =
                [
                    .. new[] { ends[2 * i], ends[2 * i + 1], found[target] }.Select(each =>
                        Math.Sqrt(each.Score.Variance)
                    ),
                ];
                choice.Refuse(target, (noises.Min(), noises.Max()));
            }
        }

        return solution;
    }

    public override void Dispose() => sweep.Dispose();

    /// <param name="wanted">The targets in order, for one point after another.</param>
    private Solution Search((int Target, Aim Aim)[] wanted, bool weights, out Found[] found)
    {
        found = new Found[wanted.Length];
        bool levels = wanted.Any(each => each.Aim.Level is not null),
            singular = false;
        bool oneMu = !levels && wanted.All(each => each.Aim.Mu == wanted[0].Aim.Mu);
        int lifted = 0;
        foreach ((int group, int[] members) in plan.Groups.Index())
        {
            int[] own = [.. Enumerable.Range(0, wanted.Length).Where(i => members.Contains(wanted[i].Target))];
            if (own.Length > 0)
            {
                using GroupSearch search = new(layout, sweep, group, precision, own.Length, levels);
                foreach ((int i, Found result) in own.Zip(search.Run([.. own.Select(i => wanted[i])], weights, oneMu)))
                {
                    found[i] = result;
                }

                (lifted, singular) = (search.Lifted, singular || search.WasSingular);
            }
        }

        List<string> warnings = [.. sweep.ConstraintWarnings];
        if (singular)
        {
            warnings.Add(Solution.SingularWarning);
        }

        if (precision == Precision.Full && found.Any(each => !each.HasConverged))
        {
            warnings.Add(
                InvariantText.Of(
                    $"The weights were still improving after {precision.MostSteps} steps. The figures are theirs, but "
                        + $"the cost is not quite the least. A larger -Mu or fewer -Shifts converge sooner."
                )
            );
        }

        return new([.. found.Select(each => each.Score).Chunk(plan.Problem.Targets.Count)])
        {
            SolvedWaveVectors = plan.SolvedCount,
            LiftedWaveVectors = lifted,
            Warnings = warnings,
            Weights = weights ? [.. found.Select(each => each.Weights!)] : null,
            Findings = weights ? [.. found.Select(each => each.Findings!.Value)] : null,
        };
    }
}
