using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

/// <summary>The misfit weighted by the signal, the figures that go with it, and the targets div and curl.</summary>
public class SignalWeightedTests
{
    private static readonly ProblemShape Everything = new() { Quantities = 4, Measurements = 6 };
    private static readonly string[] Sought = ["vx", "vy", "vz", "c2", "div", "curl"];

    [Theory]
    [Trait("Category", "Numerics")]
    [InlineData(InversionMethod.Fourier, true, 1.0, false)]
    [InlineData(InversionMethod.Fourier, false, 0.3, true)]
    [InlineData(InversionMethod.RealSpace, true, 2.0, false)]
    public void Weights_and_figures_are_those_of_a_dense_solution(
        InversionMethod method,
        bool conserving,
        double mu,
        bool heightsFall
    )
    {
        const int N = 7;
        RandomProblem problem = new(1, Everything with { HeightsFall = heightsFall });
        int? shifts = method == InversionMethod.RealSpace ? 2 : null;
        InversionSettings settings = Under(problem) with
        {
            GridSize = N,
            Tolerance = 0,
            Method = method,
            Shifts = shifts,
            MassConserving = conserving,
        };

        var results = Solver.Invert(problem.Kernels, problem.Noise, Targets(problem), TradeOff.FromMu(mu), settings);

        (BruteForce brute, SignalSun sun) = (new(problem, N, shifts), new(problem, SignalSun.Signal, N, conserving));
        Matrix<double> cost = sun.Covariance().MapIndexed((i, j, value) => brute.Volume[i] * value * brute.Volume[j]),
            seen = brute.Shifted * cost;
        int[] held = conserving ? [0, 1, 3] : [0, 1, 2, 3];
        Matrix<double> integrals =
            brute.Shifted
            * Matrix<double>.Build.Dense(brute.Volume.Count, held.Length, (cell, i) =>
                cell / (3 * N * N) == held[i] ? brute.Volume[cell] : 0
            );
        var system = Matrix<double>
            .Build.DenseOfMatrixArray(
                new[,]
                {
                    { seen.TransposeAndMultiply(brute.Shifted) + mu * brute.Covariance, integrals },
                    { integrals.Transpose(), Matrix<double>.Build.Dense(held.Length, held.Length) },
                }
            )
            .LU();
        foreach (InversionResult result in results)
        {
            var wanted = CreateVector.Dense(sun.Wanted(result.Target));
            double[] right = [.. seen * wanted, .. held.Select(q => q == IndexOf(result.Quantity) ? 1.0 : 0)];
            BruteSolution expected = brute.Describe(
                [.. system.Solve(CreateVector.Dense(right)).SkipLast(held.Length)],
                [.. wanted],
                0
            );
            var kernel = CreateVector.Dense(expected.AveragingKernel);
            double misfit = (kernel - wanted) * (cost * (kernel - wanted)),
                power = wanted * (cost * wanted),
                shared = kernel * (cost * wanted),
                variance = expected.Noise * expected.Noise;
            Agreement.Close(expected.Weights, result.Weights.ToArray(), 1e-8, result.Quantity);
            Agreement.Close(misfit, result.Misfit, 1e-8);
            Agreement.Close(misfit / power, result.RelativeMisfit, 1e-8);
            Agreement.Close(Math.Sqrt(misfit + variance), result.TotalError, 1e-8);
            Agreement.Close(shared / power, result.Gain, 1e-8);
            Agreement.Close(
                shared / Math.Sqrt(power * (kernel * (cost * kernel) + variance)),
                result.ExpectedCorrelation,
                1e-8
            );
        }
    }

