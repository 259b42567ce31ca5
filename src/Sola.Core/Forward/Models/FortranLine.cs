using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Forward;

/// <summary>A line of numbers as Fortran writes them, where a minus sign may be all that parts two.</summary>
internal static partial class FortranLine
{
    /// <param name="line">Counted from 0.</param>
    /// <param name="errorId">For a field that is no number.</param>
    public static IEnumerable<double> Numbers(string text, int line, string path, string errorId)
    {
        foreach (string field in Gap().Split(text).Where(field => field.Length > 0))
        {
            yield return double.TryParse(
                Exponent().Replace(field, "E"),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double value
            )
                ? value
                : throw SolaException.BadData(
                    errorId,
                    $"Line {line + 1} of '{path}' holds '{field[..Math.Min(field.Length, 30)]}', which is not a "
                        + $"number. Mend the file."
                );
        }
    }

    [GeneratedRegex(@"\s+|(?<=[0-9])(?=-[0-9]?\.)")]
    private static partial Regex Gap();

    // Fortran writes D for E, and drops the letter before an exponent of three digits.
    [GeneratedRegex(@"[Dd]|(?<=[0-9])(?=[-+][0-9]{3}$)")]
    private static partial Regex Exponent();
}
