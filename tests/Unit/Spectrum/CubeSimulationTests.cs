using System.Numerics;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed;
using Sola.Tests.Formats;
using Xunit.Abstractions;

namespace Sola.Tests.Spectrum;

public sealed class CubeSimulationTests(ITestOutputHelper output) : Scratch
{
    private static readonly CubeSimulation Small = new()
    {
        Width = 20,
        Height = 15,
        Hours = 1,
        Seed = 2,
        Background = 0,
    };

    /// <summary>Whatever its ridge, a wave vector's covariance at a lag τ turns by −k·u τ.</summary>
    [Fact]
    public void UniformFlowGivesItsDopplerShift()
    {
        CubeSimulation cube = Small with { Width = 30, Height = 25, Hours = 12 };
        Complex[][] moving = Waves(cube.Run(Perturbation.UniformFlow(40, -16))),
            still = Waves(cube.Run()),
            other = Waves((cube with { Seed = 9 }).Run());

        // Weights from other sources keep the noise of a covariance from being squared, which would bias the speed.
        (int Wave, double Seconds, double Turned, double Still, double Weight)[] samples =
        [
            .. from wave in Enumerable.Range(0, still[0].Length)
            from lag in Enumerable.Range(1, 12).Select(step => 3 * step)
            let before = Covariance(still, wave, lag)
            select (
                wave,
                lag * cube.Cadence,
                (Covariance(moving, wave, lag) - before).Imaginary,
                before.Real,
                Covariance(other, wave, lag).Real
            ),
        ];
        double Speed(Func<int, int> index, int length)
        {
            double K(int wave) => Math.Tau * Math.IEEERemainder(index(wave), length) / (length * cube.PixelSize);
            return -1e6
                * samples.Sum(x => K(x.Wave) * x.Seconds * x.Weight * x.Turned)
                / samples.Sum(x => Math.Pow(K(x.Wave) * x.Seconds, 2) * x.Weight * x.Still);
        }

        (double vx, double vy) = (Speed(i => i % cube.Width, cube.Width), Speed(i => i / cube.Width, cube.Height));
        output.WriteLine($"({vx:F1}, {vy:F1}) m/s");
        Assert.Equal(40, vx, 2.0);
        Assert.Equal(-16, vy, 2.0);
    }

    [Fact]
    public void FasterSoundGivesTheRidgesOfAFasterModel()
    {
        const double Change = 0.03;
        CubeSimulation cube = Small with { Width = 32, Height = 32, Hours = 8 };
        MemoryPlanes uniform = new([.. Enumerable.Repeat(Change, 2 * 32 * 32)], 32, 32);
        WaveSpectrum faster = WaveSpectra.Measure(cube.Run(uniform, ["c2"], [0, -60], Context), periodic: true),
            quiet = WaveSpectra.Measure(cube.Run(), periodic: true);
        SolarModel model = SolarModel.BuiltIn;
        double[] z = WaveColumn.EvenInTime(model, model.Bottom, model.Top, 600);
        WaveColumn Column(double factor) =>
            new(
                new(
                    "",
                    z,
                    [.. z.Select(h => factor * model.SoundSpeed(h))],
                    [.. z.Select(model.Density)],
                    model.Gravity
                )
            );
        foreach ((double k, int order) in new[] { (0.9, 1), (0.6, 2) })
        {
            double expected =
                    Column(Math.Sqrt(1 + Change)).RidgeFrequency(k, order) - Column(1).RidgeFrequency(k, order),
                found = faster.At(k).Ridges[order].Omega - quiet.At(k).Ridges[order].Omega;
            output.WriteLine($"p{order}: {found / expected:F3} of {1e6 * expected / Math.Tau:F0} microhertz");
            Assert.Equal(1, found / expected, 0.1);
        }
    }

    /// <summary>HMI's lines are half as wide as the default ones, and up to 60 µHz from the model's.</summary>
    [Fact]
    public void TravelTimesAreThoseOfTheKernels()
    {
        const int Side = 48;
        Perturbation flow = Perturbation.Supergranulation(Side, seed: 4);
        WaveSettings waves = new() { Spectrum = WaveSpectrum.Hmi };
        CubeSimulation cube = new()
        {
            Width = Side,
            Height = Side,
            Hours = 24,
            Seed = 1,
            Background = 0,
            Waves = waves,
        };
        Measurement[] measurements = [new("p1", "oi", 12), new("p1", "ew", 12), new("p1", "ns", 12)];
        double[] Times(Perturbation? given) =>
            CubeTravelTimes.Measure(cube.Run(given), measurements, waves.Spectrum, periodic: true).Values.ToArray();
        double[] measured = [.. Times(flow).Zip(Times(null), (moving, still) => moving - still)],
            predicted = SyntheticTravelTimes
                .Make(new ForwardModel { Waves = waves }.Kernels(measurements, layerCount: 24), flow, Side, Side)
                .Values.ToArray();
        double slope = Vectors.Dot(measured, predicted) / Vectors.Dot(predicted, predicted),
            correlation = Correlation.Pearson(measured, predicted);
        output.WriteLine($"slope {slope:F3}, correlation {correlation:F3}");
        Assert.Equal(1, slope, 0.07);
        Assert.InRange(correlation, 0.88, 1);
    }

