using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Numerics;
using Sola.Observed.Cleaning;
using Sola.Tests.Formats;

namespace Sola.Tests.Cubes;

[Trait("Category", "Numerics")]
public sealed class CleaningTests : Scratch
{
    private const int Frames = 320,
        Rows = 7,
        Columns = 11,
        Area = Rows * Columns;
    private const double Cadence = 45;

    private static readonly FrequencyBand Band = new(2e-3, 5e-3);
    private static readonly float[][] Quiet = MakeWaves();

    [Fact]
    public void The_transform_is_the_sum_that_defines_it()
    {
        float[] taper = [.. Enumerable.Range(0, Frames).Select(t => (float)Math.Pow(double.SinPi(t / 400.0), 2))];
        (Complex[] found, _) = Transform(Quiet, Band with { Length = 347, Taper = taper });
        int first = (int)Math.Ceiling(2e-3 * 347 * Cadence),
            last = (int)(5e-3 * 347 * Cadence);
        Complex[] expected =
        [
            .. from k in Enumerable.Range(first, last - first + 1)
            from pixel in Enumerable.Range(0, Area)
            select Enumerable
                .Range(0, Frames)
                .Aggregate(Complex.Zero, (sum, t) =>
                    sum + Complex.FromPolarCoordinates(taper[t] * Quiet[t][pixel], Math.Tau * k * t / 347)
                ),
        ];
        Assert.InRange(Error(expected, found), 0, 2e-3);
    }

    [Fact]
    public void A_mean_and_a_slow_trend_leave_the_waves_alone()
    {
        float[][] drifting = Changed((t, pixel, value) => value + Trend(t, pixel));
        (Complex[] found, CubeCoverage coverage) = Transform(drifting);
        Assert.InRange(Error(Transform(Quiet).Values, found), 0, 0.01);
        Assert.Equal(1, coverage.DutyCycle);
        Assert.Equal(4, coverage.EffectiveHours);
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(0)]
    [InlineData(-32768)]
    public void A_tenth_of_the_frames_is_restored(float filler)
    {
        int[] order = [.. Enumerable.Range(0, Frames)];
        new Random(3).Shuffle(order);
        float[][] gappy = Changed((t, pixel, value) => order[t] < Frames / 10 ? filler : value + Trend(t, pixel));
        (Complex[] found, CubeCoverage coverage) = Transform(gappy);
        Assert.InRange(Error(Transform(Quiet).Values, found), 0, 0.03);
        Assert.Equal(0.9, coverage.DutyCycle, 12);
        Assert.Equal(0.9, CubeOf(gappy).DutyCycle, 12);
        Assert.InRange(coverage.EffectiveHours, 3.93, 4);
    }

    [Fact]
    public void Spikes_of_any_size_and_missing_pixels_are_counted_and_mended()
    {
        float[] faults = [4000, -9000, 1e6f, -1e20f, float.NaN, float.PositiveInfinity, 9.97e36f];
        Random random = new(4);
        int count = 0;
        float[][] spiky = Changed(
            (t, pixel, value) => value + Trend(t, pixel) + (random.Next(100) == 0 ? faults[count++ % faults.Length] : 0)
        );
        (Complex[] found, CubeCoverage coverage) = Transform(spiky);
        Assert.InRange(Error(Transform(Quiet).Values, found), 0, 0.015);
        Assert.Equal(1 - (double)count / (Frames * Area), coverage.DutyCycle, 12);
    }

    [Fact]
    public void A_long_gap_shortens_the_cube_and_dead_pixels_are_zero()
    {
        float[][] eclipsed = Changed(
            (t, pixel, value) =>
                t is >= 100 and < 180 ? float.NaN
                : pixel == 5 ? 17
                : pixel == 40 && t > 50 ? float.NaN
                : value + Trend(t, pixel)
        );
        (Complex[] found, CubeCoverage coverage) = Transform(eclipsed);
        double Power(Complex[] values) =>
            values.Where((_, i) => i % Area is not (5 or 40)).Sum(value => Math.Pow(value.Magnitude, 2));
        Assert.Equal(Power(found) / Power(Transform(Quiet).Values), coverage.EffectiveHours / 4, 0.02);
        Assert.InRange(coverage.Weights[140], 0, 0.02);
        Assert.Equal(1, coverage.Weights[99]);
        Assert.Equal([1, 0, 51 / 240f], [coverage.PixelShare[4], coverage.PixelShare[5], coverage.PixelShare[40]]);
        Assert.All(found.Where((_, i) => i % Area is 5 or 40), value => Assert.InRange(value.Magnitude, 0, 0.1));
    }

    [Fact]
    public void Threads_and_memory_change_no_bit()
    {
        Random random = new(5);
        float[][] frames =
        [
            .. Enumerable
                .Range(0, 90)
                .Select(_ =>
                    Enumerable
                        .Range(0, 70 * 6)
                        .Select(_ => random.Next(30) == 0 ? float.NaN : random.NextSingle())
                        .ToArray()
                ),
        ];
        DopplerCube cube = new(new SinglePlanes(frames, 70, 6), MapCoordinates.Centred(1, 6, 70), Cadence);
        (Complex[] whole, CubeCoverage first) = Transform(cube, Band, null, new() { Threads = 1 });
        (Complex[] strips, CubeCoverage second) = Transform(cube, Band, 1, new() { Threads = 3 });
        Assert.Equal(whole, strips);
        Assert.Equal(first.Weights, second.Weights);
    }