    /// <summary>Whichever cost the weights came from.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_figures_hold_on_fields_drawn_from_the_signal(bool weighted)
    {
        const int N = 45;
        RandomProblem problem = new(2, Everything);
        InversionSettings settings = Under(problem) with { Signal = weighted ? SignalSun.Signal : null };
        TradeOff tradeOff = weighted ? TradeOff.Best : TradeOff.FromMu(0.01);
        var results = Solver.Invert(problem.Kernels, problem.Noise, Targets(problem, 4), tradeOff, settings);
        SignalSun sun = new(problem, weighted ? SignalSun.Signal : SolarSignal.Typical(), N);
        double[][] wanted = [.. results.Select(result => sun.Wanted(result.Target))];
        Random random = new(3);
        var sums = new (double Map, double Shared, double Truth)[results.Count];
        const int Draws = 150;

        foreach (double[] field in sun.Draw(random).Take(Draws))
        {
            double[] times = [.. problem.Forward(field, N, N).Zip(problem.DrawNoise(random, N, N), (a, b) => a + b)];
            foreach (
                (int i, SolarMap map) in MapMaker
                    .Apply(results, problem.TravelTimes(times, N, N), periodic: true)
                    .Index()
            )
            {
                foreach ((double m, double t) in map.Values.ToArray().Zip(sun.Seen(wanted[i], field)))
                {
                    sums[i] = (sums[i].Map + m * m, sums[i].Shared + m * t, sums[i].Truth + t * t);
                }
            }
        }

        // Random kernels give δc²/c² of the typical size no chance beside a flow, and its gain is then all scatter.
        foreach ((InversionResult result, (double map, double shared, double truth)) in results.Zip(sums))
        {
            Agreement.Close(
                result.TotalError,
                Math.Sqrt((map - 2 * shared + truth) / (Draws * N * N)),
                0.05,
                result.Quantity
            );
            Assert.Equal(result.ExpectedCorrelation, shared / Math.Sqrt(map * truth), 0.03);
            if (weighted || result.Quantity != "c2")
            {
                Assert.Equal(result.Gain, shared / truth, 0.05);
            }
        }
    }

    [Theory]
    [InlineData(null, true, true)]
    [InlineData(null, false, false)]
    [InlineData(16, true, false)]
    [InlineData(15, true, true)]
    public void Symmetry_changes_nothing(int? n, bool turns, bool weighted)
    {
        RandomProblem problem = SymmetricProblem.Of(4, SymmetricProblem.Shape with { Quantities = 4 }, turns);
        InversionSettings settings = Under(problem) with { GridSize = n, Signal = weighted ? SignalSun.Signal : null };
        List<string> told = [];
        IReadOnlyList<InversionResult> Invert(RunContext context) =>
            Solver.Invert(problem.Kernels, problem.Noise, Targets(problem), TradeOff.FromMu(0.1), settings, context);

        var (general, symmetric) = (Invert(new() { IgnoresSymmetry = true }), Invert(new() { Verbose = told.Add }));

        Assert.Contains(told, line => line.Contains(turns ? "an eighth" : "a quarter", StringComparison.Ordinal));
        foreach ((InversionResult expected, InversionResult actual) in general.Zip(symmetric))
        {
            static double[] Figures(InversionResult result) =>
                [
                    result.RelativeMisfit,
                    result.CrossTalk / result.Misfit,
                    result.Gain,
                    result.ExpectedCorrelation,
                    result.ReachedDepth,
                    result.ReachedFwhm,
                    result.Estimate.NoiseCorrelation!.At(2, 0),
                ];
            double tolerance = n is null ? 1e-4 : 1e-8;
            Agreement.Close(expected.Weights.ToArray(), actual.Weights.ToArray(), tolerance, expected.Quantity);
            Agreement.Close(Figures(expected), Figures(actual), tolerance, expected.Quantity);
        }
    }

    [Theory]
    [InlineData("div")]
    [InlineData("curl")]
    public void The_kernel_of_a_derivative_weighs_div_and_curl(string quantity)
    {
        RandomProblem problem = new(5, Everything with { Quantities = 2 });
        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [Target(problem, quantity, 5)],
            TradeOff.FromMu(0.01)
        )[0];
        int n = result.GridSize;
        (double kx, double ky, double ex, double ey) = (
            4 * Math.PI / (n * Pixel),
            -6 * Math.PI / (n * Pixel),
            0.8,
            0.3
        );
        double[] Wave(Func<int, double, double> value) =>
            [
                .. Enumerable
                    .Range(0, 6 * n * n)
                    .Select(i =>
                        (1 + i / (n * n) % 3) * value(i / (3 * n * n), Pixel * (kx * (i % n) + ky * (i / n % n)) + 0.4)
                    ),
            ];
        double[] flow = Wave((q, phase) => (q == 0 ? ex : ey) * Math.Sin(phase)),
            derivatives = Wave((q, phase) => 1e-6 * (q == 0 ? kx * ex + ky * ey : kx * ey - ky * ex) * Math.Cos(phase)),
            dz = BruteForce.Thickness(problem.Heights);

        SolarMap map = MapMaker.Apply([result], problem.TravelTimes(problem.Forward(flow, n, n), n, n), periodic: true)[
            0
        ];

