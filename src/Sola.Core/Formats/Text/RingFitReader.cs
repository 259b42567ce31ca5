using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Text;

/// <summary>Reads the tables that JSOC's rdfitf and rdfitc write, finding the columns by their headings.</summary>
internal sealed partial class RingFitReader
{
    private const int HighestOrder = 50;

    /// <summary>rdfitc's minimiser reports a failure with a status from this up.</summary>
    private const int FailedBfgs = 100;

    private static readonly string[] Needed = ["n", "ux", "d_ux", "uy", "d_uy"];

    private readonly string path;
    private readonly TextRow heading;
    private string[] names;

    private RingFitReader(string path, TextRow heading)
    {
        (this.path, this.heading, names) = (path, heading, Names(heading));
        string[] missing = [.. Needed.Except(names), .. Has("l") || Has("k") ? [] : new[] { "l or k" }];
        if (missing.Length > 0)
        {
            throw SolaException.BadData(
                "NotRingFits",
                $"The headings on line {heading.Line} of '{path}' lack {string.Join(", ", missing)}. Ring fits need "
                    + $"the columns n, l or k, ux, d_ux, uy and d_uy."
            );
        }

        if (Needed.Concat(["l", "k", "nu"]).FirstOrDefault(name => names.Count(name.Equals) > 1) is string twice)
        {
            throw BadLine(heading, $"has the heading {twice} twice", "Rename or remove one of them.");
        }
    }

    public static RingTable Read(string path, RunContext context)
    {
        ByteSource bytes = InflatedBytes.Unwrap(new FileBytes(path), context);

        // A FITS file starts with text, so more than its start is looked at.
        string text = TextFile.LooksLikeText(bytes.Peek(1 << 16)) ? TextFile.Read(bytes) : "";
        List<TextRow> rows = TextRows.Split(text, path).Rows;
        TextRow heading = rows.Find(IsHeading)
            ?? throw SolaException.BadData(
                "NotRingFits",
                $"'{path}' is not a text table with the headings of ring fits: n, l or k, ux, d_ux, uy and d_uy. "
                    + $"Give a fit.out of JSOC's, or read saved ring fits with Import-SolaData."
            );
        RingFitReader reader = new(path, heading);
        RingMode[] modes = reader.Modes(rows.FindAll(row => row.Line > heading.Line));
        string preamble = string.Join('\n', text.Split('\n').Take(heading.Line - 1));
        reader.WarnOfDoubts(preamble, modes.Length, context);

        // The fits' own record comes after that of their spectrum.
        return new(path, preamble.Split('\n').Select(RingTable.FindRecord).LastOrDefault(name => name != null), modes);
    }

    private static string[] Names(TextRow row) =>
        [
            .. row.Cells.Select(cell =>
                ColumnLabel.Parse(cell).Name.TrimStart('#', ' ').Replace(' ', '_').ToLowerInvariant()
            ),
        ];

    private static bool IsHeading(TextRow row) =>
        row.Cells.Any(cell => cell.StartsWith("u", StringComparison.OrdinalIgnoreCase))
        && Names(row).Intersect(Needed).Count() >= 3;

    private bool Has(string name) => names.Contains(name);

    private RingMode[] Modes(List<TextRow> rows)
    {
        if (rows.Find(IsHeading) is TextRow second)
        {
            throw BadLine(second, $"starts a second table", "Give each tile a file of its own.");
        }

        CheckUnits();
        rows.RemoveAll(row => row.IsComment || row.Cells.All(cell => cell.All("-=: ".Contains)));
        if (rows.Count == 0)
        {
            throw SolaException.BadData("NoUsableFits", $"'{path}' has headings but no fits. Leave this tile out.");
        }

        FileLimits.Check(rows.Count, RingTable.MostModes, "fits", $"'{path}'");
        AllowForSecondErrors(rows[0]);
        RingMode[] modes = [.. rows.Select(ToMode)];

        // A fit that counted twice would shrink the error bars.
        Dictionary<(int, double, double), int> lines = [];
        foreach ((RingMode mode, TextRow row) in modes.Zip(rows))
        {
            var key = (mode.Order, mode.Degree, mode.Frequency);
            if (mode.Status == RingModeStatus.Used && !lines.TryAdd(key, row.Line))
            {
                throw BadLine(row, $"repeats the mode of line {lines[key]}", "Remove one of them.");
            }
        }

        return modes;
    }

