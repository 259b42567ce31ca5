using System.Globalization;
using Sola.Formats;
using Sola.Formats.Storage;
using Sola.Formats.Text;
using Sola.Forward;
using Sola.Observed.Spectrum;
using Sola.Tests.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Spectrum;

public sealed class WaveSpectrumTests : Scratch
{
    [Fact]
    public void FirstGuessIsModelS()
    {
        WaveColumn column = new(SolarModel.BuiltIn);
        foreach (double k in (double[])[0.2, 0.37, 0.8, 1.3, 2.2])
        {
            foreach ((int order, double omega) in column.RidgeFrequencies(k, WaveSpectrum.OrderCount).Index())
            {
                double frequency = 1e3 * omega / Math.Tau;
                Assert.Equal(frequency, RidgeLaws.ModelFrequency(order, k), frequency < 5.6 ? 0.012 : 0.1);
            }
        }
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void FollowsHmisRidges(bool builtIn)
    {
        Ridge[] table = Read(SharedData.Find("sun/hmi_ridges.csv"));
        WaveSpectrum spectrum = builtIn ? WaveSpectrum.Hmi : RidgeTableFit.Of(table, "HMI", Context);
        Ridge[] rows =
        [
            .. table.Where(row => row is { Order: <= 4, Wavenumber: >= 0.5 and <= 1.2, Frequency: <= 4.5 }),
        ];
        Assert.Equal(60, rows.Length);
        Assert.All(rows, row =>
        {
            Ridge fitted = spectrum.Ridges.Single(ridge =>
                (ridge.Order, ridge.Wavenumber) == (row.Order, row.Wavenumber)
            );
            Assert.Equal(row.Frequency, fitted.Frequency, 0.008);
            Assert.Equal(1, fitted.LineWidth / row.LineWidth, 0.1);
            Assert.Equal(1, fitted.Height / row.Height, 0.17);
        });
        Assert.Empty(Warnings);
    }

    [SkippableFact]
    public void BuiltInCoefficientsAreTheFitToHmi()
    {
        Ridge[] table = Read(SharedData.Find("sun/hmi_ridges.csv"));
        double[] fit = RidgeTableFit.Coefficients(table, table.Max(row => row.Height), HmiSpectrum.WidthsFrom);
        double[] rounded = [.. fit.Select((value, i) => Math.Round(value, RidgeLaws.Unit(i) < 1 ? 4 : 3))];
        Assert.True(
            rounded.Length == HmiSpectrum.Coefficients.Length
                && rounded
                    .Index()
                    .All(x => Math.Abs(x.Item - HmiSpectrum.Coefficients[x.Index]) < 0.003 * RidgeLaws.Unit(x.Index)),
            string.Join(' ', rounded.Select(value => value.ToString("0.####", CultureInfo.InvariantCulture)))
        );
    }

    [Fact]
    public void PowerIsTheLorentziansOfItsRidges()
    {
        WaveSpectrum hmi = WaveSpectrum.Hmi;
        Ridge p1 = hmi.Ridges.Single(ridge => ridge is { Order: 1, Wavenumber: 0.9 });
        Assert.Equal(1, hmi.PowerAt(0.9, p1.Frequency) / p1.Height, 0.01);
        Assert.Equal(0.5, hmi.PowerAt(0.9, p1.Frequency + 0.5e-3 * p1.LineWidth) / p1.Height, 0.01);
        Assert.Equal(0, hmi.BackgroundAt(0.9, 3));
    }

    [Fact]
    public void TableMayHaveOtherHeadingsOrderAndUnits()
    {
        Ridge row = Assert.Single(Read(Write("Height,FWHM (mHz),l,n,nu [uHz]\n0.3,0.05,626.391,2,3700\n")));
        Assert.Equal((2, 0.3), (row.Order, row.Height));
        Assert.Equal(0.9, row.Wavenumber, 1e-9);
        Assert.Equal(3.7, row.Frequency, 1e-9);
        Assert.Equal(50, row.LineWidth, 1e-9);
    }

    [Theory]
    [InlineData("order,k,frequency,height\n1,0.9,3.1,1", "BadTable", "line width")]
    [InlineData("1,0.9,3.1,50,1\n1.5,1,3.2,50,1", "BadTable", "Row 2")]
    [InlineData("1,0.9,3.1,50,1\n1,1,3.2,-50,1", "BadTable", "line width")]
    [InlineData("n,k,nu (rad/s),width,height\n1,0.9,3.1,50,1", "UnknownUnit", "rad/s")]
    [InlineData("1,0.8,2930,50,1\n1,0.9,3090,50,1\n1,1,3240,50,1", "TooFewRidges", "mHz")]
    [InlineData("2,0.8,2.93,50,1\n2,0.9,3.09,50,1\n2,1,3.24,50,1", "NotTheSun", "orders")]
    [InlineData("1,0.8,2.93,0.05,1\n1,0.9,3.09,0.05,1\n1,1,3.24,0.05,1", "NotTheSun", "microhertz")]
    public void BadTablesAreRefused(string text, string id, string word) =>
        Refused(id, () => RidgeTableFit.Of(Read(Write(text)), "the table", Context), word);

    [Theory]
    [InlineData("s.fits")]
    [InlineData("s.h5")]
    public void FileHoldsAllOfIt(string name)
    {
        PowerDiagram power = new([1, 2, 3, 4, 5, 6], 3, 0.06, 0.01, 1.3, 0.02);
        WaveSpectrum saved = WaveSpectrum.Restore("Zoë's cube", [.. WaveSpectrum.Hmi.Numbers], 2.1, 5.2, "it", power);
        SolaFile.Save(Path.Combine(Folder, name), [saved]);
        var loaded = (WaveSpectrum)SolaFile.Load(Path.Combine(Folder, name)).Single();
        Assert.Equal(saved, loaded);
        Assert.Equal(saved.Name, loaded.Name);
        Assert.Equal(power.Values, loaded.Observed!.Values);
        Assert.Equal(power, loaded.Observed with { Values = power.Values });
    }

    [Fact]
    public void TextHoldsAllOfTheSettings()
    {
        WaveSettings[] all =
        [
            new() { PeakFrequency = 3.1 },
            new() { Spectrum = Changed(0, 1, "a b/é"), MaximumWavenumber = 1 },
        ];
        Assert.All(all, settings => Assert.Equal(settings, WaveSettings.Decode(settings.Encode(), "the maps")));
        string text = all[1].Encode();
        Assert.Equal("a b/é", WaveSettings.Decode(text, "the maps").Spectrum!.Name);
        foreach (string damaged in (string[])["", text[..30], text[..text.LastIndexOf(' ')], text + "x"])
        {
            Refused("BadSpectrum", () => WaveSettings.Decode(damaged, "the maps"), "the maps");
        }
    }

    [Fact]
    public void DifferencesAreNamed()
    {
        WaveSettings hmi = new() { Spectrum = WaveSpectrum.Hmi };
        string? From(int column, double factor) => hmi.DifferenceFrom(new() { Spectrum = Changed(column, factor) });
        Assert.Contains("frequencies differ by 3", From(0, 1.01), StringComparison.Ordinal);
        Assert.EndsWith("line widths differ by a factor of 2.0", From(1, 2), StringComparison.Ordinal);
        Assert.Null(From(1, 1.05));
        Assert.Null(From(2, 1000));
        Assert.Contains("HMI", hmi.DifferenceFrom(new()), StringComparison.Ordinal);
        Assert.Equal(
            "-PeakFrequency is 3.3 in one and 4.5 in the other",
            new WaveSettings().DifferenceFrom(new() { PeakFrequency = 4.5 })
        );
        Refused("SpectrumGivenTwice", (hmi with { LineWidth = 50 }).Check, "-LineWidth");
    }

    /// <summary>A flow u adds 2ω k·u ∫ ρ G² to G, and that must be the whole spectrum moved by k·u.</summary>
    [Fact]
    public void UniformFlowShiftsTheWholeSpectrum()
    {
        WaveSettings settings = new()
        {
            Spectrum = WaveSpectrum.Hmi,
            MinimumWavenumber = 0.7,
            MaximumWavenumber = 0.8,
        };
        ModelSpectrum model = new(SolarModel.BuiltIn, settings, [new("all", "ew", 10)], 1.46, 20, Context);
        double squares = 0,
            misses = 0;
        for (int k = 0; k < model.K.Length; k += 5)
        {
            double Power(double omega) =>
                WaveSpectrum.Hmi.PowerAt(model.K[k], 1e3 * omega / Math.Tau)
                / Math.Pow(WaveSpectrum.Hmi.TransferAt(model.K[k]), 2);
            foreach ((int n, double omega) in model.Omega.Index().Where(x => model.Power[k, x.Index] > 0))
            {
                double slope = (Power(omega + 1e-7) - Power(omega - 1e-7)) / 2e-7,
                    born = 2 * omega * model.Inertia[^1][k, n];
                (squares, misses) = (squares + slope * slope, misses + Math.Pow(born - slope, 2));
            }
        }

        Assert.InRange(Math.Sqrt(misses / squares), 0, 0.02);
    }

    [Fact]
    public void ResponseToTrackingIgnoresTheOtherFilters()
    {
        double Tracked(params Measurement[] measurements)
        {
            ForwardModel model = new()
            {
                Waves = new() { Spectrum = Changed(1, 3) },
                Size = 1,
            };
            ForwardSetup setup = model.Plan(measurements, Context);
            return new UniformResponse(setup.Spectrum, setup.Families[0]).Tracked!.Value;
        }

        // Beside all the waves, the power is known on both sides of the ridge's filter.
        Assert.Equal(1, Tracked(new Measurement("f", "ew", 8)) / Tracked(new("f", "ew", 8), new("all", "ew", 8)), 1e-9);
    }

    /// <summary>HMI's with every frequency (0), width (1) or height (2) multiplied.</summary>
    private static WaveSpectrum Changed(int column, double factor, string name = "other") =>
        new(
            name,
            [
                .. WaveSpectrum.Hmi.Numbers.Select(
                    (value, i) =>
                        (i % WaveSpectrum.NumbersPerKnot - 4) is >= 0 and int j && j % 3 == column
                            ? factor * value
                            : value
                ),
            ],
            2.5,
            5.6
        );

    private static Ridge[] Read(string path) => RidgeTable.Read(TextTable.Read(new FileBytes(path)));

    private string Write(string text)
    {
        string path = Path.Combine(Folder, "ridges.csv");
        File.WriteAllText(path, text);
        return path;
    }
}
