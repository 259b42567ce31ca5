using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Forward;

/// <summary>
/// The FGONG exchange format: comment lines, a line of four counts (points, constants, variables, version), the
/// constants, and each point's variables.
/// </summary>
internal static partial class Fgong
{
    private const int Mass = 0,
        Radius = 1,
        GravitationalConstant = 14;
    private const int R = 0,
        Pressure = 3,
        Density = 4,
        Gamma1 = 9;

    /// <summary>The model in the lines, or null if they are not FGONG.</summary>
    public static SolarModel? TryParse(string[] lines, string path)
    {
        int header = Array.FindIndex(lines, 0, Math.Min(lines.Length, 20), Counts().IsMatch);
        if (header < 0)
        {
            return null;
        }

        int[] counts =
        [
            .. Counts()
                .Match(lines[header])
                .Groups[1]
                .Captures.Select(count => int.Parse(count.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        (int points, int constants, int variables) = (counts[0], counts[1], counts[2]);
        double[] values =
        [
            .. Enumerable
                .Range(header + 1, lines.Length - header - 1)
                .SelectMany(line => FortranLine.Numbers(lines[line], line, path, "BadFgong")),
        ];
        if (constants <= Radius || variables <= Gamma1 || values.Length != constants + (long)points * variables)
        {
            throw SolaException.BadData(
                "BadFgong",
                $"Line {header + 1} of '{path}' promises {constants} constants and {points} points of {variables} "
                    + $"variables, and {values.Length} numbers follow. "
                    + $"An FGONG file has just that many, with 10 variables at least; this one may be cut short."
            );
        }

        // Older files leave G out. They were computed with this value.
        double constant =
            constants > GravitationalConstant && values[GravitationalConstant] is > 6.6e-8 and < 6.7e-8
                ? values[GravitationalConstant]
                : 6.67232e-8;
        double gravity = ModelTable.Gravity(constant, values[Mass], values[Radius], path, "BadFgong");
        return ModelTable.Build(
            ModelTable.Sorted(
                values
                    .Skip(constants)
                    .Chunk(variables)
                    .Select(point => new ModelTable.Point(
                        point[R] - values[Radius],
                        Math.Sqrt(point[Gamma1] * point[Pressure] / point[Density]),
                        point[Density],
                        point[Pressure]
                    )),
                path
            ),
            gravity,
            path
        );
    }

    [GeneratedRegex(@"^(?:\s*\b([0-9]{1,9})\b){4}\s*$")]
    private static partial Regex Counts();
}