    [Fact]
    public void A_cube_with_little_in_it_warns_or_is_refused()
    {
        Transform(Changed((t, _, value) => t > 200 ? float.NaN : value));
        Assert.Contains("63 %", Assert.Single(Warnings), StringComparison.Ordinal);
        Refused("EmptyCube", () => Transform(Changed((t, _, value) => t > 20 ? float.NaN : value)), "7 %");
        Refused("EmptyCube", () => Transform(Changed((_, _, _) => 0)));
    }

    /// <summary>The expectation of a Gaussian, from the covariance that the model's impulse response gives.</summary>
    [Fact]
    public void A_filled_value_is_the_expectation_given_the_others()
    {
        const int Length = 24;
        double[] filter = [1, -0.9, 0.6, -0.1],
            response = new double[400];
        for (int t = 0; t < response.Length; t++)
        {
            response[t] = t == 0 ? 1 : -Enumerable.Range(1, Math.Min(t, 3)).Sum(k => filter[k] * response[t - k]);
        }

        double Covariance(int a, int b) => response.Zip(response.Skip(Math.Abs(a - b)), (x, y) => x * y).Sum();
        Random random = new(6);
        int lanes = System.Numerics.Vector<float>.Count;
        float[][] given =
        [
            .. Enumerable
                .Range(0, Length)
                .Select(_ =>
                    Enumerable
                        .Range(0, lanes)
                        .Select(_ => random.Next(5) < 2 ? float.NaN : random.NextSingle())
                        .ToArray()
                ),
        ];
        System.Numerics.Vector<float>[] series = [.. given.Select(row => new System.Numerics.Vector<float>(row))];
        new GapFiller(filter, Length).Fill(series);
        for (int lane = 0; lane < lanes; lane++)
        {
            int[] seen = [.. Enumerable.Range(0, Length).Where(t => !float.IsNaN(given[t][lane]))];
            var weights = CreateMatrix
                .Dense(seen.Length, seen.Length, (i, j) => Covariance(seen[i], seen[j]))
                .Solve(CreateVector.Dense(seen.Length, i => (double)given[seen[i]][lane]));
            for (int t = 0; t < Length; t++)
            {
                Assert.Equal(seen.Select((s, i) => Covariance(t, s) * weights[i]).Sum(), series[t][lane], 1e-4);
            }
        }
    }

    /// <summary>The observer's orbit, rotation across the field, and supergranules that come and go.</summary>
    private static float Trend(int t, int pixel) =>
        (float)(3000 * Math.Sin(Math.Tau * t / 1920 + 0.3) + 20 * pixel + 300 * Math.Cos(t / 400.0 + pixel));

    /// <summary>In each pixel, random waves of 250 m/s around 3.3 mHz.</summary>
    private static float[][] MakeWaves()
    {
        Random random = new(2);
        float[][] frames = [.. Enumerable.Range(0, Frames).Select(_ => new float[Area])];
        for (int i = 0; i < 40 * Area; i++)
        {
            (double omega, double phase) = (
                Math.Tau * Normal.Sample(random, 3.3e-3, 5e-4),
                Math.Tau * random.NextDouble()
            );
            for (int t = 0; t < Frames; t++)
            {
                frames[t][i % Area] += (float)(56 * Math.Cos(omega * t * Cadence + phase));
            }
        }

        return frames;
    }

    private static float[][] Changed(Func<int, int, float, float> change) =>
        [.. Quiet.Select((frame, t) => frame.Select((value, pixel) => change(t, pixel, value)).ToArray())];

    private static DopplerCube CubeOf(float[][] frames) =>
        new(new SinglePlanes(frames, Rows, Columns), MapCoordinates.Centred(1.46, Columns, Rows), Cadence);

    private static double Error(Complex[] expected, Complex[] found)
    {
        Assert.Equal(expected.Length, found.Length);
        return Math.Sqrt(
            expected.Zip(found, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum()
                / expected.Sum(a => Math.Pow(a.Magnitude, 2))
        );
    }

    private static unsafe (Complex[] Values, CubeCoverage Coverage) Transform(
        DopplerCube cube,
        FrequencyBand band,
        long? memory,
        RunContext context
    )
    {
        using FrequencyPlanes planes = FrequencyPlanes.Of(cube, band, memory, context);
        int area = cube.Width * cube.Height;
        return (
            [
                .. Enumerable
                    .Range(0, planes.Count * area)
                    .Select(i => new Complex(planes.Real(i / area)[i % area], planes.Imaginary(i / area)[i % area])),
            ],
            planes.Coverage
        );
    }

    private (Complex[] Values, CubeCoverage Coverage) Transform(float[][] frames, FrequencyBand? band = null) =>
        Transform(CubeOf(frames), band ?? Band, null, Context);
}
