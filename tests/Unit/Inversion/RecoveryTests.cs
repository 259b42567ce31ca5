using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

/// <summary>
/// What a map promises: it is the true field seen through the averaging kernel, and it scatters by the reported noise.
/// </summary>
public class RecoveryTests
{
    [Theory]
    [InlineData(InversionMethod.Fourier, 9)]
    [InlineData(InversionMethod.Fourier, 10)]
    [InlineData(InversionMethod.RealSpace, 10)]
    [InlineData(InversionMethod.LeastSquares, 9)]
    [InlineData(InversionMethod.LeastSquares, 10)]
    public void A_field_sent_forward_and_inverted_is_the_field_convolved_with_the_averaging_kernel(
        InversionMethod method,
        int n
    )
    {
        RandomProblem problem = new(
            n,
            new()
            {
                Quantities = 3,
                Measurements = 6,
                HeightsFall = n % 2 == 0,
            }
        );
        InversionResult inversion = Invert(problem, method, n);
        Random random = new(n);
        double[] field = [.. Enumerable.Range(0, 9 * n * n).Select(_ => Gaussian(random) + 0.5)];

        SolarMap map = MapMaker.Apply(
            [inversion],
            problem.TravelTimes(problem.Forward(field, n, n), n, n),
            periodic: true
        )[0];

        Agreement.Close(Convolve(problem, inversion, field, n, n), map.Values.ToArray());
    }

    [Fact]
    public void Inside_a_cut_out_the_map_needs_no_periodicity_where_its_coverage_is_whole()
    {
        // Weights that reach two pixels see the same data in a cut-out of the travel times as in the whole.
        const int Rows = 17,
            Columns = 22,
            Margin = 3;
        RandomProblem problem = new(3, new() { Quantities = 3, Measurements = 6 });
        InversionResult inversion = Invert(problem, InversionMethod.RealSpace, 11);
        Random random = new(3);
        double[] field = [.. Enumerable.Range(0, 9 * Rows * Columns).Select(_ => Gaussian(random))];
        static double[] Cut(double[] planes) =>
            [.. planes.Where((_, i) => i / Columns % Rows >= Margin && i % Columns >= Margin)];

        SolarMap map = MapMaker.Apply(
            [inversion],
            problem.TravelTimes(Cut(problem.Forward(field, Rows, Columns)), Rows - Margin, Columns - Margin)
        )[0];

        double[] coverage = map.Coverage.ToArray();
        double[] Whole(double[] plane) => [.. plane.Where((_, i) => coverage[i] == 1)];
        Assert.Equal((Rows - Margin - 4) * (Columns - Margin - 4), Whole(coverage).Length);
        Agreement.Close(Whole(Cut(Convolve(problem, inversion, field, Rows, Columns))), Whole(map.Values.ToArray()));
    }

    [Fact]
    public void A_uniform_field_comes_back_whole_at_every_pixel_and_leaks_nowhere()
    {
        RandomProblem problem = new(4, new() { Quantities = 3, Measurements = 6 });
        double[] field = [.. Enumerable.Range(0, 9 * 5 * 8).Select(i => new[] { 70.0, -200, 30 }[i / (3 * 5 * 8)])];

        SolarMap map = MapMaker.Apply(
            [Invert(problem, InversionMethod.Fourier, 12)],
            problem.TravelTimes(problem.Forward(field, 5, 8), 5, 8)
        )[0];

        Assert.All(map.Values.ToArray(), value => Agreement.Close(-200, value));
    }

    [Theory]
    [InlineData(InversionMethod.Fourier)]
    [InlineData(InversionMethod.RealSpace)]
    [InlineData(InversionMethod.LeastSquares)]
    public void The_scatter_over_noise_realisations_is_the_reported_noise(InversionMethod method)
    {
        const int Grid = 10,
            Draws = 600;
        RandomProblem problem = new(5, new() { Quantities = 3, Measurements = 6 });
        InversionResult inversion = Invert(problem, method, Grid);
        Random random = new(5);

        double[] variances =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ =>
                    MapMaker
                        .Apply(
                            [inversion],
                            problem.TravelTimes(problem.DrawNoise(random, Grid, Grid), Grid, Grid),
                            periodic: true,
                            new() { Threads = 1 }
                        )[0]
                        .Values.ToArray()
                        .Average(value => value * value) / (inversion.Noise * inversion.Noise)
                ),
        ];

        double mean = variances.Average(),
            error = Math.Sqrt(variances.Average(each => (each - mean) * (each - mean)) / Draws);
        Assert.InRange(error, 0, 0.03);
        Assert.InRange(mean, 1 - 3 * error, 1 + 3 * error);
    }

    private static InversionResult Invert(RandomProblem problem, InversionMethod method, int n) =>
        method == InversionMethod.LeastSquares
            ? LeastSquares.Invert(
                problem.Kernels,
                problem.Noise,
                0.02,
                ["vy"],
                [problem.Target().Depth!.Value],
                new() { GridSize = n, DepthSmoothing = 0.8 }
            )[0]
            : Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target(1)],
                TradeOff.FromMu(0.02),
                new()
                {
                    GridSize = n,
                    Method = method,
                    Shifts = method == InversionMethod.RealSpace ? 2 : null,
                }
            )[0];

    /// <summary>h² Σ Δz Σ_r' 𝒦(r', z) q(r + r', z), for a periodic field.</summary>
    private static double[] Convolve(
        RandomProblem problem,
        InversionResult inversion,
        double[] field,
        int rows,
        int columns
    )
    {
        double[] kernel = AveragingKernels.Of(inversion).Values.ToArray(),
            thickness = BruteForce.Thickness(problem.Heights);
        int n = inversion.GridSize;
        return
        [
            .. Pairs(rows, columns)
                .Select(pixel =>
                    kernel
                        .Select(
                            (value, i) =>
                            {
                                (int plane, int y, int x) = (
                                    i / (n * n),
                                    BruteForce.Wrap(pixel.First + i / n % n - n / 2, rows),
                                    BruteForce.Wrap(pixel.Second + i % n - n / 2, columns)
                                );
                                return Pixel
                                    * Pixel
                                    * thickness[plane % thickness.Length]
                                    * value
                                    * field[(plane * rows + y) * columns + x];
                            }
                        )
                        .Sum()
                ),
        ];
    }
}
