using System.Text.RegularExpressions;

namespace Sola.Forward;

/// <summary>
/// The text models that MESA writes for GYRE, in cgs units. The first line has the number of points, the mass, the
/// radius, the luminosity and, from 0.19 on, the version. Each further line is one point.
/// </summary>
internal static partial class Gyre
{
    private const string ErrorId = "BadGyre";
    private const double GravitationalConstant = 6.6743e-8;
    private const int R = 1,
        Pressure = 4,
        Density = 6,
        Gamma1 = 9;

    /// <summary>Version 0.01 has these in place of Γ1.</summary>
    private const int HeatAtVolume = 9,
        HeatAtPressure = 10,
        ChiRho = 12;

    /// <summary>The model in the lines, or null if they are not GYRE's.</summary>
    public static SolarModel? TryParse(string[] lines, string path, RunContext context)
    {
        if (lines.Length < 2 || !FirstLine().IsMatch(lines[0]) || !FirstPoint().IsMatch(lines[1]))
        {
            return null;
        }

        double[] header = [.. FortranLine.Numbers(lines[0], 0, path, ErrorId)];
        double version = header.ElementAtOrDefault(4);
        int columns = version switch
        {
            0 or 19 or 100 or 101 => 19,
            120 => 20,
            _ => throw SolaException.BadData(
                ErrorId,
                $"'{path}' is a GYRE model of version {version / 100:F2}, and Sola reads 0.01 to 1.20. "
                    + $"Have MESA write it as FGONG."
            ),
        };
        double[][] rows = Rows(lines, header[0], columns, path);
        double Exponent(double[] row) =>
            version == 0 ? row[ChiRho] * row[HeatAtPressure] / row[HeatAtVolume] : row[Gamma1];
        SolarModel model = ModelTable.Build(
            ModelTable.Sorted(
                rows.Select(row => new ModelTable.Point(
                    row[R] - header[2],
                    Math.Sqrt(Exponent(row) * row[Pressure] / row[Density]),
                    row[Density],
                    row[Pressure]
                )),
                path,
                leastExponent: 0
            ),
            ModelTable.Gravity(GravitationalConstant, header[1], header[2], path, ErrorId),
            path
        );
        if (rows.Min(Exponent) is double least and <= 1)
        {
            context.Warn(
                $"'{path}' gives an adiabatic exponent (Gamma_1) of {least:G3}, and a gas has over 1. "
                    + $"The sound speed is computed from it all the same, and is not a star's: check the file."
            );
        }

        return model;
    }

    private static double[][] Rows(string[] lines, double count, int columns, string path)
    {
        double[][] rows =
        [
            .. Enumerable
                .Range(1, lines.Length - 1)
                .Where(line => !string.IsNullOrWhiteSpace(lines[line]))
                .Select(line =>
                    FortranLine.Numbers(lines[line], line, path, ErrorId).ToArray() is var row && row.Length == columns
                        ? row
                        : throw SolaException.BadData(
                            ErrorId,
                            $"Line {line + 1} of '{path}' has {row.Length} numbers, and a point of this version of "
                                + $"GYRE's format has {columns}. Mend the file, or copy it again if it is cut short."
                        )
                ),
        ];
        return rows.Length == count
            ? rows
            : throw SolaException.BadData(
                ErrorId,
                $"Line 1 of '{path}' promises {count} points, and {rows.Length} follow. "
                    + $"Copy the file again: it may be cut short."
            );
    }

    [GeneratedRegex(@"^\s*[0-9]+(?:\s+[0-9.]+[EeDd][-+]?[0-9]+){3}(?:\s+[0-9]+)?\s*$")]
    private static partial Regex FirstLine();

    [GeneratedRegex(@"^\s*1(?:\s+\S+){10}")]
    private static partial Regex FirstPoint();
}
