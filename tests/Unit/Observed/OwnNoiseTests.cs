using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Inversion;
using Sola.Observed;
using Sola.Tests.Formats;
using Xunit.Abstractions;

namespace Sola.Tests.Observed;

/// <summary>Noise that is taken from the maps, and the error bars of averages, against Monte Carlo.</summary>
public sealed class OwnNoiseTests(ITestOutputHelper output) : Scratch
{
    private const int Side = 80,
        Window = 47,
        Hours = 24;

    private const double Pixel = 2;

    /// <summary>So that three measurements see cells about as well as a full set does.</summary>
    private const double Speed = 300;

    private static readonly ForwardModel Model = new() { PixelSize = Pixel };
    private static readonly Measurement[] Measurements = [new("f", "oi", 12), new("f", "ew", 12), new("f", "ns", 12)];
    private static readonly KernelSet Kernels = Model.Kernels(Measurements, layerCount: 8);

    /// <summary>Each measurement is so many times noisier than the model knows.</summary>
    private static readonly double[] Excess = [2, 1.5, 1.5];

    private static readonly NoiseCovariance Modelled = Model.Noise(Measurements, Hours),
        Truth = Modelled.Scaled(Excess);

    private static readonly TravelTimeMaps[] Quiet = Draw(Modelled, 1, 120),
        Loud = Draw(Truth, 2, 12);

    private static readonly TravelTimeMaps[] Flows =
    [
        .. Enumerable
            .Range(1, 30)
            .Select(seed =>
                SyntheticTravelTimes.Make(Kernels, Perturbation.Supergranulation(Side, Pixel, Speed, seed), Side, Side)
            ),
    ];

    [Fact]
    public void Noise_is_held_to_maps_that_have_flows_edges_and_a_hole()
    {
        TravelTimeMaps maps = Combined(Loud[0], Flows[0], 3, (x, y) => x < 6 || double.Hypot(x - 50, y - 30) < 5);
        NoiseCovariance noise = OwnNoise.Of(maps, context: Context);
        Assert.All([0, 1, 2], a => Assert.Equal(1, Deviation(noise, a) / Deviation(Truth, a), 0.06));
        Assert.Equal(Deviation(noise, 1), Deviation(noise, 2), 1e-9);
        Assert.Equal(Deviation(noise, 0) / 2, Deviation(OwnNoise.Of(maps, hours: 4 * Hours), 0), 1e-9);
        Assert.Empty(Warnings);
    }

    /// <summary>Neighbouring distances share less of a background's noise than of the waves'.</summary>
    [Fact]
    public void Maps_under_a_background_that_their_spectrum_lacks_get_its_correlations()
    {
        double[] numbers = [.. WaveSpectrum.Hmi.Numbers];
        for (int knot = 0; knot < numbers.Length; knot += WaveSpectrum.NumbersPerKnot)
        {
            double level = 0.2 * numbers[knot];
            (numbers[knot + 1], numbers[knot + 2], numbers[knot + 3]) = (3 * level, level, level / 5);
        }

        Measurement[] pair = [new("f", "oi", 12), new("f", "oi", 14)];
        NoiseCovariance Under(WaveSpectrum spectrum) =>
            (Model with { Waves = new() { Spectrum = spectrum } }).Noise(pair, Hours);
        NoiseCovariance bare = Under(WaveSpectrum.Hmi),
            truth = Under(new("raised", numbers, WaveSpectrum.Hmi.MaximumWavenumber, WaveSpectrum.BandEnd));
        TravelTimeMaps maps = new(
            new MemoryPlanes(NoiseSampler.Draw(truth, 128, 128, 1, 1, Context)[0], 128, 128),
            bare.Names,
            MapCoordinates.Centred(Pixel, 128, 128)
        );
        NoiseCovariance held = OwnNoise.Of(maps, context: Context);

        // A map sees only the large scales, and leans on the difference of the two.
        static double Smoothed(NoiseCovariance noise, int a, int b) =>
            noise
                .Values.Slice(a)
                .Slice(b)
                .ToArray()
                .Select(
                    (value, i) =>
                        (value, X: i % noise.Box.Width - noise.Box.CentreX, Y: i / noise.Box.Width - noise.Box.CentreY)
                )
                .Sum(lag => lag.value * Math.Exp(-(lag.X * lag.X + lag.Y * lag.Y) / 40.0));
        static double Apart(NoiseCovariance noise) =>
            Math.Sqrt(Smoothed(noise, 0, 0) + Smoothed(noise, 1, 1) - 2 * Smoothed(noise, 0, 1));
        Assert.Equal(1, Math.Sqrt(Smoothed(held, 0, 0) / Smoothed(truth, 0, 0)), 0.1);
        Assert.Equal(1, Apart(held) / Apart(truth), 0.1);

        // Scaling alone would leave the correlation as it was.
        static double Correlation(NoiseCovariance noise) =>
            noise.Values[0, 1, noise.Box.CentreY, noise.Box.CentreX] / Deviation(noise, 0) / Deviation(noise, 1);
        Assert.Equal(Correlation(truth), Correlation(held), Math.Abs(Correlation(bare) - Correlation(truth)) / 2);
        Assert.Empty(SettingsCheck.Differences(bare.Names, held.Names));
    }

