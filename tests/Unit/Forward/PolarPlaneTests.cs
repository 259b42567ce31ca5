using Sola.Data;
using Sola.Forward;
using Sola.Inversion;
using Sola.Spectral;
using Sola.Tests.Support;

namespace Sola.Tests.Forward;

/// <summary>What profiles state of themselves is what their pixels show.</summary>
public sealed class PolarPlaneTests
{
    private static readonly Lazy<(KernelSet Kernels, NoiseCovariance Noise)> Made = new(() =>
    {
        Measurement[] measurements =
        [
            .. ((string[])["oi", "ew", "ns", "mn"]).Select(geometry => Measurement.Hmi(2, geometry)),
            new("p1", "ns", 11),
            new("p1", "ew", 11),
        ];
        ForwardModel model = new() { PixelSize = 2, Size = 41 };
        return (model.KernelsAt(measurements, [-2, -0.5]), model.Noise(measurements, 24));
    });

    [Theory]
    [InlineData("0 1 2 3 4 5", 1, true)]
    [InlineData("5 2 0 4 1", 1, true)]
    [InlineData("5 2 0 4 1", 1.0001, false)]
    [InlineData("0 1 3 4", 1, false)]
    public void Profiles_have_the_symmetry_of_their_pixels(string chosen, double firstFactor, bool turns)
    {
        int[] some = [.. chosen.Split(' ').Select(int.Parse)];
        KernelSet kernels = Made.Value.Kernels.Select(some);
        NoiseCovariance noise = Made
            .Value.Noise.Select(some)
            .Scaled([.. some.Select((_, i) => i == 0 ? 3 * firstFactor : 3)]);

        Symmetry stated = SymmetrySearch.Find(kernels, noise, new())!,
            found =
                SymmetrySearch.Find(
                    InPixels(kernels),
                    new(Pixels(noise.Values), noise.Names, noise.PixelSize, noise.Box),
                    new()
                )!;

        Assert.NotNull(noise.Values.Planes.Polar(0));
        Assert.Equal(turns, stated.Exchange is not null);
        Assert.Equal(found.Measurements, stated.Measurements);
        Assert.Equal(found.Exchange?.Measurements, stated.Exchange?.Measurements);
        Assert.Equal(found.Exchange?.Signs, stated.Exchange?.Signs);
        Assert.All(found.KernelSizes.Zip(stated.KernelSizes), size =>
            Assert.InRange(size.Second, 0.9 * size.First, 2 * size.First)
        );
    }

    [Fact]
    public void Profiles_have_the_extent_of_their_pixels()
    {
        KernelSet kernels = Made.Value.Kernels;
        int size = kernels.Box.Width,
            each = kernels.PlanesPerMeasurement;
        double[] values = kernels.Values.ToArray();
        double[] ByRing(IEnumerable<double> planes) =>
            [
                .. planes
                    .Index()
                    .GroupBy(at =>
                        Math.Max(Math.Abs(at.Index % size - size / 2), Math.Abs(at.Index / size % size - size / 2))
                    )
                    .Select(ring => ring.Sum(at => at.Item)),
            ];
        for (int a = 0; a < kernels.Names.Count; a++)
        {
            Assert.Equal(
                KernelExtent.Reach(InPixels(kernels.Select([a])), new()),
                KernelExtent.Reach(kernels.Select([a]), new())
            );
            foreach (bool squared in (bool[])[false, true])
            {
                // Of vx alone, which has no round sum with vy to hide behind, and of vz, so that no sum is zero.
                (PolarSum sum, double[] drawn, int[] planes) = (
                    new(),
                    new double[size * size],
                    [a * each, a * each + 1, a * each + 4]
                );
                Array.ForEach(planes, plane => sum.Add(kernels.Values.Planes.Polar(plane)!, 0.7, squared));
                sum.Draw(drawn);
                double[] pixels =
                [
                    .. planes
                        .SelectMany(plane => values.Skip(plane * size * size).Take(size * size))
                        .Select(value => 0.7 * value * (squared ? value : 1)),
                ];
                Assert.All(ByRing(pixels).Zip(ByRing(drawn)), ring =>
                    Assert.Equal(ring.First, ring.Second, 1e-12 * pixels.Sum(Math.Abs))
                );
            }
        }
    }

    [Fact]
    public void Scaled_noise_is_each_plane_times_two_factors_with_its_white_part()
    {
        NoiseCovariance noise = Made.Value.Noise;
        double[] factors = [1.5, 0.2, 3, 1, 0.7, 2],
            drawn = new double[noise.Values.Length];
        (NoiseCovariance scaled, int area) = (noise.Scaled(factors), noise.Box.Area);
        double[] expected =
        [
            .. noise.Values.ToArray().Select((value, i) => value * factors[i / area / 6] * factors[i / area % 6]),
        ];
        for (int plane = 0; plane < 36; plane++)
        {
            scaled.Values.Planes.Polar(plane)!.Draw(drawn.AsSpan(plane * area));
        }

        Agreement.Close(expected, scaled.Values.ToArray(), 1e-13);
        Agreement.Close(expected, drawn, 1e-13);
    }

    private static MemoryPlanes Pixels(NumericArray values) =>
        new(values.ToArray(), values.Shape[^2], values.Shape[^1]);

    private static KernelSet InPixels(KernelSet set) =>
        new(Pixels(set.Values), set.Names, set.PhysicalQuantities, set.Layers, set.PixelSize, set.Box);
}
