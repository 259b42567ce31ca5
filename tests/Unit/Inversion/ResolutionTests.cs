using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>The depth and widths reached, where the averaging kernel is known in closed form.</summary>
public class ResolutionTests
{
    private const int Layers = 31;

    [Fact]
    public void A_thin_spike_hardly_moves_the_span_of_a_profile()
    {
        Layers layers = new(Enumerable.Range(0, 400).Select(i => -0.02 * i - 2e-5 * i * i), "the test");
        double[] bell = [.. layers.Heights.Select(z => Math.Pow(2, -4 * Math.Pow((z + 4.3) / 2.4, 2)))],
            spiked = [.. bell.Select((value, i) => i == 10 ? 3 : value)];

        Assert.Equal(2.4, ResolutionMeter.MiddleSpan(layers, bell), 0.002);
        Assert.InRange(ResolutionMeter.MiddleSpan(layers, spiked), 2.4, 2.6);
    }

    [Fact]
    public void Kernels_that_can_match_the_target_reach_its_depth_and_widths()
    {
        RandomProblem problem = new(
            6,
            new()
            {
                Measurements = Layers + 6,
                Quantities = 1,
                Layers = Layers,
            }
        );
        Target target = problem.Target(0, 0.45, fwhm: 11, depthFwhm: 6);

        InversionResult result = Solver.Invert(problem.Kernels, problem.Noise, [target], TradeOff.FromMu(1e-9))[0];

        Assert.Equal(target.Depth!.Value, result.ReachedDepth, 0.01);

        // Linear interpolation between samples limits the widths.
        Assert.Equal(11, result.ReachedFwhm, 0.05);
        Assert.Equal(6, result.ReachedDepthFwhm, 0.05);
    }

    [Fact]
    public void A_kernel_of_fixed_profile_reaches_that_profile_whatever_the_target()
    {
        RandomProblem problem = new(
            6,
            new()
            {
                Measurements = 1,
                Quantities = 1,
                Layers = Layers,
            }
        );
        double depth = -problem.Heights[13];
        foreach ((int z, int pixel) in RandomProblem.Pairs(Layers, 12))
        {
            problem.K[0, 0, z, pixel / 4, pixel % 4] =
                pixel == 3 ? Math.Pow(0.5, 4 * Math.Pow((problem.Heights[z] + depth) / 7, 2)) : 0;
        }

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [Target.Gaussian("vx", depth - 3, 11, 4)],
            TradeOff.FromMu(1e-9),
            new() { Unconstrained = true }
        )[0];

        Assert.Equal(depth - 3, result.Depth);
        Assert.Equal(depth, result.ReachedDepth, 0.02);
        Assert.Equal(11, result.ReachedFwhm, 0.05);
        Assert.Equal(7, result.ReachedDepthFwhm, 0.05);
    }

    [Fact]
    public void A_deep_negative_lobe_does_not_move_the_depth() =>
        Assert.Equal(
            2.25,
            ResolutionMeter.MeanDepth(new([0, -1, -2, -3, -4, -20], "the test"), [0, 0, 3, 1, 0, -0.3]),
            1e-12
        );
}
