using Sola.Forward;

namespace Sola.Observed.Spectrum;

/// <summary>Fits <see cref="RidgeLaws"/> to rows of ridges, by least squares that give little to a stray row.</summary>
internal static class RidgeTableFit
{
    private const int Rounds = 8;

    /// <summary>How closely a row is followed: in frequency (mHz), ln(width) and ln(area).</summary>
    private static readonly double[] Errors = [0.001, 0.02, 0.02];

    public static WaveSpectrum Of(IReadOnlyList<Ridge> table, string label, RunContext context)
    {
        Ridge[] rows = [.. table.Where(IsFitted)];
        if (rows.Length < 3)
        {
            throw SolaException.BadData(
                "TooFewRidges",
                $"Only {rows.Length} rows of {label} are of f to p{WaveSpectrum.OrderCount - 1}, from "
                    + $"{RidgeLaws.LowestWavenumber} to {RidgeLaws.HighestWavenumber} rad/Mm and from 1 to 6 mHz. "
                    + $"Give at least 3, in those units."
            );
        }

        double scale = rows.Max(row => row.Height),
            highest = rows.Max(row => row.Wavenumber);
        WaveSpectrum spectrum = new(
            label,
            RidgeLaws.Tabulate(Coefficients(rows, scale), highest, scale, background: false),
            highest,
            WaveSpectrum.BandEnd
        );
        Judge(rows, spectrum, context);
        return spectrum;
    }

    /// <param name="rows">The data.</param>
    /// <param name="scale">The unit of the heights.</param>
    /// <param name="widthsFrom">Below this wavenumber only a line's area counts, and not its width.</param>
    public static double[] Coefficients(Ridge[] rows, double scale, double widthsFrom = 0)
    {
        var coefficients = new double[RidgeLaws.Count];
        List<Law> priors = RidgeLaws.Priors();
        for (int round = 0; round < Rounds; round++)
        {
            NormalEquations equations = new();
            equations.AddPriors(priors, coefficients);
            foreach (Ridge row in rows)
            {
                double width = 1e-3 * row.LineWidth;
                double[] values = [row.Frequency, Math.Log(width), Math.Log(Math.PI / 2 * width * row.Height / scale)];
                foreach ((int i, Law law) in RidgeLaws.OfRidge(row.Order, row.Wavenumber).Index())
                {
                    // Cauchy's weights, once there is a fit to judge the rows by.
                    double miss = values[i] - law.At(coefficients),
                        variance = Errors[i] * Errors[i] + (round == 0 ? 0 : miss * miss / 4);
                    equations.Add(law, miss, i == 1 && row.Wavenumber < widthsFrom ? 0 : 1 / variance);
                }
            }

            coefficients = [.. coefficients.Zip(equations.Solve().Step, (value, step) => value + step)];
        }

        return coefficients;
    }

    private static bool IsFitted(Ridge row) =>
        row
            is {
                Order: < WaveSpectrum.OrderCount,
                Wavenumber: >= RidgeLaws.LowestWavenumber and <= RidgeLaws.HighestWavenumber,
                Frequency: >= 1 and <= 6,
            };

    private static void Judge(Ridge[] rows, WaveSpectrum spectrum, RunContext context)
    {
        double Mean(Func<Ridge, double> value) =>
            rows.Sum(row => row.Height * value(row)) / rows.Sum(row => row.Height);
        Ridge Fitted(Ridge row) => spectrum.At(row.Wavenumber).Ridges[row.Order];
        double offModel = Mean(row =>
            Math.Abs(row.Frequency / RidgeLaws.ModelFrequency(row.Order, row.Wavenumber) - 1)
        );
        if (offModel > 0.08)
        {
            throw SolaException.BadData(
                "NotTheSun",
                $"The frequencies of {spectrum.Name} lie {100 * offModel:F0} % from the Sun's. Count the orders from 0 "
                    + $"for f, and give wavenumbers in rad/Mm and frequencies in mHz."
            );
        }

        double width = Mean(row => row.LineWidth);
        if (width is < 5 or > 1500)
        {
            throw SolaException.BadData(
                "NotTheSun",
                $"The lines of {spectrum.Name} are about {width:G2} microhertz wide, and the Sun's are 40 to 400. "
                    + $"Give full widths in microhertz, or name their unit in the heading."
            );
        }

        double frequencies = 1e3 * Mean(row => Math.Abs(Fitted(row).Frequency - row.Frequency)),
            widths = Mean(row => Math.Abs(Math.Log(Fitted(row).LineWidth / row.LineWidth))),
            heights = Mean(row => Math.Abs(Math.Log(Fitted(row).Height / row.Height)));
        InvariantText misses =
            $"The fit misses the rows of {spectrum.Name} by {frequencies:F0} microhertz in frequency, "
            + $"{100 * widths:F0} % in width and {100 * heights:F0} % in height, on average.";
        if (frequencies > 10 || Math.Max(widths, heights) > 0.25)
        {
            context.Warn($"{misses} Smooth ridges cannot follow them: compare Ridges with the table.");
        }
        else
        {
            context.Tell(misses);
        }
    }
}
