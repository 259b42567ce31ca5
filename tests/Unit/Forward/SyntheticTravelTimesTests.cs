using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Tests.Support;

namespace Sola.Tests.Forward;

public sealed class SyntheticTravelTimesTests
{
    [Theory]
    [InlineData(9, 6)]
    [InlineData(3, 2)]
    [Trait("Category", "Numerics")]
    public void The_signal_is_the_sum_of_the_definition(int width, int height)
    {
        Random random = new(width);
        double[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.4)];
        double[] k = Values(2 * 9 * 20),
            q = Values(9 * width * height),
            thickness = [0.25, 1.5, 1.25];
        KernelSet kernels = new(
            new MemoryPlanes(k, 4, 5),
            MeasurementNames.Unnamed(2),
            [.. "abc".Select(name => PhysicalQuantity.Named($"{name}"))],
            new([0, -0.5, -3], "test"),
            1.5,
            new(5, 4, 1, 3)
        );

        TravelTimeMaps maps = SyntheticTravelTimes.Make(
            kernels,
            new MemoryPlanes(q, height, width),
            null,
            null,
            1,
            new()
        )[0];

        Agreement.Close(
            [
                .. from a in Enumerable.Range(0, 2)
                from y in Enumerable.Range(0, height)
                from x in Enumerable.Range(0, width)
                select Enumerable
                    .Range(0, 9 * 20)
                    .Sum(i =>
                        1.5
                        * 1.5
                        * thickness[i / 20 % 3]
                        * k[a * 180 + i]
                        * q[
                            (i / 20 * height + (y + i / 5 % 4 - 3 + 4 * height) % height) * width
                                + (x + i % 5 - 1 + width) % width
                        ]
                    ),
            ],
            maps.Values.ToArray()
        );
    }

    [Theory]
    [InlineData(24, 15, 600)]
    [InlineData(3, 2, 30000)]
    [Trait("Category", "Numerics")]
    public void Noise_has_the_covariance_that_it_was_given(int width, int height, int count)
    {
        // With white u and v: a(r) = 2 u(r), and b(r) = u(r − (1, −1)) + v(r). A third repeats a, and a fourth is
        // silent.
        var values = new double[4 * 4 * 25];
        void Set(int a, int b, int x, int y, double value) =>
            values[(a * 4 + b) * 25 + 12 + 5 * y + x] = values[(b * 4 + a) * 25 + 12 - 5 * y - x] = value;
        Array.ForEach(
            [(0, 0, 0, 0, 4), (2, 2, 0, 0, 4), (0, 2, 0, 0, 4), (1, 1, 0, 0, 2), (1, 0, 1, -1, 2), (1, 2, 1, -1, 2)],
            entry => Set(entry.Item1, entry.Item2, entry.Item3, entry.Item4, entry.Item5)
        );
        NoiseCovariance noise = new(new MemoryPlanes(values, 5, 5), MeasurementNames.Unnamed(4), 1, Box.Centred(5, 5));

        double[][][] maps = NoiseSampler.Draw(noise, width, height, 7, count, new());

        foreach (
            (int a, int b, int x, int y) in new[]
            {
                (0, 0, 0, 0),
                (1, 1, 0, 0),
                (0, 2, 0, 0),
                (1, 0, 1, -1),
                (1, 0, -1, 1),
                (1, 0, 1, 1),
                (0, 1, 0, 0),
                (0, 0, 1, 0),
            }
        )
        {
            double[] products =
            [
                .. from map in maps
                from row in Enumerable.Range(Math.Max(0, -y), height - Math.Abs(y))
                from column in Enumerable.Range(Math.Max(0, -x), width - Math.Abs(x))
                select map[a][(row + y) * width + column + x] * map[b][row * width + column],
            ];
            Assert.Equal(
                noise.Values[a, b, 2 + y, 2 + x],
                products.Mean(),
                4 * products.StandardDeviation() / Math.Sqrt(products.Length)
            );
        }

        Assert.All(maps, map => Assert.All(map[3], value => Assert.Equal(0, value)));
    }

    [Fact]
    [Trait("Category", "Numerics")]
    public void An_indefinite_spectrum_is_lifted()
    {
        // The spectrum 1 + 2 cos k is negative in places, and the lift turns that into its magnitude.
        NoiseCovariance noise = new(
            new MemoryPlanes([1.0, 1, 1], 1, 3),
            MeasurementNames.Unnamed(1),
            1,
            Box.Centred(3, 1)
        );
        double variance = NoiseSampler
            .Draw(noise, 40, 40, 1, 200, new())
            .SelectMany(map => map[0])
            .Average(value => value * value);
        Assert.Equal(Enumerable.Range(0, 40).Average(k => Math.Abs(1 + 2 * double.CosPi(k / 20.0))), variance, 0.02);
    }

    [Fact]
    public void Results_depend_on_the_seed_and_not_on_the_threads()
    {
        Measurement[] measurements = [new("f", "oi", 8), new("f", "pp-diff", 9, 20), new("p1", "ew", 8)];
        ForwardModel model = new() { Size = 15 };
        double[] Run(int threads, int seed)
        {
            RunContext context = new() { Threads = threads };
            return SyntheticTravelTimes
                .Make(
                    model.Kernels(measurements, null, 5, 5, context),
                    Perturbation.Supergranule(),
                    20,
                    17,
                    model.Noise(measurements, 8, context),
                    seed,
                    context
                )
                .Values.ToArray();
        }

        double[] first = Run(1, 4);
        Assert.Equal(first, Run(3, 4));
        Assert.NotEqual(first, Run(3, 5));
    }

    [Theory]
    [InlineData(3, -5, 0.4)]
    [InlineData(-11, 2, 3)]
    [InlineData(6, 7, 12)]
    public void The_supergranule_conserves_mass(double x, double y, double depth)
    {
        const double Step = 1e-3;
        Perturbation cell = Perturbation.Supergranule(250, 18, 3.5);
        double Flux(string quantity, double dx, double dy, double dz) =>
            SolarModel.BuiltIn.Density(dz - depth) * cell.At(quantity, x + dx, y + dy, depth - dz);
        double spreading =
            Flux("vx", Step, 0, 0) - Flux("vx", -Step, 0, 0) + Flux("vy", 0, Step, 0) - Flux("vy", 0, -Step, 0);
        Agreement.Close(-spreading, Flux("vz", 0, 0, Step) - Flux("vz", 0, 0, -Step), 1e-4);
        Agreement.Close(250, cell.At("vx", 9, 0, 0));
        Assert.True(cell.At("vz", 0, 0, depth) > 0);
    }
}
