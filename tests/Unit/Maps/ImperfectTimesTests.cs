using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Formats;

namespace Sola.Tests.Maps;

/// <summary>Maps by a bell of weights, from times with holes, zeros, other hours or a livelier Sun.</summary>
public sealed class ImperfectTimesTests : Scratch
{
    private const int Size = 96,
        Side = 25;

    private static readonly double[] Bell = Normalised([
        .. Enumerable
            .Range(0, Side * Side)
            .Select(i => Math.Exp(-(Math.Pow(i % Side - 12, 2) + Math.Pow(i / Side - 12, 2)) / 32)),
    ]);

    /// <summary>That of white noise of unit variance.</summary>
    private static readonly double Noise = Math.Sqrt(Bell.Sum(weight => weight * weight));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(10)]
    public void A_hole_leaves_trusted_pixels_within_an_error_bar(int radius)
    {
        for (int seed = 0; seed < 3; seed++)
        {
            double[] whole = Sun(seed, 10 * Noise),
                holed =

                [
                    .. whole.Select(
                        (value, i) => double.Hypot(i % Size - 40, i / Size - 55) <= radius ? double.NaN : value
                    ),
                ];
            (SolarMap clean, SolarMap map) = (Map([whole]), Map([holed]));
            double[] coverage = map.Coverage.ToArray();

            Assert.InRange(
                map.Values.ToArray()
                    .Zip(clean.Values.ToArray(), (a, b) => Math.Abs(a - b) / Noise)
                    .Where((_, i) => coverage[i] >= 0.8)
                    .Max(),
                0,
                1
            );
            Assert.Equal(0, map.Coverage[55, 40]);
            Assert.InRange(clean.TrustedPixels - map.TrustedPixels, 1, Math.PI * Math.Pow(radius + 7, 2));
        }
    }

    [Fact]
    public void Scattered_missing_pixels_are_filled_from_their_neighbours()
    {
        double[] slope = [.. Enumerable.Range(0, Size * Size).Select(i => i % Size - 0.3 * (i / Size))];

        SolarMap map = Map([
            [.. slope.Select((value, i) => i % 13 == 0 ? double.NaN : value)],
        ]);

        Assert.Equal(70 - 0.3 * 20, map.Values[20, 70], 1e-9);
        Assert.InRange(map.Coverage[20, 70], 0.9, 0.95);
    }

    [Fact]
    public void The_error_bar_follows_the_hours_of_the_travel_times_without_a_warning()
    {
        Assert.Equal(Math.Sqrt(3) * Noise, Map([Sun(1, 0)], hours: 8).Noise, 1e-12);
        Assert.Equal(Noise / 2, Map([Sun(1, 0)], hours: 96).Noise, 1e-12);
        Assert.Equal(Noise, Map([Sun(1, 0)], hours: null).Noise);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void Zeros_get_a_warning_that_names_them()
    {
        double[] zeros = new double[Size * Size];

        Map([zeros, zeros]);
        Map([Sun(1, 0), zeros]);
        Map([
            [.. zeros.Select(_ => 3.0)],
            zeros,
        ]);

        Assert.Collection(
            Warnings,
            all => Assert.StartsWith("Every value", all, StringComparison.Ordinal),
            one => Assert.Contains("'m2'", one, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_total_error_grows_only_where_the_scatter_is_clearly_larger_than_expected()
    {
        // The map returns 0.8 of a Sun whose rms under the target is 5 noises, so the misfit is one noise.
        double unit = Noise * Noise;
        SignalMoments expected = new(25 * unit, 20 * unit, 16 * unit);
        SolarMap usual = Map([Sun(2, 4.4 * Noise)], expected: expected),
            lively = Map([Sun(2, 12 * Noise)], expected: expected);

        Assert.Equal(Math.Sqrt(2) * Noise, usual.TotalError, 1e-12);
        Assert.Equal(Math.Sqrt(10), lively.TotalError / Noise, 0.2);
        Assert.Equal(usual.Noise, lively.Noise);
        Assert.Equal(0.8, lively.Gain, 1e-12);
        Assert.Equal(usual.ExpectedCorrelation, lively.ExpectedCorrelation, 1e-12);
    }

    [Fact]
    public void Undated_days_are_independent_of_each_other_but_not_of_their_mean()
    {
        TravelTimeMaps[] days = [.. Enumerable.Range(0, 2).Select(day => Times([Sun(day, 0), Sun(day + 5, 0)], 24))];
        SolarMap[] maps =
        [
            .. days.Append(Sola.Observed.TravelTimeAverage.Mean(days, Context)).Select(times => Map(times, null)),
        ];

        Assert.Equal(Math.Sqrt(2) * Noise, (maps[1] - maps[0]).Noise, 1e-12);
        Assert.Equal(double.NaN, (maps[2] - maps[0]).Noise);
    }

    private static TravelTimeMaps Times(double[][] planes, double? hours)
    {
        MeasurementNames names = MeasurementNames.Unnamed(planes.Length);
        return new(
            new MemoryPlanes(planes, Size, Size),
            names.With(names.Definitions, new(Hours: hours)),
            MapCoordinates.Centred(1, Size, Size)
        );
    }

    private static double[] Normalised(double[] weights) => [.. weights.Select(weight => weight / weights.Sum())];

    /// <summary>White noise, and cells 30 pixels across that have the given rms once they are under the bell.</summary>
    private static double[] Sun(int seed, double rms)
    {
        Random random = new(seed);
        const double K = Math.Tau / 30;
        (double phase, double amplitude) = (Math.Tau * random.NextDouble(), rms / Math.Exp(-8 * K * K));
        return
        [
            .. Enumerable
                .Range(0, Size * Size)
                .Select(i =>
                    amplitude * (Math.Cos(K * (i % Size) + phase) + Math.Cos(K * (i / Size) - 2 * phase))
                    + Support.RandomProblem.Gaussian(random)
                ),
        ];
    }

    private SolarMap Map(double[][] planes, double? hours = 24, SignalMoments? expected = null) =>
        Map(Times(planes, hours), expected);

    private SolarMap Map(TravelTimeMaps times, SignalMoments? expected)
    {
        MeasurementNames names = times.Names;
        InversionResult inversion = new(
            Plots.Samples.Map("vx", (_, _) => 0).Estimate with
            {
                Noise = Noise,
                Reached = new(3, 9.4, 2),
                Expected = expected ?? SignalMoments.Unknown,
            },
            new MemoryPlanes([.. names.Names.Select(_ => Bell)], Side, Side),
            names.With(names.Definitions, new(Hours: 24)),
            1,
            "s"
        );
        return MapMaker.Apply([inversion], times, context: Context)[0];
    }
}
