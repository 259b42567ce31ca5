namespace Sola.Formats.Layout;

/// <summary>
/// Makes a table with one row for each item. A missing number is NaN, a missing count −1 and missing text empty.
/// </summary>
internal sealed class TableBuilder<T>(IReadOnlyList<T> rows)
{
    private readonly List<Column> columns = [];

    public IReadOnlyList<Column> Columns => columns;

    public TableBuilder<T> Text(string name, Func<T, string?> cell) =>
        Add(new(name, ColumnType.Text) { Texts = [.. rows.Select(row => cell(row) ?? "")] });

    public TableBuilder<T> Real(string name, Func<T, double?> cell, string unit = "") =>
        Add(new(name, ColumnType.Real, Unit: unit) { Numbers = [.. rows.Select(row => cell(row) ?? double.NaN)] });

    public TableBuilder<T> Count(string name, Func<T, int?> cell) =>
        Add(new(name, ColumnType.Integer) { Numbers = [.. rows.Select(row => (double)(cell(row) ?? -1))] });

    public TableBuilder<T> Flag(string name, Func<T, bool> cell) =>
        Add(new(name, ColumnType.Flag) { Numbers = [.. rows.Select(row => cell(row) ? 1.0 : 0)] });

    /// <summary>Shorter lists are filled up with NaN.</summary>
    public TableBuilder<T> List(string name, Func<T, IReadOnlyList<double>?> cell, string unit)
    {
        int width = Math.Max(1, rows.Max(row => cell(row)?.Count ?? 0));
        return Add(
            new(name, ColumnType.Real, width, unit)
            {
                Numbers =
                [
                    .. rows.SelectMany(row =>
                        (cell(row) ?? []).Concat(Enumerable.Repeat(double.NaN, width)).Take(width)
                    ),
                ],
            }
        );
    }

    private TableBuilder<T> Add(Column column)
    {
        columns.Add(column);
        return this;
    }
}

/// <summary>Reads back one row of what <see cref="TableBuilder{T}"/> made.</summary>
internal readonly struct TableRow(ILookup<string, Column> columns, int row, string path)
{
    public string Owner => $"'{path}'";

    public static TableRow[] All(Table? table, string path)
    {
        ILookup<string, Column> columns =
            table?.Rows > 0
                ? table.Columns.ToLookup(column => column.Name)
                : throw SolaException.BadData(
                    "TruncatedFile",
                    $"'{path}' has no {Table.Name} table, so it is truncated or was changed. Copy or export it again."
                );
        return [.. Enumerable.Range(0, table.Rows).Select(row => new TableRow(columns, row, path))];
    }

    public string? Text(string name) => Find(name, isText: true).Texts[row] is { Length: > 0 } text ? text : null;

    public double Real(string name) => List(name, 1)[0];

    public double? Optional(string name) => Real(name) is double value and not double.NaN ? value : null;

    public int? Count(string name) =>
        Real(name) switch
        {
            -1 => null,
            >= 0 and <= int.MaxValue and double count => (int)count,
            _ => throw Bad(name),
        };

    public bool Has(string name) => columns.Contains(name);

    public bool Flag(string name) => Real(name) != 0;

    public double[] List(string name, int length)
    {
        Column column = Find(name, isText: false);
        return length <= column.Width ? column.Numbers.AsSpan(row * column.Width, length).ToArray() : throw Bad(name);
    }

    public TChoice Choice<TChoice>(string name)
        where TChoice : struct, Enum =>
        Text(name) is string text && Enum.GetNames<TChoice>().Contains(text)
            ? Enum.Parse<TChoice>(text)
            : throw Bad(name);

    public SolaException Bad(string name) =>
        FileErrors.Damaged(path, $"{name} in row {row + 1} of its {Table.Name} table is missing or not valid");

    private Column Find(string name, bool isText) =>
        columns[name].FirstOrDefault(column => column.Type == ColumnType.Text == isText) ?? throw Bad(name);
}
