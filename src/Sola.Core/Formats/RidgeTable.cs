using Sola.Formats.Meaning;
using Sola.Formats.Text;
using Sola.Forward;

namespace Sola.Formats;

/// <summary>A text table of ridges: order, wavenumber, frequency, line width and height.</summary>
internal static class RidgeTable
{
    /// <summary>In Mm: a degree ℓ is this times the wavenumber.</summary>
    private const double SolarRadius = 695.99;

    private static readonly Part[] Parts =
    [
        new("order", ["order", "radialorder", "n"]),
        new("wavenumber", ["wavenumber", "k", .. Part.Degrees]),
        new("frequency", ["frequency", "freq", "nu", "ν"]),
        new("line width", ["linewidth", "width", "fwhm"]),
        new("height", ["height", "peakheight", "power"]),
    ];

    public static Ridge[] Read(TextTable table)
    {
        TextColumn[] all = [.. table.Columns.Where(column => column.Numbers is not null)];
        bool isBare = all.Length == Parts.Length && all.All(column => column.Label.Text == "");
        TextColumn[] columns = isBare ? all : Array.ConvertAll(Parts, part => Find(part, all, table.Path));
        double[] units =
        [
            1,
            Part.Degrees.Contains(Key(columns[1])) ? 1 / SolarRadius : PerMegametre(columns[1], table.Path),
            1e3 * (Hertz(columns[2], table.Path) ?? 1e-3),
            1e6 * (Hertz(columns[3], table.Path) ?? 1e-6),
            1,
        ];
        var ridges = new Ridge[columns[0].Numbers!.Length];
        for (int row = 0; row < ridges.Length; row++)
        {
            double[] values = [.. columns.Zip(units, (column, unit) => column.Numbers![row] * unit)];
            int bad =
                values[0] is >= 0 and < 1000 && double.IsInteger(values[0])
                    ? Array.FindIndex(values, 1, value => value is not (> 1e-40 and < 1e40))
                    : 0;
            ridges[row] =
                bad < 0
                    ? new((int)values[0], values[1], values[2], values[3], values[4])
                    : throw SolaException.BadData(
                        "BadTable",
                        $"Row {row + 1} of '{table.Path}' has the {Parts[bad].Name} "
                            + $"'{FileErrors.Excerpt(columns[bad].Cells[row])}'. "
                            + $"Give {(bad == 0 ? "0 for f and n for pn" : "a number above zero")}, or leave the row "
                            + $"out."
                    );
        }

        return ridges;
    }

    private static string Key(TextColumn column) =>
        string.Concat(column.Label.Name.Where(char.IsLetter)).ToLowerInvariant();

    private static TextColumn Find(Part part, TextColumn[] columns, string path) =>
        part.Keys.SelectMany(key => columns.Where(column => Key(column) == key)).FirstOrDefault()
        ?? throw SolaException.BadData(
            "BadTable",
            $"'{path}' has no column of numbers headed '{part.Name}'. Give the columns order, wavenumber (rad/Mm), "
                + $"frequency (mHz), line width (uHz) and height."
        );

    private static double? Hertz(TextColumn column, string path) =>
        column.Label.Unit is string unit
            ? Units.InHertz(unit) ?? throw UnknownUnit(column, path, "Hz, mHz or uHz")
            : null;

    private static double PerMegametre(TextColumn column, string path) =>
        Units.IsPerMegametre(column.Label.Unit ?? "rad/Mm") ? 1 : throw UnknownUnit(column, path, "rad/Mm");

    private static SolaException UnknownUnit(TextColumn column, string path, string known) =>
        SolaException.BadData(
            "UnknownUnit",
            $"Column '{FileErrors.Excerpt(column.Label.Text)}' of '{path}' is in an unknown unit. Give it in {known}."
        );

    private sealed record Part(string Name, string[] Keys)
    {
        public static string[] Degrees { get; } = ["degree", "ell", "l", "ℓ"];
    }
}
