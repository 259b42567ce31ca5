using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed;
using Sola.Tests.Formats;
using Xunit.Abstractions;

namespace Sola.Tests.Observed;

/// <summary>A spoilt cube against the same Sun unspoilt.</summary>
public sealed class MendingTests(ITestOutputHelper output) : Scratch
{
    private const int Width = 80,
        Height = 72,
        Area = Width * Height;

    private static readonly CubeSimulation Sun = new()
    {
        Width = Width,
        Height = Height,
        Hours = 10,
        Cadence = 75,
        Seed = 5,
    };

    private static readonly Measurement[] Measurements =
    [
        new("f", "ew", 8),
        new("f", "ns", 8),
        new("p1", "ew", 10),
        new("p1", "ns", 10),
        new("p2", "oi", 10),
        new("p1", "pp-diff", 10, 30),
        Measurement.Hmi(2, "ns"),
        Measurement.Holography("waves", "holo-ew", 2.5, 2, 12),
    ];

    private static readonly DopplerCube Clean = Sun.Run();
    private static readonly TravelTimeMaps Times = Measure(Clean);
    private static readonly Lazy<KernelSet> Kernels = new(() =>
        ForwardModel.For(Times).Kernels(Measurements, ["vx", "vy"], layerCount: 16)
    );

    /// <summary>No granulation, since no correction can give it the waves' dependence on the view.</summary>
    private static readonly CubeSimulation Bare = Sun with { Background = 0 };
    private static readonly Lazy<DopplerCube> BareCube = new(() => Bare.Run());
    private static readonly Lazy<TravelTimeMaps> Upright = new(() => Measure(BareCube.Value));

    [Theory]
    [InlineData(0.4)]
    [InlineData(0.7)]
    public void Damped_waves_give_the_times_of_even_ones(double level)
    {
        TravelTimeMaps damped = Measure(Changed((_, x, y, value) => value * Spot(x, y, level)));
        AssertSame(damped, 0.1, (x, y) => Spot(x, y, 0) < 0.01);
    }

    [Fact]
    public void Damped_waves_under_a_whole_background_keep_their_response()
    {
        DopplerCube bare = BareCube.Value;
        double[] still = bare.Values.ToArray(),
            moving = Drifting(100, 0, bare).Values.ToArray();
        double Inside(double level)
        {
            double[] Map(double[] waves) =>
                Measure(
                    Changed(
                        (t, x, y, all) =>
                            all - still[t * Area + y * Width + x] + Spot(x, y, level) * waves[t * Area + y * Width + x]
                    )
                )
                    .Values.Slice(2)
                    .ToArray();
            return Map(moving)
                .Zip(Map(still), (a, b) => a - b)
                .Where((_, i) => Spot(i % Width, i / Width, 0) < 0.01)
                .Average();
        }

        double ratio = Inside(0.5) / Inside(1);
        output.WriteLine($"{ratio:F3}");
        Assert.Equal(1, ratio, 0.1);
    }

    [Fact]
    public void Pixels_whose_waves_are_too_weak_are_missing()
    {
        NumericArray times = Measure(Changed((_, x, y, value) => value * Spot(x, y, 0.1))).Values;
        Assert.All(Enumerable.Range(0, Measurements.Length), map => Assert.True(double.IsNaN(times[map, 27, 50])));
        Assert.True(double.IsFinite(times[0, 63, 10]));
    }

    [Fact]
    public void A_gain_that_changes_in_time_changes_nothing()
    {
        double Gain(int t) =>
            t < 120 ? 4
            : t is >= 300 and < 312 ? 10
            : 1;
        AssertSame(Measure(Changed((t, _, _, value) => Gain(t) * (value + 900))), 0.05);
    }

    [Fact]
    public void A_gain_that_fades_adds_no_noise()
    {
        TravelTimeMaps faded = Measure(Changed((t, _, _, value) => Math.Exp(-t / 200.0) * value));
        AssertSame(faded, 0.1);
    }

    [Theory]
    [InlineData(-500, 620)]
    [InlineData(1900, 600)]
    public void A_drift_adds_the_times_that_the_kernels_give_it(double vx, double vy)
    {
        TravelTimeMaps drifting = Measure(Drifting(vx, vy));
        Assert.Null(Times.Observation.Spectrum!.DifferenceFrom(drifting.Observation.Spectrum!));
        NumericArray expected = SyntheticTravelTimes.Make(Kernels.Value, Perturbation.UniformFlow(vx, vy), 1, 1).Values;
        foreach ((int map, Measurement measurement) in Measurements.Index())
        {
            double added = Map(drifting, map).Average() - Map(Times, map).Average();
            output.WriteLine($"{measurement}: {added:F2} s of {expected[map, 0, 0]:F2}");
            Assert.Equal(expected[map, 0, 0], added, 0.05 * Math.Abs(expected[map, 0, 0]) + 0.1);
            Assert.InRange(Correlation.Pearson(Map(drifting, map), Map(Times, map)), 0.95, 1);
        }
    }

