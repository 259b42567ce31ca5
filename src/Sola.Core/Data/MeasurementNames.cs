namespace Sola.Data;

/// <summary>The measurements of a data set. Without names of their own they are m1, m2, … and match by order.</summary>
internal sealed class MeasurementNames
{
    private MeasurementNames(string[] names, bool areGiven)
    {
        Names = new PrintableList<string>(names);
        AreGiven = areGiven;
    }

    public IReadOnlyList<string> Names { get; }

    public bool AreGiven { get; }

    public int Count => Names.Count;

    public static MeasurementNames Unnamed(int count) =>
        new([.. Enumerable.Range(1, count).Select(number => InvariantText.Of($"m{number}"))], false);

    public static MeasurementNames Of(IEnumerable<string> names, bool areGiven = true) => new([.. names], areGiven);

    public MeasurementNames Select(IEnumerable<int> indices) =>
        new([.. indices.Select(index => Names[index])], AreGiven);

    /// <summary>
    /// The index in <paramref name="other"/> of each of these measurements. A name that repeats pairs with its
    /// repeats in order, and then with the last of them.
    /// </summary>
    /// <param name="other">The measurements to search.</param>
    /// <param name="ours">What these belong to, for messages: "the kernels (kernels.fits)".</param>
    /// <param name="theirs">The same for <paramref name="other"/>.</param>
    public int[] FindIn(MeasurementNames other, string ours, string theirs)
    {
        if (!AreGiven || !other.AreGiven)
        {
            return Count == other.Count
                ? [.. Enumerable.Range(0, Count)]
                : throw SolaException.BadData(
                    "MeasurementMismatch",
                    $"There are {Count} measurements in {ours} and {other.Count} in {theirs}, and no names to match "
                        + $"them by. Give both their names with -Name."
                );
        }

        var places = Enumerable
            .Range(0, other.Count)
            .GroupBy(index => other.Names[index], StringComparer.OrdinalIgnoreCase)
            .ToDictionary(group => group.Key, group => new Queue<int>(group), StringComparer.OrdinalIgnoreCase);
        string[] missing = [.. Names.Where(name => !places.ContainsKey(name))];
        if (missing.Length > 0)
        {
            throw SolaException.BadData(
                "MeasurementMismatch",
                $"Measurement {Quote(missing)} of {ours} is not in {theirs}, whose names are {Quote(other.Names)}. "
                    + $"Leave it out with -Exclude, or rename with -Name."
            );
        }

        return
        [
            .. Names.Select(name => places[name]).Select(queue => queue.Count > 1 ? queue.Dequeue() : queue.Peek()),
        ];
    }

    private static string Quote(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(4).Select(name => $"'{name}'"))
        + (names.Count > 4 ? $" (and {names.Count - 4} more)" : "");
}
