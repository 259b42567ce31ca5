using System.Collections.ObjectModel;
using System.Globalization;

namespace Sola.Data;

/// <summary>
/// A list that prints its items and not its type, as a cell of Export-Csv does. The braces keep a spreadsheet from
/// taking it for a formula.
/// </summary>
internal sealed class PrintableList<T>(IEnumerable<T> items) : ReadOnlyCollection<T>([.. items])
{
    /// <summary>By its items, so that records which hold one compare by value.</summary>
    public override bool Equals(object? obj) => obj is PrintableList<T> other && this.SequenceEqual(other);

    public override int GetHashCode() => Count;

    public override string ToString() =>
        $"{{{string.Join(", ", this.Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)))}}}";
}
