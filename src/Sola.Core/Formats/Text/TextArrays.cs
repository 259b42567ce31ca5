using Sola.Formats.Fits;

namespace Sola.Formats.Text;

/// <summary>What the columns of a text table mean, for each purpose that it may be read for.</summary>
internal static class TextArrays
{
    private static readonly string[] BinaryEndings = [".fits", ".fts", ".fz", ".h5", ".hdf5", ".nc", ".npy", ".npz"];

    public static FileFormat Format { get; } =
        new("text tables", source => TextFile.LooksLikeText(source.Peek(1024)), Read);

    private static FileContent Read(OpenedFile file)
    {
        (TextTable table, FileKind? purpose) = (TextTable.Read(file.Source), file.Purpose);
        RefuseProse(table);
        bool isByHeight =
            purpose == FileKind.Heights
            || (
                purpose == FileKind.Kernel
                && table.Columns.Any(column => column.Label.Role is ColumnRole.Height or ColumnRole.Depth)
            );
        TextColumn[] numeric = [.. table.Columns.Where(column => column.Numbers is not null)];
        TextColumn? names = Names(table);
        if (numeric.Length == 0)
        {
            return new([]);
        }

        if (names is not null && !isByHeight && Array.FindIndex(names.Cells, IsNoName) is int row and >= 0)
        {
            throw SolaException.BadData(
                "BadTable",
                $"Line {table.Lines[row]} of '{table.Path}' has no measurement's name: it is a total, or the rows "
                    + $"differ in length. Correct it, or start the line with # to leave it out."
            );
        }

        WarnOfNumberedHeading(table, numeric, file.Context);
        if (purpose == FileKind.Kernel)
        {
            return Kernels(table, numeric, names);
        }

        if (purpose == FileKind.Noise && Covariance(table, numeric, names) is StoredArray covariance)
        {
            return new([covariance]);
        }

        if (!table.HasHeadings && numeric.Length > 1 && names is null)
        {
            return new([Matrix(table, numeric, null, new())]);
        }

        StoredArray[] lists = [.. numeric.Select((column, index) => List(table, column, index, purpose, names))];
        return new(lists)
        {
            Default = () => Wanted(table, numeric, purpose) ?? throw ArrayFile.Ambiguous(table.Path, lists),
        };
    }

    private static bool IsNoName(string cell) => cell.ToLowerInvariant() is "" or "total" or "grand total" or "sum";

    /// <summary>A message or a note may end in a number, but is no table of one row.</summary>
    private static void RefuseProse(TextTable table)
    {
        bool isMisnamed = BinaryEndings.Contains(Path.GetExtension(table.Path), StringComparer.OrdinalIgnoreCase);
        bool isHeaded = table.Columns.Any(column => column.Label.Role != ColumnRole.Other);
        bool hasOtherText = table.HasTitles && !(table.HasHeadings && table.Lines[0] == 2);
        if (table.Rows == 1 && Names(table) is not null && !isHeaded && (isMisnamed || hasOtherText))
        {
            throw SolaException.BadData(
                "UnknownFormat",
                $"'{table.Path}' is text with a number on line {table.Lines[0]} alone, and no table. "
                    + $"Check that it is the right file, or give it headings such as name and tau."
            );
        }
    }

    /// <summary>pandas heads unnamed columns with 0, 1, 2, and writes its values with decimals.</summary>
    private static void WarnOfNumberedHeading(TextTable table, TextColumn[] numeric, RunContext context)
    {
        if (
            !table.HasHeadings
            && numeric.Length >= 3
            && numeric.Index().All(column => column.Item.Cells[0] == InvariantText.Of($"{column.Index}"))
            && numeric.All(column => column.Cells.Skip(1).Any(cell => !cell.All(char.IsAsciiDigit)))
        )
        {
            context.Warn(
                $"Line {table.Lines[0]} of '{table.Path}' counts the columns, and is read as values. "
                    + $"If it is a heading, start it with #."
            );
        }
    }

    private static TextColumn? Names(TextTable table) =>
        table.Columns.FirstOrDefault(column =>
            column.Numbers is null && column.Label.Role == ColumnRole.Name && !column.IsBlank
        )
        ?? table.Columns.FirstOrDefault(column =>
            column.Numbers is null && column.Label.Role is not (ColumnRole.Time or ColumnRole.Value) && !column.IsBlank
        );

