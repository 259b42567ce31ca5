using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

public class MapNoiseTests
{
    [Theory]
    [InlineData(7, null)]
    [InlineData(8, 60_000L)]
    public void The_sum_equals_the_definition_with_no_wrapping(int n, long? memoryLimit)
    {
        RandomProblem problem = new(n);
        Random random = new(1);
        int count = problem.Shape.Measurements;
        double[][] weights = [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, count * n * n).Select(_ => random.NextDouble() - 0.3).ToArray())];
        MapNoiseSum sum = new(problem.Noise, [.. weights.Select(values => new MemoryPlanes(values, n, n))], memoryLimit);
        Box box = problem.Shape.NoiseBox;
        Assert.All(weights, (w, target) =>
        {
            double variance = 0;
            foreach ((int i, int j) in RandomProblem.Pairs(w.Length, w.Length))
            {
                int x = i % n - j % n + box.CentreX, y = i / n % n - j / n % n + box.CentreY;
                variance += x >= 0 && x < box.Width && y >= 0 && y < box.Height ? w[i] * problem.Lambda[i / (n * n), j / (n * n), y, x] * w[j] : 0;
            }

            Agreement.Close(Math.Sqrt(variance), sum.Noise(target, 0, RunContext.Default));
        });
    }

    /// <summary>Differences of white noise cancel under constant weights around a periodic grid, but not at a cut edge.</summary>
    [Fact]
    public void A_map_carries_the_noise_that_it_really_has()
    {
        const int Grid = 8, Size = 400;
        const double Floor = 0.01;
        MeasurementNames names = MeasurementNames.Of(["oi"]);
        KernelSet kernels = new(new MemoryPlanes([1], 1, 1), names, [PhysicalQuantity.Named("vz")], new([0], "test"), 1, new(1, 1, 0, 0));
        NoiseCovariance noise = new(new MemoryPlanes([-1, 2 + Floor, -1], 1, 3), names, 1, new(3, 1, 1, 0));
        InversionResult inversion = Solver.Invert(kernels, noise, [Target.Gaussian(null, 0, 3, 1)], TradeOff.FromMu(1e4), new() { GridSize = Grid })[0];

        Random random = new(5);
        double[] white = [.. Enumerable.Range(0, Size * Size + 1).Select(_ => RandomProblem.Gaussian(random))];
        TravelTimeMaps Times(int size) => new(
            new MemoryPlanes([.. Enumerable.Range(0, size * size).Select(i => white[i + 1] - white[i] + Math.Sqrt(Floor) * RandomProblem.Gaussian(random))], size, size),
            names, MapCoordinates.Centred(1, size, size));
        List<string> warnings = [];
        RunContext context = new() { Warning = warnings.Add };

        Assert.Equal(inversion.Noise, MapMaker.Apply([inversion], Times(Grid), periodic: true, context)[0].Noise);
        Assert.Empty(warnings);

        SolarMap map = MapMaker.Apply([inversion], Times(Size), periodic: true, context)[0];
        Assert.True(map.Noise > 4 * inversion.Noise);
        Agreement.Close(map.Scatter, map.Noise, 0.03);
        Assert.Contains("-SpreadWeight", Assert.Single(warnings), StringComparison.Ordinal);
    }
}
