using System.Text.RegularExpressions;
using Sola.Formats.Fits;

namespace Sola.Formats.Text;

/// <summary>What one cell of a table is: a number, a number that went wrong, or text.</summary>
internal static partial class TextCells
{
    /// <summary>With a decimal point or comma, and in any of Fortran's and C's spellings.</summary>
    public static double? Number(string cell)
    {
        if (cell.Length == 0)
        {
            return null;
        }

        string plain = cell.Replace('−', '-').Replace(',', '.');
        return Header.ParseNumber(plain)
            ?? (BareExponent().IsMatch(plain) ? Header.ParseNumber(plain.Insert(plain.Length - 4, "E")) : null)
            ?? plain.Trim().ToLowerInvariant() switch
            {
                "inf" or "+inf" => double.PositiveInfinity,
                "-inf" => double.NegativeInfinity,
                _ => null,
            };
    }

    /// <summary>Nothing, or what programs and spreadsheets print in place of a number.</summary>
    public static bool IsMissing(string cell) => Missing().IsMatch(cell);

    public static bool IsNumber(string cell) => Number(cell) is not null;

    /// <summary>True also of a number with a slip or a unit in it.</summary>
    public static bool StartsAsNumber(string cell) => NumberStart().IsMatch(cell);

    /// <summary>As "12.5 s" and "12.5 ± 0.3" are.</summary>
    public static bool IsQuantity(string cell) =>
        Quantity().Match(cell) is { Success: true } match
        && (match.Groups[1].Length == 0 || ColumnLabel.IsUnit(match.Groups[1].Value));

    /// <summary>Figures that are no number, or the mark of a missing one.</summary>
    public static bool IsDamagedNumber(string cell) =>
        cell.Length < 200
        && !IsNumber(cell)
        && !DateOrTime().IsMatch(cell)
        && (Figures().IsMatch(cell) || IsQuantity(cell) || (IsMissing(cell) && !IsRule(cell)));

    /// <summary>"[[1.5" and "3.]", at the ends of a row that Python printed.</summary>
    public static bool IsEndOfList(string cell) =>
        cell is ['[' or '(' or '{', ..] != cell is [.., ']' or ')' or '}']
        && IsNumber(cell.Trim("[]{}()".ToCharArray()));

    /// <summary>Fortran leaves no space before a minus sign that fills its field: 1.0E+00-2.0E+00.</summary>
    public static bool AreTouching(string cell, out string[] numbers)
    {
        numbers = cell.LastIndexOf('-') > 4 ? Joint().Split(cell) : [];
        return numbers.Length > 1 && numbers.All(IsNumber);
    }

    /// <summary>A line of dashes under the headings, or an empty cell.</summary>
    public static bool IsRule(string cell) => !cell.AsSpan().ContainsAnyExcept("-=:_ ");

    /// <summary>Fortran drops the letter before an exponent of three digits.</summary>
    [GeneratedRegex(@"^[-+]?[0-9]?\.[0-9]+[-+][1-9][0-9]{2}$")]
    private static partial Regex BareExponent();

    [GeneratedRegex(@"(?<=[EeDd][-+][0-9]{2,3}|[0-9][-+][1-9][0-9]{2})(?=-[0-9]?\.[0-9])")]
    private static partial Regex Joint();

    [GeneratedRegex("^[-+−]?[.,]?[0-9]")]
    private static partial Regex NumberStart();

    [GeneratedRegex(@"^[-+−]?[0-9.,]+(?:[eE][-+]?[0-9]+)?\s*(?:(\p{L}+)$|±|\+/?-)")]
    private static partial Regex Quantity();

    [GeneratedRegex(
        @"^(?:|--?|-?\*{2,}|\?+|#\S+|-?nan\(\S*|n/?a|null|none|missing|<na>)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Missing();

    [GeneratedRegex(@"^[-+−]?(?:[0-9]*.?[.,][0-9]\S*|[0-9][-+0-9.,eE]*)$")]
    private static partial Regex Figures();

    [GeneratedRegex(
        @"^(?:[0-9]{4}[-./][0-9]{2}[-./][0-9]{2}|[0-9]{1,2}[-./][0-9]{1,2}[-./][0-9]{4}|[0-9]{1,2}:[0-9]{2})(?![0-9])"
    )]
    private static partial Regex DateOrTime();
}
