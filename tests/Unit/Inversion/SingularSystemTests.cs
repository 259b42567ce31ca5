using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

/// <summary>
/// Where the weights are not unique, they must be finite and reach the least cost that the brute force finds.
/// </summary>
public class SingularSystemTests
{
    private const int Grid = 4;

    private static readonly ProblemShape Small = new() { KernelBox = new(3, 2, 1, 0), NoiseBox = new(3, 3, 1, 1) };

    private static readonly Dictionary<
        string,
        (int Measurements, int Layers, double Mu, Action<RandomProblem>? Spoil)
    > Cases = new()
    {
        ["a measurement given twice"] = (4, 4, 0.05, problem => problem.Repeat(0, 2)),
        ["one given twice, among many"] = (9, 2, 0.05, problem => problem.Repeat(7, 3)),
        ["a measurement of nothing"] = (4, 3, 0.05, problem => problem.Scale(1, 0)),
        ["no signal or noise at some wave vectors"] = (3, 3, 0.05, RemoveShortestWave),
        ["mu zero, a measurement of noise alone"] = (4, 3, 0, problem => ChangeRows(problem, [2], _ => [0, 0, 0])),
        ["mu zero, a measurement with no mean"] = (4, 3, 0, problem =>
            ChangeRows(problem, [1], row => [row[0], -row[0] - row[2], row[2]])
        ),
        ["mu zero, more measurements than layers"] = (7, 2, 0, null),
        ["mu zero, no power at some wave vectors"] = (3, 3, 0, problem =>
            ChangeRows(problem, [0, 1, 2], WithoutShortestWave)
        ),
    };

    public static IEnumerable<object[]> CaseNames =>
        from name in Cases.Keys
        from method in new[] { InversionMethod.Fourier, InversionMethod.RealSpace }
        select new object[] { name, method };

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void The_cost_is_the_least_and_there_is_one_warning(string name, InversionMethod method)
    {
        (int measurements, int layers, double mu, Action<RandomProblem>? spoil) = Cases[name];
        RandomProblem problem = new(name.Length, Small with { Measurements = measurements, Layers = layers });
        spoil?.Invoke(problem);
        Target[] targets = [problem.Target(), problem.Target(1, 0.9)];
        BruteForce brute = new(problem, Grid);
        List<string> warnings = [];

        IReadOnlyList<InversionResult> results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            TradeOff.FromMu(mu),
            Settings(method),
            new() { Warning = warnings.Add, Threads = 1 }
        );
        IReadOnlyList<LCurvePoint> points = Solver.LCurve(
            problem.Kernels,
            problem.Noise,
            targets,
            [mu, 0.1, 1, 10],
            Settings(method)
        );

