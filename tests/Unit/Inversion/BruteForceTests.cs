using Sola.Data;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>The oracle itself, against answers that can be worked out by hand.</summary>
public class BruteForceTests
{
    [Fact]
    public void Kernels_that_are_equal_give_the_inverse_variance_mean()
    {
        Box pixel = new(1, 1, 0, 0);
        RandomProblem problem = new(
            1,
            new()
            {
                Measurements = 2,
                Quantities = 1,
                Layers = 1,
                KernelBox = pixel,
                NoiseBox = pixel,
            }
        );
        problem.K[0, 0, 0, 0, 0] = problem.K[1, 0, 0, 0, 0] = 1 / (RandomProblem.Pixel * RandomProblem.Pixel);
        (
            problem.Lambda[0, 0, 0, 0],
            problem.Lambda[1, 1, 0, 0],
            problem.Lambda[0, 1, 0, 0],
            problem.Lambda[1, 0, 0, 0]
        ) = (1, 4, 0, 0);

        BruteSolution solution = new BruteForce(problem, 1).Solve(problem.Target(), 0.3);

        Agreement.Close([0.8, 0.2], solution.Weights);
        Agreement.Close(Math.Sqrt(0.8), solution.Noise);
    }

    [Fact]
    public void A_point_kernel_is_undone_by_the_target_shifted_the_other_way()
    {
        RandomProblem problem = new(
            2,
            new()
            {
                Measurements = 1,
                Quantities = 1,
                Layers = 1,
            }
        );
        Array.Clear(problem.K);
        problem.K[0, 0, 0, 0, 2] = 1; // at y = −2, x = +1
        BruteForce brute = new(problem, 7);

        BruteSolution solution = brute.Solve(problem.Target(), 0);

        Assert.Equal(brute.Cell(0, 2, -1), Array.IndexOf(solution.Weights, solution.Weights.Max()));
        Assert.InRange(solution.RelativeMisfit, 0, 1e-20);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_cut_noise_needs_the_lift_and_the_lift_makes_it_definite(bool cut)
    {
        RandomProblem problem = new(3, new() { Measurements = 2, CutNoise = cut });
        BruteForce plain = new(problem, 6),
            lifted = new(problem, 6, lift: true);

        Assert.Equal(cut, plain.Covariance.Evd().EigenValues.Min(value => value.Real) < 0);
        Assert.Equal(cut, lifted.LiftedWaveVectors > 0);
        Assert.True(lifted.Covariance.Evd().EigenValues.Min(value => value.Real) > 0);
    }
}
