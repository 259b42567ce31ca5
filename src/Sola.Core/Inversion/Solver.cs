using Sola.Data;
using Sola.Inversion.Fourier;
using Sola.Inversion.RealSpace;

namespace Sola.Inversion;

/// <summary>
/// Multichannel SOLA. Targets that are given together share the transforms and each wave vector's factorisation.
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
        return
        [
            .. Invert(new(kernels, noise, targets, settings, context), [.. targets.Select(_ => tradeOff)], context)
                .Select(outcome => outcome.Result ?? throw outcome.Failure!),
        ];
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
        double[][]? points = mu
            ?.Select(value => Enumerable.Repeat(Checks.NotNegative(value, "-Mu"), targets.Count).ToArray())
            .ToArray();
        Problem problem = new(kernels, noise, targets, settings, context);
        if (targets.Count == 0 || points is [])
        {
            return [];
        }

        using IInversionMethod method = Open(problem, context, searches: points is null, weights: false);
        MuSearch? search = points is null ? new(method.Curves()) : null;
        points ??= search!.Span(DefaultPoints);
        double[]? corners = search?.Corners();
        Solution solution = method.Solve(points, weights: false);
        Outcome.Warn(solution, context);
        return
        [
            .. Enumerable
                .Range(0, targets.Count)
                .SelectMany(target =>
                {
                    Estimate[] curve =
                    [
                        .. points.Select(
                            (point, i) => problem.Describe(target, point[target], solution.Figures[i][target])
                        ),
                    ];
                    Estimate corner = corners is null
                        ? LCurveShape.Corner(curve)
                        : LCurveShape.Nearest(curve, corners[target]);
                    return curve.Select(point => new LCurvePoint(
                        point,
                        ReferenceEquals(point, corner),
                        kernels,
                        noise
                    ));
                }),
        ];
    }

    /// <summary>A noise level that is out of one target's reach fails that target alone.</summary>
    internal static Outcome[] Invert(Problem problem, IReadOnlyList<TradeOff> tradeOffs, RunContext context)
    {
        if (tradeOffs.Count == 0)
        {
            return [];
        }

        using IInversionMethod method = Open(problem, context, MuChoice.NeedsSearch(tradeOffs), weights: true);
        MuChoice choice = new(problem, tradeOffs, method.Curves);
        Solution? Solve() => choice.AnyInReach ? method.Solve([choice.Mu], weights: true) : null;
        Solution? solution = choice.HasDoubtfulRefusal ? null : Solve();
        if (choice.HasDoubtfulRefusal || !choice.IsMetBy(solution))
        {
            // The quick curves lose precision at their ends, so solves in full have the last word.
            choice.SeekLevelsAgain(method);
            solution = Solve();
        }

        return Outcome.Collect(problem, choice, solution, context);
    }

    private static IInversionMethod Open(Problem problem, RunContext context, bool searches, bool weights) =>
        problem.Settings.Method switch
        {
            InversionMethod.Fourier => new FourierMethod(new(problem), context, searches, weights),
            InversionMethod.RealSpace => new RealSpaceMethod(problem, context, searches),
            _ => throw SolaException.Argument(
                "BadMethod",
                $"-Method {problem.Settings.Method} is not a SOLA method. "
                    + $"Give Fourier or RealSpace; least squares has Invoke-SolaRlsInversion."
            ),
        };
}
