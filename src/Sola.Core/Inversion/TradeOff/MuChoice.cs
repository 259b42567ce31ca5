namespace Sola.Inversion;

/// <summary>
/// What a search for weights is to reach: a μ, or else a noise level, with μ as a start within bounds.
/// </summary>
internal readonly record struct Aim(double Mu, double? Level = null, double LeastMu = 0, double MostMu = 0);

/// <summary>The μ of each target of an inversion, from its trade-off.</summary>
internal sealed class MuChoice
{
    private readonly Problem problem;
    private readonly double?[] levels;
    private readonly IReadOnlyList<double> scales = [];
    private readonly SolaException?[] failures;
    private readonly bool curvesHoldAtTheEnds;

    /// <param name="tradeOffs">One for each target.</param>
    /// <param name="getCurves">Called only if some μ is not given.</param>
    public MuChoice(Problem problem, IReadOnlyList<TradeOff> tradeOffs, Func<ITradeOffCurves> getCurves)
        : this(problem, tradeOffs, [.. tradeOffs.Select(tradeOff => new ChosenMu(tradeOff.Mu ?? double.NaN, ""))])
    {
        if (NeedsSearch(tradeOffs))
        {
            ITradeOffCurves curves = getCurves();
            (scales, curvesHoldAtTheEnds) = (curves.Scales, curves.HoldAtTheEnds);
            MuSearch search = new(curves);
            double[]? corners = tradeOffs.Any(tradeOff => tradeOff.IsCorner) ? search.Corners() : null;
            Mu = [.. Mu.Select((given, target) => tradeOffs[target].IsCorner ? corners![target] : given)];
            SeekLevels(search);
        }
    }

    /// <summary>The choice that other processes made.</summary>
    public MuChoice(Problem problem, IReadOnlyList<TradeOff> tradeOffs, ChosenMu[] made)
    {
        (this.problem, TradeOffs) = (problem, tradeOffs);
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

    public IReadOnlyList<TradeOff> TradeOffs { get; }

    /// <summary>A target whose level is out of reach has a stand-in, so that the others can still be solved.</summary>
    public double[] Mu { get; }

    /// <summary>Whether a level was refused on curves that may be wrong about it.</summary>
    public bool HasDoubtfulRefusal => !curvesHoldAtTheEnds && failures.Any(failure => failure is not null);

    public bool AnyInReach => failures.Any(failure => failure is null);

    public ChosenMu this[int target] => new(Mu[target], failures[target]?.Message ?? "");

    public static bool NeedsSearch(IReadOnlyList<TradeOff> tradeOffs) => tradeOffs.Any(tradeOff => tradeOff.Mu is null);

    /// <summary>Whether every level that was not refused is met.</summary>
    public bool IsMetBy(Solution? solution) =>
        Enumerable.Range(0, Mu.Length).All(target => failures[target] is not null || Failure(target, solution) is null);

    public void SeekLevelsAgain(WeightSolver solver) => SeekLevels(new(new SolvedCurves(solver, scales)));

    /// <summary>For a solver that meets a level as it goes. It reports to <see cref="Accept"/>.</summary>
    public Aim AimOf(int target) =>
        levels[target] is double level ? Anywhere(target, Mu[target], level) : new(Mu[target]);

    /// <summary>
    /// Takes the μ that a solver settled on, and returns whether it meets any level that was asked for.
    /// </summary>
    public bool Accept(int target, double mu, Score score)
    {
        (Mu[target], failures[target]) = (mu, null);
        return Meets(target, score);
    }

    public void Refuse(int target, (double Least, double Most) range)
    {
        double level = levels[target]!.Value;
        string unit = (" " + problem.QuantityOf(target).Unit).TrimEnd();
        string remedy =
            level < range.Least && !problem.Settings.Unconstrained && !problem.Method.MinimisesSpread
                ? ", or free the averaging kernel's integral with -Unconstrained"
                : "";

        // Within the range it is only precision that stands in the way, and Failure says so.
        failures[target] =
            level > range.Least && level < range.Most
                ? null
                : SolaException.Argument(
                    "NoiseLevelOutOfReach",
                    $"-NoiseLevel {level:G6} is out of reach for {problem.Targets[target]}, whose noise ranges from "
                        + $"{range.Least:G4} to {range.Most:G4}{unit}. Choose a level in that range{remedy}."
                );
    }

    /// <summary>
    /// Null if the target got the noise asked for. The solution is needed only if its level is in reach.
    /// </summary>
    public SolaException? Failure(int target, Solution? solution) =>
        failures[target] is not null || levels[target] is null || Meets(target, solution!.Scores[0][target])
            ? failures[target]
            : SolaException.Argument(
                "NoiseLevelOutOfReach",
                $"-NoiseLevel {levels[target]:G6} needs so small a mu for {problem.Targets[target]} that it "
                    + $"cannot be met: the nearest was {Math.Sqrt(solution.Scores[0][target].Variance):G6}. "
                    + $"Ask for less noise, or give -Mu."
            );

    private bool Meets(int target, Score score) =>
        levels[target] is not double level
        || Math.Abs(Math.Sqrt(score.Variance) / level - 1) <= MuSearch.NoiseTolerance;

    private Aim Anywhere(int target, double start, double level) =>
        new(start, level, scales[target] * MuSearch.LeastShare, scales[target] * MuSearch.MostShare);

    private void SeekLevels(MuSearch search)
    {
        double[] found = search.ForNoise(levels);
        for (int target = 0; target < found.Length; target++)
        {
            if (levels[target] is double level)
            {
                (Mu[target], failures[target]) = (double.IsNaN(found[target]) ? scales[target] : found[target], null);
                if (double.IsNaN(found[target]))
                {
                    Refuse(target, search.NoiseRange(target));
                }
            }
        }
    }

    private sealed class SolvedCurves(WeightSolver solver, IReadOnlyList<double> scales) : ITradeOffCurves
    {
        public IReadOnlyList<double> Scales => scales;

        public CurvePoint[][] Evaluate(double[][] mu) =>
            Array.ConvertAll(solver.Solve(mu, weights: false).Scores, point =>
                Array.ConvertAll(point, score => new CurvePoint(score.Misfit, score.Variance))
            );
    }
}

/// <summary>One target's part of a <see cref="MuChoice"/>, as shards store it.</summary>
/// <param name="Unreached">Why its level is out of reach, or empty.</param>
internal readonly record struct ChosenMu(double Mu, string Unreached);
