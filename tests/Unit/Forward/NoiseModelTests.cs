using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Tests.Support;
using Xunit.Abstractions;

namespace Sola.Tests.Forward;

public sealed class NoiseModelTests(ITestOutputHelper output)
{
    private const int Side = 120,
        Area = Side * Side,
        Realisations = 24;
    private const double Pixel = 2;

    [Fact]
    public void Model_noise_is_the_scatter_of_travel_times_measured_on_random_wave_fields()
    {
        Measurement[] measurements =
        [
            new("p1", "oi", 8),
            new("p1", "ew", 14),
            new("p1", "ns", 8),
            new("p1", "mn", 8),
            new("p1", "pp-diff", 10, 30),
            new("all", "pp-mn", 12, -50),
            new(18, 6, "ew", 11),
        ];
        ForwardModel model = new()
        {
            PixelSize = Pixel,
            Size = 12,
            WhiteNoise = 0,
        };
        ForwardSetup setup = model.Plan(measurements, new());

        // A field on the spectrum's frequencies repeats after this long.
        NoiseCovariance noise = model.Noise(measurements, Math.Tau / setup.Spectrum.FrequencyStep / 3600);
        double[][][] maps = Observe([.. measurements.Select(measurement => new Observer(measurement, setup))]);

        List<double> scores = [];
        foreach ((int x, int y) in new[] { (0, 0), (1, 0), (2, -1), (-1, 4), (-6, -3) })
        {
            foreach (
                (int a, int b) in from a in Enumerable.Range(0, measurements.Length)
                from b in Enumerable.Range(0, measurements.Length)
                select (a, b)
            )
            {
                double[] samples = [.. maps.Select(map => Lagged(map[a], map[b], x, y))];
                double error = samples.StandardDeviation() / Math.Sqrt(Realisations),
                    expected = noise.Values[a, b, 6 + y, 6 + x];
                scores.Add((samples.Mean() - expected) / error);
                if (a == b && (x, y) == (0, 0))
                {
                    output.WriteLine(
                        $"{measurements[a]}: measured / model variance {samples.Mean() / expected:F4} +- "
                            + $"{error / expected:F4}"
                    );
                    Assert.InRange(error / expected, 0, 0.015);
                }
            }
        }

        output.WriteLine(
            $"{scores.Count} covariances: {scores.RootMeanSquare():F2} standard errors rms, "
                + $"{scores.MaximumAbsolute():F2} at most"
        );
        Assert.InRange(scores.RootMeanSquare(), 0.7, 1.3);
        Assert.InRange(scores.MaximumAbsolute(), 0, 4.5);
    }

    [Fact, Trait("Category", "Numerics")]
    public void Variance_falls_with_the_hours_and_does_not_depend_on_the_other_measurements()
    {
        Measurement one = new("f", "ew", 10);
        double alone = new ForwardModel().Noise([one], 8).Values.Slice(0).Slice(0).ToArray().Max();
        double among = new ForwardModel { Size = 9 }
            .Noise([new("all", "oi", 30), one], 24)
            .Values[1, 1, 4, 4];
        Assert.Equal(3, alone / among, 1e-9);
    }

    [Fact]
    public void White_noise_raises_only_the_variances()
    {
        Measurement[] measurements = [new("f", "oi", 10), new("f", "pp-diff", 11, 10)];
        double[] waves = new ForwardModel { Size = 4, WhiteNoise = 0 }
            .Noise(measurements, 8)
            .Values.ToArray();
        Agreement.Close(
            [.. waves.Select((value, i) => i is 10 or 58 ? 1.25 * value : value)],
            new ForwardModel { Size = 4, WhiteNoise = 0.25 }
                .Noise(measurements, 8)
                .Values.ToArray()
        );
    }

    [Fact]
    public void A_measurement_given_twice_has_the_same_noise_both_times()
    {
        double[] values = new ForwardModel { Size = 1 }
            .Noise([new("f", "oi", 10), new("f", "oi", 10)], 8)
            .Values.ToArray();
        Agreement.Close([values[0], values[0], values[0], values[0]], values);
    }

    private static double Lagged(double[] a, double[] b, int x, int y)
    {
        double sum = 0;
        for (int i = 0; i < Area; i++)
        {
            sum += a[(i / Side + y + Side) % Side * Side + (i % Side + x + Side) % Side] * b[i];
        }

        return sum / Area;
    }

    private static (double X, double Y) WaveVector(int i) =>
        (
            Planes.Signed(i % Side, Side) * Math.Tau / (Side * Pixel),
            Planes.Signed(i / Side, Side) * Math.Tau / (Side * Pixel)
        );

