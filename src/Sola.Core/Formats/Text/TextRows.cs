using System.Text;
using System.Text.RegularExpressions;

namespace Sola.Formats.Text;

/// <summary>The cells of one line of a table, and the line's number in its file.</summary>
internal sealed record TextRow(int Line, string[] Cells, bool IsComment)
{
    /// <summary>Empty past the end of the row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Cuts text into cells, by whichever of semicolon, tab, bar, comma or white space it uses.</summary>
internal static partial class TextRows
{
    public const int MostCells = 4_000_000;
    private const char WhiteSpace = ' ';

    /// <summary>The rows that are not empty, and the delimiter.</summary>
    /// <param name="ofNumbers">The rows have numbers, so a last line of words alone is none of them.</param>
    public static (List<TextRow> Rows, char Delimiter) Split(string text, string path, bool ofNumbers = false)
    {
        StandIns.Refuse(text, path);
        FileLimits.Check(text.AsSpan().Count('\n'), FileLimits.TableRows, "lines", $"'{path}'");
        Match declared = ExcelDeclaration().Match(text);
        char delimiter = declared.Success ? declared.Groups[1].Value[0] : FindDelimiter(text, path, ofNumbers);
        List<TextRow> rows = [];
        for (int at = declared.Length, line = 1, cells = 0; at < text.Length; at++, line++)
        {
            int start = at;
            TextRow row = ReadRow(text, ref at, delimiter, line, path);
            line += text.AsSpan(start, at - start).Count('\n');
            cells = FileLimits.Check(cells + row.Cells.Length, MostCells, "cells or more", $"'{path}'");
            if (row.Cells.Any(cell => cell != ""))
            {
                rows.Add(row);
            }
        }

        return (rows, delimiter);
    }

    private static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart(" \t") is ['#' or '%', ..] and not ['#', >= 'A' and <= 'Z', >= 'A' and <= 'Z' or '/', ..];

    /// <summary>Titles come first and may hold anything, so the last line decides.</summary>
    private static char FindDelimiter(string text, string path, bool ofNumbers)
    {
        string[] lines =
        [
            .. Quoted()
                .Replace(text, "q")
                .Split('\n')
                .Where(line => !IsComment(line) && line.AsSpan().ContainsAnyExcept(" \t\u00A0,;"))
                .Select(line => line.Trim(' ')),
        ];
        int end = ofNumbers
            ? Array.FindLastIndex(lines, line => line.Any(char.IsAsciiDigit) || line.AsSpan().ContainsAny(",;\t|"))
            : -1;
        lines = end < 0 ? lines : lines[..(end + 1)];
        string last = lines.LastOrDefault() ?? "";
        if (
            ";\t|".FirstOrDefault(mark => last.Trim('\t').Contains(mark, StringComparison.Ordinal))
            is char found
                and not '\0'
        )
        {
            return found;
        }

        string[] words = last.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (!words.All(word => !word.Contains(',', StringComparison.Ordinal) || CommaNumber().IsMatch(word)))
        {
            return ',';
        }

        // Lines like 1,5 are one number each, unless the table's other lines have commas between their cells.
        string[] numbers =
        [
            .. lines.Reverse().Select(line => line.Trim()).TakeWhile(line => CommaNumber().IsMatch(line)).Reverse(),
        ];
        if (
            words.Length > 1
            || !last.Contains(',', StringComparison.Ordinal)
            || !numbers.All(line => line.Contains(',', StringComparison.Ordinal))
        )
        {
            return WhiteSpace;
        }

        if (numbers.Length < lines.Length)
        {
            return lines[^(numbers.Length + 1)].Contains(',', StringComparison.Ordinal) ? ',' : WhiteSpace;
        }

        return
            numbers.Length > 1
            && !Enumerable
                .Range(0, 2)
                .Any(first =>
                    numbers
                        .Index()
                        .All(entry =>
                            entry.Item.StartsWith(InvariantText.Of($"{entry.Index + first},"), StringComparison.Ordinal)
                        )
                )
            ? WhiteSpace
            : throw SolaException.BadData(
                "AmbiguousNumber",
                $"'{FileErrors.Excerpt(numbers[0])}' in '{path}' could be one number or two. "
                    + $"Add a line of column names, or write decimal points."
            );
    }

    /// <summary>Leaves <paramref name="at"/> on the line feed that ends the row.</summary>
    private static TextRow ReadRow(string text, ref int at, char delimiter, int line, string path)
    {
        int end = text.IndexOf('\n', at) is int feed and >= 0 ? feed : text.Length;
        bool comment = IsComment(text.AsSpan(at..end)) || text.AsSpan(at..end).StartsWith("#TYPE ");
        at += comment ? text.AsSpan(at..end).IndexOfAny('#', '%') + 1 : 0;
        bool Ends(char letter) =>
            letter == '\n' || letter == delimiter || (delimiter == WhiteSpace && char.IsWhiteSpace(letter));
        List<string> cells = [];
        while (cells.Count <= MostCells)
        {
            while (
                at < text.Length
                && text[at] != '\n'
                && char.IsWhiteSpace(text[at])
                && (delimiter == WhiteSpace || text[at] != delimiter)
            )
            {
                at++;
            }

            string quoted = at < text.Length && text[at] == '"' && !comment ? ReadQuoted(text, ref at, line, path) : "";
            int start = at;
            while (at < text.Length && !Ends(text[at]))
            {
                at++;
            }

            string cell = quoted + text[start..at].Trim();
            if (
                delimiter == WhiteSpace
                && cells.Count > 0
                && cell is ['(' or '[', .., ')' or ']']
                && cells[^1].Length < 100
            )
            {
                cells[^1] += " " + cell;
            }
            else if (delimiter == WhiteSpace && cell == "#" && quoted == "" && !comment)
            {
                // A remark after the numbers.
                at = text.IndexOf('\n', at) is int next and >= 0 ? next : text.Length;
            }
            else if (delimiter == WhiteSpace && TextCells.AreTouching(cell, out string[] numbers))
            {
                cells.AddRange(numbers);
            }
            else if (delimiter != WhiteSpace || cell != "")
            {
                cells.Add(cell);
            }

            if (at == text.Length || text[at] == '\n')
            {
                break;
            }

            at++;
        }

        return new(line, [.. cells], comment);
    }

    private static string ReadQuoted(string text, ref int at, int line, string path)
    {
        StringBuilder cell = new();
        for (at++; at < text.Length; at++)
        {
            if (text[at] == '"' && (++at == text.Length || text[at] != '"'))
            {
                return cell.ToString();
            }

            cell.Append(text[at]);
        }

        throw SolaException.BadData(
            "BadTable",
            $"A quotation mark on line {line} of '{path}' is never closed. "
                + $"Close it, or copy the file again if it is truncated."
        );
    }

    [GeneratedRegex("\\A\"?sep=([^\"\n])\"?(?=\n)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ExcelDeclaration();

    [GeneratedRegex("\"[^\"\n]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("^[-+−]?[0-9]+(?:,[0-9]+)?(?:[eEdD][-+]?[0-9]+)?$")]
    private static partial Regex CommaNumber();
}
