using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed;
using Xunit.Abstractions;

namespace Sola.Tests.Observed;

/// <summary>Kernels and noise against what is measured on waves that were stepped through a known flow.</summary>
public sealed class MeasuredSunTests(ITestOutputHelper output)
{
    private const int Side = 72;

    private static readonly CubeSimulation Sun = new()
    {
        Width = Side,
        Height = Side,
        Hours = 16,
        Cadence = 60,
        Seed = 3,
        Background = 0.3,
        Waves = new() { PeakFrequency = 3.1, LineWidth = 80 },
    };

    private static readonly Measurement[] Measurements =
    [
        new("p1", "oi", 14),
        new("p1", "ew", 8),
        new("f", "ns", 14),
        Measurement.Hmi(2, "oi"),
        Measurement.Hmi(3, "ew"),
        Measurement.Holography("all", "holo-ew", 3, 2, 14),
        Measurement.Holography("p1", "holo-oi", 2, 5, 18),
    ];

    private static readonly DopplerCube QuietCube = Sun.Run();
    private static readonly TravelTimeMaps Quiet = CubeTravelTimes.Measure(QuietCube, Measurements, periodic: true);
    private static readonly ForwardModel Model = ForwardModel.For(Quiet);
    private static readonly Lazy<KernelSet> Kernels = new(() => Model.Kernels(Measurement.Of(Quiet), layerCount: 20));

    [Fact]
    public void Kernels_predict_the_times_of_a_flow()
    {
        Perturbation flow = Perturbation.Supergranulation(Side);
        TravelTimeMaps measured = Measure(Sun.Run(flow)),
            predicted = SyntheticTravelTimes.Make(Kernels.Value, flow, Side, Side);
        foreach ((int i, Measurement measurement) in Measurements.Index())
        {
            double slope = Fit.LineThroughOrigin(Map(predicted, i), Change(measured, i));
            output.WriteLine($"{measurement}: {slope:F3}");
            Assert.InRange(slope, 0.9, 1.1);
        }
    }

    [Fact]
    public void Kernels_predict_the_times_of_a_wrong_tracking_rate()
    {
        const double Speed = 120;
        double[] re = QuietCube.Values.ToArray(),
            im = new double[re.Length];
        Lines rows = Lines.Rows(re.Length / Side, Side);
        Fft.Forward<double>(re, im, rows);
        for (int i = 0; i < re.Length; i++)
        {
            double k = Math.Tau * Planes.Signed(i % Side, Side) / (Side * Sun.PixelSize);
            (double sin, double cos) = Math.SinCos(-k * 1e-6 * Speed * Sun.Cadence * (i / (Side * Side)));
            (re[i], im[i]) = (re[i] * cos - im[i] * sin, re[i] * sin + im[i] * cos);
        }

        Fft.Inverse<double>(re, im, rows);
        TravelTimeMaps measured = Measure(Like(re, Side, Side)),
            predicted = SyntheticTravelTimes.Make(Kernels.Value, Perturbation.UniformFlow(Speed, 0, 0), 1, 1);
        foreach ((int i, Measurement measurement) in Measurements.Index().Where(one => one.Item.Shape.Direction == 0))
        {
            output.WriteLine($"{measurement}: {Change(measured, i).Average() / predicted.Values[i, 0, 0]:F3}");
            Assert.True(predicted.Values[i, 0, 0] < 0, "A flow toward +x makes ew negative.");
            Assert.InRange(Change(measured, i).Average() / predicted.Values[i, 0, 0], 0.9, 1.1);
        }
    }

