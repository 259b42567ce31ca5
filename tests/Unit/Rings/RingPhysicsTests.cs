using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.Inversion;
using Sola.Tests.Support;
using Xunit.Abstractions;

namespace Sola.Tests.Rings;

public sealed class RingPhysicsTests(ITestOutputHelper output) : RingScratch
{
    private static readonly Dictionary<string, Func<double, double>> Flows = new()
    {
        ["even shear"] = depth => 20 + 8 * depth,
        ["steep shear"] = depth => 110 - 100 * Math.Tanh((depth - 2) / 1.5),
        ["deep jet"] = depth => 10 + 200 * TargetPlanes.Gaussian(depth - 9, 6),
    };

    [Theory]
    [InlineData("even shear")]
    [InlineData("steep shear")]
    [InlineData("deep jet")]
    public void Kernels_give_the_frequency_shifts_of_a_model_solved_with_the_flow_in_it(string flow)
    {
        ShearedSun sun = new(Flows[flow]);
        double worst = TileModes(100)
            .Max(mode =>
                Math.Abs(
                    Average(Kernels.Solve(mode.Order, mode.K).Kernel, Flows[flow])
                        / sun.Velocity(mode.K, mode.Frequency)
                        - 1
                )
            );
        output.WriteLine($"{flow}: {TileModes(100).Length} modes, worst {worst:P3}");
        Assert.InRange(worst, 0, 0.01);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2.0)]
    public void The_f_mode_has_its_closed_form(double k)
    {
        RingKernels.ModelMode mode = Kernels.Solve(0, k);
        double[] energy = [.. Kernels.Layers.Heights.Select(z => SolarModel.BuiltIn.Density(z) * Math.Exp(2 * k * z))];
        double total = Average(energy, _ => 1);

        Assert.Equal(1, mode.Frequency / (1e3 * Math.Sqrt(274e-6 * k) / Math.Tau), 1e-3);
        Assert.Equal(1, Average(mode.Kernel, _ => 1), 1e-12);
        Assert.InRange(Average([.. energy.Zip(mode.Kernel, (a, b) => Math.Abs(a / total - b))], _ => 1), 0, 0.01);
    }

    [Fact]
    public void A_known_profile_comes_back_from_a_table_of_its_frequency_shifts()
    {
        static double West(double depth) => -30 + 12 * depth - 0.3 * depth * Math.Min(depth, 25);
        static double North(double depth) => 40 * Math.Cos(depth / 4);
        (ShearedSun west, ShearedSun north) = (new(West), new(North));
        RingFit fit = Read([
            Headings,
            .. TileModes(50)
                .Select(mode =>
                    Row(mode, west.Velocity(mode.K, mode.Frequency), 8, north.Velocity(mode.K, mode.Frequency), 13)
                ),
        ]);
        foreach (SolarMap map in Profile(fit, 1e-6, Targets(2, 4, 7, 10, 14)))
        {
            Func<double, double> truth = map.Quantity == "vx" ? West : North;
            double Weight(double depth) => TargetPlanes.Gaussian(depth - map.Depth, map.Target.DepthFwhm!.Value);
            double wanted =
                Integrate.OnClosedInterval(depth => Weight(depth) * truth(depth), -0.496, 25)
                / Integrate.OnClosedInterval(Weight, -0.496, 25);
            output.WriteLine($"{map.Target}: {map.Mean:F2} for {wanted:F2}, noise {map.Noise:F1}");
            Assert.Equal(wanted, map.Mean, 0.5);
        }

        Assert.Empty(Warnings);
    }

    [Fact]
    public void Error_bars_are_the_scatter_of_noisy_tables()
    {
        var modes = TileModes(200);
        Random random = new(5);
        RingFit Noisy() =>
            Read([
                Headings,
                .. modes.Select(mode =>
                {
                    (double dx, double dy) = (5 + 4 * mode.Order, 20 / mode.K);
                    return Row(mode, Normal.Sample(random, 70, dx), dx, Normal.Sample(random, -25, dy), dy);
                }),
            ]);
        RingFit first = Noisy();
        var inversions = Solver.Invert(first.Kernel, first.Noise, Targets(3), TradeOff.FromMu(1e-4));
        TravelTimeMaps[] tables = [.. Enumerable.Range(0, 400).Select(_ => Noisy().TravelTime)];
        foreach ((InversionResult inversion, double flow) in inversions.Zip([70.0, -25]))
        {
            double[] weights = inversion.Weights.ToArray();
            (double mean, double scatter) = tables
                .Select(table => weights.Zip(table.Values.ToArray(), (w, u) => w * u).Sum())
                .MeanStandardDeviation();
            output.WriteLine($"{inversion.Target}: {mean:F2}, scatter {scatter:F2}, noise {inversion.Noise:F2}");

            // Three standard errors of 400 samples.
            Assert.Equal(flow, mean, 0.15 * inversion.Noise);
            Assert.Equal(1, scatter / inversion.Noise, 0.106);
        }
    }

    [SkippableFact]
    public void The_observed_tile_has_the_models_frequencies_and_a_flow_that_quickens_with_depth()
    {
        RingFit fit = ReadFile(SharedData.Find("sun/hmi_ring_fits.txt"));
        double[] offsets =
        [
            .. fit.Modes.Select(mode =>
                Math.Abs(mode.Frequency / Kernels.Solve(mode.Order, mode.Wavenumber).Frequency - 1)
            ),
        ];
        output.WriteLine($"frequencies: median {offsets.Median():P2}, worst {offsets.Max():P2}");
        Assert.Equal(
            (224, 11, 0, 165, -15),
            (fit.UsedCount, fit.FailedCount, fit.UntrappedCount, fit.Longitude, fit.Latitude)
        );
        Assert.Empty(Warnings);

        // The Sun turns faster below its surface, which settles the sign of ux.
        SolarMap[] profile = Profile(fit, 1e-3, Targets(1, 7));
        Assert.True(profile[2].Mean - profile[0].Mean > 3 * (profile[2].Noise + profile[0].Noise));
    }

    [SkippableFact]
    public void Curvature_moves_the_kernels_by_as_much_as_the_manual_states()
    {
        KernelSet spherical = SolaFile.ReadKernels(SharedData.Find("rotation/kernels.fits"));
        double Moment(int mode, int power) =>
            spherical
                .Values.Slice(mode)
                .ToArray()
                .Select((value, z) => value * spherical.Layers.Thickness[z] * Math.Pow(-spherical.Heights[z], power))
                .Sum();
        (double Depth, double Excess)[] modes =
        [
            .. from entry in spherical.Measurements.Index()
            let numbers = entry.Item[1..].Split("_l").Select(int.Parse).ToArray()
            where numbers[1] >= 140
            let flat = Kernels.Solve(numbers[0], Math.Sqrt(numbers[1] * (numbers[1] + 1.0)) / 696).Kernel
            let mean = Moment(entry.Index, 1) / Moment(entry.Index, 0)
            select (mean, Average(flat, depth => depth) / mean - 1),
        ];
        foreach ((double limit, double stated) in new[] { (10.0, 0.045), (22, 0.115) })
        {
            double[] excess = [.. modes.Where(mode => mode.Depth < limit).Select(mode => mode.Excess)];
            output.WriteLine($"{excess.Length} modes above {limit} Mm: {excess.Min():P1} to {excess.Max():P1}");
            Assert.All(excess, value => Assert.InRange(value, 0, stated));
        }
    }

    private static Target[] Targets(params double[] depths) =>
        [
            .. from depth in depths
            from quantity in (string[])["vx", "vy"]
            select Target.Gaussian(quantity, depth, null, 1 + depth / 2),
        ];

    private double Average(double[] kernel, Func<double, double> flow) =>
        kernel.Select((value, z) => value * Kernels.Layers.Thickness[z] * flow(-Kernels.Layers.Heights[z])).Sum();
}
