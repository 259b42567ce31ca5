using Sola.Data;
using Sola.Forward;
using Sola.Formats;
using Sola.Tests.Support;
using Xunit.Abstractions;

namespace Sola.Tests.Forward;

public sealed class KernelPhysicsTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("f", 14)]
    [InlineData("p1", 8)]
    [InlineData("p3", 20)]
    [InlineData("v25", 17)]
    public void An_ew_kernel_sums_to_the_travel_time_of_a_Doppler_shifted_spectrum(string filter, double distance)
    {
        Measurement measurement = filter == "v25" ? new(25, 6, "ew", distance) : new(filter, "ew", distance);
        Observer observer = new(measurement, new ForwardModel().Plan([measurement], new()));
        double[,] along = observer.Tabulate(new(), 1), against = observer.Tabulate(new(), -1);
        double direct = observer.TravelTime(observer.Covariance((k, n, cos) => cos * (along[k, n] - against[k, n]) / 2));

        double summed = Sum(new ForwardModel { Size = 121 }.Kernels([measurement], ["vx"], 30, 60), _ => 1);

        output.WriteLine($"{measurement}: kernel {summed:G5}, direct {direct:G5}, ratio {summed / direct:F4}");
        Assert.True(direct < 0, "A flow toward +x makes ew negative.");
        Assert.InRange(summed / direct, 0.97, 1.03);
    }

    [Theory]
    [InlineData("all", "pp-mn", 15, 1)]
    [InlineData("all", "pp-mn", 15, 4)]
    [InlineData("p2", "mn", 14, 3)]
    public void A_c2_kernel_predicts_the_travel_time_of_a_perturbed_model(string filter, string geometry, double distance, double depth)
    {
        const double Amplitude = 1e-3;
        double Layer(double z) => Math.Exp(-Math.Pow((z + depth) / 0.7, 2));
        Measurement measurement = new(filter, geometry, distance, geometry == "mn" ? 0 : 25);
        Observer observer = new(measurement, new ForwardModel().Plan([measurement], new()));
        double[,] faster = observer.Tabulate(new(z => Amplitude * Layer(z)), 0), slower = observer.Tabulate(new(z => -Amplitude * Layer(z)), 0);
        double direct = observer.TravelTime(observer.Covariance((k, n, _) => (faster[k, n] - slower[k, n]) / (2 * Amplitude)));

        double summed = Sum(new ForwardModel { Size = 101 }.Kernels([measurement], ["c2"], 8, 60), Layer);

        output.WriteLine($"{measurement} at {depth} Mm: kernel {summed:G5}, direct {direct:G5}, ratio {summed / direct:F4}");
        Assert.True(direct < 0, "Faster sound arrives sooner.");
        Assert.InRange(summed / direct, 0.99, 1.01);
    }

    [Fact]
    public void Mean_times_are_blind_to_a_flow_that_conserves_mass()
    {
        // Their flow kernel is a gradient, so this holds only if vz is right in sign and size against vx and vy.
        KernelSet kernels = new ForwardModel().Kernels([new("p1", "mn", 10), new("p1", "pp-mn", 10, 40)], ["vx", "vy", "vz"], 14, 60);
        Perturbation cell = Perturbation.Supergranule(depth: 2);
        for (int measurement = 0; measurement < 2; measurement++)
        {
            double[] parts = [.. Enumerable.Range(0, 3).Select(q => Sum(kernels, (x, y, z) => cell.At(kernels.Quantities[q], x - 3, y + 1, -z), measurement, q))];
            output.WriteLine(string.Join(", ", parts));
            Assert.True(Math.Abs(parts.Sum()) < 0.02 * Math.Abs(parts[2]), string.Join(", ", parts));
        }
    }

    [Fact]
    public void An_annulus_is_the_weighted_average_of_point_to_point_kernels()
    {
        // On a radius of ten pixels, twelve points have midpoints on whole pixels. Their spacing is uneven, so the waves are kept long.
        (int X, int Y)[] midpoints = [(5, 0), (4, 3), (3, 4), (0, 5), (-3, 4), (-4, 3), (-5, 0), (-4, -3), (-3, -4), (0, -5), (3, -4), (4, -3)];
        double onAxis = Math.Cos(4 * Math.Atan2(3, 4)) / (Math.Cos(4 * Math.Atan2(3, 4)) - 1);
        Measurement[] measurements =
        [
            new("p2", "oi", 5), new("p2", "ew", 5), new("p2", "ns", 5),
            .. midpoints.Select(point => new Measurement("p2", "pp-diff", 5, double.RadiansToDegrees(Math.Atan2(point.Y, point.X)))),
        ];
        NumericArray kernel = new ForwardModel { PixelSize = 0.5, Size = 61, Waves = new() { MaximumWavenumber = 0.6 } }.KernelsAt(measurements, [-1.5]).Values;
        foreach ((int annulus, int quantity) in from annulus in Enumerable.Range(0, 3) from quantity in Enumerable.Range(0, 3) select (annulus, quantity))
        {
            double[] expected = new double[41 * 41], actual = new double[41 * 41];
            for (int p = 0; p < midpoints.Length; p++)
            {
                (int x, int y) = midpoints[p];
                double weight = (x * y == 0 ? onAxis / 4 : (1 - onAxis) / 8) * (annulus == 0 ? 1 : 0.4 * (annulus == 1 ? x : y));
                expected = [.. expected.Select((sum, i) => sum + weight * kernel[3 + p, quantity, 0, 10 + i / 41 - y, 10 + i % 41 - x])];
            }

            actual = [.. actual.Select((_, i) => kernel[annulus, quantity, 0, 10 + i / 41, 10 + i % 41])];
            Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs), 0, 0.01);
        }
    }

    [SkippableTheory]
    [InlineData("flows", 24)]
    [InlineData("paper", 8)]
    public void Kernels_and_noise_match_the_reference_sets(string folder, double hours)
    {
        KernelSet expected = SolaFile.ReadKernels(SharedData.Find($"{folder}/kernels.fits"));
        NoiseCovariance expectedNoise = SolaFile.ReadNoise(SharedData.Find($"{folder}/noise.fits"));
        Measurement[] measurements = [.. expected.Measurements.Select(name => name.Split('_'))
            .Select(parts => new Measurement(parts[0], parts[1], double.Parse(parts[2], System.Globalization.CultureInfo.InvariantCulture)))];
        ForwardModel model = new() { PixelSize = expected.PixelSize, Size = expected.Box.Width };

        KernelSet kernels = model.KernelsAt(measurements, expected.Heights, expected.Quantities);
        NoiseCovariance noise = model.Noise(measurements, hours);

        Assert.Equal(expected.Measurements, kernels.Measurements);
        Compare("kernels", from a in Enumerable.Range(0, measurements.Length)
                           from q in Enumerable.Range(0, expected.Quantities.Count)
                           select (kernels.Values.Slice(a).Slice(q), expected.Values.Slice(a).Slice(q)));
        Compare("noise", Enumerable.Range(0, measurements.Length).Select(a => (noise.Values.Slice(a), expectedNoise.Values.Slice(a))));
    }

    private static double Sum(KernelSet kernels, Func<double, double> profile) => Sum(kernels, (_, _, z) => profile(z), 0, 0);

    private static double Sum(KernelSet kernels, Func<double, double, double, double> field, int measurement, int quantity)
    {
        (int size, double h, IReadOnlyList<double> z) = (kernels.Box.Width, kernels.PixelSize, kernels.Heights);
        double[] layers = [.. z.Select((height, layer) => kernels.Values.Slice(measurement).Slice(quantity).Slice(layer).ToArray()
            .Select((value, i) => value * field((i % size - size / 2) * h, (i / size - size / 2) * h, height)).Sum() * h * h)];
        return Enumerable.Range(1, z.Count - 1).Sum(i => (layers[i] + layers[i - 1]) / 2 * (z[i] - z[i - 1]));
    }

    private void Compare(string what, IEnumerable<(NumericArray Ours, NumericArray Theirs)> pairs)
    {
        static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
        (double Correlation, double Ratio)[] figures = [.. pairs.Select(pair => (A: pair.Ours.ToArray(), B: pair.Theirs.ToArray()))
            .Select(v => (Dot(v.A, v.B) / Math.Sqrt(Dot(v.A, v.A) * Dot(v.B, v.B)), Math.Sqrt(Dot(v.A, v.A) / Dot(v.B, v.B))))];
        output.WriteLine($"{what}: correlation from {figures.Min(f => f.Correlation):F4}, amplitude {figures.Min(f => f.Ratio):F3} to {figures.Max(f => f.Ratio):F3}");
        Assert.All(figures, figure => Assert.InRange(figure.Correlation, 0.98, 1));
        Assert.All(figures, figure => Assert.InRange(figure.Ratio, 0.8, 1.2));
    }
}
