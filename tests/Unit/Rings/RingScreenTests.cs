using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Text;
using Sola.Tests.Support;
using Xunit.Abstractions;

namespace Sola.Tests.Rings;

public sealed class RingScreenTests(ITestOutputHelper output) : RingScratch
{
    private static readonly Target[] AtFourMegametres = [Target.Gaussian("vx", 4, null, 3)];

    private readonly Random random = new(21);
    private RingMode[]? exact;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 900)]
    [InlineData(3, -120)]
    [InlineData(12, 900)]
    public void Wild_fits_are_left_out_wherever_they_lie_and_no_others(int count, double error)
    {
        int kept = 0,
            dropped = 0;
        for (int trial = 0; trial < 20; trial++)
        {
            RingMode[] modes = Noisy(1);
            int[] wild = [.. Enumerable.Range(random.Next(modes.Length - count), count)];
            Array.ForEach(wild, i => modes[i] = modes[i] with { Uy = modes[i].Uy + error });
            int[] found =
            [
                .. Fit(modes)
                    .Modes.Index()
                    .Where(row => row.Item.Status == RingModeStatus.Outlier)
                    .Select(row => row.Index),
            ];
            (kept, dropped) = (kept + wild.Except(found).Count(), dropped + found.Except(wild).Count());
        }

        output.WriteLine($"{kept} wild ones kept, and {dropped} good ones dropped");
        Assert.Equal(0, kept);
        Assert.InRange(dropped, 0, 2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Error_bars_follow_the_scatter(double excess)
    {
        RingFit[] fits = [.. Enumerable.Range(0, 30).Select(_ => Fit(Noisy(excess)))];
        output.WriteLine(
            $"scale {fits.Average(fit => fit.UxErrorScale):F3}, {fits.Sum(fit => fit.OutlierCount)} outliers"
        );

        Assert.Equal(1, fits.Average(fit => fit.UxErrorScale) / excess, 0.06);
        Assert.Equal(1, fits.Select(fit => fit.UyErrorScale).Median());
        Assert.InRange(fits.Sum(fit => fit.OutlierCount), 0, 5);
        RingFit first = Array.Find(fits, fit => fit.OutlierCount == 0)!;
        Assert.Equal(first.UxErrorScale * 6, Math.Sqrt(first.Noise.Values[0, 0, 0, 0]), 1e-9);
    }

    [Fact]
    public void Both_are_saved()
    {
        RingMode[] modes = Noisy(3);
        modes[7] = modes[7] with { Ux = 900 };
        RingFit fit = Fit(modes);
        SolaFile.Save(PathOf("fit.fits"), [fit]);
        var back = (RingFit)SolaFile.Load(PathOf("fit.fits"))[0];

        Assert.Equal(RingModeStatus.Outlier, back.Modes[7].Status);
        Assert.Equal(fit.Noise.Values.ToArray(), back.Noise.Values.ToArray());
        Assert.Equal(3, ArrayFile.Open(PathOf("fit.fits"), Context).Header.Integer("SOLAVERS"));
    }

    [Theory]
    [InlineData("ringfits.fits")]
    [InlineData("ringfits.h5")]
    public void A_file_of_version_3_keeps_both(string name)
    {
        var fit = (RingFit)SolaFile.Load(Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "v3", name))[0];
        Assert.Equal((13, RingModeStatus.Outlier, 1), (fit.UsedCount, fit.Modes[7].Status, fit.UyErrorScale));

        // The ux lie 15 m/s from their mean, with errors of 5.
        Assert.Equal(3, fit.UxErrorScale, 0.4);
    }

    [SkippableFact]
    public void No_single_fit_of_the_observed_tile_can_move_its_flow()
    {
        RingTable table = RingFitReader.Read(SharedData.Find("sun/hmi_ring_fits.txt"), Context);
        RingFit clean = Fit([.. table.Modes]);
        Assert.Equal((0, 1, 1), (clean.OutlierCount, clean.UxErrorScale, clean.UyErrorScale));

        SolarMap right = Profile(clean, 1e-4, AtFourMegametres)[0];
        foreach (
            RingMode wild in clean
                .Modes.Where(mode => mode.Status == RingModeStatus.Used)
                .OrderBy(mode => mode.UxError)
                .Where((_, i) => i % 55 == 0)
        )
        {
            RingFit fit = Fit([.. table.Modes.Select(mode => mode == wild ? mode with { Ux = 900 } : mode)]);
            SolarMap map = Profile(fit, 1e-4, AtFourMegametres)[0];
            output.WriteLine(
                $"{wild} ± {wild.UxError:F0}: {fit.OutlierCount} out, "
                    + $"{map.Mean:F1} ± {map.Noise:F1} for {right.Mean:F1}"
            );
            Assert.Equal(right.Mean, map.Mean, right.Noise);
        }
    }

    private RingFit Fit(RingMode[] modes) => Kernels.Fit(new("tile", null, modes), Context);

    /// <summary>A steep shear in ux and a deep jet in uy, with ux scattered by more than its error.</summary>
    private RingMode[] Noisy(double excess)
    {
        double Seen(int order, double k, Func<double, double> flow) =>
            Kernels
                .Solve(order, k)
                .Kernel.Select((share, z) => share * Kernels.Layers.Thickness[z] * flow(-Kernels.Layers.Heights[z]))
                .Sum();
        exact ??=
        [
            .. TileModes(70)
                .Select(mode => new RingMode
                {
                    Order = mode.Order,
                    Degree = 696 * mode.K,
                    Frequency = mode.Frequency,
                    Ux = Seen(mode.Order, mode.K, depth => 110 - 100 * Math.Tanh((depth - 2) / 1.5)),
                    UxError = 6 + 2 * mode.Order,
                    Uy = Seen(mode.Order, mode.K, depth => 10 + 200 * TargetPlanes.Gaussian(depth - 9, 6)),
                    UyError = 9,
                }),
        ];
        return Array.ConvertAll(exact, mode =>
            mode with
            {
                Ux = Normal.Sample(random, mode.Ux, excess * mode.UxError),
                Uy = Normal.Sample(random, mode.Uy, mode.UyError),
            }
        );
    }
}
