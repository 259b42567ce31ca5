using System.Text.RegularExpressions;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Text;

/// <summary>A column of a text table: numbers, or else text.</summary>
internal sealed record TextColumn(ColumnLabel Label, string[] Cells, double[]? Numbers);

/// <summary>
/// A table of numbers as editors and spreadsheets save it, less its titles, comments and empty rows and columns.
/// </summary>
internal sealed partial class TextTable
{
    private TextTable(string path, List<TextRow> rows, char delimiter)
    {
        Path = path;
        List<TextRow> plain = rows.FindAll(row => !row.IsComment);
        TextRow model = plain.FindLast(row => row.Cells.Any(IsNumber))
            ?? throw SolaException.BadData(
                "UnknownFormat",
                $"'{path}' is text, but has no table of numbers. Check that it is the right file."
            );
        int[] numeric = [.. Enumerable.Range(0, model.Cells.Length).Where(column => IsNumber(model.Cells[column]))];
        int firstLine = plain
            .First(row => numeric.All(column => IsNumber(Cell(row, column))) && !IsHeading(row, model))
            .Line;
        TextRow[] body = [.. plain.Where(row => row.Line >= firstLine)];
        string[]? headings = FindHeadings(rows.FindAll(row => row.Line < firstLine), model, numeric, delimiter);
        int width = Math.Max(body.Max(row => row.Cells.Length), headings?.Length ?? 0);
        FileLimits.Check((long)width * body.Length, 4_000_000, "cells", $"'{path}'");
        CheckDecimalMark(body, numeric, delimiter);
        List<TextColumn> columns = [];
        for (int column = 0; column < width; column++)
        {
            ColumnLabel label = headings?.ElementAtOrDefault(column) is string heading
                ? ColumnLabel.Parse(heading)
                : ColumnLabel.None;
            string[] cells = [.. body.Select(row => Cell(row, column))];
            bool isName = label.Role == ColumnRole.Name && width > 1;
            double[]? numbers =
                !isName && cells.Any(IsNumber)
                    ? [.. body.Select(row => Number(Cell(row, column)) ?? throw NotANumber(row, column))]
                    : null;

            // Another column must not stand in for the one that is headed as the data.
            if (
                numbers is null
                && label.Role is ColumnRole.Height or ColumnRole.Depth or ColumnRole.Sigma or ColumnRole.Variance
            )
            {
                throw SolaException.BadData(
                    "BadTable",
                    $"Column '{FileErrors.Excerpt(label.Text)}' of '{path}' holds no numbers: line {body[0].Line} has "
                        + $"'{FileErrors.Excerpt(cells[0])}'. Write plain numbers, with their unit in the heading."
                );
            }

            // pandas and R write the row numbers under an empty heading.
            bool isCounter =
                (label.Text == "" && column == 0)
                || label.Text.ToLowerInvariant() is "index" or "layer" or "number" or "row" or "id";
            bool isIndex =
                headings is not null
                && isCounter
                && numbers?.Index().All(entry => entry.Item == numbers[0] + entry.Index) == true;
            if (!isIndex && cells.Any(cell => cell != ""))
            {
                columns.Add(new(label, cells, numbers));
            }
        }

        (Columns, Rows, HasHeadings) = (columns, body.Length, headings is not null);
    }

    public string Path { get; }

    public IReadOnlyList<TextColumn> Columns { get; }

    public int Rows { get; }

    public bool HasHeadings { get; }

    public static TextTable Read(ByteSource source)
    {
        (List<TextRow> rows, char delimiter) = TextRows.Split(TextFile.Read(source), source.Path);
        return new(source.Path, rows, delimiter);
    }

    /// <summary>True also of a number with a slip or a unit in it.</summary>
    public static bool StartsAsNumber(string cell) => Mistyped().IsMatch(cell);

    public static bool IsNumber(string cell) => Number(cell) is not null;

    private static string Cell(TextRow row, int column) => column < row.Cells.Length ? row.Cells[column] : "";

    private static double? Number(string cell) =>
        cell.Length == 0
            ? null
            : Header.ParseNumber(cell.Replace('−', '-').Replace(',', '.'))
                ?? cell.Trim().ToLowerInvariant() switch
                {
                    "inf" or "+inf" => double.PositiveInfinity,
                    "-inf" => double.NegativeInfinity,
                    _ => null,
                };

