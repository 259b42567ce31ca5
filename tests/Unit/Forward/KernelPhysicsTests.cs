using System.Globalization;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.Tests.Support;
using Xunit.Abstractions;

namespace Sola.Tests.Forward;

public sealed class KernelPhysicsTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("all", 14)]
    [InlineData("f", 6)]
    [InlineData("f", 14)]
    [InlineData("p1", 28)]
    [InlineData("p2", 6)]
    [InlineData("p3", 14)]
    [InlineData("p4", 28)]
    [InlineData("v15", 8)]
    [InlineData("v40", 32)]
    public void An_ew_kernel_sums_to_the_travel_time_of_a_Doppler_shifted_spectrum(string filter, double distance) =>
        Assert.InRange(SumOverDopplerTime(filter, distance, new()), 0.97, 1.03);

    [Theory]
    [InlineData("f", 14)]
    [InlineData("p1", 14)]
    [InlineData("p2", 14)]
    [InlineData("p3", 28)]
    public void For_ridges_beyond_a_few_wavelengths_that_holds_when_damping_and_sources_move_too(
        string filter,
        double distance
    ) => Assert.InRange(SumOverDopplerTime(filter, distance, new() { ShiftsAll = true }), 0.97, 1.03);

    [Theory]
    [InlineData("f", 6, 1.10)]
    [InlineData("p2", 6, 1.18)]
    [InlineData("p4", 6, 0.49)]
    [InlineData("v15", 8, 1.16)]
    [InlineData("v40", 32, 0.96)]
    public void Elsewhere_moving_damping_and_sources_matter_as_documented(
        string filter,
        double distance,
        double documented
    )
    {
        List<string> warnings = [];
        double ratio = SumOverDopplerTime(filter, distance, new() { ShiftsAll = true }, warnings.Add);
        Assert.Equal(documented, ratio, 0.01);
        output.WriteLine(string.Join('\n', warnings));
        Assert.Equal(Math.Abs(ratio - 1) > 0.1, warnings.Any(text => text.Contains("tracking rate")));
    }

    [Theory]
    [InlineData("f", 14, 1)]
    [InlineData("p2", 20, 5)]
    public void An_ew_kernel_predicts_the_travel_time_of_a_flow_in_one_layer(
        string filter,
        double distance,
        double depth
    )
    {
        double Layer(double z) => Math.Exp(-Math.Pow((z + depth) / 0.7, 2));
        Measurement measurement = new(filter, "ew", distance);
        double direct = DopplerTime(measurement, new(flow: Layer));

        double summed = Sum(new ForwardModel { Size = 121 }.Kernels([measurement], ["vx"], 8, 40), Layer);

        output.WriteLine(
            $"{measurement} at {depth} Mm: kernel {summed:G5}, direct {direct:G5}, ratio {summed / direct:F4}"
        );
        Assert.InRange(summed / direct, 0.99, 1.01);
    }

    [Fact]
    public void A_phase_speed_filter_is_a_Gaussian_of_the_given_width_under_the_transfer_function()
    {
        Measurement measurement = new(20, 5, "oi", 13);
        ModelSpectrum spectrum = new ForwardModel
        {
            Size = 1,
            Waves = new() { TransferScale = 1.3 },
        }
            .Plan([measurement], new())
            .Spectrum;
        (double K, double Omega, double Gain)[] inBand =
        [
            .. from k in Enumerable.Range(0, spectrum.K.Length).Where(k => spectrum.K[k] is > 0.18 and < 1.2)
            from n in Enumerable.Range(0, spectrum.Omega.Length)
            select (spectrum.K[k], spectrum.Omega[n], spectrum.Gain(measurement.WaveFilter)[k, n]),
        ];
        double sigma = 5 / Math.Sqrt(8 * Math.Log(2));
        Agreement.Close(
            [
                .. inBand.Select(wave =>
                    Math.Exp(-1.3 * wave.K - Math.Pow((1e3 * wave.Omega / wave.K - 20) / sigma, 2) / 2)
                ),
            ],
            [.. inBand.Select(wave => wave.Gain)]
        );
    }

    [Fact]
    public void A_narrow_filter_gives_the_same_travel_time_on_a_finer_spectrum()
    {
        // A large box and a long distance make the steps in wavenumber and frequency small.
        Measurement narrow = new(40, 0.9, "ew", 31);
        double Response(int size, params Measurement[] others)
        {
            ForwardSetup setup = new ForwardModel { Size = size }.Plan([narrow, .. others], new());
            return new UniformResponse(setup.Spectrum, setup.Families[0]).Total;
        }

        Agreement.Close(Response(511, new Measurement("all", "ew", 200)), Response(1), 1e-3);
    }

    [Theory]
    [InlineData("all", "pp-mn", 15, 1)]
    [InlineData("all", "pp-mn", 15, 4)]
    [InlineData("p2", "mn", 14, 3)]
    public void A_c2_kernel_predicts_the_travel_time_of_a_perturbed_model(
        string filter,
        string geometry,
        double distance,
        double depth
    )
    {
        const double Amplitude = 1e-3;
        double Layer(double z) => Math.Exp(-Math.Pow((z + depth) / 0.7, 2));
        Measurement measurement = new(filter, geometry, distance, geometry == "mn" ? 0 : 25);
        Observer observer = new(measurement, new ForwardModel().Plan([measurement], new()));
        double[,] faster = observer.Tabulate(new(z => Amplitude * Layer(z)), 0),
            slower = observer.Tabulate(new(z => -Amplitude * Layer(z)), 0);
        double direct = observer.TravelTime(
            observer.Covariance((k, n, _) => (faster[k, n] - slower[k, n]) / (2 * Amplitude))
        );

        double summed = Sum(new ForwardModel { Size = 101 }.Kernels([measurement], ["c2"], 8, 60), Layer);

        output.WriteLine(
            $"{measurement} at {depth} Mm: kernel {summed:G5}, direct {direct:G5}, ratio {summed / direct:F4}"
        );
        Assert.True(direct < 0, "Faster sound arrives sooner.");
        Assert.InRange(summed / direct, 0.99, 1.01);
    }

    [Fact, Trait("Category", "Numerics")]
    public void Mean_times_are_blind_to_a_flow_that_conserves_mass()
    {
        // Their flow kernel is a gradient, so this holds only if vz is right in sign and size against vx and vy.
        KernelSet kernels = new ForwardModel().Kernels(
            [new("p1", "mn", 10), new("p1", "pp-mn", 10, 40)],
            ["vx", "vy", "vz"],
            5,
            80
        );

        // A closed roll under the surface: with a Gaussian ψ, ρu = (∂ψ/∂z x, ∂ψ/∂z y, −∂(ψx)/∂x − ∂(ψy)/∂y).
        static double Flow(int quantity, double x, double y, double z)
        {
            double below = (z + 2) / 0.6,
                radial = (x * x + y * y) / 50,
                psi = Math.Exp(-below * below - radial) / SolarModel.BuiltIn.Density(z);
            return quantity == 2 ? -2 * (1 - radial) * psi : -2 * below / 0.6 * (quantity == 0 ? x : y) * psi;
        }

        for (int measurement = 0; measurement < 2; measurement++)
        {
            double[] parts =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(q => Sum(kernels, (x, y, z) => Flow(q, x - 3, y + 1, z), measurement, q)),
            ];
            output.WriteLine(string.Join(", ", parts));
            Assert.True(Math.Abs(parts.Sum()) < 0.01 * Math.Abs(parts[2]), string.Join(", ", parts));
        }
    }

    [Fact, Trait("Category", "Numerics")]
    public void An_annulus_is_the_weighted_average_of_point_to_point_kernels()
    {
        // On a radius of ten pixels, twelve points have midpoints on whole pixels. Their spacing is uneven, so the
        // waves are kept long.
        (int X, int Y)[] midpoints =
        [
            (5, 0),
            (4, 3),
            (3, 4),
            (0, 5),
            (-3, 4),
            (-4, 3),
            (-5, 0),
            (-4, -3),
            (-3, -4),
            (0, -5),
            (3, -4),
            (4, -3),
        ];
        double onAxis = Math.Cos(4 * Math.Atan2(3, 4)) / (Math.Cos(4 * Math.Atan2(3, 4)) - 1);
        Measurement[] measurements =
        [
            new("p2", "oi", 5),
            new("p2", "ew", 5),
            new("p2", "ns", 5),
            .. midpoints.Select(point => new Measurement(
                "p2",
                "pp-diff",
                5,
                double.RadiansToDegrees(Math.Atan2(point.Y, point.X))
            )),
        ];
        NumericArray kernel = new ForwardModel
        {
            PixelSize = 0.5,
            Size = 61,
            Waves = new() { MaximumWavenumber = 0.6 },
        }
            .KernelsAt(measurements, [-1.5])
            .Values;
        foreach (
            (int annulus, int quantity) in from annulus in Enumerable.Range(0, 3)
            from quantity in Enumerable.Range(0, 3)
            select (annulus, quantity)
        )
        {
            double[] expected = new double[41 * 41],
                actual = new double[41 * 41];
            for (int p = 0; p < midpoints.Length; p++)
            {
                (int x, int y) = midpoints[p];
                double weight =
                    (x * y == 0 ? onAxis / 4 : (1 - onAxis) / 8) * (annulus == 0 ? 1 : 0.4 * (annulus == 1 ? x : y));
                expected =
                [
                    .. expected.Select(
                        (sum, i) => sum + weight * kernel[3 + p, quantity, 0, 10 + i / 41 - y, 10 + i % 41 - x]
                    ),
                ];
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
        Measurement[] measurements =
        [
            .. expected
                .Measurements.Select(name => name.Split('_'))
                .Select(parts => new Measurement(
                    parts[0],
                    parts[1],
                    double.Parse(parts[2], CultureInfo.InvariantCulture)
                )),
        ];
        ForwardModel model = new()
        {
            PixelSize = expected.PixelSize,
            Size = expected.Box.Width,
            WhiteNoise = 0,
        };

        KernelSet kernels = model.KernelsAt(measurements, expected.Heights, expected.Quantities);
        NoiseCovariance noise = model.Noise(measurements, hours);

        Assert.Equal(expected.Measurements, kernels.Measurements);
        Compare(
            "kernels",
            from a in Enumerable.Range(0, measurements.Length)
            from q in Enumerable.Range(0, expected.Quantities.Count)
            select (kernels.Values.Slice(a).Slice(q), expected.Values.Slice(a).Slice(q))
        );
        Compare(
            "noise",
            Enumerable.Range(0, measurements.Length).Select(a => (noise.Values.Slice(a), expectedNoise.Values.Slice(a)))
        );
    }

    /// <summary>The travel time for 1 m/s toward +x, which shifts each wave by k·u.</summary>
    private static double DopplerTime(Measurement measurement, ShootingWaves waves)
    {
        Observer observer = new(measurement, new ForwardModel().Plan([measurement], new()));
        double[,] along = observer.Tabulate(waves, 1),
            against = observer.Tabulate(waves, -1);
        return observer.TravelTime(observer.Covariance((k, n, cos) => cos * (along[k, n] - against[k, n]) / 2));
    }

    private static double Sum(KernelSet kernels, Func<double, double> profile) =>
        Sum(kernels, (_, _, z) => profile(z), 0, 0);

    private static double Sum(
        KernelSet kernels,
        Func<double, double, double, double> field,
        int measurement,
        int quantity
    )
    {
        (int size, double h, IReadOnlyList<double> z) = (kernels.Box.Width, kernels.PixelSize, kernels.Heights);
        double[] layers =
        [
            .. z.Select(
                (height, layer) =>
                    kernels
                        .Values.Slice(measurement)
                        .Slice(quantity)
                        .Slice(layer)
                        .ToArray()
                        .Select(
                            (value, i) => value * field((i % size - size / 2) * h, (i / size - size / 2) * h, height)
                        )
                        .Sum()
                    * h
                    * h
            ),
        ];
        return Enumerable.Range(1, z.Count - 1).Sum(i => (layers[i] + layers[i - 1]) / 2 * (z[i] - z[i - 1]));
    }

    private double SumOverDopplerTime(string filter, double distance, ShootingWaves waves, Action<string>? warn = null)
    {
        Measurement measurement =
            filter[0] == 'v'
                ? new(double.Parse(filter[1..], CultureInfo.InvariantCulture), 5, "ew", distance)
                : new(filter, "ew", distance);
        double direct = DopplerTime(measurement, waves),
            summed = Sum(new ForwardModel().Kernels([measurement], ["vx"], context: new() { Warning = warn }), _ => 1);
        output.WriteLine($"{measurement}: kernel {summed:G5}, direct {direct:G5}, ratio {summed / direct:F4}");
        Assert.True(direct < 0, "A flow toward +x makes ew negative.");
        return summed / direct;
    }

    private void Compare(string what, IEnumerable<(NumericArray Ours, NumericArray Theirs)> pairs)
    {
        static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
        (double Correlation, double Ratio)[] figures =
        [
            .. pairs
                .Select(pair => (A: pair.Ours.ToArray(), B: pair.Theirs.ToArray()))
                .Select(v =>
                    (Dot(v.A, v.B) / Math.Sqrt(Dot(v.A, v.A) * Dot(v.B, v.B)), Math.Sqrt(Dot(v.A, v.A) / Dot(v.B, v.B)))
                ),
        ];
        output.WriteLine(
            $"{what}: correlation from {figures.Min(f => f.Correlation):F4}, amplitude {figures.Min(f => f.Ratio):F3} "
                + $"to {figures.Max(f => f.Ratio):F3}"
        );
        Assert.All(figures, figure => Assert.InRange(figure.Correlation, 0.98, 1));
        Assert.All(figures, figure => Assert.InRange(figure.Ratio, 0.8, 1.2));
    }
}
