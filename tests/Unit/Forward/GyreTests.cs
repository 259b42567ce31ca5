using System.Globalization;
using Sola.Forward;
using Sola.Tests.Support;

namespace Sola.Tests.Forward;

public sealed class GyreTests
{
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(1)]
    [InlineData(19)]
    [InlineData(100)]
    [InlineData(101)]
    [InlineData(120)]
    public void Every_version_is_read(int version)
    {
        SolarModel model = Parse(Polytrope(version));

        Agreement.Close(6.6743e-8 * 2e33 / 49e20 / 100, model.Gravity);
        Agreement.Close(1e-3 * Math.Pow(4.3, 1.5), model.Density(-3.3), 1e-5);
        Agreement.Close(Math.Sqrt(1.6 * 1e12 * 4.3) / 1e5, model.SoundSpeed(-3.3), 1e-5);
        Assert.Empty(warnings);
    }

    [Fact]
    public void An_exponent_that_no_gas_has_gives_a_warning()
    {
        Parse(Polytrope(101, exponent: 0.4));
        Assert.Contains("(Gamma_1) of 0.4", Assert.Single(warnings));
    }

    [Fact]
    public void A_damaged_file_is_refused_with_its_cause()
    {
        string[] lines = Polytrope(101);
        string Refusal(string[] damaged) => Assert.Throws<SolaException>(() => Parse(damaged)).Message;
        Assert.Contains("promises 40 points, and 39 follow", Refusal(lines[..^1]));
        Assert.Contains("Line 41 ", Refusal([.. lines[..^1], lines[^1][..50]]));
        Assert.Contains("version 1.30", Refusal(Polytrope(130)));
    }

    [Theory]
    [InlineData(6.96e10)]
    [InlineData(696)]
    [InlineData(0.01)]
    public void A_table_whose_first_column_is_not_the_fractional_radius_says_so(double surface) =>
        Assert.Contains(
            "Column 1 of 'x' is not r/R",
            Assert
                .Throws<SolaException>(() =>
                    ModelTable.FromColumns(
                        [
                            [surface, surface / 2],
                            [1, 1],
                            [1, 1],
                            [1, 1],
                        ],
                        "x"
                    )
                )
                .Message
        );

    /// <summary>Density and pressure are powers of the depth below a height of 1 Mm.</summary>
    internal static string[] Polytrope(int version, double exponent = 1.6)
    {
        string Point(int number)
        {
            double depth = (41 - number) * 0.625;
            double[] gas = version == 1 ? [3, 4, 0.5, 0.75 * exponent] : [exponent, 0.4, 0.5, 0.6];
            double[] values =
            [
                7e10 + (1 - depth) * 1e8,
                2e33,
                4e33,
                1e6 * Math.Pow(depth, 2.5),
                1e4,
                1e-6 * Math.Pow(depth, 1.5),
                0.3,
                -1e-9,
                .. gas,
                .. new double[version == 120 ? 7 : 6],
            ];
            return string.Join(
                ' ',
                values.Select(value => value.ToString("E9", CultureInfo.InvariantCulture)).Prepend($"{number}")
            );
        }

        return
        [
            $"40 2.0E+33 7.0D+10 4.0E+33 {(version == 1 ? "" : version)}",
            .. Enumerable.Range(1, 40).Select(Point),
        ];
    }

    private SolarModel Parse(string[] lines) => Gyre.TryParse(lines, "sun.gyre", new() { Warning = warnings.Add })!;
}