    /// <summary>A row like "name, 1, 2, 3" over rows like "p1, 0.3, 0.5, 0.1".</summary>
    private static bool IsHeading(TextRow row, TextRow model) =>
        row != model && row.Cells[0].ToLowerInvariant() is "name" or "measurement";

    /// <summary>
    /// The last full row above the numbers, by preference one with a known heading. The rows above it are titles.
    /// </summary>
    private string[]? FindHeadings(List<TextRow> above, TextRow model, int[] numeric, char delimiter)
    {
        if (delimiter == ' ' && model.Cells.Length == 1)
        {
            above = above.ConvertAll(row => row with { Cells = [string.Join(' ', row.Cells)] });
        }

        int width = Array.FindLastIndex(model.Cells, cell => cell != "") + 1;
        List<TextRow> full = above.FindAll(row =>
            Array.FindLastIndex(row.Cells, cell => cell != "") + 1 == width
            && numeric.All(column => Cell(row, column) != "" || (column == 0 && width > 1))
            && !row.Cells.All(IsRule)
        );
        TextRow? heading = full.FindLast(row => !row.IsComment && IsKnown(row))
            ?? full.FindLast(row => !row.IsComment)
            ?? full.FindLast(IsKnown)
            ?? (
                width > 1
                && full.Count > 0
                && full[^1] == above[^1]
                && !full[^1].Cells.Any(IsNumber)
                && delimiter != ' '
                    ? full[^1]
                    : null
            );
        string[]? headings = heading?.Cells;
        foreach (TextRow row in above.Where(row => !row.IsComment && !row.Cells.All(IsRule)))
        {
            // A row of values with a slip in it must not pass for a title or a heading.
            bool isUnits =
                row.Line > heading?.Line
                && row.Cells.All(cell => IsRule(cell) || ColumnLabel.IsUnit(cell.Trim('(', ')', '[', ']')));
            bool isValues =
                row.Line > heading?.Line
                || Cell(row, numeric[0]) is var first
                    && (
                        Mistyped().IsMatch(first)
                            && row.Cells.Length == model.Cells.Length
                            && !IsKnown(row)
                            && !first.Contains(' ', StringComparison.Ordinal)
                        || row.Cells.All(cell => cell == "" || IsNumber(cell))
                    );
            if (isUnits)
            {
                headings =
                [
                    .. headings!.Select(
                        (text, column) =>
                            IsRule(Cell(row, column)) ? text : $"{text} ({Cell(row, column).Trim('(', ')', '[', ']')})"
                    ),
                ];
            }
            else if (isValues)
            {
                throw NotANumber(row, numeric.FirstOrDefault(column => !IsNumber(Cell(row, column))));
            }
        }

        return headings;
    }

    private static bool IsKnown(TextRow row) => row.Cells.Any(cell => ColumnLabel.Parse(cell).Role != ColumnRole.Other);

    private static bool IsRule(string cell) => !cell.AsSpan().ContainsAnyExcept("-=:_ ");

    /// <summary>
    /// A comma in a number is a decimal mark, unless the table leaves room for it to separate thousands.
    /// </summary>
    private void CheckDecimalMark(TextRow[] body, int[] numeric, char delimiter)
    {
        (int Line, string Text)[] With(char mark) =>
            [
                .. body.SelectMany(row => numeric.Select(column => (row.Line, Text: Cell(row, column))))
                    .Where(cell => cell.Text.Contains(mark, StringComparison.Ordinal) && IsNumber(cell.Text)),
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

    private SolaException NotANumber(TextRow row, int column) =>
        SolaException.BadData(
            "BadTable",
            $"Line {row.Line} of '{Path}' has "
                + $"{(Cell(row, column) == "" ? "nothing" : $"'{FileErrors.Excerpt(Cell(row, column))}'")} in column "
                + $"{column + 1}, where the other lines have a number. "
                + $"Correct it, or start the line with # to leave it out."
        );

    [GeneratedRegex("^[-+−]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex("^[-+−]?[.,]?[0-9]")]
    private static partial Regex Mistyped();
}