    [Fact]
    public void The_model_stays_where_the_maps_agree_with_it_or_have_no_noise()
    {
        TravelTimeMaps agreeing = SyntheticTravelTimes.Make(Kernels, null, Side, Side, Modelled, 5);
        Assert.Equal(Deviation(Modelled, 0), Deviation(OwnNoise.Of(agreeing), 0), 1e-9);
        Assert.Equal(Deviation(Modelled, 0), Deviation(OwnNoise.Of(Flows[0], hours: Hours), 0), 1e-9);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("the same")]
    [InlineData("unrelated")]
    public void Measured_noise_leaves_out_flows_that_are(string flows)
    {
        TravelTimeMaps[] maps =
        [
            .. Loud.Select((set, i) => Combined(set, Flows[flows == "unrelated" ? i : 0], flows == "none" ? 0 : 3)),
        ];
        NoiseCovariance noise = NoiseEstimate.From(maps);
        Assert.All([0, 1, 2], a => Assert.Equal(1, Deviation(noise, a) / Deviation(Truth, a), 0.03));
        Assert.Equal(flows == "unrelated", noise.Box == Modelled.Box);
        Assert.Equal(flows != "none", Deviation(NoiseEstimate.WithFlows(maps), 0) > 1.2 * Deviation(Truth, 0));
    }

    [Fact]
    public void A_mean_has_the_noise_of_its_pieces_and_not_of_one_long_measurement()
    {
        ForwardModel observed = Model with { Waves = new() { Spectrum = WaveSpectrum.Hmi } };
        NoiseCovariance piece = observed.Noise(Measurements, 3);
        TravelTimeMaps Small(int i) =>
            new(new MemoryPlanes([i, 0.0, 1.0], 1, 1), piece.Names, MapCoordinates.Centred(Pixel, 1, 1));
        NoiseCovariance mean = OwnNoise.Of(TravelTimeAverage.Mean([.. Enumerable.Range(0, 9).Select(Small)]));
        Assert.Equal(Deviation(piece, 0) / 3, Deviation(mean, 0), 1e-9);
    }

    /// <summary>Close centres in a row share most of their noise, and more of it in one component.</summary>
    [Fact]
    public void A_stack_about_close_centres_has_the_error_bar_of_its_scatter()
    {
        TravelTimeMaps[] stacks =
        [
            .. from set in Quiet
            from y in (int[])[5, 32, 59]
            let row = Enumerable.Range(0, 8).Select(i => new CellCentre(20 + 3 * i, y))
            select TravelTimeAverage.About([set], [.. row], Window, periodic: true),
        ];
        SolarMap[][] maps = Maps(stacks, stacks[0]);
        Assert.All([0, 1, 2], target => Assert.Equal(1, Scatter(maps, target), 0.1));
    }

