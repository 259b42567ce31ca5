using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sola.Formats.Text;

namespace Sola.Formats.Octave;

/// <summary>
/// The text that Octave's save writes by default. Each variable has lines like "# name: tau", "# type: matrix" and its
/// size, and then its numbers.
/// </summary>
internal static partial class OctaveFile
{
    public static FileFormat Format { get; } =
        new("Octave's text", source => Start().IsMatch(Encoding.UTF8.GetString(source.Peek(1024))), Read);

    private static FileContent Read(OpenedFile file)
    {
        string path = file.Source.Path;
        Variable[] variables = [.. Variables(TextFile.Read(file.Source).Split('\n'), path)];
        List<StoredArray> arrays = [];
        List<UnreadItem> unread = [];
        for (int at = 0; at < variables.Length; )
        {
            Take(variables, ref at, "", arrays, unread, path, 0);
        }

        return new(arrays) { Unread = unread };
    }

    /// <summary>
    /// Takes one variable, and after it those that it holds. A null list means that they are not read.
    /// </summary>
    private static void Take(
        Variable[] variables,
        ref int at,
        string prefix,
        List<StoredArray>? arrays,
        List<UnreadItem> unread,
        string path,
        int depth
    )
    {
        FileLimits.Check(depth, 16, "levels of cells and structs", $"'{path}'");
        Variable variable = variables[at++];
        (string name, string type) = (prefix + variable.Name, variable.Fields.GetValueOrDefault("type", ""));
        long members = type switch
        {
            "cell" => FileLimits.CountValues(variable.Shape(path), $"'{path}'"),
            "struct" or "scalar struct" => variable.Count("length", path),
            _ => 0,
        };
        bool isText = (type == "cell" ? variables.ElementAtOrDefault(at) : variable)?.IsText == true;
        if (RealType().IsMatch(type))
        {
            arrays?.Add(ToArray(variable, name, path));
        }
        else if (arrays is not null && type != "scalar struct" && !isText)
        {
            string what = type == "cell" ? "a cell array" : $"of type '{FileErrors.Excerpt(type)}'";
            unread.Add(new(name, what, "Save its numbers as one full array of real numbers."));
        }

        for (; members > 0 && at < variables.Length; members--)
        {
            Take(variables, ref at, name + ".", type == "scalar struct" ? arrays : null, unread, path, depth + 1);
        }
    }

    private static StoredArray ToArray(Variable variable, string name, string path)
    {
        // With "ndims", the first numbers are the axes and the rest run down the columns.
        long[] shape = variable.Shape(path);
        bool hasAxes = variable.Fields.ContainsKey("ndims");
        double[] values =
        [
            .. variable
                .Words.Skip(hasAxes ? shape.Length : 0)
                .Select(word =>
                    word.Text == "NA"
                        ? double.NaN
                        : TextCells.Number(word.Text)
                            ?? throw FileErrors.Damaged(
                                path,
                                $"line {word.Line} has '{FileErrors.Excerpt(word.Text)}', which is no number"
                            )
                ),
        ];
        return FileLimits.CountValues(shape, $"'{path}'") is long count && count == values.Length
            ? StoredArray.Of(values, Array.ConvertAll(shape, axis => (int)axis), $"'{path}'") with
            {
                Name = name,
                ColumnMajor = hasAxes,
            }
            : throw FileErrors.Damaged(
                path,
                $"{FileErrors.Excerpt(name)} claims {count} values, but holds {values.Length}"
            );
    }

    private static List<Variable> Variables(string[] lines, string path)
    {
        List<Variable> variables = [];
        int words = 0;
        foreach ((int index, string line) in lines.Index())
        {
            Match field = Field().Match(line);
            if (field.Groups[1].Value == "name")
            {
                FileLimits.Check(variables.Count + 1, FileLimits.Arrays, "variables", $"'{path}'");
                variables.Add(new(field.Groups[2].Value.Trim()));
            }
            else if (field.Success)
            {
                variables.LastOrDefault()?.Fields.TryAdd(field.Groups[1].Value, field.Groups[2].Value.Trim());
            }
            else if (variables.Count > 0 && !line.StartsWith('#'))
            {
                string[] cells = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
                words = FileLimits.Check(words + cells.Length, TextRows.MostCells, "cells or more", $"'{path}'");
                variables[^1].Words.AddRange(cells.Select(cell => (index + 1, cell)));
            }
        }

        return variables;
    }

    [GeneratedRegex(@"\A\uFEFF?(?:[#%][^\n]*\n|\r?\n)*?[#%] name: [^\n]+\n[#%] type: ")]
    private static partial Regex Start();

    [GeneratedRegex("^[#%] (name|type|rows|columns|ndims|length): (.*)")]
    private static partial Regex Field();

    [GeneratedRegex("^(?:global )?(?:(?:float|u?int[0-9]+) )?(?:matrix|scalar)$")]
    private static partial Regex RealType();

    private sealed record Variable(string Name)
    {
        public Dictionary<string, string> Fields { get; } = [];

        public List<(int Line, string Text)> Words { get; } = [];

        public bool IsText => Fields.GetValueOrDefault("type", "").EndsWith("string", StringComparison.Ordinal);

        public long Count(string field, string path) => Whole(Fields.GetValueOrDefault(field, ""), path);

        public long[] Shape(string path) =>
            Fields.ContainsKey("ndims")
                ? [.. Words.Take((int)Math.Min(Count("ndims", path), 99)).Select(word => Whole(word.Text, path))]
            : Fields.ContainsKey("rows") ? [Count("rows", path), Count("columns", path)]
            : [];

        private long Whole(string text, string path) =>
            long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count)
                ? count
                : throw FileErrors.Damaged(path, $"the size of {FileErrors.Excerpt(Name)} is missing or is no count");
    }
}
