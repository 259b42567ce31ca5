using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// Multichannel SOLA. Targets that are given together share the transforms and each wave vector's matrices.
/// </summary>
public static class Solver
{
    /// <summary>The points of an L-curve whose range is left to the solver.</summary>
    private const int DefaultPoints = 25;

    /// <summary>One inversion for each target, in the order given.</summary>
    public static IReadOnlyList<InversionResult> Invert(
        KernelSet kernels,
        NoiseCovariance noise,
        IReadOnlyList<Target> targets,
        TradeOff tradeOff,
        InversionSettings? settings = null,
        RunContext? context = null
    )
    {
        context ??= RunContext.Default;
        Methods.CheckTakesTargets(settings);
        (settings, tradeOff) = Assumptions.Settle(settings, tradeOff, kernels);
        return InvertAll(new(kernels, noise, targets, settings, context), tradeOff, context);
    }

    /// <summary>
    /// A point for each target and μ, μ varying fastest. Without <paramref name="mu"/>, a range that spans each curve.
    /// </summary>
    public static IReadOnlyList<LCurvePoint> LCurve(
        KernelSet kernels,
        NoiseCovariance noise,
        IReadOnlyList<Target> targets,
        IReadOnlyList<double>? mu = null,
        InversionSettings? settings = null,
        RunContext? context = null
    )
    {
        context ??= RunContext.Default;
        Methods.CheckTakesTargets(settings);
        double[][]? points = mu
            ?.Select(value => Enumerable.Repeat(Checks.NotNegative(value, "-Mu"), targets.Count).ToArray())
            .ToArray();
        Problem problem = new(kernels, noise, targets, settings, context);
        if (targets.Count == 0 || points is [])
        {
            return [];
        }

        using WeightSolver solver = problem.Method.Open(problem, new(Curves: points is null, Weights: false), context);
        MuSearch? search = points is null ? Search(solver, context) : null;
        points ??= search!.Span(DefaultPoints, problem.IsCompact);
        Solution solution;
        using (context.Stage("Solving"))
        {
            solution = solver.Solve(points, weights: false);
        }

        Cautions.Give(solution, context);
        Estimate[][] curves =
        [
            .. targets.Select(
                (_, target) =>
                    points
                        .Select((point, i) => problem.Describe(target, point[target], solution.Scores[i][target]))
                        .ToArray()
            ),
        ];
        Estimate[] corners = search is null
            ? ListedCorners.Find(curves, () => Search(solver, context).Corners(), context)
            : [.. curves.Zip(search.Corners(), LCurveShape.Nearest)];
        return
        [
            .. curves.SelectMany(
                (curve, target) =>
                    curve.Select(point => new LCurvePoint(
                        point,
                        ReferenceEquals(point, corners[target]),
                        kernels,
                        noise
                    ))
            ),
        ];
    }

    internal static InversionResult[] InvertAll(Problem problem, TradeOff tradeOff, RunContext context) =>
        [
            .. Invert(problem, [.. problem.Targets.Select(_ => tradeOff)], context)
                .Select(outcome => outcome.Result ?? throw outcome.Failure!),
        ];

    /// <summary>A noise level that is out of one target's reach fails that target alone.</summary>
    internal static Outcome[] Invert(Problem problem, IReadOnlyList<TradeOff> tradeOffs, RunContext context)
    {
        if (tradeOffs.Count == 0)
        {
            return [];
        }

        (MuChoice choice, Solution? solution) = Solve(problem, tradeOffs, context);
        return Outcome.Collect(problem, choice, solution, context);
    }

    internal static (MuChoice Choice, Solution? Solution) Solve(
        Problem problem,
        IReadOnlyList<TradeOff> tradeOffs,
        RunContext context
    )
    {
        Needs needs = new(Curves: MuChoice.NeedsSearch(tradeOffs), Weights: true, tradeOffs);
        using WeightSolver solver = problem.Method.Open(problem, needs, context);
        MuChoice choice = new(problem, tradeOffs, () => Curves(solver, context));
        using (context.Stage("Solving"))
        {
            return (choice, solver.Solve(choice));
        }
    }

    private static MuSearch Search(WeightSolver solver, RunContext context) => new(Curves(solver, context));

    private static ITradeOffCurves Curves(WeightSolver solver, RunContext context)
    {
        using (context.Stage("Tracing the L-curves"))
        {
            return solver.Curves();
        }
    }
}
