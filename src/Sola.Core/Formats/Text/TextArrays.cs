using Sola.Formats.Fits;

namespace Sola.Formats.Text;

/// <summary>What the columns of a text table mean, for each purpose that it may be read for.</summary>
internal static class TextArrays
{
    public static FileContent Read(TextTable table, FileKind? purpose)
    {
        TextColumn[] numeric = [.. table.Columns.Where(column => column.Numbers is not null)];
        TextColumn? names = table.Columns.FirstOrDefault(column =>
            column.Numbers is null && column.Label.Role == ColumnRole.Name
        ) ?? table.Columns.FirstOrDefault(column => column.Numbers is null);
        if (numeric.Length == 0)
        {
            return new([]);
        }

        bool isByHeight =
            purpose == FileKind.Heights
            || (
                purpose == FileKind.Kernel
                && numeric.Any(column => column.Label.Role is ColumnRole.Height or ColumnRole.Depth)
            );
        if (names is not null && Array.IndexOf(names.Cells, "") is int blank and >= 0 && !isByHeight)
        {
            throw SolaException.BadData(
                "BadTable",
                $"Row {blank + 1} of the table in '{table.Path}' has no name, or the rows differ in length. "
                    + $"Give every row the same cells."
            );
        }

        if (purpose == FileKind.Kernel)
        {
            return Kernels(table, numeric, names);
        }

        bool isSquare =
            purpose == FileKind.Noise
            && numeric.Length == table.Rows
            && numeric.Length > 1
            && (
                !table.HasHeadings
                || names?.Cells.SequenceEqual(
                    numeric.Select(column => column.Label.Name),
                    StringComparer.OrdinalIgnoreCase
                ) != false
            )
            && numeric.All(column => column.Label.Role is not (ColumnRole.Sigma or ColumnRole.Variance));
        if (isSquare)
        {
            return new([
                Matrix(
                    table,
                    numeric,
                    "ab",
                    Named(names?.Cells ?? (table.HasHeadings ? numeric.Select(column => column.Label.Name) : null))
                ),
            ]);
        }

        if (!table.HasHeadings && numeric.Length > 1 && names is null)
        {
            return new([Matrix(table, numeric, null, new())]);
        }

        StoredArray[] lists = [.. numeric.Select((column, index) => List(table, column, index, purpose, names))];
        int[] wanted =
        [
            .. Enumerable
                .Range(0, numeric.Length)
                .Where(index =>
                    purpose == FileKind.Noise
                        ? numeric[index].Label.Role is ColumnRole.Sigma or ColumnRole.Variance
                        : numeric[index].Label.Role == ColumnRole.Value
                ),
        ];
        int[] possible =
        [
            .. Enumerable
                .Range(0, numeric.Length)
                .Where(index =>
                    purpose == FileKind.Noise
                        ? numeric[index].Label.Name.Equals("noise", StringComparison.OrdinalIgnoreCase)
                        : numeric[index].Label.Role is not (ColumnRole.Sigma or ColumnRole.Variance)
                ),
        ];
        return new(lists)
        {
            Preferred = (wanted.Length > 0 ? wanted : possible) is [int only] ? lists[only].Name : null,
        };
    }

    /// <summary>A column of heights and one for each measurement; or a row for each, after its name.</summary>
    private static FileContent Kernels(TextTable table, TextColumn[] numeric, TextColumn? names)
    {
        TextColumn[] heights =
        [
            .. numeric.Where(column => column.Label.Role is ColumnRole.Height or ColumnRole.Depth or ColumnRole.Radius),
        ];
        if (names is not null && heights.Length == 0)
        {
            return new([Matrix(table, numeric, "mz", Named(names.Cells))]);
        }

        TextColumn[] kernels = [.. numeric.Except(heights)];
        if (
            kernels.Length == 0
            || table.Columns.Any(column =>
                column.Numbers is null
                && (column.Label.Role == ColumnRole.Name || column.Cells.All(TextTable.StartsAsNumber))
            )
        )
        {
            throw SolaException.BadData(
                "BadTable",
                $"The table in '{table.Path}' is not one of kernels. "
                    + $"Give it a column of heights, and a column of numbers for each measurement."
            );
        }

        StoredArray values = Matrix(
            table,
            kernels,
            table.HasHeadings ? "zm" : null,
            Named(table.HasHeadings ? kernels.Select(column => column.Label.Name) : null)
        );
        return heights.FirstOrDefault(column => column.Label.Role != ColumnRole.Radius) is not TextColumn height
            ? new([values])
            : new([
                values,
                StoredArray.Of(height.Numbers!, [table.Rows], values.Owner) with
                {
                    Name = height.Label.Role.ToString(),
                    Header = new Header().Add("BUNIT", height.Label.Unit),
                },
            ])
            {
                Preferred = values.Name,
            };
    }

    private static StoredArray List(TextTable table, TextColumn column, int index, FileKind? purpose, TextColumn? names)
    {
        // A negative variance stays negative, so that it is refused with its measurement's name.
        bool squared = purpose == FileKind.Noise && column.Label.Role == ColumnRole.Variance;
        double[] values = squared
            ? Array.ConvertAll(column.Numbers!, value => value < 0 ? value : Math.Sqrt(value))
            : column.Numbers!;
        return StoredArray.Of(values, [table.Rows], $"'{table.Path}'") with
        {
            Name = column.Label.Text == "" ? Header.Indexed("column", index + 1) : column.Label.Name,
            Header = Named(purpose == FileKind.Heights ? null : names?.Cells).Add("BUNIT", column.Label.Unit),
        };
    }

    private static StoredArray Matrix(TextTable table, TextColumn[] columns, string? axes, Header header) =>
        StoredArray.Of(
            [.. Enumerable.Range(0, table.Rows).SelectMany(row => columns.Select(column => column.Numbers![row]))],
            [table.Rows, columns.Length],
            $"'{table.Path}'"
        ) with
        {
            Name = "table",
            Axes = axes,
            Header = header,
        };

    private static Header Named(IEnumerable<string>? names) =>
        new Header().Add(
            (names ?? []).Select((name, index) => new Card(Header.Indexed("MEAS", index + 1), name, true))
        );
}