        Assert.Single(warnings, warning => warning.Contains("singular", StringComparison.OrdinalIgnoreCase));
        foreach ((int i, InversionResult result) in results.Index())
        {
            BruteSolution least = brute.Solve(targets[i], mu, singular: true),
                own = brute.Describe(result.Weights.ToArray(), brute.Sample(targets[i]), i);
            Assert.InRange(
                Cost(result.RelativeMisfit, result.Noise) - Cost(least.RelativeMisfit, least.Noise),
                -1e-8,
                1e-8
            );
            Agreement.Close(least.AveragingKernel, own.AveragingKernel, 1e-7, "averaging kernel");
            Agreement.Close(own.Noise, result.Noise, 1e-8, "noise of the weights");
            Assert.InRange(result.Weights.ToArray().Max(Math.Abs), 0, 100 * least.Weights.Max(Math.Abs));
            Assert.Equal(least.RelativeMisfit, points[4 * i].RelativeMisfit, 1e-8);
            Agreement.Figures(brute.Solve(targets[i], 1, singular: true), points[4 * i + 2], 1e-8);

            double Cost(double relative, double noise) =>
                relative
                + mu
                    * noise
                    * noise
                    / brute.Describe(new double[own.Weights.Length], brute.Sample(targets[i]), i).Misfit;
        }
    }

    [Theory]
    [InlineData(4, 4, 1.0, 0)]
    [InlineData(4, 3, 1.0, 2)]
    [InlineData(9, 2, 1.0, 1)]
    [InlineData(4, 3, 0.0, 0)]
    [InlineData(9, 2, 0.0, 2)]
    public void Least_squares_passes_over_a_repeated_or_empty_measurement_with_one_warning(
        int measurements,
        int layers,
        double factor,
        double smoothing
    )
    {
        RandomProblem problem = new(measurements + layers, Small with { Measurements = measurements, Layers = layers });
        problem.Repeat(0, 1);
        problem.Scale(1, factor);
        List<string> warnings = [];
        InversionResult Invert(KernelSet kernels) =>
            LeastSquares.Invert(
                kernels,
                problem.Noise,
                0.1,
                ["vy"],
                [-problem.Heights[1]],
                new()
                {
                    GridSize = 5,
                    DepthSmoothing = smoothing,
                    HorizontalSmoothing = smoothing,
                },
                new() { Warning = warnings.Add, Threads = 1 }
            )[0];

        (InversionResult without, InversionResult with) = (
            Invert(problem.Kernels.Select([0, .. Enumerable.Range(2, measurements - 2)])),
            Invert(problem.Kernels)
        );

        double[][] weights = [.. with.Weights.ToArray().Chunk(25)];
        Agreement.Close(
            without.Weights.ToArray(),
            [
                .. weights[0].Zip(weights[1], (first, second) => first + factor * second),
                .. weights[2..].SelectMany(plane => plane),
            ]
        );
        Assert.InRange(weights[1].Max(Math.Abs), 0, 2 * without.Weights.ToArray().Max(Math.Abs));
        Agreement.Close(without.Noise, with.Noise);
        Assert.Equal(Solution.SingularWarning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData(0.0, InversionMethod.Fourier)]
    [InlineData(2.0, InversionMethod.Fourier)]
    [InlineData(0.0, InversionMethod.RealSpace)]
    [InlineData(2.0, InversionMethod.RealSpace)]
    public void Empty_and_dependent_constraints_are_left_out(double ratio, InversionMethod method)
    {
        // Every measurement's integral for vz becomes a multiple of its integral for vy.
        RandomProblem problem = new(21, Small with { Quantities = 3, Measurements = 5, Layers = 2 });
        double[] thickness = BruteForce.Thickness(problem.Heights);
        for (int a = 0; a < 5; a++)
        {
            double Integral(int quantity) =>
                Pairs(2, 6)
                    .Sum(cell =>
                        thickness[cell.First] * problem.K[a, quantity, cell.First, cell.Second / 3, cell.Second % 3]
                    );
            problem.K[a, 2, 0, 1, 2] += (ratio * Integral(1) - Integral(2)) / thickness[0];
        }

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            TradeOff.FromMu(0.05),
            Settings(method)
        )[0];

        Agreement.Solution(new BruteForce(problem, Grid).Solve(problem.Target(), 0.05, singular: true), result);
    }

    private static InversionSettings Settings(InversionMethod method) =>
        new()
        {
            GridSize = Grid,
            Tolerance = 0,
            Method = method,
            Shifts = method == InversionMethod.RealSpace ? Grid / 2 : null,
        };

    /// <summary>An alternating sum of zero leaves nothing at the shortest wavelength in x.</summary>
    private static double[] WithoutShortestWave(double[] row) => [row[0], row[0] + row[2], row[2]];

    /// <summary>As if every travel time were the sum of two neighbouring pixels with independent noise.</summary>
    private static void RemoveShortestWave(RandomProblem problem)
    {
        int count = problem.Shape.Measurements;
        ChangeRows(problem, [.. Enumerable.Range(0, count)], WithoutShortestWave);
        foreach ((int a, int b) in Pairs(count, count))
        {
            double covariance = problem.Lambda[a, b, 1, 1];
            foreach ((int y, int x) in Pairs(3, 3))
            {
                problem.Lambda[a, b, y, x] =
                    y != 1 ? 0
                    : x == 1 ? covariance
                    : covariance / 2;
            }
        }
    }

    private static void ChangeRows(RandomProblem problem, int[] measurements, Func<double[], double[]> change)
    {
        foreach (
            (int a, int quantity, int z, int y) in from a in measurements
            from plane in Pairs(problem.Shape.Quantities, problem.Shape.Layers)
            from y in Enumerable.Range(0, 2)
            select (a, plane.First, plane.Second, y)
        )
        {
            foreach (
                (int x, double value) in change([
                        .. Enumerable.Range(0, 3).Select(x => problem.K[a, quantity, z, y, x]),
                    ])
                    .Index()
            )
            {
                // The factor keeps what should cancel from cancelling exactly.
                problem.K[a, quantity, z, y, x] = 0.7 * value;
            }
        }
    }
}
