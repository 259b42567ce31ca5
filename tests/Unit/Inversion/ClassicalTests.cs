using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

public class ClassicalTests
{
    private static readonly InversionSettings Classical = new() { Method = InversionMethod.Classical };

    private static readonly ProblemShape Column = new()
    {
        Measurements = 7,
        Layers = 12,
        KernelBox = new(1, 1, 0, 0),
        NoiseBox = new(1, 1, 0, 0),
    };

    [Theory]
    [InlineData(null, 1, 1, 0)]
    [InlineData(null, 2, 5, 0.2)]
    [InlineData(0, 2, 1, 0)]
    [InlineData(1, 1, 1, 0)]
    [InlineData(1, 3, 0.3, 0.1)]
    [InlineData(2, 2, 4, 0)]
    public void It_gives_the_definition(int? shifts, int quantities, double crossTalk, double spread)
    {
        RandomProblem problem = new(quantities, (shifts is null ? Column : new()) with { Quantities = quantities });
        InversionSettings settings = Classical with
        {
            Shifts = shifts,
            MassConserving = false,
            CrossTalkWeight = crossTalk,
            SpreadWeight = spread,
        };
        Target[] targets = [Target.Point("vx", 1.1), problem.Target(quantities - 1, 0.8)];
        double[] mu = [0.02, 30];

        var results = Solver.Invert(problem.Kernels, problem.Noise, targets, TradeOff.FromMu(mu[0]), settings);
        var points = Solver.LCurve(problem.Kernels, problem.Noise, targets, mu, settings);

        BruteForce brute = new(problem, results[0].GridSize, shifts ?? 0);
        BruteSolution Expected(int target, double value) =>
            Define(problem, brute, targets[target], value, results[0].Settings);
        Assert.All(results, (result, i) => Agreement.Solution(Expected(i, mu[0]), result));
        Assert.All(points, (point, i) => Agreement.Figures(Expected(i / 2, mu[i % 2]), point));
        Assert.All(results, result => Assert.Equal((null, null), (result.Target.Fwhm, result.Target.DepthFwhm)));
    }

    [Theory]
    [InlineData(1, 401)]
    [InlineData(41, 41)]
    public void A_uniform_slab_or_ball_has_its_own_width_as_spread(int side, int layers)
    {
        const double Radius = 19.5 * Pixel;
        Box box = Box.Centred(side, side);
        RandomProblem problem = new(
            1,
            Column with
            {
                Measurements = 1,
                Quantities = 1,
                Layers = layers,
                KernelBox = box,
            }
        );
        foreach ((int z, int pixel) in Pairs(layers, box.Area))
        {
            problem.Heights[z] = -40 + (z - layers / 2) * (side == 1 ? Radius / 150.5 : Pixel);
            double across = Pixel * double.Hypot(pixel / side - side / 2, pixel % side - side / 2);
            problem.K[0, 0, z, pixel / side, pixel % side] =
                double.Hypot(across, problem.Heights[z] + 40) < Radius ? 3 : 0;
        }

        InversionResult result = Invert(problem, TradeOff.FromMu(1), Classical with { Shifts = 0 }, 40);

        Agreement.Close(2 * Radius, result.Misfit, 0.01);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void Its_corner_and_noise_levels_lie_on_its_curve(int? shifts)
    {
        RandomProblem problem = new(5, shifts is null ? Column : new());
        InversionSettings settings = Classical with { Shifts = shifts };

        var curve = Solver.LCurve(problem.Kernels, problem.Noise, [Target.Point("vx", 1.1)], null, settings);

        Assert.Equal(curve.Select(point => point.Misfit).Order(), curve.Select(point => point.Misfit));
        Assert.Equal(curve.Select(point => point.Noise).OrderDescending(), curve.Select(point => point.Noise));
        Assert.InRange(curve[^1].RelativeMisfit, 0.99, 1);
        double corner = curve.Single(point => point.IsCorner).Mu,
            step = curve[1].Mu / curve[0].Mu;
        Assert.InRange(Invert(problem, TradeOff.Corner, settings).Mu, corner / step, corner * step);
        Agreement.Close(curve[12].Mu, Invert(problem, TradeOff.FromNoiseLevel(curve[12].Noise), settings).Mu, 1e-3);
    }

    [Fact]
    public void Neither_the_grid_nor_threads_nor_memory_change_its_figures()
    {
        RandomProblem problem = new(6);
        InversionSettings settings = Classical with { Shifts = 2 };
        InversionResult compact = Invert(problem, TradeOff.FromMu(0.1), settings),
            periodic = Invert(problem, TradeOff.FromMu(0.1), settings with { GridSize = 23 });

        InversionResult alone = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [compact.Target],
            TradeOff.FromMu(0.1),
            settings with
            {
                MemoryLimit = 6 << 20,
            },
            new() { Threads = 1 }
        )[0];

        Assert.Equal(compact.Weights.ToArray(), alone.Weights.ToArray());
        Agreement.Close([compact.Noise, compact.RelativeMisfit], [periodic.Noise, periodic.RelativeMisfit]);
        Agreement.Close([compact.Noise, compact.RelativeMisfit], [periodic.MapNoise, periodic.MapRelativeMisfit]);
    }

