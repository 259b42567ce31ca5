using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

public class SeparableTests
{
    private static readonly MeasurementNames Names = MeasurementNames.Of(["f_ew_8", "p1_ew_8", "f_oi_8", "p1_ns_14"]);

    [Theory]
    [InlineData(7, false)]
    [InlineData(8, true)]
    [InlineData(null, false)]
    [InlineData(null, true)]
    public void For_kernels_that_separate_it_is_SOLA(int? n, bool cancels)
    {
        RandomProblem problem = new(3, new() { Layers = 5 });
        double[] thickness = BruteForce.Thickness(problem.Heights);

        // Each filter and quantity has its own profile. With cancels, that of f for vy has no integral.
        double Profile(int a, int q, int z) =>
            cancels && a % 2 == 0 && q == 1 ? (z - 2) / thickness[z] : 0.4 + Math.Cos((1 + a % 2) * z + q);
        Replace(problem, (k, a, q, z, y, x) => k[a, q, 0, y, x] * Profile(a, q, z));
        InversionSettings settings = new() { GridSize = n, CrossTalkWeight = 3 };
        double level = Invert(problem, TradeOff.FromMu(0.05), settings).Noise;

        foreach (TradeOff tradeOff in new[] { TradeOff.FromMu(0.01), TradeOff.FromNoiseLevel(level), TradeOff.Corner })
        {
            InversionResult sola = Invert(problem, tradeOff, settings),
                separable = Invert(problem, tradeOff, settings with { Method = InversionMethod.Separable });

            Agreement.Close(sola.Weights.ToArray(), separable.Weights.ToArray(), 1e-8);
            Agreement.Close([sola.RelativeMisfit, sola.Noise], [separable.RelativeMisfit, separable.Noise], 1e-8);
        }
    }

    [Theory]
    [InlineData(7, false)]
    [InlineData(8, true)]
    public void Its_weights_are_those_of_the_separated_kernels_and_its_figures_those_of_the_whole(int n, bool free)
    {
        RandomProblem problem = new(n),
            separated = new(n);
        double[] thickness = BruteForce.Thickness(problem.Heights);
        double Column(int a, int q, int y, int x) => thickness.Select((dz, z) => dz * problem.K[a, q, z, y, x]).Sum();
        double OverFilter(int a, Func<int, int, int, double> term) =>
            new[] { a % 2, a % 2 + 2 }.Sum(b =>
                Pairs(3, 4).Sum(r => term(b, r.First, r.Second)) / problem.Lambda[b, b, 1, 2]
            );
        Replace(separated, (k, a, q, z, y, x) =>
            Column(a, q, y, x)
            * OverFilter(a, (b, v, u) => Column(b, q, v, u) * k[b, q, z, v, u])
            / OverFilter(a, (b, v, u) => Math.Pow(Column(b, q, v, u), 2))
        );
        InversionSettings settings = new()
        {
            GridSize = n,
            Tolerance = 0,
            Unconstrained = free,
        };
        BruteForce whole = new(problem, n);
        double[] weights = new BruteForce(separated, n).Solve(problem.Target(), 0.03, settings).Weights;

        InversionResult result = Invert(
            problem,
            TradeOff.FromMu(0.03),
            settings with
            {
                Method = InversionMethod.Separable,
            }
        );

        Agreement.Solution(whole.Describe(weights, whole.Sample(problem.Target()), 0), result);
        InversionResult sola = Invert(problem, TradeOff.FromMu(0.03), settings);
        Assert.True(
            result.Misfit + 0.03 * Math.Pow(result.Noise, 2) > 1.1 * (sola.Misfit + 0.03 * Math.Pow(sola.Noise, 2))
        );
    }

    [Fact]
    public void Compact_weights_have_their_figures_on_a_larger_grid()
    {
        RandomProblem problem = new(9, new() { Layers = 2 });
        InversionSettings settings = new() { Method = InversionMethod.Separable, Tolerance = 0 };

        InversionResult result = Invert(problem, TradeOff.FromMu(0.03), settings);

        (int n, int reach) = (result.GridSize, result.Settings.Reach!.Value);
        double[] all = result.Weights.ToArray();
        double[] within =
        [
            .. all.Where((_, i) => Math.Max(Math.Abs(i / n % n - n / 2), Math.Abs(i % n - n / 2)) <= reach),
        ];
        BruteForce larger = new(problem, n + 3, reach);
        Assert.Equal(all.Count(w => w != 0), within.Count(w => w != 0));
        Agreement.Figures(larger.Describe(within, larger.Sample(problem.Target()), 0), result, 1e-8);
    }

    private static void Replace(RandomProblem problem, Func<double[,,,,], int, int, int, int, int, double> value)
    {
        var old = (double[,,,,])problem.K.Clone();
        foreach ((int a, int q) in Pairs(problem.Shape.Measurements, problem.Shape.Quantities))
        {
            foreach ((int z, int pixel) in Pairs(problem.Shape.Layers, 12))
            {
                problem.K[a, q, z, pixel / 4, pixel % 4] = value(old, a, q, z, pixel / 4, pixel % 4);
            }
        }
    }

    private static InversionResult Invert(RandomProblem problem, TradeOff tradeOff, InversionSettings settings)
    {
        KernelSet set = problem.Kernels;
        KernelSet named = new(set.Values.Planes, Names, set.PhysicalQuantities, set.Layers, Pixel, set.Box, "s");
        NoiseCovariance noise = new(problem.Noise.Values.Planes, Names, Pixel, problem.Shape.NoiseBox, "s");
        return Solver.Invert(named, noise, [problem.Target()], tradeOff, settings)[0];
    }
}
