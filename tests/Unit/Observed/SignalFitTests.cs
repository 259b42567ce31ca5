using Sola.Data;
using Sola.Formats;
using Sola.Observed;
using Sola.Tests.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Observed;

public sealed class SignalFitTests : Scratch
{
    private const int Side = 160;

    private static readonly RandomProblem Problem = DrawnSun.Problem(seed: 3, measurements: 8);

    /// <summary>Unlike the typical one in strength, depth and shape, and with more swirl than divergence.</summary>
    private static readonly SolarSignal Truth = new(
        [
            .. SolarSignal
                .Typical(120, 0.05)
                .Powers.Zip(SolarSignal.Knots, (at, k) =>
                    new SignalPowers(4 * k * at.Diverging, at.Swirling / k, 6 * k * at.SoundSpeed)
                ),
        ],
        decay: 5,
        coherence: 1.6
    );

    [Fact]
    public void Fits_to_maps_with_edges_and_holes_scatter_about_the_truth_as_their_error_bars_say()
    {
        TravelTimeMaps[] sets = [.. Enumerable.Range(0, 12).Select(seed => Draw(seed, Truth))];
        double[] scores = [.. sets.SelectMany(set => Scores(Fit(set)))];
        Assert.InRange(scores.Average(), -0.25, 0.25);
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.8, 1.2);