    [Fact]
    public void It_refuses_what_has_no_spread_and_SOLA_refuses_a_target_with_no_width()
    {
        RandomProblem problem = new(7);
        string Refusal(InversionSettings settings) =>
            Assert.Throws<SolaException>(() => Invert(problem, TradeOff.FromMu(1), settings)).Message;

        Assert.Contains("-Method Classical needs -Shifts", Refusal(Classical));
        Assert.Contains("Leave out -Unconstrained", Refusal(Classical with { Shifts = 1, Unconstrained = true }));
        Assert.Contains("-MassConserving", Refusal(Classical with { Shifts = 1, MassConserving = true }));
        Assert.Contains("at least 9", Refusal(Classical with { Shifts = 2, GridSize = 8 }));
        Assert.Contains("-DepthFwhm", Refusal(new()));
        Array.Clear(problem.K);
        Assert.Contains("no measurement has an integral for vx", Refusal(Classical with { Shifts = 1 }));
    }

    private static InversionResult Invert(
        RandomProblem problem,
        TradeOff tradeOff,
        InversionSettings settings,
        double depth = 1.1
    ) => Solver.Invert(problem.Kernels, problem.Noise, [Target.Point("vx", depth)], tradeOff, settings)[0];

    /// <summary>The least spread + μσ² under the constraints, from a sum over every cell.</summary>
    private static BruteSolution Define(
        RandomProblem problem,
        BruteForce brute,
        Target target,
        double mu,
        InversionSettings settings
    )
    {
        (int n, int layers, int own) = (settings.GridSize!.Value, problem.Shape.Layers, IndexOf(target.Quantity));
        int QuantityOf(int cell) => cell / (layers * n * n);
        Vector<double> penalty = brute.Volume.MapIndexed(
            (cell, volume) =>
            {
                double across = Pixel * double.Hypot(cell / n % n - n / 2, cell % n - n / 2),
                    distance = double.Hypot(across, problem.Heights[cell / (n * n) % layers] + target.Depth!.Value);
                return volume
                    * (n == 1 ? 12 * Math.Pow(Pixel * distance, 2) : 56 * Math.PI / 9 * Math.Pow(distance, 4));
            }
        );
        Matrix<double> integrals =
            brute.Shifted
            * CreateMatrix.Dense(penalty.Count, problem.Shape.Quantities, (cell, q) =>
                QuantityOf(cell) == q ? brute.Volume[cell] : 0
            );
        BruteSolution Least(Matrix<double> cost)
        {
            Matrix<double> responses = cost.Solve(integrals);
            Vector<double> w = responses * integrals.TransposeThisAndMultiply(responses).Inverse().Column(own);
            BruteSolution found = brute.Describe([.. w], new double[penalty.Count], own);
            double[] parts = [.. found.AveragingKernel.Select((value, cell) => value * value * penalty[cell])];
            return found with
            {
                Misfit = parts.Sum(),
                CrossTalk = parts.Where((_, cell) => QuantityOf(cell) != own).Sum(),
            };
        }

        BruteSolution best = Least(
            brute
                .Shifted.MapIndexed(
                    (_, cell, k) => k * penalty[cell] * (QuantityOf(cell) == own ? 1 : settings.CrossTalkWeight)
                )
                .TransposeAndMultiply(brute.Shifted)
                + mu * brute.Covariance
                + settings.SpreadWeight * CreateMatrix.DenseIdentity<double>(brute.Shifted.RowCount)
        );
        return best with { RelativeMisfit = best.Misfit / Least(brute.Covariance).Misfit };
    }
}
