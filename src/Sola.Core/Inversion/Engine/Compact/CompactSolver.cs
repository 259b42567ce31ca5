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
    private int lifted;
    private bool singular;

    /// <param name="reach">In pixels along each axis. Null is that of the problem's settings.</param>
    public CompactSolver(Problem problem, Precision precision, Needs needs, RunContext context, int? reach = null)
    {
        (plan, this.precision) = (new(problem, ProblemSymmetry.Find(problem, needs.TradeOffs, context)), precision);
        layout = new(plan, reach ?? problem.Grid.Reach!.Value, needs);
        sweep = new(plan, layout.ReservedBytes, context);
        int modes = 2 * layout.Basis.Count - 1;
        string equations = layout.KeepsMatrices || layout.Lags is not null ? "kept" : "formed at each step";
        context.Tell($"Each measurement's weights are made of {modes} x {modes} modes. The equations are {equations}.");
    }

    /// <summary>Those of weights that fill the grid, which are near enough to start from.</summary>
    public override ITradeOffCurves Curves() => new PeriodicCurves(plan, CurveChunk.Reduce(plan, sweep), sweep.Context);

    public override Solution Solve(double[][] mu, bool weights) =>
        Assemble(
            Search(
                [.. mu.SelectMany(point => point.Select((value, target) => (target, new Aim(value))))],
                weights,
                precision
            )
        );

    public override Solution? Solve(MuChoice choice)
    {
        int[] targets = [.. Enumerable.Range(0, plan.Problem.Targets.Count)];
        Found[] found = Search([.. targets.Select(target => (target, choice.AimOf(target)))], weights: true, precision);
        int[] missed = [.. targets.Where(target => !choice.Accept(target, found[target].Mu, found[target].Score))];

        // Near the noisy end of a curve the noise rises only over very many steps. A search from that end comes down to
        // a level that one from below gave up on. Where it does not, the two ends give the range. The guess is left
        // out, since it would skip the noisy weights on the way.
        IEnumerable<(int, Aim)> FromEnds(int target)
        {
            Aim aim = choice.AimOf(target);
            return [(target, aim with { Mu = aim.LeastMu }), (target, new(aim.LeastMu)), (target, new(aim.MostMu))];
        }

        bool wasSingular = singular;
        Found[] ends = Search([.. missed.SelectMany(FromEnds)], weights: true, precision with { Guesses = false });
        foreach ((int target, Found[] again) in missed.Zip(ends.Chunk(3)))
        {
            double[] noises = [.. again.Append(found[target]).Select(each => Math.Sqrt(each.Score.Variance))];
            found[target] = again[0];
            if (!choice.Accept(target, again[0].Mu, again[0].Score))
            {
                choice.Refuse(target, (noises.Min(), noises.Max()));
            }
        }

        // Only the far end, which was tried and not kept, may have been singular.
        singular = wasSingular;
        return Assemble(found);
    }

    public override void Dispose() => sweep.Dispose();

    private Found[] Search((int Target, Aim Aim)[] wanted, bool weights, Precision asked)
    {
        var found = new Found[wanted.Length];
        int[] twins = plan.Twins([.. wanted.Select(each => each.Target)]);
        double? common = wanted.All(each => each.Aim.Level is null && each.Aim.Mu == wanted[0].Aim.Mu)
            ? wanted.FirstOrDefault().Aim.Mu
            : null;
        foreach ((int group, int[] members) in plan.Groups.Index())
        {
            // Of two twins only the first is sought.
            int[] own =
            [
                .. Enumerable
                    .Range(0, wanted.Length)
                    .Where(i => members.Contains(wanted[i].Target) && wanted[i].Target <= plan.Twin(wanted[i].Target)),
            ];
            if (own.Length > 0)
            {
                using GroupSearch search = new(layout, sweep, group, asked, [.. own.Select(i => wanted[i])], common);
                foreach ((int i, Found result) in own.Zip(search.Run(weights)))
                {
                    found[twins[i]] = result with
                    {
                        Weights = result.TwinWeights,
                        Findings = result.Findings?.OfTwin(),
                    };
                    found[i] = result;
                }

                (lifted, singular) = (search.Lifted, singular || search.WasSingular);
            }
        }

        return found;
    }

    /// <param name="found">The targets in order, for one point after another.</param>
    private Solution Assemble(Found[] found)
    {
        List<string> warnings = [.. sweep.ConstraintWarnings];
        if (singular || Repeats.In(plan.Problem))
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

        bool weights = found[0].Weights is not null;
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
