using System.Text.RegularExpressions;

namespace Sola.Formats;

/// <summary>
/// Orders names as people count, the same on every machine: .NET's numeric ordering needs ICU, which servers often
/// lack.
/// </summary>
internal static partial class NaturalOrder
{
    public static IEnumerable<string> Sort(IEnumerable<string> names) =>
        names.OrderBy(Key, StringComparer.OrdinalIgnoreCase).ThenBy(name => name, StringComparer.Ordinal);

    public static string Key(string name) => Digits().Replace(name, run => run.Value.PadLeft(24, '0'));

    [GeneratedRegex("[0-9]+")]
    public static partial Regex Digits();
}
