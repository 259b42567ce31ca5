using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

public class UnwrappedFiguresTests
{
    [Theory]
    [InlineData(7, null)]
    [InlineData(8, 60_000L)]
    public void The_sums_equal_the_definition_with_no_wrapping(int n, long? memoryLimit)
    {
        RandomProblem problem = new(n);
        Random random = new(1);
        int count = problem.Shape.Measurements;
        double[][] weights =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => Enumerable.Range(0, count * n * n).Select(_ => random.NextDouble() - 0.3).ToArray()),
        ];
        Problem posed = new(
            problem.Kernels,
            problem.Noise,
            [problem.Target(), problem.Target(1, 0.7, 5), problem.Target(0, 0.1, 2)],
            new() { GridSize = n, MemoryLimit = memoryLimit },
            new()
        );
        UnwrappedFigures unwrapped = new(posed, [.. weights.Select(values => new MemoryPlanes(values, n, n))], 2);
        Box box = problem.Shape.NoiseBox;
        Assert.All(weights, (w, target) =>
        {
            double variance = 0;
            foreach ((int i, int j) in RandomProblem.Pairs(w.Length, w.Length))
            {
                int x = i % n - j % n + box.CentreX,
                    y = i / n % n - j / n % n + box.CentreY;
                variance +=
                    x >= 0 && x < box.Width && y >= 0 && y < box.Height
                        ? w[i] * problem.Lambda[i / (n * n), j / (n * n), y, x] * w[j]
                        : 0;
            }

            MapFigures figures = unwrapped.Of(target, posed.Describe(target, 1, default), RunContext.Default);
            Agreement.Close(Math.Sqrt(variance), figures.Noise);
            (double misfit, double crossTalk, double power) = Misfit(problem, w, posed.Targets[target], n);
            Agreement.Close([misfit, crossTalk], [figures.Misfit, figures.CrossTalk]);
            Agreement.Close(misfit / power, figures.RelativeMisfit);
        });
    }

    /// <summary>The targets are so wide that the edge cuts them too.</summary>
    [Theory]
    [InlineData(8, true, null)]
    [InlineData(9, true, true)]
    [InlineData(10, false, true)]
    public void Symmetry_changes_no_figure(int n, bool turns, bool? massConserving)
    {
        RandomProblem problem = SymmetricProblem.Of(n, turns: turns);
        string[] quantities = ["vx", "vz", "vy", "div", "curl"];
        MapFigures[] Run(bool general, long? limit)
        {
            Target[] targets =
            [
                .. quantities.Select(quantity => Target.Gaussian(quantity, -problem.Heights[1], 5.5, 2)),
            ];
            InversionSettings settings = new() { GridSize = n, MassConserving = massConserving };
            var results = Solver.Invert(
                problem.Kernels,
                problem.Noise,
                targets,
                TradeOff.FromMu(0.01),
                settings,
                new() { IgnoresSymmetry = general }
            );
            Assert.Equal(general, results[0].Weights.Planes is SpectralWeights);
            Problem posed = new(problem.Kernels, problem.Noise, targets, settings with { MemoryLimit = limit }, new());
            UnwrappedFigures figures = new(posed, [.. results.Select(result => result.Weights.Planes)], 2);
            return [.. targets.Select((_, i) => figures.Of(i, posed.Describe(i, 1, default), RunContext.Default))];
        }

        MapFigures[] expected = Run(general: true, null),
            actual = Run(general: false, null);

        Assert.All(expected.Zip(actual), both =>
        {
            (MapFigures one, MapFigures other) = both;
            Agreement.Close(one.Noise, other.Noise);
            Agreement.Close([one.Misfit, one.CrossTalk], [other.Misfit, other.CrossTalk]);
            Agreement.Close(
                [one.Expected.Target, one.Expected.Shared, one.Expected.Response],
                [other.Expected.Target, other.Expected.Shared, other.Expected.Response]
            );
        });
        Assert.Equal(actual, Run(general: false, 40_000));
    }

    /// <summary>Compact weights do not wrap, so their own figures are those of the endless plane.</summary>
    [Fact]
    public void Weights_that_end_within_their_grid_keep_what_is_expected_of_them()
    {
        RandomProblem problem = SymmetricProblem.Of(2);
        Target[] targets = [problem.Target(2, fwhm: 9)];
        InversionResult compact = Solver.Invert(problem.Kernels, problem.Noise, targets, TradeOff.Best)[0];
        Problem posed = new(problem.Kernels, problem.Noise, targets, compact.Settings, new());

        SignalMoments own = compact.Estimate.Expected,
            again = new UnwrappedFigures(posed, [compact.Weights.Planes], 1).Of(0, compact.Estimate, new()).Expected;

        // The signal is sampled at the wave vectors of another grid.
        Agreement.Close([own.Target, own.Shared, own.Response], [again.Target, again.Shared, again.Response], 0.01);
    }

    /// <summary>
    /// Under constant weights a kernel that is a difference cancels around a periodic grid, but sees the field at a cut
    /// edge.
    /// </summary>
    [Fact]
    public void A_map_carries_the_cross_talk_that_it_really_has()
    {
        const int Grid = 8,
            Size = 300;
        MeasurementNames names = MeasurementNames.Of(["oi"]);
        KernelSet kernels = new(
            new MemoryPlanes([-5, 0, 5, 0, 1, 0], 1, 3),
            names,
            [PhysicalQuantity.Named("vx"), PhysicalQuantity.Named("vz")],
            new([0], "test"),
            1,
            new(3, 1, 1, 0)
        );
        InversionResult inversion = Solver.Invert(
            kernels,
            new(new MemoryPlanes([1], 1, 1), names, 1, new(1, 1, 0, 0)),
            [Target.Gaussian("vz", 0, 3, 1)],
            TradeOff.FromMu(1e3),
            new() { GridSize = Grid }
        )[0];
        Random random = new(5);
        double[] vx = [.. Enumerable.Range(0, Size * Size + 2).Select(_ => RandomProblem.Gaussian(random))];
        List<string> warnings = [];

        SolarMap map = MapMaker.Apply(
            [inversion],
            new(
                new MemoryPlanes(
                    [.. Enumerable.Range(0, Size * Size).Select(i => 5 * (vx[i + 2] - vx[i]))],
                    Size,
                    Size
                ),
                names,
                MapCoordinates.Centred(1, Size, Size)
            ),
            periodic: true,
            new() { Warning = warnings.Add }
        )[0];

        // For a white field of unit variance, the variance that leaks is the cross-talk.
        Agreement.Close(map.Scatter * map.Scatter, map.CrossTalk, 0.05);
        Assert.True(map.CrossTalk > 100 * inversion.CrossTalk);
        Assert.Equal(inversion.Noise, map.Noise);
        Assert.Contains("false signal", Assert.Single(warnings), StringComparison.Ordinal);
    }

    /// <summary>
    /// Differences of white noise cancel under constant weights around a periodic grid, but not at a cut edge.
    /// </summary>
    [Fact]
    public void A_map_carries_the_noise_that_it_really_has()
    {
        const int Grid = 8,
            Size = 400;
        const double Floor = 0.01;
        MeasurementNames names = MeasurementNames.Of(["oi"]);
        KernelSet kernels = new(
            new MemoryPlanes([1], 1, 1),
            names,
            [PhysicalQuantity.Named("vz")],
            new([0], "test"),
            1,
            new(1, 1, 0, 0)
        );
        NoiseCovariance noise = new(new MemoryPlanes([-1, 2 + Floor, -1], 1, 3), names, 1, new(3, 1, 1, 0));
        InversionResult inversion = Solver.Invert(
            kernels,
            noise,
            [Target.Gaussian(null, 0, 3, 1)],
            TradeOff.FromMu(1e4),
            new() { GridSize = Grid }
        )[0];

        Random random = new(5);
        double[] white = [.. Enumerable.Range(0, Size * Size + 1).Select(_ => RandomProblem.Gaussian(random))];
        TravelTimeMaps Times(int size) =>
            new(
                new MemoryPlanes(
                    [
                        .. Enumerable
                            .Range(0, size * size)
                            .Select(i => white[i + 1] - white[i] + Math.Sqrt(Floor) * RandomProblem.Gaussian(random)),
                    ],
                    size,
                    size
                ),
                names,
                MapCoordinates.Centred(1, size, size)
            );
        List<string> warnings = [];
        RunContext context = new() { Warning = warnings.Add };

        Assert.Equal(inversion.Noise, MapMaker.Apply([inversion], Times(Grid), periodic: true, context)[0].Noise);
        Assert.Empty(warnings);

        SolarMap map = MapMaker.Apply([inversion], Times(Size), periodic: true, context)[0];
        Assert.True(map.Noise > 4 * inversion.Noise);
        Agreement.Close(map.Scatter, map.Noise, 0.03);
        Assert.Contains("without -GridSize", Assert.Single(warnings), StringComparison.Ordinal);
    }

    /// <summary>By the defining sums, on a plane with no edge.</summary>
    private static (double Misfit, double CrossTalk, double Power) Misfit(
        RandomProblem problem,
        double[] weights,
        Target target,
        int n
    )
    {
        Box box = problem.Shape.KernelBox;
        double[] thickness = BruteForce.Thickness(problem.Heights),
            wanted = new NumericArray(new TargetPlanes(target, n, RandomProblem.Pixel), thickness.Length).ToArray();
        Dictionary<(int Quantity, int Z, int Y, int X), double> difference = [];
        void Add((int, int, int, int) at, double value) => difference[at] = difference.GetValueOrDefault(at) + value;
        foreach ((int i, int row) in RandomProblem.Pairs(weights.Length, problem.Shape.Quantities * thickness.Length))
        {
            (int quantity, int z) = Math.DivRem(row, thickness.Length);
            foreach ((int y, int x) in RandomProblem.Pairs(box.Height, box.Width))
            {
                Add(
                    (quantity, z, i / n % n + y - box.CentreY, i % n + x - box.CentreX),
                    weights[i] * problem.K[i / (n * n), quantity, z, y, x]
                );
            }
        }

        int own = RandomProblem.IndexOf(target.Quantity);
        foreach ((int i, double value) in wanted.Index())
        {
            Add((own, i / (n * n), i / n % n, i % n), -value);
        }

        double Square(double value, int z) => Math.Pow(value * RandomProblem.Pixel, 2) * thickness[z];
        return (
            difference.Sum(entry => Square(entry.Value, entry.Key.Z)),
            difference.Sum(entry => entry.Key.Quantity == own ? 0 : Square(entry.Value, entry.Key.Z)),
            wanted.Select((value, i) => Square(value, i / (n * n))).Sum()
        );
    }
}