    private void CheckUnits()
    {
        foreach ((string name, string cell) in names.Zip(heading.Cells))
        {
            string? unit = ColumnLabel.Parse(cell).Unit;
            string? wanted = (name, unit) switch
            {
                ("ux" or "d_ux" or "uy" or "d_uy", not null) when Units.InMetresPerSecond(unit) != 1 => "m/s",
                ("k", not null) when !Units.IsPerMegametre(unit) => "rad/Mm",
                ("nu", not null) when Units.InHertz(unit) != 1e-6 => "uHz",
                _ => null,
            };
            if (wanted is not null)
            {
                TextFile.RequireReadable(unit, $"'{path}'");
                throw BadLine(
                    heading,
                    $"gives {name} in '{FileErrors.Excerpt(unit!)}'",
                    $"Convert the column to {wanted}."
                );
            }
        }
    }

    /// <summary>With -2, rdfitc writes a second error after each parameter's, and no heading over it.</summary>
    private void AllowForSecondErrors(TextRow row)
    {
        string[] wider =
        [
            .. names.SelectMany((name, i) => i > 0 && name == $"d_{names[i - 1]}" ? [name, "-"] : new[] { name }),
        ];
        names = Has("bfgs") && row.Cells.Length == wider.Length ? wider : names;
    }

    private RingMode ToMode(TextRow row)
    {
        // Delimiters at the end of a line add empty cells, which mean nothing.
        int width = Array.FindLastIndex(names, name => name != "") + 1;
        if (row.Cells.Length < width || row.Cells.Skip(width).Any(cell => cell != ""))
        {
            throw BadLine(
                row,
                $"has {row.Cells.Length} columns, and the headings have {width}",
                "Correct it, or copy the file again if it is truncated."
            );
        }

        double order = Number(row, "n"),
            degree = Has("l") ? Number(row, "l") : RingMode.Radius * Number(row, "k");
        RingMode mode = new()
        {
            Order =
                double.IsInteger(order) && order is >= 0 and <= HighestOrder
                    ? (int)order
                    : throw BadLine(row, $"has n = {order}", $"Give the radial order, from 0 to {HighestOrder}."),
            Degree = degree,
            Frequency = Has("nu") ? Number(row, "nu") / 1e3 : double.NaN,
            Ux = Number(row, "ux"),
            UxError = Number(row, "d_ux"),
            Uy = Number(row, "uy"),
            UyError = Number(row, "d_uy"),
        };
        if (!mode.IsMeasured || IsFlagged(row))
        {
            return mode with { Status = RingModeStatus.Failed };
        }

        if (degree is not (>= 1 and <= 100_000))
        {
            throw BadLine(row, $"has a degree of {degree}", "Give l from 1 to 100000, or k in rad/Mm.");
        }

        return Has("k") && Number(row, "k") is var k && Math.Abs(k / mode.Wavenumber - 1) > 0.02
            ? throw BadLine(row, $"has l = {degree} but k = {k}", "Correct one of them: l is 696 k, with k in rad/Mm.")
            : mode;
    }

    /// <summary>rdfitf rejects a fit in the column fit, and rdfitc in qual or by its minimiser's status.</summary>
    private bool IsFlagged(TextRow row) =>
        (Has("fit") && Number(row, "fit") != 0)
        || (Has("qual") && Number(row, "qual") != 0)
        || (Has("bfgs") && Number(row, "bfgs") is not < FailedBfgs);

    /// <summary>NaN for an empty cell, and for what programs and spreadsheets print in place of a number.</summary>
    private double Number(TextRow row, string name)
    {
        string cell = row.Cells[Array.IndexOf(names, name)].Trim();
        return TextCells.Number(cell)
            ?? (
                TextCells.IsMissing(cell)
                    ? double.NaN
                    : throw BadLine(
                        row,
                        $"has '{FileErrors.Excerpt(cell)}' for {name}",
                        "Correct it, or start the line with # to leave it out."
                    )
            );
    }

    private void WarnOfDoubts(string preamble, int count, RunContext context)
    {
        if (
            StatedCount().Match(preamble) is { Success: true } stated
            && int.Parse(stated.Groups[1].ValueSpan, CultureInfo.InvariantCulture) != count
        )
        {
            context.Warn(
                $"'{path}' says that it has {stated.Groups[1].Value} fits, and has {count}. "
                    + $"Unless you changed it yourself, copy it again."
            );
        }

        if (Has("bfgs"))
        {
            context.Warn(
                $"'{path}' was written by rdfitc, whose neighbouring fits share most of their data. Their errors are "
                    + $"taken as independent, so error bars may come out too small. For flows, prefer rdfitf's tables."
            );
        }
    }

    private SolaException BadLine(TextRow row, InvariantText fault, string remedy) =>
        SolaException.BadData("BadTable", $"Line {row.Line} of '{path}' {InvariantText.Of(fault)}. {remedy}");

    [GeneratedRegex(@"number\W+of\W+modes\W+fit\W+([0-9]{1,9})")]
    private static partial Regex StatedCount();
}