    [Fact]
    public void A_drift_past_real_edges_widens_the_border_until_nothing_is_left()
    {
        NumericArray Cut(double vx)
        {
            double[] values = [.. Drifting(vx, 0).Values.ToArray().Where((_, i) => i % Width < Width - 4)];
            DopplerCube cut = new(
                new MemoryPlanes(values, Height, Width - 4),
                MapCoordinates.Centred(Sun.PixelSize, Width - 4, Height),
                Sun.Cadence
            );
            return CubeTravelTimes.Measure(cut, [Measurements[2]], Times.Observation.Spectrum).Values;
        }

        // 800 m/s moves an edge by 14.4 Mm either way, which is 9 whole pixels more than the 15 of the border.
        NumericArray times = Cut(800);
        Assert.Equal(
            [true, false, false],
            new[] { times[0, 36, 23], times[0, 36, 25], times[0, 15, 38] }.Select(double.IsNaN)
        );
        double expected = Map(Measure(Drifting(800, 0)), 2).Average();
        Assert.Equal(1, times.ToArray().Where(double.IsFinite).Average() / expected, 0.05);
        Refused("NotTracked", () => Cut(2000), "not tracked");
    }

    [Fact]
    public void A_slanted_view_gives_the_times_of_one_from_above() =>
        AssertSame(Measure((Bare with { Inclination = 60, Azimuth = 20 }).Run()), 0.1, reference: Upright.Value);

    [Fact]
    public void The_view_comes_from_the_place_of_a_patch_as_it_crosses_the_disc()
    {
        // In a day it moves by 13.2 degrees, to 52 degrees west at 25 north. Each half is simulated as its middle is
        // seen.
        const double Turn = 13.2;
        Observation place = new()
        {
            Latitude = 25,
            FromMeridian = 45,
            ObserverLatitude = 0,
            RotationRate = 1e9 * (Turn / 360 / (3600 * Sun.Hours) + 1 / 3.156e7),
        };
        double[] Seen(double west)
        {
            (double sin, double cos) = double.SinCosPi(west / 180);
            (double north, double across) = double.SinCosPi(25 / 180.0);
            (double inclination, double azimuth) = (double.AcosPi(across * cos), double.Atan2Pi(-north * cos, -sin));
            return (Bare with { Inclination = 180 * inclination, Azimuth = 180 * azimuth }).Run().Values.ToArray();
        }

        int half = Clean.Frames / 2 * Area;
        MemoryPlanes frames = new([.. Seen(45 - Turn / 4)[..half], .. Seen(45 + Turn / 4)[half..]], Height, Width);
        AssertSame(Measure(new(frames, Clean.Coordinates.With(place), Sun.Cadence)), 0.1, reference: Upright.Value);
    }

    /// <summary>A patch 28 Mm wide, off the centre, whose edge takes two pixels.</summary>
    private static double Spot(int x, int y, double level) =>
        double.Lerp(level, 1, Math.Clamp((double.Hypot(x - 50, y - 27) - 8.6) / 2, 0, 1));

    private static TravelTimeMaps Measure(DopplerCube cube) =>
        CubeTravelTimes.Measure(cube, Measurements, periodic: true);

    private static double[] Map(TravelTimeMaps maps, int index) => maps.Values.Slice(index).ToArray();

    private static DopplerCube Like(double[] values) =>
        new(new MemoryPlanes(values, Height, Width), Clean.Coordinates, Sun.Cadence);

    private static DopplerCube Changed(Func<int, int, int, double, double> change)
    {
        double[] values = Clean.Values.ToArray();
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = change(i / Area, i % Width, i / Width % Height, values[i]);
        }

        return Like(values);
    }

    /// <summary>Each frame is moved by the flow times its time from the middle.</summary>
    private static DopplerCube Drifting(double vx, double vy, DopplerCube? cube = null)
    {
        double[] re = (cube ?? Clean).Values.ToArray(),
            im = new double[Area];
        for (int t = 0; t < Clean.Frames; t++)
        {
            Span<double> frame = re.AsSpan(t * Area, Area);
            double pixels = 1e-6 * (t - (Clean.Frames - 1) / 2.0) * Sun.Cadence / Sun.PixelSize;
            Array.Clear(im);
            Fft.Forward(frame, im, Height, Width);
            for (int i = 0; i < Area; i++)
            {
                double turns =
                    vx * Planes.Signed(i % Width, Width) / Width + vy * Planes.Signed(i / Width, Height) / Height;
                (double sin, double cos) = double.SinCosPi(-2 * turns * pixels);
                (frame[i], im[i]) = ((frame[i] * cos - im[i] * sin) / Area, (frame[i] * sin + im[i] * cos) / Area);
            }

            Fft.Inverse(frame, im, Height, Width);
        }

        return Like(re);
    }

    /// <summary>The two cubes have the same sources, so they must give the same noise, pixel by pixel.</summary>
    private void AssertSame(
        TravelTimeMaps found,
        double tolerance,
        Func<int, int, bool>? where = null,
        TravelTimeMaps? reference = null
    )
    {
        foreach ((int map, Measurement measurement) in Measurements.Index())
        {
            double[] Chosen(TravelTimeMaps maps) =>
                [.. Map(maps, map).Where((_, i) => where?.Invoke(i % Width, i / Width) ?? true)];
            (double[] expected, double[] times) = (Chosen(reference ?? Times), Chosen(found));
            (double slope, double correlation) = (
                Fit.LineThroughOrigin(expected, times),
                Correlation.Pearson(expected, times)
            );
            output.WriteLine($"{measurement}: slope {slope:F3}, correlation {correlation:F4}");
            Assert.Equal(1, slope, tolerance);
            Assert.InRange(correlation, 1 - tolerance / 2, 1);
        }
    }
}
