using Sola.Data;
using Sola.Formats;

namespace Sola.Tests.Forward;

public sealed class ArrayFactoryTests
{
    private static readonly ReadOptions Named = new() { PixelSize = 2, Names = ["a", "b"] };

    [Fact]
    public void Arrays_are_copied_with_their_last_axis_fastest()
    {
        double[] values = [.. Enumerable.Range(0, 60).Select(i => (double)i)];
        KernelSet kernels = SolaArray.Kernels(
            values,
            [2, 1, 2, 3, 5],
            Named with
            {
                Heights = [0, -1],
                Quantities = ["vx"],
            }
        );
        TravelTimeMaps maps = SolaArray.TravelTimes(values, [2, 5, 6], Named with { Unit = "min" });
        NoiseCovariance noise = SolaArray.Noise([3, 4], [2], Named);
        Array.Clear(values);

        Assert.Equal(54, kernels.Values[1, 0, 1, 1, 4]);
        Assert.Equal(60 * 43, maps.Values[1, 2, 1]);
        Assert.Equal([9, 0, 0, 16], noise.Values.ToArray());
    }

    [Fact]
    public void A_shape_that_the_values_do_not_fill_is_refused() =>
        Assert.Equal(
            "ShapeMismatch",
            Assert.Throws<SolaException>(() => SolaArray.TravelTimes([1, 2, 3], [2, 2], Named)).Id
        );
}