    [Fact]
    public void SeedAloneChoosesTheSources()
    {
        double[] quiet = Small.Run().Values.ToArray();
        Assert.Equal(250, quiet.RootMeanSquare(), 25.0);
        Assert.Equal(quiet, (Small with { Hours = 2 }).Run().Values.ToArray()[..quiet.Length]);
        Assert.Equal(quiet, Small.Run(Perturbation.UniformFlow(0, 0)).Values.ToArray());
        Assert.InRange(
            Correlation.Pearson(quiet, Small.Run(Perturbation.UniformFlow(5, 0)).Values.ToArray()),
            0.999,
            1
        );
        Assert.Equal(0, Correlation.Pearson(quiet, (Small with { Seed = 3 }).Run().Values.ToArray()), 0.15);
    }

    [Fact]
    public void ThreadsChangeNothing()
    {
        Perturbation cell = Perturbation.Supergranule(radius: 6);
        Assert.Equal(
            Small.Run(cell, new() { Threads = 1 }).Values.ToArray(),
            Small.Run(cell, new() { Threads = 3 }).Values.ToArray()
        );
    }

    [Fact]
    public void ArrayActsAsTheFlowThatItSamples()
    {
        Perturbation cell = Perturbation.Supergranule(radius: 6, depth: 1.5);
        string[] quantities = ["vz", "vy", "vx"];
        double[] heights = [.. WaveColumn.EvenInTime(SolarModel.BuiltIn, -8, 0.49, 30).Reverse()],
            values =

            [
                .. from quantity in quantities
                from z in heights
                from value in cell.Map(quantity, -z, Small.Width, Small.Height, Small.PixelSize).ToArray()
                select value,
            ],
            quiet = Small.Run().Values.ToArray();
        double[] Scattered(DopplerCube cube) => [.. cube.Values.ToArray().Zip(quiet, (a, b) => a - b)];
        double[] expected = Scattered(Small.Run(cell)),
            found = Scattered(
                Small.Run(new MemoryPlanes(values, Small.Height, Small.Width), quantities, heights, Context)
            );
        Assert.InRange(found.Zip(expected, (a, b) => a - b).RootMeanSquare() / expected.RootMeanSquare(), 0, 0.04);
    }

    [Fact]
    public void SupergranulationConservesMassAndRepeats()
    {
        Perturbation flow = Perturbation.Supergranulation(80, 0.5, 200, seed: 7);
        double Flux(string quantity, double x, double y, double depth) =>
            SolarModel.BuiltIn.Density(-depth) * flow.At(quantity, x, y, depth);
        foreach ((double x, double y, double d) in new[] { (3.2, -7.9, 0.7), (-11.0, 2.3, 4.0), (15.4, 9.1, 12.0) })
        {
            const double Step = 0.02;
            double[] terms =
            [
                Flux("vx", x + Step, y, d) - Flux("vx", x - Step, y, d),
                Flux("vy", x, y + Step, d) - Flux("vy", x, y - Step, d),
                Flux("vz", x, y, d - Step) - Flux("vz", x, y, d + Step),
            ];
            Assert.InRange(Math.Abs(terms.Sum()) / terms.Sum(Math.Abs), 0, 0.003);
            Assert.Equal(flow.At("vz", x, y, d), flow.At("vz", x + 40, y - 80, d), 1e-6);
        }

        NumericArray Surface(string quantity) => flow.Map(quantity, 0, 80, 80, 0.5);
        Assert.Equal(200, Surface("vx").ToArray().Concat(Surface("vy").ToArray()).RootMeanSquare(), 2.0);
        Assert.Equal(flow.At("vy", 3.5, -10, 0), Surface("vy")[20, 47], 1e-9);
        Assert.Equal(0, flow.At("vz", 3, 4, 17.99), 1e-3);
    }

    [Fact]
    public void WhatCannotBeSimulatedIsRefused()
    {
        Refused("PerturbationTooStrong", () => Small.Run(Perturbation.UniformFlow(30_000, 0)), "m/s");
        Refused("PerturbationTooStrong", () => Small.Run(Perturbation.UniformFlow(0, 0, -2000)), "mass");
        Refused("OutOfRange", () => (Small with { Cadence = 0.75 }).Run(), "-Cadence");
        Refused("OutOfRange", () => (Small with { Hours = 0.001 }).Run(), "-Hours");
        Refused("BadSize", () => (Small with { PixelSize = 0.12 }).Run(), "-PixelSize");
        Refused("TooLarge", () => (Small with { Width = 2048, Height = 2048, Hours = 9000 }).Run(), "-Hours");
        Small.Run(Perturbation.Supergranulation(32), Context);
        Assert.Contains("jumps at its edges", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    /// <summary>[t][wave vector]</summary>
    private static Complex[][] Waves(DopplerCube cube) =>
        [
            .. Enumerable
                .Range(0, cube.Frames)
                .Select(t =>
                {
                    double[] re = cube.Values.Slice(t).ToArray(),
                        im = new double[re.Length];
                    Fft.Forward<double>(re, im, cube.Height, cube.Width);
                    return re.Zip(im, (a, b) => new Complex(a, b)).ToArray();
                }),
        ];

    private static Complex Covariance(Complex[][] waves, int wave, int lag)
    {
        Complex sum = 0;
        for (int t = lag; t < waves.Length; t++)
        {
            sum += waves[t][wave] * Complex.Conjugate(waves[t - lag][wave]);
        }

        return sum;
    }
}