    /// <summary>
    /// Null for a table that is no matrix. Columns that are named as the rows are may be in any order.
    /// </summary>
    private static StoredArray? Covariance(TextTable table, TextColumn[] numeric, TextColumn? names)
    {
        if (table.HasHeadings && names is not null)
        {
            var rows = names
                .Cells.Index()
                .ToLookup(row => row.Item, row => row.Index, StringComparer.OrdinalIgnoreCase);
            int RowOf(TextColumn column) => rows[column.Label.Name].FirstOrDefault(-1);
            TextColumn[] ordered = [.. numeric.OrderBy(RowOf)];
            return ordered.Any(column => RowOf(column) < 0) ? null
                : ordered.Select(RowOf).SequenceEqual(Enumerable.Range(0, table.Rows))
                    ? Matrix(table, ordered, "ab", Named(names.Cells))
                : throw SolaException.BadData(
                    "BadTable",
                    $"The columns of '{table.Path}' are named as its rows are, as in a covariance, but there are "
                        + $"{numeric.Length} for {table.Rows} rows, or a name repeats. "
                        + $"Give each measurement one of each."
                );
        }

        bool isMatrix =
            numeric.Length == table.Rows
            && numeric.Length > 1
            && numeric.All(column =>
                column.Label.Role is not (ColumnRole.Sigma or ColumnRole.Variance or ColumnRole.Noise)
            )
            && numeric.Count(column => column.Label.Role == ColumnRole.Time) != 1;
        IEnumerable<string>? headings = table.HasHeadings ? numeric.Select(column => column.Label.Name) : null;
        return isMatrix ? Matrix(table, numeric, "ab", Named(names?.Cells ?? headings)) : null;
    }

    /// <summary>
    /// The index of the one numeric column whose heading best suits the purpose; null where several do.
    /// </summary>
    private static int? Wanted(TextTable table, TextColumn[] numeric, FileKind? purpose)
    {
        bool isNoise = purpose == FileKind.Noise;
        int Merit(TextColumn column) =>
            column.Label.Role switch
            {
                ColumnRole.Sigma or ColumnRole.Variance => isNoise ? 3 : 0,
                ColumnRole.Noise => isNoise ? 2 : 0,
                ColumnRole.Time => isNoise ? 0 : 2,
                ColumnRole.Value => isNoise ? 1 : 2,
                ColumnRole.Other or ColumnRole.Name => 1,
                _ => 0,
            };
        int best = numeric.Max(Merit);
        TextColumn? spoilt = table.Columns.FirstOrDefault(column =>
            column.Numbers is null
            && column.Label.Role != ColumnRole.Name
            && (
                column.Cells.All(TextCells.IsQuantity)
                    ? Merit(column) >= Math.Max(1, best)
                    : Merit(column) > Math.Max(1, best)
            )
        );
        if (spoilt is not null)
        {
            throw table.NoNumbers(spoilt);
        }

        if (best == 0)
        {
            string headings = string.Join("', '", numeric.Select(column => column.Label.Text));
            throw SolaException.BadData(
                "WrongColumn",
                $"'{table.Path}' has no column of {(isNoise ? "standard deviations" : "travel times")}: its numbers "
                    + $"are headed '{FileErrors.Excerpt(headings)}'. "
                    + $"Head the right one {(isNoise ? "sigma" : "tau")}, or choose it with -Dataset."
            );
        }

        // Beside other numbers, noise must be called so.
        int[] suited = [.. Enumerable.Range(0, numeric.Length).Where(index => Merit(numeric[index]) == best)];
        return suited is [int only] && !(isNoise && best == 1 && numeric.Length > 1) ? only : null;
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

        if (table.Columns.FirstOrDefault(column => column.IsBlank) is TextColumn blank)
        {
            throw table.NoNumbers(blank);
        }

        TextColumn[] kernels = [.. numeric.Except(heights)];
        if (
            kernels.Length == 0
            || kernels.Any(column => column.Label.Role is ColumnRole.Sigma or ColumnRole.Variance)
            || table.Columns.Any(column =>
                column.Numbers is null
                && (column.Label.Role == ColumnRole.Name || column.Cells.All(TextCells.StartsAsNumber))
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
                Default = () => 0,
            };
    }

    private static StoredArray List(TextTable table, TextColumn column, int index, FileKind? purpose, TextColumn? names)
    {
        // A negative variance stays negative, so that it is refused with its measurement's name.
        bool squared =
            purpose == FileKind.Noise
            && (column.Label.Role == ColumnRole.Variance || Meaning.Units.IsSquaredTime(column.Label.Unit ?? ""));
        double[] values = squared
            ? Array.ConvertAll(column.Numbers!, value => value < 0 ? value : Math.Sqrt(value))
            : column.Numbers!;
        return StoredArray.Of(values, [table.Rows], $"'{table.Path}'") with
        {
            Name = column.Label.Text == "" ? Header.Indexed("column", index + 1) : column.Label.Name,
            Number = index + 1,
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
