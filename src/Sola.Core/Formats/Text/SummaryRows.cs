using System.Text.RegularExpressions;

namespace Sola.Formats.Text;

/// <summary>The rows in which a spreadsheet sums up the others.</summary>
internal static partial class SummaryRows
{
    /// <summary>
    /// The table without a last row that is called a total and adds up. Any other row with such a name may be a
    /// measurement, so it stays, with a warning.
    /// </summary>
    public static TextTable Remove(TextTable table, TextColumn? names, RunContext context)
    {
        int row = names is null ? -1 : Array.FindLastIndex(names.Cells, Total().IsMatch);
        if (row < 0 && names is not null && Statistic().IsMatch(names.Cells[^1]))
        {
            row = table.Rows - 1;
        }

        if (row < 0 || table.Rows < 2)
        {
            return table;
        }

        string name = names!.Cells[row],
            where = InvariantText.Of($"Line {table.Lines[row]} of '{table.Path}', '{FileErrors.Excerpt(name)}',");
        if (row == table.Rows - 1 && Total().IsMatch(name) && table.Columns.Any(AddsUp))
        {
            context.Warn($"{where} is the sum of the other rows, and is left out. Rename it if it is a measurement.");
            return table.WithoutLastRow();
        }

        context.Warn($"{where} is read as a measurement. If it sums up the others, leave it out with -Exclude.");
        return table;
    }

    /// <summary>To within the rounding of printed numbers.</summary>
    private static bool AddsUp(TextColumn column) =>
        column.Numbers is [.. var parts, double total] && Math.Abs(parts.Sum() - total) <= 2e-3 * parts.Sum(Math.Abs);

    [GeneratedRegex(
        @"^(?:grand |sub-?)?(?:totals?|totale|gesamt(?:ergebnis)?|summe):?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Total();

    [GeneratedRegex(
        @"^(?:sum|Σ|mean|average|avg|median|all|overall):?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Statistic();
}
