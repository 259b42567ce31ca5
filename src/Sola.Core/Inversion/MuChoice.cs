namespace Sola.Inversion;

/// <summary>The μ of each target of an inversion, from its trade-off.</summary>
internal sealed class MuChoice
{
    private readonly Problem problem;
    private readonly double?[] levels;
    private readonly IReadOnlyList<double> scales = [];
    private readonly SolaException?[] failures;
    private readonly bool curvesHoldAtTheEnds;

    /// <param name="problem">The inversion.</param>
    /// <param name="tradeOffs">One for each target.</param>
    /// <param name="getCurves">Called only if some μ is not given.</param>
    public MuChoice(Problem problem, IReadOnlyList<TradeOff> tradeOffs, Func<ITradeOffCurves> getCurves)
    {
        this.problem = problem;
        levels = [.. tradeOffs.Select(tradeOff => tradeOff.NoiseLevel)];
        failures = new SolaException?[levels.Length];
        Mu = [.. tradeOffs.Select(tradeOff => tradeOff.Mu ?? double.NaN)];
        if (NeedsSearch(tradeOffs))
        {
            ITradeOffCurves curves = getCurves();
            (scales, curvesHoldAtTheEnds) = (curves.Scales, curves.HoldAtTheEnds);
            MuSearch search = new(curves);
            double[]? corners = tradeOffs.Contains(TradeOff.Corner) ? search.Corners() : null;
            Mu = [.. Mu.Select((given, target) => tradeOffs[target] == TradeOff.Corner ? corners![target] : given)];
            SeekLevels(search);
        }
    }

    /// <summary>
    /// The choice that another process made: each target's μ, with the message of its entry in <see cref="Unreached"/>
    /// or none.
    /// </summary>
    public MuChoice(Problem problem, IReadOnlyList<TradeOff> tradeOffs, (double Mu, string Unreached)[] made)
    {
        this.problem = problem;
        levels = [.. tradeOffs.Select(tradeOff => tradeOff.NoiseLevel)];
        failures =
        [
            .. made.Select(target =>
                target.Unreached.Length == 0
                    ? null
                    : SolaException.Argument("NoiseLevelOutOfReach", $"{target.Unreached}")
            ),
        ];
        Mu = [.. made.Select(target => target.Mu)];
    }

    /// <summary>For each target, null unless its level is out of reach.</summary>
    public IReadOnlyList<SolaException?> Unreached => failures;

    /// <summary>A target whose level is out of reach has a stand-in, so that the others can still be solved.</summary>
    public double[] Mu { get; }

    /// <summary>Whether a level was refused on curves that may be wrong about it.</summary>
    public bool HasDoubtfulRefusal => !curvesHoldAtTheEnds && failures.Any(failure => failure is not null);

    public bool AnyInReach => failures.Any(failure => failure is null);

    public static bool NeedsSearch(IReadOnlyList<TradeOff> tradeOffs) => tradeOffs.Any(tradeOff => tradeOff.Mu is null);

    /// <summary>Whether every level that was not refused is met.</summary>
    public bool IsMetBy(Solution? solution) =>
        Enumerable.Range(0, Mu.Length).All(target => failures[target] is not null || Failure(target, solution) is null);

    public void SeekLevelsAgain(IInversionMethod method) => SeekLevels(new(new SolvedCurves(method, scales)));

    /// <summary>
    /// Null if the target got the noise that was asked for. The solution is needed only if its level is in reach.
    /// </summary>
    public SolaException? Failure(int target, Solution? solution)
    {
        if (failures[target] is not null || levels[target] is not double level)
        {
            return failures[target];
        }

        double noise = Math.Sqrt(solution!.Figures[0][target].Variance);
        return Math.Abs(noise / level - 1) <= MuSearch.NoiseTolerance
            ? null
            : SolaException.Argument(
                "NoiseLevelOutOfReach",
                $"-NoiseLevel {level:G6} needs so small a mu for {problem.Targets[target]} that rounding keeps it from "
                    + $"being met: the nearest was {noise:G6}. Ask for less noise, or give -Mu."
            );
    }

    private void SeekLevels(MuSearch search)
    {
        double[] found = search.ForNoise(levels);
        for (int target = 0; target < found.Length; target++)
        {
            if (levels[target] is double level)
            {
                bool inReach = !double.IsNaN(found[target]);
                Mu[target] = inReach ? found[target] : scales[target];
                failures[target] = inReach ? null : OutOfReach(target, level, search.NoiseRange(target));
            }
        }
    }

    private SolaException OutOfReach(int target, double level, (double Least, double Most) range)
    {
        string unit = (" " + problem.Kernels.Units[problem.Quantities[target]]).TrimEnd();
        string remedy =
            level < range.Least && !problem.Settings.Unconstrained
                ? ", or free the averaging kernel's integral with -Unconstrained"
                : "";
        return SolaException.Argument(
            "NoiseLevelOutOfReach",
            $"-NoiseLevel {level:G6} is out of reach for {problem.Targets[target]}, whose noise ranges from "
                + $"{range.Least:G4} to {range.Most:G4}{unit}. Choose a level in that range{remedy}."
        );
    }

    private sealed class SolvedCurves(IInversionMethod method, IReadOnlyList<double> scales) : ITradeOffCurves
    {
        public IReadOnlyList<double> Scales => scales;

        public CurvePoint[][] Evaluate(double[][] mu) =>
            Array.ConvertAll(method.Solve(mu, weights: false).Figures, point =>
                Array.ConvertAll(point, figures => new CurvePoint(figures.Misfit, figures.Variance))
            );
    }
}
