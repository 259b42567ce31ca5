namespace Sola.Data;

/// <summary>
/// The measurements of a data set, with what is known of how they were made. Without names of their own they are m1,
/// m2, … and match by order.
/// </summary>
internal sealed class MeasurementNames
{
    private MeasurementNames(
        IReadOnlyList<string> names,
        bool areGiven,
        IReadOnlyList<MeasurementDefinition?>? definitions = null,
        Provenance? provenance = null
    )
    {
        Names = new PrintableList<string>(names);
        AreGiven = areGiven;
        Definitions = definitions ?? new MeasurementDefinition?[names.Count];
        Provenance = provenance ?? Provenance.Unknown;
    }

    public IReadOnlyList<string> Names { get; }

    public bool AreGiven { get; }

    /// <summary>Null for a measurement of which only the name is known.</summary>
    public IReadOnlyList<MeasurementDefinition?> Definitions { get; }

    public Provenance Provenance { get; }

    public int Count => Names.Count;

    public static MeasurementNames Unnamed(int count) =>
        new([.. Enumerable.Range(1, count).Select(number => InvariantText.Of($"m{number}"))], false);

    public static MeasurementNames Of(IEnumerable<string> names, bool areGiven = true) => new([.. names], areGiven);

    public MeasurementNames With(IReadOnlyList<MeasurementDefinition?> definitions, Provenance provenance) =>
        new(Names, AreGiven, definitions, provenance);

    /// <summary>The same measurements, with whatever else another data set knows, such as the noise's hours.</summary>
    public MeasurementNames Knowing(MeasurementNames other) => With(Definitions, Provenance.Or(other.Provenance));

    public MeasurementNames Select(IReadOnlyList<int> indices) =>
        new(
            [.. indices.Select(index => Names[index])],
            AreGiven,
            [.. indices.Select(index => Definitions[index])],
            Provenance
        );

    /// <summary>
    /// As <see cref="FindIn(MeasurementNames, string, string)"/>, with a warning if the two were made differently.
    /// </summary>
    public int[] FindIn(MeasurementNames other, string ours, string theirs, RunContext context)
    {
        int[] places = FindIn(other, ours, theirs);
        SettingsCheck.Warn(this, ours, other.Select(places), theirs, context);
        return places;
    }

    /// <summary>
    /// The index in <paramref name="other"/> of each of these measurements. A name that repeats pairs with its
    /// repeats in order, and then with the last of them. A name that is not there is sought by its other names.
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

        Dictionary<string, Queue<int>> byName = other.Places(index => [other.Names[index]]),
            byOtherName = other.Places(other.OtherNames);
        Queue<int>?[] places =
        [
            .. Names.Select(
                (name, index) =>
                    byName.GetValueOrDefault(name)
                    ?? OtherNames(index)
                        .Select(byOtherName.GetValueOrDefault)
                        .FirstOrDefault(found => found is not null)
            ),
        ];
        string[] missing = [.. Names.Where((_, index) => places[index] is null)];
        if (missing.Length > 0)
        {
            throw SolaException.BadData(
                "MeasurementMismatch",
                $"Measurement {Quote(missing)} of {ours} is not in {theirs}, whose names are {Quote(other.Names)}. "
                    + $"Leave it out with -Exclude, or rename with -Name."
            );
        }

        return [.. places.Select(queue => queue!.Count > 1 ? queue.Dequeue() : queue.Peek())];
    }

    private static string Quote(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(4).Select(name => $"'{name}'"))
        + (names.Count > 4 ? $" (and {names.Count - 4} more)" : "");

    private string[] OtherNames(int index) =>
        Definitions[index] is { } known ? [known.StandardName, .. known.FormerNames()] : [Names[index]];

    private Dictionary<string, Queue<int>> Places(Func<int, string[]> names) =>
        Enumerable
            .Range(0, Count)
            .SelectMany(names, (index, name) => (Index: index, Name: name))
            .GroupBy(each => each.Name, each => each.Index, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(group => group.Key, group => new Queue<int>(group), StringComparer.OrdinalIgnoreCase);
}
