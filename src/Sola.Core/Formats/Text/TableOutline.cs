namespace Sola.Formats.Text;

/// <summary>
/// Tells a table's rows of values from its headings and titles. A row that looks like damaged numbers is never taken
/// for either of those.
/// </summary>
internal sealed class TableOutline
{
    private readonly string path;
    private readonly char delimiter;

    /// <summary>A typical row of values.</summary>
    private readonly TextRow model;

    public TableOutline(List<TextRow> rows, char delimiter, string path)
    {
        (this.path, this.delimiter) = (path, delimiter);
        List<TextRow> plain = rows.FindAll(row => !row.IsComment);
        model = Typical(plain) ?? throw NoTable(plain, path);
        Numeric = NumericColumns(model);
        TextRow first = plain.First(row => row == model || (HasNumbers(row) && !IsNumberedHeading(row, plain)));
        Body = [.. plain.Where(row => row.Line >= first.Line)];
        List<TextRow> above = rows.FindAll(row => row.Line < first.Line).ConvertAll(Aligned);
        TextRow? heading = FindHeading(above);
        Headings = heading?.Cells;
        foreach (TextRow row in above.Where(row => !row.IsComment))
        {
            if (row.Line > heading?.Line && row.Cells.All(IsUnitOrRule))
            {
                Headings = [.. Headings!.Select((text, column) => WithUnit(text, row[column]))];
            }
            else if (
                row.Cells.All(TextCells.IsRule)
                    ? heading is null && IsMissingValues(row)
                    : row.Line > heading?.Line || IsDamaged(row, heading)
            )
            {
                throw NotANumber(row, Numeric.FirstOrDefault(column => !TextCells.IsNumber(row[column])));
            }
        }

        HasTitles = above.Exists(row => !row.IsComment && !(row == heading && IsKnown(row)));
        RefuseSecondTable(rows, heading);
        if (rows.Find(StartsWithOverflow) is TextRow overflow)
        {
            throw SolaException.BadData(
                "BadTable",
                $"Line {overflow.Line} of '{path}' has a run of # in column 1, as a spreadsheet shows a number that "
                    + $"is too wide. Correct it, or start the line with one # and a space to leave it out."
            );
        }
    }

    public TextRow[] Body { get; }

    public string[]? Headings { get; }

    /// <summary>The columns in which a typical row has numbers.</summary>
    public int[] Numeric { get; }

    /// <summary>There is text above the values that is neither a comment nor a known heading.</summary>
    public bool HasTitles { get; }

    private int Width => Filled(model);

    public SolaException NotANumber(TextRow row, int column) =>
        SolaException.BadData(
            "BadTable",
            $"Line {row.Line} of '{path}' has "
                + $"{(row[column] == "" ? "nothing" : $"'{FileErrors.Excerpt(row[column])}'")} in column "
                + $"{column + 1}, where the other lines have a number. "
                + $"Correct it, or start the line with # to leave it out."
        );

    private static SolaException NoTable(List<TextRow> rows, string path)
    {
        string advice = rows.Find(row => row.Cells.Any(TextCells.IsQuantity)) is TextRow found
            ? InvariantText.Of(
                $"Line {found.Line} has '{FileErrors.Excerpt(found.Cells.First(TextCells.IsQuantity))}': "
                    + $"write plain numbers, with their unit in the heading."
            )
            : "Check that it is the right file.";
        return SolaException.BadData("UnknownFormat", $"'{path}' is text, but has no table of numbers. {advice}");
    }

    /// <summary>The last row of the commonest kind, so that neither a title nor a footer sets the pattern.</summary>
    private static TextRow? Typical(List<TextRow> rows) =>
        rows.Select(row => (Row: row, Numeric: NumericColumns(row)))
            .Where(entry => entry.Numeric.Length > 0)
            .GroupBy(entry => string.Join(' ', entry.Numeric), entry => entry.Row)
            .MaxBy(kind => (kind.Count(), kind.Last().Line))
            ?.Last();

    private static int[] NumericColumns(TextRow row) =>
        [.. Enumerable.Range(0, row.Cells.Length).Where(column => TextCells.IsNumber(row[column]))];

    private static int Filled(TextRow row) => Array.FindLastIndex(row.Cells, cell => cell != "") + 1;

    private static bool IsKnown(TextRow row) =>
        row.Cells.Any(cell => ColumnLabel.Parse(cell).Role is not (ColumnRole.Other or ColumnRole.Coordinate));

    private static bool IsUnitOrRule(string cell) => TextCells.IsRule(cell) || ColumnLabel.IsUnit(Bare(cell));

    private static string Bare(string unit) => unit.Trim('(', ')', '[', ']');

    private static string WithUnit(string heading, string unit) =>
        TextCells.IsRule(unit) ? heading : $"{heading} ({Bare(unit)})";

    private static bool IsLikeNumber(string cell) => TextCells.IsNumber(cell) || TextCells.IsDamagedNumber(cell);

    /// <summary>Titles and headings count and number things, but seldom have decimals.</summary>
    private static bool IsLikeValue(string cell) =>
        TextCells.IsDamagedNumber(cell) || (TextCells.IsNumber(cell) && !cell.All(char.IsAsciiDigit));

    private bool HasNumbers(TextRow row) => Numeric.All(column => TextCells.IsNumber(row[column]));

    /// <summary>NumPy and astropy print a masked value as "--", which is too short for a rule.</summary>
    private bool IsMissingValues(TextRow row) =>
        row.Line == Body[0].Line - 1 && Filled(row) == Width && Numeric.All(column => row[column] is "-" or "--");