        SolarSignal pooled = Fit(sets);
        Assert.All(Scores(pooled), score => Assert.InRange(score, -3.5, 3.5));
        Assert.InRange(pooled.SpeedError!.Value / Fit(sets[0]).SpeedError!.Value * Math.Sqrt(sets.Length), 0.75, 1.3);
        Assert.InRange(pooled.SpeedError.Value, 0, 0.03 * Truth.Speed);
        Assert.InRange(pooled.NoiseRatio!.Value, 0.98, 1.02);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void Noise_that_is_stronger_than_stated_is_named_and_not_taken_for_signal()
    {
        static TravelTimeMaps Loud(int seed) =>
            Problem.TravelTimes([.. Problem.DrawNoise(new(seed), 110, 110).Select(value => 1.5 * value)], 110, 110);
        SolarSignal fitted = Fit([.. Enumerable.Range(1, 4).Select(Loud)]);
        Assert.InRange(fitted.NoiseRatio!.Value, 1.43, 1.57);

        // The flow's variance is within two of its own error bars of zero.
        Assert.InRange(fitted.Speed * fitted.Speed / (2 * fitted.Speed * fitted.SpeedError!.Value), 0, 2);
        Assert.Contains("1.5 times the rms", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Many_measurements_are_condensed_without_bias()
    {
        RandomProblem many = DrawnSun.Problem(seed: 4, measurements: 43, layers: 3);
        Random random = new(2);
        double[] times = DrawnSun.Times(many, DrawnSun.Fields(Truth, many.Heights, 64, random), 64, random);
        SignalFit fit = new(many.Kernels, many.Noise);
        fit.Add(many.TravelTimes(times, 64, 64));
        Assert.All(Scores(fit.Fit()), score => Assert.InRange(score, -3.5, 3.5));
    }

    [Fact]
    public void The_noise_is_the_power_at_which_a_wave_equals_it()
    {
        // One pixel of one layer sees c2, under white noise of variance 4.
        const double Pixel = 2,
            Kernel = 30,
            Depth = 1;
        MeasurementNames names = MeasurementNames.Of(["a"]);
        KernelSet kernels = new(
            new MemoryPlanes([Kernel], 1, 1),
            names,
            [PhysicalQuantity.Named("c2")],
            new([-Depth], ""),
            Pixel,
            Box.Centred(1, 1)
        );
        SignalFit fit = new(kernels, new(new MemoryPlanes([4], 1, 1), names, Pixel, Box.Centred(1, 1)));
        Random random = new(1);
        double[] white = [.. Enumerable.Range(0, 64 * 64).Select(_ => 2 * RandomProblem.Gaussian(random))];
        fit.Add(new(new MemoryPlanes(white, 64, 64), names, MapCoordinates.Centred(Pixel, 64, 64)));
        SolarSignal fitted = fit.Fit(new() { Threads = 1 });
        Assert.Equal(fitted, fit.Fit(new() { Threads = 3 }));

        double response = Pixel * Pixel * Kernel * Math.Exp(-Depth / fitted.Decay),
            expected = Math.Pow(2 * fitted.NoiseRatio!.Value * Pixel / response, 2);
        Assert.All(fitted.Spectrum.Skip(1), row => Assert.InRange(row.SoundSpeedNoise!.Value / expected, 0.99, 1.01));
        Assert.Equal(
            (SolarSignal.Typical().Speed, null, null),
            (fitted.Speed, fitted.SpeedError, fitted.Spectrum[3].SwirlingNoise)
        );
    }

    [Fact]
    public void Maps_that_show_no_spectrum_are_refused()
    {
        TravelTimeMaps Level(double value, int side) =>
            Problem.TravelTimes([.. Enumerable.Repeat(value, 8 * side * side)], side, side);
        Refused("NothingSelected", () => Fit());
        Refused("NothingSelected", () => Fit(Level(double.NaN, 40)), "every measurement");
        Refused("NotFinite", () => Fit(Level(double.PositiveInfinity, 40)), "tau0");
        Refused("MapTooSmall", () => Fit(Level(1, 4)));
    }

    [Theory]
    [InlineData("signals.fits")]
    [InlineData("signals.h5")]
    public void Saved_signals_open_whole(string name)
    {
        SignalPowers[] Each(double factor, double sound = double.NaN) =>
            [.. SolarSignal.Knots.Select(k => new SignalPowers(factor / k, factor * k, sound * k))];
        SolarSignal[] signals =
        [
            new(Each(1e6, 0.1), 5, 1.6, new(Each(1e5), Each(3e5), 7, null, 0.9, 0.2, 1.04)),
            new(Each(2e6, 0.2), 9, 3),
        ];
        SolaFile.Save(PathOf(name), signals);
        foreach (
            string path in (string[])
                [PathOf(name), Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "v3", name)]
        )
        {
            Assert.Equal(signals.SelectMany(Figures), SolaFile.Load(path).Cast<SolarSignal>().SelectMany(Figures));
        }

        static IEnumerable<string> Figures(SolarSignal signal) =>
            from item in signal.Spectrum.Append<object>(signal)
            from property in item.GetType().GetProperties()
            select InvariantText.Of($"{property.Name} {property.GetValue(item):G10}");
    }

    /// <summary>A corner of a periodic Sun, with a hole, a ragged border, lone bad pixels and offsets.</summary>
    private static TravelTimeMaps Draw(int seed, SolarSignal signal)
    {
        const int Width = 130,
            Height = 100;
        Random random = new(seed);
        double[] whole = DrawnSun.Times(Problem, DrawnSun.Fields(signal, Problem.Heights, Side, random), Side, random);
        return Problem.TravelTimes(
            [
                .. from a in Enumerable.Range(0, Problem.Shape.Measurements)
                from y in Enumerable.Range(0, Height)
                from x in Enumerable.Range(0, Width)
                select x < a || double.Hypot(x - 45, y - 60) < 12 || random.Next(1000) == 0
                    ? double.NaN
                    : 50 * a + whole[(a * Side + y) * Side + x],
            ],
            Height,
            Width
        );
    }

    /// <summary>
    /// Errors over their bars, in the logarithm. The first knot lies beyond the longest wave of these maps.
    /// </summary>
    private static IEnumerable<double> Scores(SolarSignal fitted) =>
        fitted
            .Spectrum.Zip(Truth.Spectrum)
            .Skip(1)
            .SelectMany(pair =>
                new[]
                {
                    (pair.First.Diverging, pair.First.DivergingError, pair.Second.Diverging),
                    (pair.First.Swirling, pair.First.SwirlingError, pair.Second.Swirling),
                    (pair.First.SoundSpeed, pair.First.SoundSpeedError, pair.Second.SoundSpeed),
                }
            )
            .Concat([
                (fitted.Speed, fitted.SpeedError, Truth.Speed),
                (fitted.SoundSpeed, fitted.SoundSpeedError, Truth.SoundSpeed),
                (fitted.Decay, fitted.DecayError, Truth.Decay),
                (fitted.Coherence, fitted.CoherenceError, Truth.Coherence),
            ])
            .Select(
                ((double Value, double? Error, double True) one) =>
                    Math.Log(one.Value / one.True) * one.Value / one.Error!.Value
            );

    private SolarSignal Fit(params TravelTimeMaps[] sets)
    {
        SignalFit fit = new(Problem.Kernels, Problem.Noise);
        Array.ForEach(sets, set => fit.Add(set, Context));
        return fit.Fit(Context);
    }
}
