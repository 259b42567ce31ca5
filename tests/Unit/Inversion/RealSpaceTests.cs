using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

public class RealSpaceTests
{
    private static readonly ProblemShape Small = new() { KernelBox = new(3, 2, 1, 0), NoiseBox = new(3, 3, 1, 1) };

    [Theory]
    [InlineData(7, 0, 1, 0, false)]
    [InlineData(7, 1, 1, 0, false)]
    [InlineData(8, 2, 6, 0, false)]
    [InlineData(7, 3, 1, 0.3, false)]
    [InlineData(6, 3, 0.4, 0.1, false)]
    [InlineData(6, 2, 0, 0, false)]
    [InlineData(9, 2, 1, 0, true)]
    public void Any_shifts_give_the_definition(int n, int shifts, double crossTalk, double spread, bool unconstrained)
    {
        RandomProblem problem = new(n + shifts, new() { HeightsFall = n % 2 == 0 });
        InversionSettings settings = Settings(n, shifts) with
        {
            CrossTalkWeight = crossTalk,
            SpreadWeight = spread,
            Unconstrained = unconstrained,
        };
        Target[] targets = [problem.Target(), problem.Target(1, 0.8, 2.2), problem.Target(0, 0.1, 4)];
        BruteForce brute = new(problem, n, shifts);
        double[] mu = [1e-4, 0.03, 50];

        IReadOnlyList<InversionResult> results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            TradeOff.FromMu(0.03),
            settings
        );
        IReadOnlyList<LCurvePoint> points = Solver.LCurve(problem.Kernels, problem.Noise, targets, mu, settings);