    /// <summary>"#### 2 3" passes for a comment, but a row that was left out would be one cell longer.</summary>
    private bool StartsWithOverflow(TextRow row) =>
        row is { IsComment: true, Cells: [{ Length: >= 3 } first, ..] }
        && !first.AsSpan().ContainsAnyExcept('#')
        && Filled(row) == Width
        && Numeric[0] == 0
        && Numeric.All(column => IsLikeNumber(row[column]))
        && Numeric.Any(column => TextCells.IsNumber(row[column]));

    /// <summary>"name, 1, 2, 3" over "p1, 0.3, 0.5, 0.1", or "Run 7" over "name tau".</summary>
    private bool IsNumberedHeading(TextRow row, List<TextRow> plain) =>
        row[0].ToLowerInvariant() is "name" or "measurement"
        || (
            row == plain[0]
            && !row.Cells.All(TextCells.IsNumber)
            && !row.Cells.Any(IsLikeValue)
            && plain.Skip(1).TakeWhile(next => !HasNumbers(next)).Any(IsKnown)
        );

    /// <summary>A line above the values, with its cells over the columns that they would be headings of.</summary>
    private TextRow Aligned(TextRow row)
    {
        string[] cells = row.Cells;
        if (cells.All(IsLikeNumber))
        {
            return row;
        }

        // Over the only column of numbers, spaces part the words of a heading and not its cells.
        if (delimiter == ' ' && model.Cells.Length == 1)
        {
            return row with { Cells = [string.Join(' ', cells)] };
        }

        bool startsWithName = ColumnLabel.Parse(cells[0]).Role == ColumnRole.Name;
        if (delimiter == ' ' && Width == 2 && Numeric is [1] && startsWithName)
        {
            return row with { Cells = [cells[0], string.Join(' ', cells[1..])] };
        }

        // R writes no heading over the rows' names.
        bool lacksFirst =
            cells.Length == Width - 1 && Numeric[0] == 1 && !startsWithName && row.Line == Body[0].Line - 1;
        return lacksFirst && !cells.Any(cell => IsLikeNumber(cell) || IsUnitOrRule(cell)) && IsKnown(row)
            ? row with
            {
                Cells = ["", .. cells],
            }
            : row;
    }

    /// <summary>The last full row above the values, if possible with a known word. Rows above it are titles.</summary>
    private TextRow? FindHeading(List<TextRow> above)
    {
        // Columns of text at the end may lack their heading, or their cells.
        int least = Math.Max(Numeric[^1] + 1, Math.Min(2, Width)),
            most = Body.Max(row => row.Cells.Length);
        List<TextRow> full = above.FindAll(row =>
            Filled(row) >= least
            && (Filled(row) <= most || (delimiter != ' ' && Width > 1 && IsKnown(row)))
            && Numeric.All(column => row[column] != "" || (column == 0 && Width > 1))
            && !row.Cells.All(TextCells.IsRule)
        );
        bool isCommented =
            Width > 1
            && delimiter != ' '
            && full.Count > 0
            && full[^1] == above[^1]
            && !full[^1].Cells.Any(IsLikeNumber);
        return full.FindLast(row => !row.IsComment && IsKnown(row))
            ?? full.FindLast(row => !row.IsComment)
            ?? full.FindLast(IsKnown)
            ?? (isCommented ? full[^1] : null);
    }

    /// <summary>Whether a row above the values is one of them that went wrong.</summary>
    private bool IsDamaged(TextRow row, TextRow? heading)
    {
        string[] cells = [.. row.Cells.Where(cell => cell != "")],
            afterNames = [.. row.Cells.Skip(Numeric[0]).Where(cell => cell != "")];
        if (cells.All(cell => IsLikeNumber(cell) || TextCells.IsRule(cell)))
        {
            return true;
        }

        if (row == heading && IsKnown(row) && !Numeric.All(column => TextCells.IsDamagedNumber(row[column])))
        {
            return false;
        }

        // "p1 1.0-2.0", and "p1 ****".
        if (afterNames.Any(IsLikeValue) && afterNames.All(IsLikeNumber))
        {
            return true;
        }

        // Above a heading, anything else is a title.
        if (heading is { IsComment: false } && row != heading)
        {
            return false;
        }

        int numbers = Numeric.Count(column => IsLikeNumber(row[column]));
        bool isMostlyNumbers =
            row.Cells.Length == model.Cells.Length
            && (2 * numbers > Numeric.Length || Numeric.Any(column => IsLikeValue(row[column])));
        bool startsAsNumber =
            row.Cells.Length == model.Cells.Length
            && TextCells.StartsAsNumber(row[Numeric[0]])
            && !row[Numeric[0]].Contains(' ', StringComparison.Ordinal);
        bool lacksItsValue =
            Numeric[0] > 0
            && row.Line == Body[0].Line - 1
            && afterNames.All(TextCells.IsRule)
            && row.Cells.Length == model.Cells.Length;
        return isMostlyNumbers || startsAsNumber || lacksItsValue;
    }

    /// <summary>A comment among the values that heads another kind of column starts a second table.</summary>
    private void RefuseSecondTable(List<TextRow> rows, TextRow? heading)
    {
        ColumnRole[] Roles(TextRow? row) => [.. Numeric.Select(column => ColumnLabel.Parse(row?[column] ?? "").Role)];
        TextRow? second = rows.Where(row => row.IsComment && row.Line > Body[0].Line && row.Line < Body[^1].Line)
            .Where(row => row.Cells.Length == model.Cells.Length && IsKnown(row))
            .FirstOrDefault(row => !Roles(row).SequenceEqual(Roles(heading)));
        if (second is not null)
        {
            throw SolaException.BadData(
                "BadTable",
                $"Line {second.Line} of '{path}' is the heading of a second table. "
                    + $"Save each table in a file of its own, or as columns side by side."
            );
        }
    }
}
