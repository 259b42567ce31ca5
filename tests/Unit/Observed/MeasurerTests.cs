using System.Numerics;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed;
using Sola.Observed.Cleaning;

namespace Sola.Tests.Observed;

/// <summary>The measurer against the definition of a travel time, on a small cube whose sides differ.</summary>
public sealed class MeasurerTests
{
    private const int Width = 45,
        Height = 38,
        Area = Width * Height;

    private static readonly DopplerCube Cube = new CubeSimulation
    {
        Width = Width,
        Height = Height,
        Hours = 2.5,
        Seed = 2,
        Background = 0,
        Waves = new() { Spectrum = WaveSpectrum.Hmi },
    }.Run();

    private static readonly Measurement[] EveryGeometry =
    [
        .. Enumerable.Range(0, 12).Select(i => new Measurement("p3", "ew", 9 + 1.5 * i)),
        new("p1", "oi", 8),
        new("p1", "oi", 9),
        new("f", "ns", 11),
        new("p2", "mn", 14),
        new("p1", "pp-diff", 10, 30),
        new("all", "pp-mn", 12, -50),
        new(18, 6, "ew", 11),
        Measurement.Hmi(3, "ns"),
        Measurement.Hmi(2, "mn"),
        Measurement.Holography("all", "holo-ew", 3, 2, 9),
        Measurement.Holography("waves", "holo-ns", 3, 2, 9),
        Measurement.Holography("all", "holo-mn", 2, 3, 10),
        Measurement.Holography("p1", "holo-oi", 2, 3, 10),
    ];

    [Fact, Trait("Category", "Numerics")]
    public void Every_geometry_is_within_a_thousandth_of_its_noise_of_the_definition()
    {
        TravelTimeMaps maps = Measure(Cube);
        ForwardSetup setup = (ForwardModel.For(maps) with { Size = 1 }).Plan(EveryGeometry, new());
        (double Omega, Complex[] Waves)[] spectrum = Transform();
        foreach (Family family in setup.Families)
        {
            foreach (int index in family.Members.Where(index => index is 0 or 5 or >= 11))
            {
                double[] expected = ByDefinition(
                    EveryGeometry[index],
                    family.Packet,
                    setup.Spectrum.Settings,
                    spectrum
                );
                double worst = expected.Zip(maps.Values.Slice(index).ToArray(), (a, b) => Math.Abs(a - b)).Max();
                Assert.True(
                    worst < 1e-3 * expected.StandardDeviation(),
                    $"{EveryGeometry[index]} is off by {worst} s."
                );
            }
        }
    }

    [Fact]
    public void Threads_change_nothing() =>
        Assert.Equal(Measure(Cube, threads: 5).Values.ToArray(), Measure(Cube, threads: 1).Values.ToArray());

    [Fact]
    public void A_cube_that_is_read_in_parts_gives_the_same_times()
    {
        (double[] Times, int Reads) Within(long? limit)
        {
            int reads = 0;
            RunContext context = new()
            {
                Threads = 1,
                Progress = (step, share) => reads += (step, share) is ("Transforming the cube", 1) ? 1 : 0,
            };
            TravelTimeMaps maps = CubeTravelTimes.Measure(Cube, [new("p1", "ew", 8)], null, false, limit, context);
            return (maps.Values.ToArray(), reads);
        }

        var (whole, parts) = (Within(null), Within(800_000));
        Assert.True(whole.Reads == 1 && parts.Reads > 1);
        Assert.Equal(whole.Times, parts.Times);
    }

