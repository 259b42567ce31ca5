using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>The search for μ: noise levels, the default range and the corner.</summary>
[Trait("Category", "Numerics")]
public partial class TradeOffTests
{
    [Theory]
    [InlineData(5, 6, 1)]
    [InlineData(5, 6, 4)]
    [InlineData(14, 3, 1)]
    public void The_quick_curves_follow_the_full_solution(int measurements, int layers, double crossTalkWeight)
    {
        RandomProblem random = new(8, new() { Measurements = measurements, Layers = layers });
        Target[] targets = [.. Enumerable.Range(0, 11).Select(i => random.Target(i % 2, i / 11.0, 8 + i % 3))];
        Problem problem = new(
            random.Kernels,
            random.Noise,
            targets,
            new() { CrossTalkWeight = crossTalkWeight, GridSize = 48 },
            new()
        );
        using PeriodicSolver method = new(new(problem), new(Curves: true, Weights: false), new());
        double[][] mu =
        [
            .. Enumerable
                .Range(0, 7)
                .Select(point => targets.Select((_, i) => Math.Pow(10, point - 4) * (1 + i)).ToArray()),
        ];

        CurvePoint[] quick = [.. method.Curves().Evaluate(mu).SelectMany(point => point)];

        // They leave out the wave vectors that hold 1e-8 of the targets' power.
        Assert.All(method.Solve(mu, weights: false).Scores.SelectMany(point => point), (figures, i) =>
        {
            Agreement.Close(figures.Misfit + (crossTalkWeight - 1) * figures.CrossTalk, quick[i].Cost, 1e-5, "cost");
            Agreement.Close(figures.Variance, quick[i].Variance, 1e-5, "variance");
        });
    }

    [Fact]
    public void A_level_is_met_where_the_faintest_wave_vectors_bring_the_noise()
    {
        // Kernels as wide as the target must be undone at every wave vector, and each then brings as much noise.
        RandomProblem problem = new(
            1,
            new()
            {
                Measurements = 1,
                Quantities = 1,
                Layers = 1,
                KernelBox = new(41, 41, 20, 20),
                NoiseBox = new(1, 1, 0, 0),
            }
        );
        foreach ((int y, int x) in RandomProblem.Pairs(41, 41))
        {
            problem.K[0, 0, 0, y, x] = Math.Pow(0.5, 4 * (Math.Pow(x - 20.3, 2) + Math.Pow(y - 19.8, 2)) / 36);
        }

        InversionResult Run(TradeOff choice) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target(fwhm: 6 * RandomProblem.Pixel)],
                choice,
                new() { GridSize = 90 }
            )[0];
        InversionResult corner = Run(TradeOff.FromMu(1));
        double level = Run(TradeOff.FromMu(3e-7)).Noise;

        Assert.True(level > 1.3 * corner.Noise);
        Agreement.Close(level, Run(TradeOff.FromNoiseLevel(level)).Noise, 1e-3);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void A_level_out_of_reach_is_refused_with_a_range_that_can_be_reached(double level)
    {
        RandomProblem problem = new(2);
        double Noise(double wanted) =>
            Solver
                .Invert(
                    problem.Kernels,
                    problem.Noise,
                    [problem.Target()],
                    TradeOff.FromNoiseLevel(wanted),
                    new() { GridSize = 15 }
                )[0]
                .Noise;

        SolaException error = Assert.Throws<SolaException>(() => Noise(level));

        Assert.Equal("NoiseLevelOutOfReach", error.Id);
        double[] ends =
        [
            .. Range()
                .Match(error.Message)
                .Groups.Values.Skip(1)
                .Select(group => double.Parse(group.Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(2, ends.Length);
        Assert.All(ends, end => Agreement.Close(end, Noise(end), 1e-3));
        Assert.Throws<SolaException>(() => Noise(ends[0] / 1.01));
        Assert.Throws<SolaException>(() => Noise(ends[1] * 1.01));
    }

    [Fact]
    public void The_default_curve_spans_the_trade_off_and_has_one_corner_inside()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            RandomProblem problem = new(seed, new() { Measurements = 3 + seed, Layers = 7 });
            Target[] target = [problem.Target(seed % 2)];

            LCurvePoint[] curve = [.. Solver.LCurve(problem.Kernels, problem.Noise, target)];

            IReadOnlyList<LCurvePoint> limits = Solver.LCurve(problem.Kernels, problem.Noise, target, [1e-10, 1e10]);
            Assert.All(curve.Zip(curve[1..]), pair =>
                Assert.True(pair.Second.Misfit > pair.First.Misfit && pair.Second.Noise < pair.First.Noise)
            );
            Agreement.Close([limits[0].Misfit, limits[1].Misfit], [curve[0].Misfit, curve[^1].Misfit], 0.01);
            int corner = Array.IndexOf(curve, Assert.Single(curve, point => point.IsCorner));
            Assert.InRange(corner, 1, curve.Length - 2);
            Assert.InRange(
                Solver.Invert(problem.Kernels, problem.Noise, target, TradeOff.Corner)[0].Mu,
                curve[corner - 1].Mu,
                curve[corner + 1].Mu
            );
        }
    }

    [GeneratedRegex(@"ranges from (\S+) to (\S+) m/s")]
    private static partial Regex Range();
}
