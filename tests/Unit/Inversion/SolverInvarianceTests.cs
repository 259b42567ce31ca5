using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>What must not change a result: threads, memory, skipped wave vectors and units.</summary>
public class SolverInvarianceTests
{
    private static readonly ProblemShape Shape = new()
    {
        Measurements = 9,
        Layers = 5,
        CutNoise = true,
    };

    [Theory]
    [InlineData(0.03)]
    [InlineData(null)]
    public void Threads_and_the_memory_limit_change_no_bit(double? mu)
    {
        RandomProblem problem = new(3, Shape with { Measurements = 24 });
        HashSet<string> steps = [];
        double[] Run(int threads, long? limit) =>
            [
                .. Solver
                    .Invert(
                        problem.Kernels,
                        problem.Noise,
                        [problem.Target(), problem.Target(1, 0.7)],
                        mu is null ? TradeOff.Corner : TradeOff.FromMu(mu.Value),
                        new() { GridSize = 64, MemoryLimit = limit },
                        new() { Threads = threads, Progress = threads == 1 ? (step, _) => steps.Add(step) : null }
                    )
                    .SelectMany(result =>
                        result
                            .Weights.ToArray()
                            .Concat([result.Mu, result.Misfit, result.CrossTalk, result.Noise, result.ReachedFwhm])
                    ),
            ];

        double[] expected = Run(3, null);

        Assert.Equal(expected, Run(8, null));
        Assert.Equal(expected, Run(1, 15 << 20));
        Assert.Contains(steps, step => step.Contains("batch 2 of", StringComparison.Ordinal));
    }

    [Fact]
    public void A_memory_limit_that_is_too_low_is_refused_with_one_that_works()
    {
        RandomProblem problem = new(3, Shape);
        void Run(long limit) =>
            Solver.Invert(
                problem.Kernels,
                problem.Noise,
                [problem.Target()],
                TradeOff.FromMu(1),
                new() { GridSize = 16, MemoryLimit = limit }
            );

        SolaException error = Assert.Throws<SolaException>(() => Run(1 << 20));

        Assert.Contains("needs at least 5MB", error.Message, StringComparison.Ordinal);
        Run(5 << 20);
    }

    [Fact]
    public void The_default_tolerance_skips_most_wave_vectors_and_changes_nothing()
    {
        RandomProblem problem = new(4, Shape);
        InversionResult Run(InversionSettings settings) =>
            Solver.Invert(problem.Kernels, problem.Noise, [problem.Target(fwhm: 14)], TradeOff.FromMu(0.02), settings)[
                0
            ];

        (InversionResult all, InversionResult few) = (
            Run(new() { GridSize = 72, Tolerance = 0 }),
            Run(new() { GridSize = 72 })
        );

        Assert.Equal(all.GridSize * all.GridSize, all.SolvedWaveVectors);
        Assert.InRange(few.SolvedWaveVectors, 1, all.SolvedWaveVectors / 5);
        Agreement.Close([all.Misfit, all.CrossTalk], [few.Misfit, few.CrossTalk], 1e-12);
        Agreement.Close(all.Noise, few.Noise, 1e-12);
        Agreement.Close(all.Weights.ToArray(), few.Weights.ToArray(), 1e-7);
    }

    [Fact]
    public void The_misfit_counts_the_wave_vectors_that_a_loose_tolerance_skips()
    {
        RandomProblem problem = new(4, Shape);
        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target(fwhm: 5)],
            TradeOff.FromMu(0.02),
            new() { Tolerance = 0.3 }
        )[0];
        AveragingKernel kernel = AveragingKernels.Of(result);
        double[] values = kernel.Values.ToArray(),
            target = kernel.TargetValues.ToArray(),
            thickness = BruteForce.Thickness(problem.Heights);

        double misfit = values
            .Select(
                (value, i) =>
                    Math.Pow((value - (i < target.Length ? target[i] : 0)) * RandomProblem.Pixel, 2)
                    * thickness[i / (result.GridSize * result.GridSize) % thickness.Length]
            )
            .Sum();

        Agreement.Close(misfit, result.Misfit);
    }

    /// <summary>
    /// A quantity in a unit 1 / factor times as large has kernels larger by the factor, less noise, and μ larger by its
    /// square.
    /// </summary>
    [Theory]
    [InlineData(1e3, 1)]
    [InlineData(1, 1 / 60.0)]
    [InlineData(3e-9, 7e4)]
    public void The_default_range_and_the_corner_follow_the_units(double quantityFactor, double timeFactor)
    {
        RandomProblem plain = new(5, Shape),
            scaled = new(5, Shape);
        double[] kernels = [.. scaled.K.Cast<double>().Select(value => value * quantityFactor)];
        Buffer.BlockCopy(kernels, 0, scaled.K, 0, kernels.Length * sizeof(double));
        for (int a = 0; a < Shape.Measurements; a++)
        {
            scaled.Scale(a, timeFactor * (1 + a));
        }

        IReadOnlyList<LCurvePoint> expected = Solver.LCurve(plain.Kernels, plain.Noise, [plain.Target()]);
        IReadOnlyList<LCurvePoint> actual = Solver.LCurve(scaled.Kernels, scaled.Noise, [scaled.Target()]);

        Assert.Equal(expected.Select(point => point.IsCorner), actual.Select(point => point.IsCorner));
        Assert.All(actual, (point, i) =>
        {
            Agreement.Close(expected[i].Mu * quantityFactor * quantityFactor, point.Mu, 1e-6, "mu");
            Agreement.Close(expected[i].RelativeMisfit, point.RelativeMisfit, 1e-6, "misfit");
            Agreement.Close(expected[i].Noise / quantityFactor, point.Noise, 1e-6, "noise");
        });
    }
}
