using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

/// <summary>The error bars of maps from the real-space method and from least squares.</summary>
public class MapErrorBarTests
{
    private const int Grid = 8;

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(null)]
    public void Map_noise_is_that_of_the_weights_on_a_grid_where_nothing_wraps(int? shifts)
    {
        RandomProblem problem = new(11, new() { Measurements = 3 });
        Box box = problem.Shape.NoiseBox;

        IReadOnlyList<InversionResult> results = shifts is null
            ? LeastSquares.Invert(
                problem.Kernels,
                problem.Noise,
                0.01,
                settings: new() { GridSize = Grid, DepthSmoothing = 1 }
            )
            : Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target(), problem.Target(1, 0.8)],
                TradeOff.FromMu(0.01),
                new()
                {
                    Method = InversionMethod.RealSpace,
                    GridSize = Grid,
                    Shifts = shifts,
                }
            );

        Assert.All(results, result =>
        {
            double[] w = result.Weights.ToArray();
            double variance = 0;
            foreach ((int i, int j) in Pairs(w.Length, w.Length))
            {
                int x = i % Grid - j % Grid + box.CentreX,
                    y = i / Grid % Grid - j / Grid % Grid + box.CentreY;
                variance +=
                    x >= 0 && x < box.Width && y >= 0 && y < box.Height
                        ? w[i] * problem.Lambda[i / (Grid * Grid), j / (Grid * Grid), y, x] * w[j]
                        : 0;
            }

            Agreement.Close(
                shifts < Grid / 2 ? Math.Sqrt(variance) : Math.Max(result.Noise, Math.Sqrt(variance)),
                result.MapNoise
            );
        });
    }

    /// <summary>
    /// The noise is a difference of neighbours, which cancels around the periodic grid but not at a cut edge.
    /// </summary>
    [Theory]
    [InlineData(3, false)]
    [InlineData(4, true)]
    [InlineData(null, true)]
    public void A_map_of_noise_scatters_by_its_error_bar(int? shifts, bool fillsTheGrid)
    {
        const int Size = 400;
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
        InversionResult inversion = (
            shifts is null
                ? LeastSquares.Invert(kernels, noise, 1e4, settings: new() { GridSize = Grid })
                : Solver.Invert(
                    kernels,
                    noise,
                    [Target.Gaussian(null, 0, 3, 1)],
                    TradeOff.FromMu(1e4),
                    new()
                    {
                        Method = InversionMethod.RealSpace,
                        GridSize = Grid,
                        Shifts = shifts,
                    }
                )
        )[0];
        Random random = new(5);
        double[] white = [.. Enumerable.Range(0, Size * Size + 1).Select(_ => Gaussian(random))];
        double[] times =
        [
            .. Enumerable
                .Range(0, Size * Size)
                .Select(i => white[i + 1] - white[i] + Math.Sqrt(Floor) * Gaussian(random)),
        ];
        List<string> warnings = [];

        SolarMap map = MapMaker.Apply(
            [inversion],
            new(new MemoryPlanes(times, Size, Size), names, MapCoordinates.Centred(1, Size, Size)),
            periodic: true,
            new() { Warning = warnings.Add }
        )[0];

        Agreement.Close(map.Scatter, map.Noise, 0.03);
        Assert.Equal(fillsTheGrid ? 1 : 0, warnings.Count);
        Assert.Equal(fillsTheGrid, map.Noise > 4 * inversion.Noise);
        Assert.All(warnings, warning => Assert.Contains("without -GridSize", warning, StringComparison.Ordinal));
    }
}
