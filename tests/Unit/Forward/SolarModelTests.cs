using System.Globalization;
using Sola.Forward;
using Sola.Tests.Support;
using Xunit.Abstractions;

namespace Sola.Tests.Forward;

public sealed class SolarModelTests(ITestOutputHelper output)
{
    private const double Radius = 695.9894677;

    [SkippableFact]
    public void The_built_in_fit_is_within_its_stated_error_of_Model_S()
    {
        double[][] rows = [.. Rows("sun/cptrho.l5bi.d.15c").Where(row => (row[0] - 1) * Radius >= -200)];
        double speed = rows.Max(row =>
            Math.Abs(SolarModel.BuiltIn.SoundSpeed((row[0] - 1) * Radius) * 1e5 / row[1] - 1)
        );
        double density = rows.Max(row =>
            Math.Abs(SolarModel.BuiltIn.Density((row[0] - 1) * Radius) / 1e3 / row[2] - 1)
        );
        output.WriteLine($"sound speed {speed:P3}, density {density:P3}");
        Assert.InRange(speed, 0, 0.0015);
        Assert.InRange(density, 0, 0.012);
    }

    [SkippableTheory]
    [InlineData(0, 200, 0.01)]
    [InlineData(1, 150, 0.01)]
    [InlineData(2, 150, 0.02)]
    public void Ridges_are_near_the_frequencies_that_HMI_observes(int order, int lowestDegree, double tolerance)
    {
        WaveColumn column = new(SolarModel.BuiltIn);
        double[] errors =
        [
            .. Rows("sun/hmi.6328.36")
                .Where(row => row[1] == order && row[0] >= lowestDegree)
                .Select(row =>
                    column.RidgeFrequency(Math.Sqrt(row[0] * (row[0] + 1)) / Radius, order) / Math.Tau * 1e6 / row[2]
                    - 1
                ),
        ];
        output.WriteLine($"order {order}: {errors.Length} modes, {errors.Min():P2} to {errors.Max():P2}");
        Assert.InRange(errors.Length, 20, 101);
        Assert.All(errors, error => Assert.InRange(error, -tolerance, tolerance));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.43)]
    [InlineData(1.5)]
    public void Ridges_of_a_polytrope_have_their_closed_form(double k)
    {
        // With ρ ∝ dᵐ and c² = g d / m at depth d, ω² = g k (1 + 2n / m).
        const double Index = 3,
            Gravity = 274e-6,
            Surface = 1;
        double[] depths = [.. Enumerable.Range(0, 400).Select(i => 201 * Math.Pow(1e-5, i / 399.0))];
        WaveColumn column = new(
            new(
                "polytrope",
                [.. depths.Select(d => Surface - d)],
                [.. depths.Select(d => 1e3 * Math.Sqrt(Gravity * d / Index))],
                [.. depths.Select(d => Math.Pow(d, Index))],
                274
            )
        );
        for (int order = 0; order < 4; order++)
        {
            Agreement.Close(
                Math.Sqrt(Gravity * k * (1 + 2 * order / Index)),
                column.RidgeFrequency(k, order),
                1e-3,
                $"order {order}"
            );
        }
    }

    [Theory]
    [InlineData(" 0.000000000E+00;-0.000000000E+00", false)]
    [InlineData("0.000000000E+00;-0.000000000E+00", true)]
    [InlineData(" 0.000000000000000000E+000;-0.000000000000000000E+000", false)]
    public void FGONG_is_read_in_any_width_and_order(string format, bool outward)
    {
        SolarModel model = Fgong.TryParse(
            Polytrope(format.Insert(0, format[0] == ' ' ? "" : "  "), outward),
            "star.fgong"
        )!;

        Agreement.Close(6.67232e-8 * 2e33 / 49e20 / 100, model.Gravity);
        Agreement.Close([-39, 0.5], [model.Bottom, model.Top], 1e-7);
        Agreement.Close(1e-3 * Math.Pow(4.3, 1.5), model.Density(-3.3), 1e-6);
        Agreement.Close(Math.Sqrt(1.6 * 1e12 * 4.3) / 1e5, model.SoundSpeed(-3.3), 1e-6);
    }

    [Fact]
    public void A_damaged_FGONG_file_is_refused_with_its_cause()
    {
        string[] lines = Polytrope(" 0.000000000E+00;-0.000000000E+00", false);
        string Refusal(string[] damaged) =>
            Assert.Throws<SolaException>(() => Fgong.TryParse(damaged, "star.fgong")).Message;
        Assert.Contains("cut short", Refusal(lines[..^3]));
        Assert.Contains("Line 10 ", Refusal([.. lines[..9], "********", .. lines[10..]]));
        Assert.Contains(
            "Point 1 ",
            Refusal([.. lines[..8], lines[8].Replace(" 3.53", "-3.53", StringComparison.Ordinal), .. lines[9..]])
        );
    }

    [Fact]
    public void Mutated_FGONG_files_raise_only_our_own_error()
    {
        string text = string.Join('\n', Polytrope(" 0.000000000E+00;-0.000000000E+00", false));
        Random random = new(3);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            char[] letters = text.ToCharArray();
            letters[random.Next(trial % 2 == 0 ? 600 : letters.Length)] = "0199-+.EDN \n"[random.Next(12)];
            Exception? error = Record.Exception(() =>
                Fgong.TryParse(new string(letters).Split('\n'), "x") is SolarModel model ? new WaveColumn(model) : null
            );
            Assert.True(error is null or SolaException, $"trial {trial}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 30, 270);
    }

    private static string[] Polytrope(string format, bool outward)
    {
        IEnumerable<double[]> points = Enumerable
            .Range(0, 80)
            .Select(i => 0.5 + i * 0.5)
            .Select(d =>
                new[]
                {
                    7e10 + (1 - d) * 1e8,
                    -1e-9,
                    5000,
                    1e6 * Math.Pow(d, 2.5),
                    1e-6 * Math.Pow(d, 1.5),
                    0.7,
                    -1,
                    -2,
                    0,
                    1.6,
                }
            );
        double[] constants = [2e33, 7e10, .. new double[13]];
        return
        [
            "A polytrope",
            "",
            "",
            "",
            "        80        15        10       300",
            .. constants
                .Concat((outward ? points.Reverse() : points).SelectMany(point => point))
                .Chunk(5)
                .Select(line =>
                    string.Concat(line.Select(value => value.ToString(format, CultureInfo.InvariantCulture)))
                ),
        ];
    }

    private static IEnumerable<double[]> Rows(string file) =>
        File.ReadLines(SharedData.Find(file))
            .Where(line => !line.StartsWith('#'))
            .Select(line =>
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Take(3)
                    .Select(field => double.Parse(field, CultureInfo.InvariantCulture))
                    .ToArray()
            );
}
