using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Forward;
using Sola.Observed.Waves;
using Sola.Tests.Formats;

namespace Sola.Tests.Spectrum;

/// <summary>The cube's waves follow closed laws that are neither the defaults nor the fit's first guess.</summary>
public sealed class SpectrumFitTests : Scratch
{
    private const int Side = 96;
    private const double Pixel = 1.7,
        Cadence = 60;

    private static readonly WaveSettings Waves = new()
    {
        PeakFrequency = 3.1,
        EnvelopeWidth = 0.6,
        LineWidth = 140,
        TransferScale = 0.5,
    };

    private static readonly Lazy<DopplerCube> Whole = new(() =>
        new CubeSimulation
        {
            Width = Side,
            Height = Side,
            PixelSize = Pixel,
            Cadence = Cadence,
            Hours = 8,
            Seed = 3,
            Background = 0.5,
            Waves = Waves,
        }.Run()
    );

    [Theory]
    [InlineData(Side, Side, 0, 0.006, 0.08)]
    [InlineData(64, 48, 0.1, 0.015, 0.2)]
    public void FindsTheLawsOfTheWaves(int width, int height, double missing, double millihertz, double share)
    {
        WaveSpectrum fit = WaveSpectra.Measure(Part(width, height, missing), context: Context);
        WaveColumn column = new(SolarModel.BuiltIn);
        double[] powers =
        [
            .. fit
                .Ridges.Where(ridge =>
                    ridge is { Order: <= 3, Wavenumber: >= 0.5 and <= 1.1, Frequency: > 2.4 and < 4 }
                )
                .Select(ridge =>
                {
                    double omega = column.RidgeFrequency(ridge.Wavenumber, ridge.Order),
                        frequency = 1e3 * omega / Math.Tau;
                    Assert.Equal(frequency, ridge.Frequency, millihertz);
                    Assert.Equal(1, ridge.LineWidth / (140 * (0.4 + 0.6 * Math.Pow(frequency / 3, 4.4))), share);
                    double source = Math.Exp(-0.5 * Math.Pow((frequency - 3.1) / 0.6, 2)) / omega,
                        seen =
                            column.Residue(ridge.Wavenumber, omega).U[column.Observed].Real
                            * Math.Exp(-ridge.Wavenumber);
                    return ridge.Height * ridge.LineWidth / (source * seen);
                }),
        ];
        Assert.InRange(powers.Length, 30, 40);
        Assert.All(powers, power => Assert.Equal(1, power / powers.Average(), share));
        Assert.Equal(Math.Exp(-0.5 * 0.4), fit.TransferAt(0.9) / fit.TransferAt(0.5), 0.12);

        // The waves' variance is 250², and half of it lies at positive frequencies.
        double variance = fit.Ridges.Sum(ridge => 2 * ridge.Wavenumber * 0.05 / Math.Tau * ridge.Area);
        Assert.Equal(250, Math.Sqrt(variance), 10.0);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void FindsTheBackground()
    {
        // Granulation of variance 125² goes as e^(−k) up to 1.6 rad/Mm, and as τ / π (1 + ω²τ²) with τ = 300 s.
        double overK = (1 - 2.6 * Math.Exp(-1.6)) / Math.Tau,
            expected = 125 * 125 * Math.Exp(-0.8) / overK * 300 / Math.PI / (1 + Math.Pow(Math.Tau * 1.5e-3 * 300, 2));
        Assert.Equal(1, WaveSpectra.Measure(Whole.Value).BackgroundAt(0.8, 1.5) / expected, 0.15);
    }

    [Fact]
    public void LongGapsDoNotWidenTheLines()
    {
        double Width(DopplerCube cube) =>
            WaveSpectra
                .Measure(cube)
                .Ridges.Where(ridge => ridge is { Order: <= 1, Wavenumber: >= 0.7 and <= 1 })
                .Average(ridge => ridge.LineWidth);
        Assert.Equal(Width(Whole.Value), Width(Part(Side, Side, inGap: frame => frame is > 150 and < 270)), 8.0);
    }

    [Fact]
    public void ThreadsChangeNothing() =>
        Assert.Equal(
            WaveSpectra.Measure(Part(40, 40), context: new() { Threads = 1 }),
            WaveSpectra.Measure(Part(40, 40), context: new() { Threads = 3 })
        );

    [Fact]
    public void OnlyTheWholeCubeWrapsAround()
    {
        Assert.True(CubeSeams.AreJoined(Part(Side, Side, missing: 0.1)));
        Assert.False(CubeSeams.AreJoined(Part(Side, Side - 2)));
        Assert.False(CubeSeams.AreJoined(Part(Side - 2, Side)));
    }

    [Fact]
    public void WrongPixelGivesAWarning()
    {
        WaveSpectra.Measure(Part(48, 48, pixel: 1.06 * Pixel), context: Context);
        Assert.Matches(@"-PixelSize of 1\.(69|7|71) Mm", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData(0.25, 1, "-PixelSize", Pixel)]
    [InlineData(2, 1, "-PixelSize", Pixel)]
    [InlineData(1, 0.75, "-Cadence", Cadence)]
    public void FarWrongScaleIsRefusedWithTheRightOne(double pixel, double cadence, string name, double right)
    {
        DopplerCube wrong = new(
            Whole.Value.Values.Planes,
            MapCoordinates.Centred(pixel * Pixel, Side, Side),
            cadence * Cadence
        );
        string message = Assert.Throws<SolaException>(() => WaveSpectra.Measure(wrong)).Message;
        string named = Regex.Match(message, name + @" of ([\d.]+)").Groups[1].Value;
        Assert.Equal(1, double.Parse(named, CultureInfo.InvariantCulture) / right, 0.015);
    }

    [Fact]
    public void CubesThatCannotShowRidgesAreRefused()
    {
        Random random = new(1);
        DopplerCube Noise(int frames, int side, double cadence) =>
            new(
                new MemoryPlanes(
                    [.. Enumerable.Range(0, frames * side * side).Select(_ => random.NextDouble())],
                    side,
                    side
                ),
                MapCoordinates.Centred(Pixel, side, side),
                cadence
            );
        Refused("NoWaves", () => WaveSpectra.Measure(Noise(300, 32, 45)));
        Refused("NoWaves", () => WaveSpectra.Measure(Shuffled(Part(32, 32))));
        Refused("CubeTooSmall", () => WaveSpectra.Measure(Noise(40, 32, 45)), "hour");
        Refused("CubeTooSmall", () => WaveSpectra.Measure(Noise(300, 6, 45)), "Mm");
        Refused("CadenceTooSlow", () => WaveSpectra.Measure(Noise(100, 32, 720)), "720");
    }

    /// <summary>Each pixel keeps its five-minute oscillation, but has nothing to do with its neighbours.</summary>
    private static DopplerCube Shuffled(DopplerCube cube)
    {
        int[] order = [.. Enumerable.Range(0, cube.Width * cube.Height)];
        new Random(2).Shuffle(order);
        double[] values = cube.Values.ToArray(),
            mixed = [.. values.Select((_, i) => values[i - i % order.Length + order[i % order.Length]])];
        return new(new MemoryPlanes(mixed, cube.Height, cube.Width), cube.Coordinates, Cadence);
    }

    private static DopplerCube Part(
        int width,
        int height,
        double missing = 0,
        double pixel = Pixel,
        Func<int, bool>? inGap = null
    )
    {
        Random random = new(5);
        using RowReader reader = RowReader.Of(Whole.Value.Values.Planes);
        var frames = new float[Whole.Value.Frames][];
        for (int t = 0; t < frames.Length; t++)
        {
            frames[t] = new float[width * height];
            var row = new float[Side];
            for (int y = 0; y < height; y++)
            {
                reader.Read(t, y, row);
                Array.Copy(row, 0, frames[t], y * width, width);
            }

            if (random.NextDouble() < missing || inGap?.Invoke(t) == true)
            {
                Array.Fill(frames[t], float.NaN);
            }
        }

        return new(new SinglePlanes(frames, height, width), MapCoordinates.Centred(pixel, width, height), Cadence);
    }
}
