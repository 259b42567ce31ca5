using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>The Fourier method against the brute-force solution of the definition, within 1e-9.</summary>
[Trait("Category", "Numerics")]
public class SolverDefinitionTests
{
    private static readonly Box OnePixel = new(1, 1, 0, 0);
    private static readonly ProblemShape Small = new() { KernelBox = new(3, 2, 1, 0), NoiseBox = new(3, 3, 1, 1) };

    private static readonly Dictionary<string, (ProblemShape Shape, InversionSettings Settings)> Cases = new()
    {
        ["odd grid"] = (new(), new() { GridSize = 7 }),
        ["even grid, heights falling"] = (new() { HeightsFall = true, Measurements = 3 }, new() { GridSize = 8 }),
        ["zero offset in a corner"] = (
            Small with
            {
                KernelBox = new(3, 2, 0, 1),
                Quantities = 1,
            },
            new() { GridSize = 5 }
        ),
        ["more measurements than layers"] = (Small with { Measurements = 11, Layers = 2 }, new() { GridSize = 4 }),
        ["fewer measurements than layers"] = (
            Small with
            {
                Measurements = 3,
                Quantities = 3,
                Layers = 9,
            },
            new() { GridSize = 5 }
        ),
        ["one measurement, one layer"] = (
            new()
            {
                Measurements = 1,
                Quantities = 1,
                Layers = 1,
            },
            new() { GridSize = 9 }
        ),
        ["cross-talk weight"] = (
            Small with
            {
                Quantities = 3,
                Measurements = 5,
            },
            new() { GridSize = 5, CrossTalkWeight = 12 }
        ),
        ["cross-talk weight, many measurements"] = (
            Small with
            {
                Measurements = 10,
                Layers = 2,
            },
            new() { GridSize = 4, CrossTalkWeight = 0.2 }
        ),
        ["cross-talk ignored"] = (Small, new() { GridSize = 4, CrossTalkWeight = 0 }),
        ["spread weight"] = (Small, new() { GridSize = 6, SpreadWeight = 0.4 }),
        ["both weights, many measurements"] = (
            Small with
            {
                Measurements = 9,
                Layers = 2,
            },
            new()
            {
                GridSize = 4,
                SpreadWeight = 0.07,
                CrossTalkWeight = 3,
            }
        ),
        ["unconstrained"] = (Small with { Quantities = 3 }, new() { GridSize = 5, Unconstrained = true }),
        ["white noise"] = (Small with { NoiseBox = OnePixel }, new() { GridSize = 5 }),
        ["one dimension"] = (
            new()
            {
                Measurements = 37,
                Layers = 13,
                KernelBox = OnePixel,
                NoiseBox = OnePixel,
            },
            new() { GridSize = 1 }
        ),
        ["one dimension, few measurements"] = (
            new()
            {
                Measurements = 18,
                Layers = 29,
                KernelBox = OnePixel,
                NoiseBox = OnePixel,
            },
            new() { GridSize = 1 }
        ),
    };

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void One_mu_gives_the_definition(string name)
    {
        (RandomProblem problem, InversionSettings settings, BruteForce brute) = Pose(name);
        Target[] targets = Targets(problem);

        IReadOnlyList<InversionResult> results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            TradeOff.FromMu(0.03),
            settings
        );