    [Fact]
    public void The_model_s_noise_is_the_covariance_of_quiet_maps()
    {
        NumericArray noise = (Model with { Size = 9 }).Noise(Measurements, Quiet.Hours!.Value).Values;
        double Sigma(int a) => Math.Sqrt(noise[a, a, 4, 4]);
        int[] all = [.. Enumerable.Range(0, Measurements.Length)];
        double[][] maps = Array.ConvertAll(all, a => Map(Quiet, a));
        Assert.All(all, a => Assert.InRange(maps[a].RootMeanSquare() / Sigma(a), 0.92, 1.08));

        // As correlation coefficients, between every two measurements and at offsets.
        (double Model, double Measured)[] pairs =
        [
            .. from a in all
            from b in all
            from lag in new[] { (X: 0, Y: 0), (X: 2, Y: 0), (X: -3, Y: 1), (X: 1, Y: -4) }
            where a != b
            let measured = maps[b]
                .Select(
                    (value, i) => value * maps[a][(i / Side + lag.Y + Side) % Side * Side + (i + lag.X + Side) % Side]
                )
                .Average()
            select (noise[a, b, 4 + lag.Y, 4 + lag.X] / (Sigma(a) * Sigma(b)), measured / (Sigma(a) * Sigma(b))),
        ];
        output.WriteLine($"model {pairs.Select(pair => pair.Model).RootMeanSquare():F3} rms");
        Assert.InRange(pairs.Max(pair => Math.Abs(pair.Model)), 0.3, 1);
        Assert.InRange(pairs.Max(pair => Math.Abs(pair.Measured - pair.Model)), 0, 0.08);
    }

    [Fact]
    public void A_part_of_the_cube_with_a_hole_gives_the_same_times_wherever_it_gives_any()
    {
        // A ridge filter gathers waves from over 50 Mm away, so in a smaller field every pixel feels several edges.
        const int Whole = 120,
            Width = 112,
            Height = 104;
        DopplerCube cube = (Sun with { Width = Whole, Height = Whole, Hours = 6 }).Run();
        double[] whole = cube.Values.ToArray(),
            part = new double[cube.Frames * Width * Height];
        for (int i = 0; i < part.Length; i++)
        {
            (int t, int y, int x) = (i / (Width * Height), i / Width % Height, i % Width);
            part[i] = double.Hypot(x - 28, y - 33) < 3 ? double.NaN : whole[(t * Whole + y) * Whole + x];
        }

        TravelTimeMaps maps = CubeTravelTimes.Measure(Like(part, Width, Height), Measurements, Model.Waves.Spectrum);
        TravelTimeMaps reference = CubeTravelTimes.Measure(cube, Measurements, Model.Waves.Spectrum);
        foreach ((int a, Measurement measurement) in Measurements.Index())
        {
            double[] map = Map(maps, a),
                uncut = Map(reference, a);
            int[] valid = [.. Enumerable.Range(0, map.Length).Where(i => !double.IsNaN(map[i]))];
            double[] ours = [.. valid.Select(i => map[i])],
                expected = [.. valid.Select(i => uncut[i / Width * Whole + i % Width])];
            double slope = Fit.LineThroughOrigin(expected, ours),
                noise = ours.RootMeanSquare() / expected.RootMeanSquare(),
                correlation = Correlation.Pearson(expected, ours);
            output.WriteLine($"{measurement}: slope {slope:F3}, noise {noise:F3}, correlation {correlation:F3}");
            Assert.Contains(56 * Width + 60, valid);
            Assert.DoesNotContain(33 * Width + 28, valid);
            Assert.DoesNotContain(36 * Width + 32, valid);
            Assert.DoesNotContain(52 * Width + Width - (int)(measurement.Shape.Reach / Sun.PixelSize) - 4, valid);
            Assert.InRange(slope, 0.95, 1.05);
            Assert.InRange(noise, 0.92, 1.08);
            Assert.InRange(correlation, 0.95, 1);
        }
    }

    private static DopplerCube Like(double[] values, int width, int height) =>
        new(new MemoryPlanes(values, height, width), MapCoordinates.Centred(Sun.PixelSize, width, height), Sun.Cadence);

    private static TravelTimeMaps Measure(DopplerCube cube) =>
        CubeTravelTimes.Measure(cube, Measurements, Model.Waves.Spectrum, periodic: true);

    private static double[] Map(TravelTimeMaps maps, int index) => maps.Values.Slice(index).ToArray();

    private static double[] Change(TravelTimeMaps maps, int index) =>
        [.. Map(maps, index).Zip(Map(Quiet, index), (value, quiet) => value - quiet)];
}
