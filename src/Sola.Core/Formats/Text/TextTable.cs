using System.Text.RegularExpressions;
using Sola.Formats.Storage;

namespace Sola.Formats.Text;

/// <summary>A column of a text table: numbers, or else text.</summary>
internal sealed record TextColumn(ColumnLabel Label, string[] Cells, double[]? Numbers)
{
    /// <summary>Every cell is empty, or marks a missing number.</summary>
    public bool IsBlank => Cells.All(TextCells.IsMissing);
}

/// <summary>
/// A table of numbers as editors and spreadsheets save it, less its titles, comments and empty rows and columns.
/// </summary>
internal sealed partial class TextTable
{
    private TextTable(string path, List<TextRow> rows, char delimiter)
    {
        TableOutline outline = new(rows, delimiter, path);
        TextRow[] body = outline.Body;
        (Path, Lines, HasHeadings, HasTitles) = (
            path,
            Array.ConvertAll(body, row => row.Line),
            outline.Headings is not null,
            outline.HasTitles
        );
        int width = Math.Max(body.Max(row => row.Cells.Length), outline.Headings?.Length ?? 0);
        FileLimits.Check((long)width * body.Length, TextRows.MostCells, "cells", $"'{path}'");
        CheckDecimalMark(body, outline.Numeric, delimiter);
        Columns = [.. Enumerable.Range(0, width).Select(index => Column(outline, index, width)).OfType<TextColumn>()];
    }

    public string Path { get; }

    public IReadOnlyList<TextColumn> Columns { get; }

    /// <summary>The line of the file that each row is on.</summary>
    public IReadOnlyList<int> Lines { get; }

    public int Rows => Lines.Count;

    public bool HasHeadings { get; }

    /// <summary>There is text above the values that is neither a comment nor a known heading.</summary>
    public bool HasTitles { get; }

    public static TextTable Read(ByteSource source)
    {
        (List<TextRow> rows, char delimiter) = TextRows.Split(TextFile.Read(source), source.Path, ofNumbers: true);
        return new(source.Path, rows, delimiter);
    }

    /// <summary>The error for a column whose heading promises numbers, so that no other may stand in for it.</summary>
    public SolaException NoNumbers(TextColumn column) =>
        SolaException.BadData(
            "BadTable",
            $"Column '{FileErrors.Excerpt(column.Label.Text)}' of '{Path}' holds no numbers: line {Lines[0]} has "
                + $"'{FileErrors.Excerpt(column.Cells[0])}'. Write plain numbers, with their unit in the heading, or "
                + $"remove the column."
        );

    /// <summary>Null for a column that counts the rows, or has neither a heading nor cells.</summary>
    private TextColumn? Column(TableOutline outline, int index, int width)
    {
        ColumnLabel label = outline.Headings?.ElementAtOrDefault(index) is string heading
            ? ColumnLabel.Parse(heading)
            : ColumnLabel.None;
        TextFile.RequireReadable(label.Role == ColumnRole.Other ? label.Unit : label.Text, $"'{Path}'");
        string[] cells = [.. outline.Body.Select(row => row[index])];
        bool isName = label.Role == ColumnRole.Name && width > 1;
        double[]? numbers =
            !isName && cells.Any(TextCells.IsNumber)
                ? [.. outline.Body.Select(row => TextCells.Number(row[index]) ?? throw Misfit(outline, row, index))]
                : null;
        TextColumn column = new(label, cells, numbers);
        if (
            numbers is null
            && label.Role is ColumnRole.Height or ColumnRole.Depth or ColumnRole.Sigma or ColumnRole.Variance
        )
        {
            throw NoNumbers(column);
        }

        if (numbers is null && cells.All(TextCells.IsEndOfList))
        {
            throw SolaException.BadData(
                "BadTable",
                $"Line {Lines[0]} of '{Path}' has '{FileErrors.Excerpt(cells[0])}' in column {index + 1}. "
                    + $"Remove the brackets, or save the array with numpy.savetxt."
            );
        }

        // pandas and R write the row numbers under an empty heading.
        bool isCounter =
            (label.Text == "" && index == 0)
            || label.Text.ToLowerInvariant() is "index" or "layer" or "number" or "row" or "id";
        bool isIndex =
            HasHeadings && isCounter && numbers?.Index().All(entry => entry.Item == numbers[0] + entry.Index) == true;
        return isIndex || (cells.All(cell => cell == "") && label.Text == "") ? null : column;
    }

    /// <summary>In a column that is mostly text, the odd one out is the row with the number.</summary>
    private SolaException Misfit(TableOutline outline, TextRow row, int index)
    {
        TextRow odd = outline.Body.First(other => TextCells.IsNumber(other[index]));
        return outline.Numeric.Contains(index)
            ? outline.NotANumber(row, index)
            : SolaException.BadData(
                "BadTable",
                $"Line {odd.Line} of '{Path}' has '{FileErrors.Excerpt(odd[index])}' in column {index + 1}, where line "
                    + $"{row.Line} has {(row[index] == "" ? "nothing" : $"'{FileErrors.Excerpt(row[index])}'")}. "
                    + $"Correct one of them, or start it with # to leave it out."
            );
    }

    /// <summary>A comma in a number is a decimal mark, unless the table leaves room for it to part thousands.</summary>
    private void CheckDecimalMark(TextRow[] body, int[] numeric, char delimiter)
    {
        (int Line, string Text)[] With(char mark) =>
            [
                .. body.SelectMany(row => numeric.Select(column => (row.Line, Text: row[column])))
                    .Where(cell => cell.Text.Contains(mark, StringComparison.Ordinal) && TextCells.IsNumber(cell.Text)),
            ];
        (int Line, string Text)[] commas = With(',');
        if (
            commas.Length > 0
            && With('.') is var points
            && (points.Length > 0 || (delimiter != ';' && commas.All(cell => Thousands().IsMatch(cell.Text))))
        )
        {
            throw SolaException.BadData(
                "AmbiguousNumber",
                $"The comma of '{FileErrors.Excerpt(commas[0].Text)}' on line {commas[0].Line} of '{Path}' could mark "
                    + $"decimals or thousands. Write every number with a decimal point and no separator."
            );
        }
    }

    [GeneratedRegex("^[-+−]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();
}