        Assert.Equal(
            targets.Select(target => (target.Quantity, target.Depth)),
            results.Select(result => (result.Target.Quantity, result.Target.Depth))
        );
        Assert.All(results, (result, i) => Agreement.Solution(brute.Solve(targets[i], 0.03, settings), result));
    }

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void A_list_of_mu_gives_the_definition_at_each(string name)
    {
        (RandomProblem problem, InversionSettings settings, BruteForce brute) = Pose(name);
        Target[] targets = Targets(problem);
        double[] mu = [1e-4, 0.02, 0.3, 5, 1e3];

        IReadOnlyList<LCurvePoint> points = Solver.LCurve(problem.Kernels, problem.Noise, targets, mu, settings);

        Assert.Equal(targets.SelectMany(_ => mu), points.Select(point => point.Mu));
        Assert.All(points, (point, i) =>
            Agreement.Figures(brute.Solve(targets[i / mu.Length], point.Mu, settings), point)
        );
    }

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void A_noise_level_is_met_by_the_definition_at_the_mu_found(string name)
    {
        (RandomProblem problem, InversionSettings settings, BruteForce brute) = Pose(name);
        foreach (Target target in Targets(problem)[..2])
        {
            double level = brute.Solve(target, 0.2, settings).Noise;

            InversionResult result = Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [target],
                TradeOff.FromNoiseLevel(level),
                settings
            )[0];

            Agreement.Close(level, result.Noise, 1e-3, "noise level");
            Agreement.Solution(brute.Solve(target, result.Mu, settings), result);
        }
    }

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void The_corner_is_the_definition_at_the_mu_found(string name)
    {
        (RandomProblem problem, InversionSettings settings, BruteForce brute) = Pose(name);
        Target[] targets = Targets(problem);

        IReadOnlyList<InversionResult> results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            TradeOff.Corner,
            settings
        );

        Assert.All(results, (result, i) => Agreement.Solution(brute.Solve(targets[i], result.Mu, settings), result));
    }

    [Fact]
    public void Many_targets_in_mixed_order_give_the_definition()
    {
        (RandomProblem problem, InversionSettings settings, BruteForce brute) = Pose("fewer measurements than layers");
        Target[] targets = [.. Enumerable.Range(0, 29).Select(i => problem.Target(i * i % 7 % 3, i / 29.0, 2 + i % 4))];
        double[] mu = [1e-3, 0.03, 0.2, 1, 40];

        IReadOnlyList<InversionResult> results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            TradeOff.FromMu(0.03),
            settings
        );
        IReadOnlyList<LCurvePoint> points = Solver.LCurve(problem.Kernels, problem.Noise, targets, mu, settings);

        Assert.All(results, (result, i) => Agreement.Solution(brute.Solve(targets[i], 0.03, settings), result));
        Assert.All(targets, (target, i) =>
            Agreement.Figures(brute.Solve(target, mu[2], settings), points[i * mu.Length + 2])
        );
    }

    [Fact]
    public void Random_shapes_give_the_definition()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            Random random = new(seed);
            int n = random.Next(3, 7),
                quantities = random.Next(1, 4),
                reach = (n - 1) / 2;
            Box AnyBox()
            {
                (int left, int right, int below, int above) = (
                    random.Next(reach + 1),
                    random.Next(reach + 1),
                    random.Next(reach + 1),
                    random.Next(reach + 1)
                );
                return new(left + 1 + right, below + 1 + above, left, below);
            }

            RandomProblem problem = new(
                seed,
                new()
                {
                    Measurements = quantities + random.Next(1, 5),
                    Quantities = quantities,
                    Layers = random.Next(1, 5),
                    KernelBox = AnyBox(),
                    NoiseBox = AnyBox(),
                    HeightsFall = seed % 2 == 0,
                }
            );
            InversionSettings settings = new()
            {
                GridSize = n,
                Tolerance = 0,
                CrossTalkWeight = seed % 3 == 0 ? 1 : 5 * random.NextDouble(),
                SpreadWeight = seed % 4 == 1 ? random.NextDouble() : 0,
                Unconstrained = seed % 5 == 0,
            };
            Target target = problem.Target(random.Next(quantities), random.NextDouble());
            double mu = Math.Pow(10, 4 * random.NextDouble() - 3);

            InversionResult result = Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [target],
                TradeOff.FromMu(mu),
                settings
            )[0];

            Agreement.Solution(new BruteForce(problem, n).Solve(target, mu, settings), result);
        }
    }

    [Fact]
    public void Other_depth_profiles_give_the_definition()
    {
        (RandomProblem problem, InversionSettings settings, BruteForce brute) = Pose("spread weight");
        Target[] targets = [Target.MatchKernel("vy", 2.5), Target.Custom("vx", 4, depth => 3 - depth * depth / 4)];

        IReadOnlyList<InversionResult> results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            TradeOff.FromMu(0.1),
            settings
        );

        Assert.All(results, (result, i) => Agreement.Solution(brute.Solve(targets[i], 0.1, settings), result));
    }

    [Theory]
    [InlineData(3, 3, 6)]
    [InlineData(9, 2, 5)]
    [InlineData(1, 2, 7)]
    public void Indefinite_noise_is_lifted_as_defined(int measurements, int layers, int n)
    {
        RandomProblem problem = new(
            n,
            Small with
            {
                Measurements = measurements,
                Quantities = 1,
                Layers = layers,
                CutNoise = true,
            }
        );
        BruteForce brute = new(problem, n, lift: true);
        InversionSettings settings = new() { GridSize = n, Tolerance = 0 };
        BruteSolution expected = brute.Solve(problem.Target(), 0.05);

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            TradeOff.FromMu(0.05),
            settings
        )[0];
        LCurvePoint point = Solver.LCurve(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            [0.001, 0.05, 1, 20],
            settings
        )[1];

        // The lowest eigenvalue is promised to four digits only.
        Assert.InRange(brute.LiftedWaveVectors, 1, n * n - 1);
        Assert.Equal(brute.LiftedWaveVectors, result.LiftedWaveVectors);
        Agreement.Solution(expected, result, 3e-4);
        Agreement.Figures(expected, point, 3e-4);
    }

    [Fact]
    public void Only_the_symmetric_part_of_the_covariance_counts()
    {
        RandomProblem problem = new(11, Small);
        problem.Lambda[0, 2, 1, 2] += 0.05;
        problem.Lambda[3, 1, 0, 0] -= 0.04;
        problem.Lambda[1, 1, 2, 1] += 0.03;

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target()],
            TradeOff.FromMu(0.5),
            new() { GridSize = 5, Tolerance = 0 }
        )[0];

        Agreement.Solution(new BruteForce(problem, 5).Solve(problem.Target(), 0.5), result);
    }

    [Theory]
    [InlineData(4, 4)]
    [InlineData(10, 2)]
    public void The_units_of_the_measurements_change_no_figure(int measurements, int layers)
    {
        RandomProblem problem = new(12, Small with { Measurements = measurements, Layers = layers });
        BruteSolution expected = new BruteForce(problem, 4).Solve(problem.Target(), 0.1);
        for (int a = 0; a < measurements; a++)
        {
            problem.Scale(a, Math.Pow(10, a % 4 * 4 - 9));
        }

        InversionSettings settings = new() { GridSize = 4, Tolerance = 0 };

        Agreement.Figures(
            expected,
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], TradeOff.FromMu(0.1), settings)[0]
        );
        Agreement.Figures(
            expected,
            Solver.LCurve(problem.Kernels, problem.Noise, [problem.Target()], [0.01, 0.1, 1, 10], settings)[1]
        );
    }

    private static (RandomProblem, InversionSettings, BruteForce) Pose(string name)
    {
        (ProblemShape shape, InversionSettings settings) = Cases[name];
        RandomProblem problem = new(name.Sum(letter => letter), shape);
        return (problem, settings with { Tolerance = 0 }, new(problem, settings.GridSize!.Value));
    }

    /// <summary>Quantities and widths that differ, and a quantity that comes back.</summary>
    private static Target[] Targets(RandomProblem problem) =>
        [problem.Target(), problem.Target(problem.Shape.Quantities - 1, 0.8, 2.2, 2.5), problem.Target(0, 0.1, 4)];
}