        Assert.All(results, (result, i) => Agreement.Solution(brute.Solve(targets[i], 0.03, settings), result));
        Assert.All(points, (point, i) => Agreement.Figures(brute.Solve(targets[i / 3], mu[i % 3], settings), point));
    }

    [Theory]
    [InlineData(9, false)]
    [InlineData(10, false)]
    [InlineData(10, true)]
    public void Shifts_that_cover_the_grid_give_the_Fourier_method(int n, bool cutNoise)
    {
        RandomProblem problem = new(n, new() { CutNoise = cutNoise, Layers = 6 });
        InversionResult Invert(InversionSettings settings) =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target(1)], TradeOff.FromMu(0.02), settings)[0];

        InversionResult fourier = Invert(new() { GridSize = n, Tolerance = 0 }),
            dense = Invert(Settings(n, n / 2));

        Agreement.Close(fourier.Weights.ToArray(), dense.Weights.ToArray());
        Agreement.Close([fourier.Misfit, fourier.CrossTalk], [dense.Misfit, dense.CrossTalk]);
        Agreement.Close(fourier.Noise, dense.Noise);
        Agreement.Close(
            [fourier.ReachedDepth, fourier.ReachedFwhm, fourier.ReachedDepthFwhm],
            [dense.ReachedDepth, dense.ReachedFwhm, dense.ReachedDepthFwhm]
        );
        Assert.Equal(
            (fourier.SolvedWaveVectors, fourier.LiftedWaveVectors),
            (dense.SolvedWaveVectors, dense.LiftedWaveVectors)
        );
        Assert.Equal(cutNoise, dense.LiftedWaveVectors > 0);
    }

    /// <summary>
    /// Smooth kernels and noise have so little power at the shortest waves that the dense matrix alone loses the
    /// weights there.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_methods_agree_where_the_power_spans_many_powers_of_ten(bool unconstrained)
    {
        const int Grid = 21;
        Box box = Box.Centred(Grid, Grid);
        MemoryPlanes Bell(double width, double x0, double y0) =>
            new(
                [
                    .. RandomProblem
                        .Pairs(Grid, Grid)
                        .Select(pixel =>
                            Math.Exp(
                                -(Math.Pow(pixel.First - 10 - y0, 2) + Math.Pow(pixel.Second - 10 - x0, 2))
                                    / (2 * width * width)
                            )
                        ),
                ],
                Grid,
                Grid
            );
        KernelSet kernels = new(
            Bell(1.4, 0.7, -0.4),
            MeasurementNames.Unnamed(1),
            [PhysicalQuantity.Named("c2")],
            new([0], "test"),
            1,
            box
        );
        NoiseCovariance noise = new(Bell(1.75, 0, 0), MeasurementNames.Unnamed(1), 1, box);
        double[] Weights(InversionSettings settings) =>
            Solver
                .Invert(
                    kernels,
                    noise,
                    [Target.Gaussian(null, 0, 5, 1)],
                    TradeOff.FromMu(0.1),
                    settings with
                    {
                        Unconstrained = unconstrained,
                    }
                )[0]
                .Weights.ToArray();

        Agreement.Close(Weights(new() { GridSize = Grid, Tolerance = 0 }), Weights(Settings(Grid, Grid / 2)));
    }

    [Fact]
    public void Both_methods_find_the_same_corner()
    {
        RandomProblem problem = new(2, new() { Measurements = 5 });
        double Corner(InversionSettings settings) =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], TradeOff.Corner, settings)[0].Mu;

        Agreement.Close(Corner(new() { GridSize = 7, Tolerance = 0 }), Corner(Settings(7, 3)), 0.1);
    }

    [Fact]
    public void Few_shifts_use_the_lifted_noise()
    {
        RandomProblem problem = new(3, Small with { CutNoise = true });

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            TradeOff.FromMu(0.05),
            Settings(6, 1)
        )[0];

        Agreement.Solution(new BruteForce(problem, 6, 1, lift: true).Solve(problem.Target(), 0.05), result, 3e-4);
    }

    [Fact]
    public void A_noise_level_and_the_corner_are_the_definition_at_the_mu_found()
    {
        RandomProblem problem = new(4);
        BruteForce brute = new(problem, 8, 2);
        double level = brute.Solve(problem.Target(), 0.2).Noise;
        InversionResult Invert(TradeOff tradeOff) =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], tradeOff, Settings(8, 2))[0];

        InversionResult[] results = [Invert(TradeOff.FromNoiseLevel(level)), Invert(TradeOff.Corner)];

        Agreement.Close(level, results[0].Noise, 1e-3);
        Assert.All(results, result => Agreement.Solution(brute.Solve(problem.Target(), result.Mu), result));
    }

    [Fact]
    public void A_level_out_of_reach_is_refused_with_the_true_range_and_costs_no_further_factorisation()
    {
        RandomProblem problem = new(4);
        BruteForce brute = new(problem, 8, 2);
        (double least, double most) = (
            brute.Solve(problem.Target(), 1e8).Noise,
            brute.Solve(problem.Target(), 0).Noise
        );
        int factorisations = 0;
        RunContext context = new()
        {
            Threads = 1,
            Progress = (step, share) => factorisations += (step, share) == ("Factorising the matrix", 1) ? 1 : 0,
        };
        Problem posed = new(
            problem.Kernels,
            problem.Noise,
            [problem.Target(), problem.Target(), problem.Target()],
            Settings(8, 2),
            context
        );

        Outcome[] outcomes = Solver.Invert(
            posed,
            [.. new[] { 0.99 * least, 0.99 * most, 1.01 * most }.Select(TradeOff.FromNoiseLevel)],
            context
        );

        Agreement.Close(0.99 * most, outcomes[1].Result!.Noise, 1e-3);
        Assert.All([outcomes[0], outcomes[2]], outcome =>
            Assert.Contains(
                FormattableString.Invariant($"from {least:G4} to {most:G4}"),
                outcome.Failure!.Message,
                StringComparison.Ordinal
            )
        );

        // Five trace the curves, one solves, and the refused targets share a stand-in.
        Assert.Equal(7, factorisations);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void The_quick_curves_follow_the_full_solution(bool unconstrained, bool repeated)
    {
        // Signal-to-noise ratios that differ widely spread the curve over many powers of ten.
        RandomProblem problem = new(5, new() { Measurements = 7, Layers = 5 });
        foreach ((int a, int plane) in RandomProblem.Pairs(7, 10))
        {
            foreach ((int y, int x) in RandomProblem.Pairs(3, 4))
            {
                problem.K[a, plane / 5, plane % 5, y, x] *= Math.Pow(0.25, a);
            }
        }

        problem.Repeat(0, repeated ? 1 : 0);
        Problem posed = new(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            Settings(12, 4) with
            {
                Unconstrained = unconstrained,
            },
            RunContext.Default
        );
        using DenseSolver method = new(
            posed,
            ShiftGrid.Of(posed),
            new(Curves: true, Weights: false),
            RunContext.Default
        );
        ITradeOffCurves curves = method.Curves();
        double[][] mu =
        [
            .. Enumerable.Range(-10, 19).Select(power => new[] { curves.Scales[0] * Math.Pow(10, power) }),
        ];

        Score[][] exact = method.Solve(mu, weights: false).Scores;

        Assert.All(curves.Evaluate(mu), (point, i) =>
        {
            Agreement.Close(exact[i][0].Misfit, point[0].Cost, 1e-4, "cost");
            Agreement.Close(exact[i][0].Variance, point[0].Variance, 1e-4, "variance");
        });
    }

    [Fact]
    public void Units_and_threads_change_nothing()
    {
        RandomProblem problem = new(6);
        BruteSolution expected = new BruteForce(problem, 7, 2).Solve(problem.Target(), 0.1);
        problem.Scale(1, 1e-9);
        problem.Scale(2, 1e6);
        InversionResult Invert(int n, int shifts, int threads) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target()],
                TradeOff.FromMu(0.1),
                Settings(n, shifts),
                new() { Threads = threads }
            )[0];

        Agreement.Figures(expected, Invert(7, 2, 2));
        Assert.Equal(Invert(16, 7, 1).Weights.ToArray(), Invert(16, 7, 3).Weights.ToArray());
    }

    [Theory]
    [InlineData(null, 8, null, "BadShifts", "needs -Shifts")]
    [InlineData(-1, 8, null, "BadShifts", "0 to 4")]
    [InlineData(5, 8, null, "BadShifts", "0 to 4")]
    [InlineData(20, null, 5_000_000L, "OutOfMemory", "needs at least .*-MemoryLimit")]
    public void Shifts_that_cannot_work_are_refused_with_the_remedy(
        int? shifts,
        int? n,
        long? limit,
        string id,
        string message
    )
    {
        RandomProblem problem = new(7);
        InversionSettings settings = new()
        {
            Method = InversionMethod.RealSpace,
            Shifts = shifts,
            GridSize = n,
            MemoryLimit = limit,
        };

        var error = Assert.Throws<SolaException>(() =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], TradeOff.FromMu(1), settings)
        );

        Assert.Equal(id, error.Id);
        Assert.Matches(message, error.Message);
    }

    [Theory]
    [InlineData("Multiplying the spectra")]
    [InlineData("Factorising the matrix")]
    [InlineData("Tracing the L-curves")]
    public void Cancellation_stops_each_long_step(string step)
    {
        RandomProblem problem = new(8);
        using CancellationTokenSource stop = new();
        void StopAtStep(string now, double share)
        {
            if (now == step)
            {
                stop.Cancel();
            }
        }

        RunContext context = new() { Cancellation = stop.Token, Progress = StopAtStep };

        Assert.Throws<OperationCanceledException>(() =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], TradeOff.Corner, Settings(12, 5), context)
        );
    }

    private static InversionSettings Settings(int n, int shifts) =>
        new()
        {
            Method = InversionMethod.RealSpace,
            GridSize = n,
            Shifts = shifts,
        };
}