        AveragingKernel kernel = AveragingKernels.Of(result);
        Assert.Equal(["div", "curl"], kernel.Quantities);
        Assert.Equal("1/s", map.Unit);
        Agreement.Close(
            kernel
                .Values.ToArray()
                .Select((value, i) => Pixel * Pixel * dz[i / (n * n) % 3] * value * derivatives[i])
                .Sum(),
            map.Values[n / 2, n / 2]
        );
    }

    [Fact]
    public void A_cross_talk_weight_trades_cross_talk_for_the_rest()
    {
        RandomProblem problem = new(6, Everything);
        (double Others, double CrossTalk) Costs(double weight)
        {
            InversionSettings settings = Under(problem) with { GridSize = 9, CrossTalkWeight = weight };
            InversionResult result = Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target()],
                default,
                settings
            )[0];
            return (result.Misfit - result.CrossTalk + result.Noise * result.Noise, result.CrossTalk);
        }

        // At the least of Others + ν CrossTalk, a small change of one costs ν times that of the other.
        var (below, above) = (Costs(4.99), Costs(5.01));

        Agreement.Close(-5, (above.Others - below.Others) / (above.CrossTalk - below.CrossTalk), 1e-4);
    }

    [Theory]
    [InlineData(null, null, true, true)]
    [InlineData(0.1, null, false, true)]
    [InlineData(null, 9, false, false)]
    public void What_is_assumed_follows_from_what_is_given(double? mu, int? n, bool typical, bool conserving)
    {
        RandomProblem problem = new(7, Everything with { Quantities = 3 });
        TradeOff tradeOff = mu is double given ? TradeOff.FromMu(given) : default;

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            tradeOff,
            new() { GridSize = n }
        )[0];

        Assert.Equal(typical ? SolarSignal.Typical() : null, result.Settings.Signal);
        Assert.Equal(conserving, result.Settings.MassConserving);
        Assert.Equal(typical, result.Mu == 1);
        Assert.True(result.TotalError > result.Noise);
    }

    [Theory]
    [InlineData(InversionMethod.Classical)]
    [InlineData(InversionMethod.Separable)]
    public void A_method_that_cannot_conserve_mass_refuses_vz_unless_told(InversionMethod method)
    {
        RandomProblem problem = new(8, Everything with { Quantities = 3 });
        InversionSettings settings = new() { Method = method, Shifts = method == InversionMethod.Classical ? 1 : null };
        InversionResult Invert(int quantity, bool? conserving) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target(quantity)],
                TradeOff.FromMu(0.1),
                settings with
                {
                    MassConserving = conserving,
                }
            )[0];

        Assert.Contains("-MassConserving:$false", Assert.Throws<SolaException>(() => Invert(2, null)).Message);
        Assert.False(Invert(0, null).Settings.MassConserving);
        Assert.True(Invert(2, false).TotalError > 0);
    }

    [Fact]
    public void Least_squares_with_the_signal_for_its_prior_is_the_mean_of_the_posterior()
    {
        const int N = 7;
        RandomProblem problem = new(9, Everything);
        (BruteForce brute, SignalSun sun) = (new(problem, N), new(problem, SignalSun.Signal, N));
        Matrix<double> forward = brute.Shifted.MapIndexed((_, cell, value) => value * brute.Volume[cell]),
            seen = forward * sun.Covariance();
        var times = (seen.TransposeAndMultiply(forward) + brute.Covariance).LU();

        var results = LeastSquares.Invert(
            problem.Kernels,
            problem.Noise,
            null,
            null,
            [-problem.Heights[1]],
            Under(problem) with
            {
                GridSize = N,
            }
        );

        Assert.All(Enumerable.Range(0, 4), q =>
            Agreement.Close(
                [.. times.Solve(seen.Column(brute.Cell(3 * q + 1, 0, 0)))],
                results[q].Weights.ToArray(),
                1e-8
            )
        );
    }

    private static InversionSettings Under(RandomProblem problem) =>
        new()
        {
            Signal = SignalSun.Signal,
            MassConserving = true,
            Density = [.. problem.Heights.Select(SignalSun.Density)],
        };

    private static Target Target(RandomProblem problem, string quantity, double fwhm) =>
        Sola.Data.Target.Gaussian(quantity, problem.Target().Depth!.Value, fwhm, 1.7);

    private static Target[] Targets(RandomProblem problem, double fwhm = 3.1) =>
        [.. Sought.Select(quantity => Target(problem, quantity, fwhm))];
}
