using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

public class SettledConstraintTests
{
    /// <summary>
    /// The ring's integral over the whole plane is zero, so what a box holds of it is the box's doing.
    /// </summary>
    [Theory]
    [InlineData(21, 21)]
    [InlineData(31, 31)]
    [InlineData(21, 61)]
    public void A_constraint_on_what_a_box_leaves_of_an_integral_is_dropped(int drawn, int padded)
    {
        (InversionResult result, List<string> warnings) = Invert(drawn, padded, "vz", new());
        (InversionResult free, _) = Invert(drawn, padded, "vz", new() { Unconstrained = true });

        Assert.Contains(warnings, warning => warning.Contains("vz have not settled", StringComparison.Ordinal));
        Agreement.Close(free.Noise, result.Noise, 0.01);
    }

    [Fact]
    public void On_a_given_grid_it_is_kept_with_a_warning()
    {
        (InversionResult result, List<string> warnings) = Invert(21, 21, "vz", new() { GridSize = 48 });

        Assert.Contains(warnings, warning => warning.Contains("Leave out -GridSize", StringComparison.Ordinal));
        Agreement.Close(1, AveragingKernels.Of(result).Values.Slice(1).ToArray().Sum());
    }

    [Fact]
    public void A_small_integral_that_has_settled_is_held()
    {
        (InversionResult result, List<string> warnings) = Invert(31, 31, "vx", new());

        Assert.DoesNotContain(warnings, warning => warning.Contains("settled", StringComparison.Ordinal));
        Agreement.Close(1, AveragingKernels.Of(result).Values.Slice(0).ToArray().Sum());
    }

    [Fact]
    public void The_reach_follows_the_kernels_and_not_their_box() =>
        Assert.Equal(
            Invert(31, 31, "vx", new()).Result.Settings.Reach,
            Invert(31, 61, "vx", new()).Result.Settings.Reach
        );

    /// <summary>
    /// One measurement sees vx, with an integral of 3 % of ∫|K|, and the other sees vz through a ring.
    /// </summary>
    private static (InversionResult Result, List<string> Warnings) Invert(
        int drawn,
        int box,
        string quantity,
        InversionSettings settings
    )
    {
        var values = new double[4 * box * box];
        foreach ((int y, int x) in RandomProblem.Pairs(box, box))
        {
            double r = double.Hypot(x - box / 2 - 0.3, y - box / 2 + 0.2);
            if (Math.Max(Math.Abs(x - box / 2), Math.Abs(y - box / 2)) <= drawn / 2)
            {
                values[y * box + x] = Math.Exp(-r * r / 4) - 0.24 * Math.Exp(-r * r / 16);
                values[(3 * box + y) * box + x] = (1 - r * r / 50) * Math.Exp(-r * r / 50);
            }
        }

        MeasurementNames names = MeasurementNames.Of(["ew", "oi"]);
        KernelSet kernels = new(
            new MemoryPlanes(values, box, box),
            names,
            [PhysicalQuantity.Named("vx"), PhysicalQuantity.Named("vz")],
            new([0], "test"),
            1,
            Box.Centred(box, box)
        );
        NoiseCovariance noise = new(new MemoryPlanes([1, 0, 0, 1], 1, 1), names, 1, new(1, 1, 0, 0));
        List<string> warnings = [];
        return (
            Solver.Invert(
                kernels,
                noise,
                [Target.Gaussian(quantity, 0, 6, 1)],
                TradeOff.FromMu(10),
                settings,
                new() { Warning = warnings.Add }
            )[0],
            warnings
        );
    }
}