    /// <summary>
    /// What a measurement's two ends do to each plane wave, by summing over the points that they are made of.
    /// </summary>
    private static Complex[][] Ends(Measurement measurement)
    {
        Complex[] Average((double Weight, double Radius, double Angle)[] points) =>
            [
                .. Enumerable
                    .Range(0, Area)
                    .Select(WaveVector)
                    .Select(k =>
                        points.Aggregate(Complex.Zero, (sum, p) =>
                            sum
                            + Complex.FromPolarCoordinates(
                                p.Weight / points.Length,
                                p.Radius * (k.X * Math.Cos(p.Angle) + k.Y * Math.Sin(p.Angle))
                            )
                        )
                    ),
            ];

        return measurement.Angle is double degrees
            ?
            [
                Average([(1, -measurement.Distance / 2, degrees * Math.PI / 180)]),
                Average([(1, measurement.Distance / 2, degrees * Math.PI / 180)]),
            ]
            :
            [
                Average([(1, 0, 0)]),
                Average([
                    .. Enumerable
                        .Range(0, 36)
                        .Select(i => Math.Tau * i / 36)
                        .Select(angle =>
                            (
                                measurement.Geometry switch
                                {
                                    "ew" => 2 * Math.Cos(angle),
                                    "ns" => 2 * Math.Sin(angle),
                                    _ => 1,
                                },
                                measurement.Distance,
                                angle
                            )
                        ),
                ]),
            ];
    }

    /// <summary>Travel-time maps, [realisation][measurement], from Gaussian fields with the power spectrum.</summary>
    private static double[][][] Observe(Observer[] observers)
    {
        ModelSpectrum spectrum = observers[0].Spectrum;
        Complex[][][] ends = [.. observers.Select(observer => Ends(observer.Measurement))];
        double[][][] maps =
        [
            .. Enumerable.Range(0, Realisations).Select(_ => observers.Select(_ => new double[Area]).ToArray()),
        ];
        double[] place =
        [
            .. Enumerable
                .Range(0, Area)
                .Select(WaveVector)
                .Select(k => (double.Hypot(k.X, k.Y) - spectrum.K[0]) / spectrum.WavenumberStep),
        ];
        double[] white = new double[2 * Area],
            first = new double[2 * Area],
            second = new double[2 * Area];
        Xoshiro256StarStar random = new(11, false);
        for (int n = 0; n < spectrum.Omega.Length; n++)
        {
            // The travel time is linear in the cross-covariance: this is its response to each part at this frequency.
            Complex[] Unit(Complex value) => [.. spectrum.Omega.Select((_, m) => m == n ? value : 0)];
            (double Real, double Imaginary)[] response =
            [
                .. observers.Select(o => (o.TravelTime(Unit(1)), o.TravelTime(Unit(Complex.ImaginaryOne)))),
            ];
            double[][] amplitudes =
            [
                .. observers.Select(o =>
                    place
                        .Select(p =>
                            p < 0 || p >= spectrum.K.Length - 1
                                ? 0
                                : Math.Sqrt(double.Lerp(o.Quiet[(int)p, n], o.Quiet[(int)p + 1, n], p % 1) / 2)
                                    / (Side * Pixel)
                        )
                        .ToArray()
                ),
            ];
            foreach (double[][] map in spectrum.Envelope[n] < 0.003 ? [] : maps)
            {
                Normal.Samples(random, white, 0, 1);
                for (int a = 0; a < observers.Length; a++)
                {
                    double expected = Field(white, amplitudes[a], ends[a], first, second, response[a]);
                    Fft.Inverse(first.AsSpan(0, Area), first.AsSpan(Area), Side, Side);
                    Fft.Inverse(second.AsSpan(0, Area), second.AsSpan(Area), Side, Side);
                    for (int i = 0; i < Area; i++)
                    {
                        Complex covariance =
                            new Complex(first[i], -first[Area + i]) * new Complex(second[i], second[Area + i]);
                        map[a][i] +=
                            response[a].Real * covariance.Real
                            + response[a].Imaginary * covariance.Imaginary
                            - expected;
                    }
                }
            }
        }

        return maps;
    }

    /// <summary>
    /// Fills the spectra of the field at both ends, and returns the expected travel time, which is not noise.
    /// </summary>
    private static double Field(
        double[] white,
        double[] amplitude,
        Complex[][] ends,
        double[] first,
        double[] second,
        (double Real, double Imaginary) response
    )
    {
        Complex expected = 0;
        for (int i = 0; i < Area; i++)
        {
            Complex wave = amplitude[i] * new Complex(white[i], white[Area + i]),
                one = wave * ends[0][i],
                two = wave * ends[1][i];
            (first[i], first[Area + i], second[i], second[Area + i]) = (
                one.Real,
                one.Imaginary,
                two.Real,
                two.Imaginary
            );
            expected += 2 * amplitude[i] * amplitude[i] * Complex.Conjugate(ends[0][i]) * ends[1][i];
        }

        return response.Real * expected.Real + response.Imaginary * expected.Imaginary;
    }
}