    [Fact]
    public void Cancelling_stops_the_work_part_way()
    {
        using CancellationTokenSource stop = new();
        List<double> shares = [];
        RunContext context = new()
        {
            Threads = 1,
            Cancellation = stop.Token,
            Progress = (step, share) =>
            {
                if (step == "Measuring travel times")
                {
                    shares.Add(share);
                    stop.Cancel();
                }
            },
        };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            CubeTravelTimes.Measure(Cube, EveryGeometry, WaveSpectrum.Hmi, true, null, context)
        );
        Assert.InRange(Assert.Single(shares), 0, 0.2);
    }

    /// <summary>A power of two rounds nothing. Any other factor rounds each value, by 3e-8 of it.</summary>
    [Theory]
    [InlineData(1.0 / (1 << 30), 0)]
    [InlineData(1e-9, 1e-5)]
    public void The_unit_of_the_cube_does_not_matter(double factor, double shareOfNoise)
    {
        double[] small = Array.ConvertAll(Cube.Values.ToArray(), value => factor * value);
        TravelTimeMaps plain = Measure(Cube),
            scaled = Measure(new(new MemoryPlanes(small, Height, Width), Cube.Coordinates, Cube.Cadence));
        for (int map = 0; map < EveryGeometry.Length; map++)
        {
            double[] times = plain.Values.Slice(map).ToArray();
            double error = times.Zip(scaled.Values.Slice(map).ToArray(), (a, b) => a - b).RootMeanSquare();
            Assert.InRange(error / times.RootMeanSquare(), 0, shareOfNoise);
        }
    }

    private static TravelTimeMaps Measure(DopplerCube cube, int threads = 2) =>
        CubeTravelTimes.Measure(
            cube,
            EveryGeometry,
            WaveSpectrum.Hmi,
            periodic: true,
            context: new() { Threads = threads }
        );

    private static (double X, double Y) WaveVector(int i) =>
        (
            Planes.Signed(i % Width, Width) * Math.Tau / (Width * Cube.PixelSize),
            Planes.Signed(i / Width, Height) * Math.Tau / (Height * Cube.PixelSize)
        );

    private static unsafe (double, Complex[])[] Transform()
    {
        using FrequencyPlanes planes = FrequencyPlanes.Of(Cube, new(1e-3, 6e-3), null, new());
        var spectrum = new (double, Complex[])[planes.Count];
        for (int n = 0; n < planes.Count; n++)
        {
            var conjugate = new Complex[Area];
            for (int i = 0; i < Area; i++)
            {
                conjugate[i] = new(planes.Real(n)[i], -planes.Imaginary(n)[i]);
            }

            spectrum[n] = (Math.Tau * planes.Frequency(n), Array.ConvertAll(ToPixels(conjugate), Complex.Conjugate));
        }

        return spectrum;
    }

    private static Complex[] ToPixels(Complex[] waves)
    {
        double[] re = Array.ConvertAll(waves, wave => wave.Real),
            im = Array.ConvertAll(waves, wave => wave.Imaginary);
        Fft.Inverse<double>(re, im, Height, Width);
        return [.. re.Zip(im, (real, imaginary) => new Complex(real, imaginary))];
    }

    /// <summary>What an aperture does to each plane wave at a frequency, by summing over points on its rings.</summary>
    private static Func<double, Complex[]> Multiplier(Aperture aperture)
    {
        Ring[] rings = aperture.Rings.Sample(FocusedRays.Time);
        int count = aperture.Rings.Outer == 0 ? 1 : (int)(2.2 * aperture.Rings.Outer) + 28;
        (double Weight, double Cos, double Sin)[] points =
        [
            .. from i in Enumerable.Range(0, count)
            let angle = Math.Tau * i / count
            let weight = aperture.Lobes.Sum(lobe => lobe.Amplitude * Math.Cos(lobe.Order * (angle - lobe.Direction)))
            select (weight / count, Math.Cos(angle), Math.Sin(angle)),
        ];
        var averages = new Complex[Area, rings.Length];
        for (int i = 0; i < Area; i++)
        {
            (double kx, double ky) = WaveVector(i);
            for (int r = 0; r < rings.Length; r++)
            {
                foreach ((double weight, double cos, double sin) in points)
                {
                    double phase =
                        kx * (aperture.X + rings[r].Radius * cos) + ky * (aperture.Y + rings[r].Radius * sin);
                    averages[i, r] += Complex.FromPolarCoordinates(weight, phase);
                }
            }
        }

        return omega =>
        {
            var sums = new Complex[Area];
            for (int r = 0; r < rings.Length; r++)
            {
                Complex weight = Complex.FromPolarCoordinates(rings[r].Weight, -omega * rings[r].Delay);
                for (int i = 0; i < Area; i++)
                {
                    sums[i] += weight * averages[i, r];
                }
            }

            return sums;
        };
    }

    /// <summary>τ+ from the cross-covariance, and τ− from that of the cube played backward.</summary>
    private static double[] ByDefinition(
        Measurement measurement,
        WavePacket packet,
        WaveSettings settings,
        (double Omega, Complex[] Waves)[] spectrum
    )
    {
        Geometry shape = measurement.Shape;
        var (first, second) = (Multiplier(shape.First), Multiplier(shape.Second));
        var (from, to) = (Multiplier(Aperture.Whole(shape.Path.From)), Multiplier(Aperture.Whole(shape.Path.To)));
        double[] lengths =
        [
            .. Enumerable.Range(0, Area).Select(WaveVector).Select(k => Math.Max(1e-3, double.Hypot(k.X, k.Y))),
        ];
        double[][] ridges = Array.ConvertAll(lengths, settings.Spectrum!.RidgeFrequencies);
        var times = new double[Area];
        double response = 0;
        foreach ((double omega, Complex[] waves) in spectrum)
        {
            Complex[] field = new Complex[Area],
                reversed = new Complex[Area];
            Complex weight = packet.Weight.At(omega);
            (Complex[] a, Complex[] b, Complex[] a0, Complex[] b0) = (
                first(omega),
                second(omega),
                from(omega),
                to(omega)
            );
            for (int i = 0; i < Area; i++)
            {
                field[i] =
                    waves[i]
                    * settings.Passband(omega)
                    * settings.Passband(lengths[i], Cube.PixelSize)
                    * measurement.WaveFilter.Gain(lengths[i], omega, ridges[i]);
                reversed[(Height - i / Width) % Height * Width + (Width - i % Width) % Width] = Complex.Conjugate(
                    field[i]
                );
                response +=
                    2 * (weight * new Complex(0, omega) * Complex.Conjugate(a0[i] * field[i]) * b0[i] * field[i]).Real;
            }

            foreach (
                (Complex[] phi, double share) in new[]
                {
                    (field, shape.IsMean ? 0.5 : 1),
                    (reversed, shape.IsMean ? 0.5 : -1),
                }
            )
            {
                Complex[] one = ToPixels([.. phi.Zip(a, Complex.Multiply)]),
                    two = ToPixels([.. phi.Zip(b, Complex.Multiply)]);
                for (int i = 0; i < Area; i++)
                {
                    times[i] += share * 2 * (weight * Complex.Conjugate(one[i]) * two[i]).Real;
                }
            }
        }

        double average = shape.IsMean ? times.Average() : 0;
        return Array.ConvertAll(times, time => (time - average) / response);
    }
}
