using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.Inversion;
using Sola.Tests.Formats;

namespace Sola.Tests.Maps;

/// <summary>From modelled kernels and noise to the error bars of means and sums, against draws of that noise.</summary>
public sealed class MonteCarloTests : Scratch
{
    private const int Size = 40,
        Field = 5 * Size,
        Fields = 16;

    [Fact]
    public void Means_and_sums_of_noise_scatter_by_their_error_bars()
    {
        Measurement[] measurements =
        [
            .. from filter in (string[])["f", "p1"]
            from geometry in (string[])["oi", "ew", "ns"]
            select new Measurement(filter, geometry, 10),
        ];
        ForwardModel model = new() { PixelSize = 2.2, Size = 21 };
        KernelSet kernels = model.Kernels(measurements, maximumDepth: 6, layerCount: 10);
        NoiseCovariance noise = model.Noise(measurements, 24);
        Target[] targets =
        [
            Target.Gaussian("vx", 1, 12, 2),
            Target.Gaussian("vx", 2.5, 12, 2),
            Target.Gaussian("vy", 1, 12, 2),
        ];
        InversionResult[] inversions = [.. Solver.Invert(kernels, noise, targets, TradeOff.Best)];
        SolarMap[][] draws =
        [
            .. SyntheticTravelTimes
                .Make(
                    kernels,
                    SyntheticTravelTimes.Sample(kernels, null, Field, Field, Context),
                    noise,
                    1,
                    Fields,
                    Context
                )
                .SelectMany(Patches)
                .Select(times => MapMaker.Apply(inversions, times).ToArray()),
        ];
        SolaFile.Save(PathOf("maps.fits"), draws[0]);
        SolarMap[] saved = [.. SolaFile.Load(PathOf("maps.fits")).Cast<SolarMap>()];
        double MeanNoise(SolarMap map) => MapMeans.Of([map], null, true, Context)[0].Noise;
        void Agrees(double stated, IEnumerable<double> drawn) =>
            Assert.InRange(drawn.RootMeanSquare() / stated, 0.9, 1.1);

        Assert.All(saved, (map, i) => Agrees(MeanNoise(map), draws.Select(maps => maps[i].Mean)));
        SolarMap shear = draws[0][0] - draws[0][1],
            change = draws[1][0] - draws[0][0];
        Agrees(shear.Noise, draws.Select(maps => maps[0].Values[20, 18] - maps[1].Values[20, 18]));
        Agrees(change.Noise, draws.Zip(draws.Skip(1), (a, b) => b[0].Values[20, 18] - a[0].Values[20, 18]));
        double[] trusted = shear.Coverage.ToArray();
        Agrees(
            MeanNoise(shear),
            draws.Select(maps =>
                maps[0]
                    .Values.ToArray()
                    .Zip(maps[1].Values.ToArray(), (a, b) => a - b)
                    .Where((_, i) => trusted[i] >= 0.8)
                    .Average()
            )
        );
        Assert.NotInRange(shear.Noise / double.Hypot(saved[0].Noise, saved[1].Noise), 0.85, 1.15);
        Assert.Equal(double.NaN, (saved[0] - saved[1]).Noise);
    }

    [Theory]
    [InlineData("vx", 1, 0)]
    [InlineData("div", 0, 0)]
    [InlineData("curl", 0, 1)]
    public void The_truth_is_seen_through_the_target(string quantity, int alongX, int vanishes)
    {
        // A cell's outflow is r exp(-r² / 2s²), which a Gaussian widens to S² = s² + σ².
        Perturbation cell = Perturbation.Supergranule(radius: 16);
        Target target = new(TargetShape.Custom, quantity, 2, 10, null)
        {
            Profile = new(new([-1, -2, -3], "test"), [0.5, 0.25, 1]),
        };
        double wide = 64 + Math.Pow(10 / 2.35482, 2),
            peak = 0.25 * cell.At("vx", 8, 0, 1) + 0.25 * cell.At("vx", 8, 0, 2) + 0.5 * cell.At("vx", 8, 0, 3);
        (double x, double y) = (3 * 1.5, -2 * 1.5);
        double bell = peak * Math.Exp(0.5 - (x * x + y * y) / 2 / wide) / 8 * Math.Pow(64 / wide, 2),
            expected = alongX == 1 ? bell * x : 1e-6 * bell * (2 - (x * x + y * y) / wide);

        double seen = TargetView.Of(cell, target, 12, 9, 1.5)[(4 - 2) * 12 + 6 + 3];

        Assert.Equal(1 - vanishes, seen / expected, 1e-3);
    }

    /// <summary>Cut from a larger field, so that their noise does not wrap round.</summary>
    private static IEnumerable<TravelTimeMaps> Patches(TravelTimeMaps field)
    {
        double[] all = field.Values.ToArray();
        return from y in Enumerable.Range(0, Field / Size)
            from x in Enumerable.Range(0, Field / Size)
            let planes = new ComputedPlanes(field.Names.Count, Size, Size, (a, plane) =>
            {
                for (int row = 0; row < Size; row++)
                {
                    all.AsSpan((a * Field + y * Size + row) * Field + x * Size, Size).CopyTo(plane[(row * Size)..]);
                }
            })
            select new TravelTimeMaps(planes, field.Names, MapCoordinates.Centred(field.PixelSize, Size, Size), "s");
    }
}