    [Fact]
    public void The_average_supergranule_is_its_truth_within_an_error_bar_that_holds()
    {
        TravelTimeMaps[] noisy = [.. Quiet.Select((set, i) => Combined(set, Flows[i % Flows.Length], 1))];
        TravelTimeMaps Error(TravelTimeMaps[] sets, TravelTimeMaps[] truths, out TravelTimeMaps stack)
        {
            stack = TravelTimeAverage.Supergranule(sets, Window, periodic: true, Modelled, Context);
            return Combined(stack, TravelTimeAverage.About(truths, stack.Centres, Window, periodic: true), -1);
        }

        // One set at a time, for the scatter. The error bar goes as the root of the number of cells.
        TravelTimeMaps[] errors = [.. noisy.Select((set, i) => Error([set], [Flows[i % Flows.Length]], out _))];
        SolarMap[][] maps = Maps(errors, errors[0]);
        Assert.All([0, 1, 2], target => Assert.Equal(1, Scatter(maps, target), 0.1));

        // Many sets together, for the bias.
        TravelTimeMaps error = Error(noisy[..Flows.Length], Flows, out TravelTimeMaps cell),
            unguarded = TravelTimeAverage.About(noisy[..Flows.Length], cell.Centres, Window, periodic: true);
        SolarMap[][] all = Maps([cell, error, Combined(unguarded, Combined(cell, error, -1), -1)], cell);
        output.WriteLine($"{cell.Centres.Count} cells: {Centre(all[0][2])}, {Centre(all[1][2])}, {Centre(all[2][2])}");
        Assert.True(Centre(all[0][2]) > 20 && Centre(all[2][2]) > 6);
        Assert.InRange(Centre(all[1][2]), -3, 3);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_stack_on_peaks_of_noise_is_zero_within_its_error_bar()
    {
        TravelTimeMaps cell = TravelTimeAverage.Supergranule(Quiet[..60], Window, context: Context);
        SolarMap[][] maps = Maps([cell, TravelTimeAverage.About(Quiet[..60], cell.Centres, Window)], cell);
        output.WriteLine($"{cell.Centres.Count} peaks: {Centre(maps[0][2])}, unguarded {Centre(maps[1][2])}");
        Assert.True(Centre(maps[1][2]) > 20);
        Assert.InRange(Centre(maps[0][2]), -3, 3);
        Assert.All([0, 1, 2], target => Assert.InRange(Scatter([maps[0]], target), 0.3, 1.7));
        Assert.StartsWith("No cells stand out", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    private static TravelTimeMaps[] Draw(NoiseCovariance noise, int seed, int count) =>
        SyntheticTravelTimes.Make(
            Kernels,
            SyntheticTravelTimes.Sample(Kernels, null, Side, Side, RunContext.Default),
            noise,
            seed,
            count,
            RunContext.Default
        );

    private static TravelTimeMaps Combined(
        TravelTimeMaps first,
        TravelTimeMaps second,
        double factor,
        Func<int, int, bool>? isMissing = null
    )
    {
        double[] values = [.. first.Values.ToArray().Zip(second.Values.ToArray(), (a, b) => a + factor * b)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = isMissing?.Invoke(i % Side, i / Side % Side) == true ? double.NaN : values[i];
        }

        return new(new MemoryPlanes(values, first.Height, first.Width), first.Names, first.Coordinates, "s")
        {
            Averaging = first.Averaging,
        };
    }

    private static double Deviation(NoiseCovariance noise, int a) =>
        Math.Sqrt(noise.Values[a, a, noise.Box.CentreY, noise.Box.CentreX]);

    /// <summary>In error bars.</summary>
    private static double Centre(SolarMap map) => map.Values[Window / 2, Window / 2] / map.Noise;

    /// <summary>Of vx, vy and div, through one inversion for the noise of a stack.</summary>
    private static SolarMap[][] Maps(TravelTimeMaps[] stacks, TravelTimeMaps like)
    {
        Target[] targets = [.. "vx vy div".Split(' ').Select(quantity => Target.Gaussian(quantity, 1, 15, 2))];
        IReadOnlyList<InversionResult> inversions = Solver.Invert(Kernels, OwnNoise.Of(like), targets, TradeOff.Best);
        return [.. stacks.Select(stack => MapMaker.Apply(inversions, stack).ToArray())];
    }

    /// <summary>The rms within 16 Mm of the centre, in error bars.</summary>
    private double Scatter(SolarMap[][] maps, int target)
    {
        double scatter = (
            from map in maps.Select(each => each[target])
            let values = map.Values.ToArray()
            from i in Enumerable.Range(0, values.Length)
            where double.Hypot(i % Window - Window / 2, i / Window - Window / 2) <= 8
            select values[i] / map.Noise
        ).RootMeanSquare();
        output.WriteLine($"{maps[0][target]}: {scatter:F3} error bars");
        return scatter;
    }
}
