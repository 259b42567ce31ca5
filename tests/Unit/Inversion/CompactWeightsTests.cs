using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Cluster;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

public partial class CompactWeightsTests
{
    private static readonly TradeOff Fixed = TradeOff.FromMu(0.05);

    /// <summary>A wide target leaves most wave vectors out, and a narrow one takes them all.</summary>
    [Theory]
    [Trait("Category", "Numerics")]
    [InlineData(1, 11.0, 1, 0)]
    [InlineData(2, 3.1, 1, 0)]
    [InlineData(3, 9.0, 3, 0.01)]
    public void The_figures_are_those_of_the_weights_on_an_endless_plane(
        int seed,
        double fwhm,
        double crossTalkWeight,
        double spread
    )
    {
        RandomProblem problem = new(seed, new() { Measurements = 3, HeightsFall = seed == 2 });
        InversionSettings settings = new() { CrossTalkWeight = crossTalkWeight, SpreadWeight = spread };

        var results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target(1, 0.6, fwhm), problem.Target(0, 0.2, fwhm)],
            Fixed,
            settings
        );

        Assert.Equal(fwhm > 4, results[0].SolvedWaveVectors < results[0].GridSize * results[0].GridSize);
        Assert.All(results, result =>
        {
            EndlessPlane plane = new(problem, result);
            (double misfit, double crossTalk, double power) = plane.Misfit(result.Target);
            Agreement.Close([misfit, crossTalk], [result.Misfit, result.CrossTalk], 1e-6);
            Agreement.Close(misfit / power, result.RelativeMisfit, 1e-6);
            Agreement.Close(plane.Noise(), result.Noise, 1e-6);
            Agreement.Close(result.Quantity == "vx" ? [1, 0] : [0, 1], [plane.Integral(0), plane.Integral(1)]);
            Agreement.Close(plane.Radius * RandomProblem.Pixel, result.Radius);
            Assert.Equal(
                (result.Noise, result.RelativeMisfit, result.CrossTalk),
                (result.MapNoise, result.MapRelativeMisfit, result.MapCrossTalk)
            );

            NumericArray kernel = AveragingKernels.Of(result).Values;
            int n = result.GridSize,
                shift = plane.Side / 2 - n / 2;
            Agreement.Close(
                [.. RandomProblem.Pairs(n, n).Select(at => plane.Kernel[1, 2, at.First + shift, at.Second + shift])],
                kernel.Slice(1).Slice(2).ToArray()
            );
        });
    }

    [Theory]
    [InlineData(1, 1e-3, false)]
    [InlineData(2, 0.05, true)]
    [InlineData(3, 30, false)]
    public void The_cost_is_within_two_per_cent_of_the_least_that_the_reach_allows(
        int seed,
        double mu,
        bool unconstrained
    )
    {
        RandomProblem problem = new(seed, new() { Measurements = 3, CutNoise = seed == 1 });
        InversionResult Run(InversionSettings settings) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target(1)],
                TradeOff.FromMu(mu),
                settings with
                {
                    Unconstrained = unconstrained,
                }
            )[0];
        double Cost(InversionResult result) => result.Misfit + mu * result.Noise * result.Noise;

        InversionResult compact = Run(new());
        InversionResult least = Run(
            new()
            {
                Method = InversionMethod.RealSpace,
                Shifts = compact.Settings.Reach,
                GridSize = compact.GridSize,
            }
        );

        Assert.InRange(Cost(compact) / Cost(least), 1 - 1e-9, 1.02);
    }

    /// <summary>Smooth kernels that outreach the weights make the matrices on the grid of lags indefinite.</summary>
    [Theory]
    [InlineData(2, 9, false)]
    [InlineData(2, 24, false)]
    [InlineData(4, 9, false)]
    [InlineData(2, 24, true)]
    [InlineData(1, 19, true)]
    public void The_real_space_iteration_ends_at_the_brute_force_solution(int shifts, int n, bool smooth)
    {
        ProblemShape shape = new() { Measurements = 3 };
        RandomProblem random = new(shifts + n, smooth ? shape with { KernelBox = new(12, 11, 5, 7) } : shape);
        foreach ((int y, int x) in RandomProblem.Pairs(smooth ? 11 : 0, 12))
        {
            random.K[0, 1, 1, y, x] += 5 * Math.Exp(-(Math.Pow(x - 5.4, 2) + Math.Pow(y - 4.7, 2)) / 12);
        }

        InversionSettings settings = new()
        {
            Method = InversionMethod.RealSpace,
            Shifts = shifts,
            GridSize = n,
            CrossTalkWeight = 2,
        };
        Problem problem = new(random.Kernels, random.Noise, [random.Target(1)], settings, new());
        BruteSolution expected = new BruteForce(random, n, shifts).Solve(random.Target(1), 0.05, settings);

        using CompactSolver solver = new(problem, Precision.Full, new(Curves: false, Weights: true), new(), shifts);
        Solution solution = solver.Solve(
            [
                [0.05],
            ],
            weights: true
        );

        Agreement.Close(expected.Weights, new NumericArray(solution.Weights![0], 3).ToArray(), 1e-4);
        Agreement.Close(expected.Misfit, solution.Scores[0][0].Misfit, 1e-5);
        Agreement.Close(expected.Noise, Math.Sqrt(solution.Scores[0][0].Variance), 1e-5);
    }

    [Fact]
    public void Shifts_whose_matrix_does_not_fit_are_solved_without_it()
    {
        RandomProblem problem = new(6, new() { Measurements = 9 });
        InversionResult Run(long? limit) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target()],
                Fixed,
                new()
                {
                    Method = InversionMethod.RealSpace,
                    Shifts = 7,
                    MemoryLimit = limit,
                }
            )[0];

        // The matrix alone takes 16 MB.
        (InversionResult dense, InversionResult iterated) = (Run(null), Run(12 << 20));

        Agreement.Close(dense.Weights.ToArray(), iterated.Weights.ToArray(), 1e-4);
        Agreement.Close([dense.Noise, dense.ReachedFwhm], [iterated.Noise, iterated.ReachedFwhm], 1e-5);
    }

    [Fact]
    public void Maps_of_any_size_scatter_by_the_noise_reported()
    {
        RandomProblem problem = new(7, new() { Measurements = 3 });
        InversionResult inversion = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            TradeOff.FromMu(1e-4)
        )[0];
        List<string> warnings = [];
        (int rows, int columns) = (190, 233);

        SolarMap map = MapMaker.Apply(
            [inversion],
            problem.TravelTimes(problem.DrawNoise(new(1), rows, columns), rows, columns),
            context: new() { Warning = warnings.Add }
        )[0];

        Assert.Empty(warnings);
        Assert.Equal(inversion.Noise, map.Noise);
        Assert.InRange(map.Scatter / map.Noise, 0.96, 1.04);
        Assert.InRange(map.Trusted.FirstX, 1, inversion.Settings.Reach!.Value);
        Assert.InRange(rows - 1 - map.Trusted.LastY, 1, inversion.Settings.Reach.Value);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Levels_along_the_whole_curve_are_met_and_points_are_repeated(int seed)
    {
        RandomProblem problem = new(seed, new() { Measurements = 2 + seed, CutNoise = seed % 2 == 0 });
        Target[] targets = [problem.Target(seed % 2, fwhm: 9), problem.Target(fwhm: 5)];
        LCurvePoint[] points =
        [
            .. Solver.LCurve(problem.Kernels, problem.Noise, targets).Take(25).Where((_, i) => i % 5 == 2),
        ];
        InversionResult Run(LCurvePoint point, TradeOff tradeOff) =>
            Solver.Invert(problem.Kernels, problem.Noise, [point.Target], tradeOff, point.Settings)[0];

        Assert.All(points, point =>
        {
            InversionResult again = Run(point, TradeOff.FromMu(point.Mu)),
                level = Run(point, TradeOff.FromNoiseLevel(point.Noise));
            Agreement.Close([point.Misfit, point.CrossTalk], [again.Misfit, again.CrossTalk]);
            Agreement.Close(point.Noise, again.Noise);
            Agreement.Close(point.Noise, level.Noise, 1e-3);
            Assert.InRange(level.Misfit / point.Misfit, 0.9, 1.03);
        });
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void A_level_out_of_reach_is_refused_with_the_range(double level)
    {
        RandomProblem problem = new(2);
        double Noise(double wanted) =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], TradeOff.FromNoiseLevel(wanted))[0].Noise;

        string message = Assert.Throws<SolaException>(() => Noise(level)).Message;

        double[] ends =
        [
            .. Range()
                .Match(message)
                .Groups.Values.Skip(1)
                .Select(end => double.Parse(end.Value, CultureInfo.InvariantCulture)),
        ];
        Assert.All([1.01 * ends[0], ends[1] / 1.01], inside => Agreement.Close(inside, Noise(inside), 1e-3));
        Assert.All([ends[0] / 1.02, ends[1] * 1.02], outside => Assert.Throws<SolaException>(() => Noise(outside)));
    }

    /// <summary>
    /// A second value of μ keeps G and Λ apart and in doubles. Kernels of one pixel leave G singular, and with a
    /// small μ that is too much for floats.
    /// </summary>
    [Theory]
    [InlineData(1, 1e-7, "double")]
    [InlineData(5, 0.5, "single")]
    public void A_search_in_floats_ends_where_one_in_doubles_does(int box, double mu, string precision)
    {
        RandomProblem problem = SymmetricProblem.Of(
            4,
            SymmetricProblem.Shape with
            {
                Measurements = 64,
                KernelBox = Box.Centred(box, box),
            }
        );
        Target[] targets = [problem.Target(2)];
        List<string> told = [];
        InversionResult Run(int threads, long? limit) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                targets,
                TradeOff.FromMu(mu),
                new() { MemoryLimit = limit },
                new() { Threads = threads, Verbose = told.Add }
            )[0];

        InversionResult found = Run(2, null);
        LCurvePoint expected = Solver.LCurve(problem.Kernels, problem.Noise, targets, [mu, 1e3])[0];

        Assert.Contains(told, line => line.Contains($"in {precision} precision", StringComparison.Ordinal));
        Agreement.Close(expected.Misfit, found.Misfit, 1e-4);
        Agreement.Close(expected.Noise, found.Noise, 1e-4);
        Assert.Equal(found.Weights.ToArray(), Run(1, 16 << 20).Weights.ToArray());
    }

    [Fact]
    public void Neither_threads_nor_memory_change_a_bit()
    {
        RandomProblem problem = new(5, new() { Measurements = 20, CutNoise = true });
        Target[] targets = [problem.Target(0, fwhm: 8), problem.Target(1, fwhm: 8), problem.Target(0, 0.8, 9)];
        List<string> told = [];
        double[] Run(int threads, long? limit) =>
            [
                .. Solver
                    .Invert(
                        problem.Kernels,
                        problem.Noise,
                        targets,
                        TradeOff.Corner,
                        new() { MemoryLimit = limit },
                        new() { Threads = threads, Verbose = told.Add }
                    )
                    .SelectMany(result => result.Weights.ToArray().Append(result.Noise)),
            ];

        double[] expected = Run(1, null);

        Assert.Equal(expected, Run(3, 14 << 20));
        Assert.Contains(told, line => line.Contains("formed at each step", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(5, true)]
    public void A_cluster_gives_what_one_machine_gives(int shards, bool level)
    {
        using TestJob probe = new(Fixed, settings: new());
        Problem problem = new(probe.Inputs.Kernels, probe.Inputs.Noise, probe.Targets, new(), new());
        TradeOff second = level ? TradeOff.FromNoiseLevel(Solver.InvertAll(problem, Fixed, new())[1].Noise) : Fixed;
        Outcome[] expected = Solver.Invert(problem, [TradeOff.Corner, second], new());

        using TestJob job = new(TradeOff.Corner, shards, settings: new(), second: second);
        job.RunAll();

        Assert.Equal(Math.Min(shards, 2), job.Folder.Request.ShardCount);
        foreach (
            (InversionResult local, InversionResult merged) in expected
                .Select(each => each.Result!)
                .Zip(job.Merge().Cast<InversionResult>())
        )
        {
            Agreement.Close(local.Weights.ToArray(), merged.Weights.ToArray());
            Assert.All(
                new Func<InversionResult, double>[] { r => r.Mu, r => r.Misfit, r => r.MapNoise, r => r.ReachedDepth },
                figure => Agreement.Close(figure(local), figure(merged))
            );
            Assert.Equal(local.Settings, merged.Settings);
        }
    }

    [Fact]
    public void Least_squares_has_compact_weights_close_to_its_periodic_ones()
    {
        RandomProblem problem = new(8, new() { Measurements = 3 });
        InversionResult Run(int? grid) =>
            LeastSquares.Invert(
                problem.Kernels,
                problem.Noise,
                0.3,
                ["vy"],
                [1.6],
                new()
                {
                    DepthSmoothing = 1,
                    HorizontalSmoothing = 1,
                    GridSize = grid,
                }
            )[0];

        (InversionResult compact, InversionResult periodic) = (Run(null), Run(48));

        EndlessPlane plane = new(problem, compact);
        Assert.True(2 * plane.Radius < 1.5 * compact.GridSize);
        Agreement.Close(plane.Noise(), compact.Noise);
        Agreement.Close(periodic.Noise, compact.Noise, 0.03);
        Agreement.Close(1 - periodic.RelativeMisfit, 1 - compact.RelativeMisfit, 0.03);
    }

    [Fact]
    public void A_result_keeps_its_grid_until_one_is_given_anew()
    {
        RandomProblem problem = new(1);
        InversionResult Run(Target target, InversionSettings? settings) =>
            Solver.Invert(problem.Kernels, problem.Noise, [target], Fixed, settings)[0];
        InversionSettings wide = Run(problem.Target(fwhm: 6), null).Settings;

        Assert.Equal(
            (wide.GridSize, wide.Reach),
            Run(problem.Target(), wide).Settings is var kept ? (kept.GridSize, kept.Reach) : default
        );
        Assert.Equal(double.NaN, Run(problem.Target(), wide with { GridSize = 12 }).Radius);
    }

    [GeneratedRegex(@"from (\S+) to (\S+) m/s")]
    private static partial Regex Range();
}
