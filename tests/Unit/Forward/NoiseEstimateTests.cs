using MathNet.Numerics.Distributions;
using Sola.Data;
using Sola.Forward;
using Xunit.Abstractions;

namespace Sola.Tests.Forward;

[Trait("Category", "Numerics")]
public sealed class NoiseEstimateTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Recovers_a_known_covariance_through_offsets_and_gaps(double missing)
    {
        // With white u and v: a(r) = 2 u(r), and b(r) = u(r − (2, −1)) + v(r) + v(r − (1, 0)).
        const int Width = 70,
            Height = 50,
            Maps = 40;
        Random random = new(5);
        TravelTimeMaps[] maps =
        [
            .. Enumerable
                .Range(0, Maps)
                .Select(map =>
                {
                    double[] u = new double[80 * 60],
                        v = new double[80 * 60];
                    Normal.Samples(random, u, 0, 1);
                    Normal.Samples(random, v, 0, 1);
                    double[] Plane(Func<int, double> value) =>
                        [
                            .. Enumerable
                                .Range(0, Width * Height)
                                .Select(i =>
                                    random.NextDouble() < missing
                                        ? double.NaN
                                        : value((i / Width + 3) * 80 + i % Width + 3)
                                ),
                        ];
                    double[] a = Plane(i => 2 * u[i] + 100 * map),
                        b = Plane(i => u[i + 80 - 2] + v[i] + v[i - 1] - 7);
                    return map % 2 == 0
                        ? Make(Height, Width, ("a", a), ("b", b))
                        : Make(Height, Width, ("B", b), ("A", a));
                }),
        ];
        Dictionary<(int A, int B, int X, int Y), double> known = new()
        {
            [(0, 0, 0, 0)] = 4,
            [(1, 1, 0, 0)] = 3,
            [(1, 1, 1, 0)] = 1,
            [(1, 1, -1, 0)] = 1,
            [(1, 0, 2, -1)] = 2,
            [(0, 1, -2, 1)] = 2,
        };
        List<string> warnings = [];

        NoiseCovariance noise = NoiseEstimate.WithFlows(maps, 8, new() { Warning = warnings.Add });

        double standardError = 4 / Math.Sqrt(Maps * Width * Height) / (1 - missing);
        double worst = noise
            .Values.ToArray()
            .Select(
                (value, i) => Math.Abs(value - known.GetValueOrDefault((i / 128, i / 64 % 2, i % 8 - 4, i / 8 % 8 - 4)))
            )
            .Max();
        output.WriteLine($"worst error {worst:F4}, or {worst / standardError:F2} standard errors");
        Assert.InRange(worst, 0, 4 * standardError);
        Assert.Equal(["a", "b"], noise.Measurements);
        Assert.Empty(warnings);
    }

    [Fact]
    public void Equals_the_mean_lagged_product_on_maps_of_different_sizes()
    {
        Random random = new(8);
        TravelTimeMaps Map(int height, int width) =>
            Make(
                height,
                width,
                [
                    .. "ab".Select(name =>
                        (
                            $"{name}",
                            Enumerable
                                .Range(0, width * height)
                                .Select(_ => random.Next(6) == 0 ? double.NaN : random.NextDouble())
                                .ToArray()
                        )
                    ),
                ]
            );
        TravelTimeMaps[] maps = [Map(9, 13), Map(11, 7)];

        NoiseCovariance noise = NoiseEstimate.WithFlows(maps, 5);

        foreach ((int a, int b, int x, int y) in new[] { (0, 1, 2, -1), (1, 0, 2, -1), (0, 0, 0, 0), (1, 1, -2, 2) })
        {
            IEnumerable<double> products =
                from map in maps
                let means = Enumerable
                    .Range(0, 2)
                    .Select(m => map.Values.Slice(m).ToArray().Where(double.IsFinite).Average())
                    .ToArray()
                from row in Enumerable.Range(Math.Max(0, -y), map.Height - Math.Abs(y))
                from column in Enumerable.Range(Math.Max(0, -x), map.Width - Math.Abs(x))
                select (map.Values[a, row + y, column + x] - means[a]) * (map.Values[b, row, column] - means[b]);
            Assert.Equal(products.Where(double.IsFinite).Average(), noise.Values[a, b, 2 + y, 2 + x], 1e-13);
        }
    }

    [Fact]
    public void Warns_of_too_few_maps_and_refuses_an_empty_measurement()
    {
        double[] ramp = [.. Enumerable.Range(0, 400).Select(i => (double)i)];
        List<string> warnings = [];
        NoiseEstimate.WithFlows([Make(20, 20, ("a", ramp), ("b", ramp))], 10, new() { Warning = warnings.Add });
        Assert.Contains("Give about 5 maps", Assert.Single(warnings));

        TravelTimeMaps empty = Make(20, 20, ("a", ramp), ("gone", [.. ramp.Select(_ => double.NaN)]));
        Assert.Contains("'gone'", Assert.Throws<SolaException>(() => NoiseEstimate.WithFlows([empty])).Message);
    }

    private static TravelTimeMaps Make(int height, int width, params (string Name, double[] Values)[] planes) =>
        new(
            new MemoryPlanes([.. planes.Select(plane => plane.Values)], height, width),
            MeasurementNames.Of(planes.Select(plane => plane.Name)),
            MapCoordinates.Centred(1.5, width, height),
            "s"
        );
}
