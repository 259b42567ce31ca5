namespace Sola.Formats.Text;

/// <summary>
/// Reads measurements' names from a text file: a column headed "name", the only column of text, or a single row.
/// </summary>
internal static class NameList
{
    public static string[] Read(string path)
    {
        string[] names = Find(path);
        Array.ForEach(names, name => TextFile.RequireReadable(name, $"'{path}'"));
        return names;
    }

    private static string[] Find(string path)
    {
        (List<TextRow> all, char delimiter) = TextRows.Split(TextFile.Read(path), path);
        int headed = all.FindLastIndex(row =>
            row.Cells.Any(IsHeading) && (!row.IsComment || row.Cells.Length == all[^1].Cells.Length)
        );
        TextRow[] rows = [.. all.Skip(headed + 1).Where(row => !row.IsComment)];
        if (rows.Length == 0)
        {
            throw SolaException.BadData("BadTable", $"'{path}' has no names. Write one on each line.");
        }

        // With white space between cells, a list of one column may still have spaces in its names.
        bool isOneColumn =
            delimiter == ' '
            && (
                headed >= 0
                    ? all[headed].Cells.All(IsHeading)
                    : rows.Length > 1 && !rows.All(row => row.Cells.Any(TextCells.IsNumber))
            );
        if (isOneColumn)
        {
            return [.. rows.Select(row => string.Join(' ', row.Cells))];
        }

        if (headed < 0 && rows is [TextRow single])
        {
            return [.. single.Cells.Where(cell => cell != "")];
        }

        int[] filled = [.. Enumerable.Range(0, rows[^1].Cells.Length).Where(column => rows[^1].Cells[column] != "")];
        int index =
            headed >= 0 ? Array.FindIndex(all[headed].Cells, IsHeading)
            : (filled.Length == 1 ? filled : [.. filled.Where(column => !TextCells.IsNumber(rows[^1].Cells[column]))])
                is [int only]
                ? only
            : throw SolaException.BadData(
                "BadTable",
                $"'{path}' has several columns that could be the names. Put the heading 'name' over the right one."
            );
        return
        [
            .. rows.Select(row =>
                row.Cells.ElementAtOrDefault(index) is { Length: > 0 } name
                    ? name
                    : throw SolaException.BadData(
                        "BadTable",
                        $"Line {row.Line} of '{path}' has no name in column {index + 1}. "
                            + $"Give it one, or start the line with # to leave it out."
                    )
            ),
        ];
    }

    private static bool IsHeading(string cell) =>
        string.Concat(cell.Where(char.IsLetterOrDigit)).ToLowerInvariant()
            is "name"
                or "names"
                or "measurement"
                or "measurements"
                or "measurementname"
                or "label";
}
