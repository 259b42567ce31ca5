using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats.Meaning;

/// <summary>An array with all that is said about it, by its header and, overriding that, by the caller.</summary>
internal sealed class Description
{
    public Description(StoredArray array, ReadOptions options, FileKind kind, RunContext context)
    {
        (Array, Options, Kind, Context) = (array, options, kind, context);
        IsOwnLayout = kind.Expect(Header, Owner);
        Names = Prefer(options.Names, "MEAS", "-Name");
        Quantities = Prefer(options.Quantities, "QUANT", "-Quantity");
        string?[] wording = [.. Names ?? [], .. Quantities ?? [], options.Unit ?? Header.Text("BUNIT")];
        foreach (string? text in IsOwnLayout ? [] : wording)
        {
            TextFile.RequireReadable(text, Owner);
        }
    }

    public StoredArray Array { get; }

    public ReadOptions Options { get; }

    public FileKind Kind { get; }

    public RunContext Context { get; }

    public bool IsOwnLayout { get; }

    public IReadOnlyList<string>? Names { get; }

    public IReadOnlyList<string>? Quantities { get; }

    public Header Header => Array.Header;

    public string Owner => Array.Owner;

    /// <summary>The values of STEM1, STEM2, … as far as they go; null where there are none.</summary>
    public static List<string>? Listed(Header header, string stem)
    {
        List<string> values = [];
        while (header.Text(Header.Indexed(stem, values.Count + 1)) is string value)
        {
            values.Add(value);
        }

        return values.Count > 0 ? values : null;
    }

    public MeasurementNames NamesFor(int count)
    {
        FileLimits.Check(count, FileLimits.Measurements, "measurements", Owner);
        MeasurementNames names = Names is null
            ? MeasurementNames.Unnamed(count)
            : MeasurementNames.Of(Names, Options.Names is not null || Header.Flag("NAMED") != false);
        return names.DescribedBy(Header, Owner);
    }

    public PhysicalQuantity[] QuantitiesFor(int count)
    {
        FileLimits.Check(count, FileLimits.Quantities, "quantities", Owner);
        IReadOnlyList<string> names = Quantities
            ?? (
                count == 1
                    ? ["q"]
                    : throw SolaException.Argument(
                        "MissingQuantity",
                        $"{Owner} has {count} quantities, and does not name them. "
                            + $"Give their names in order with -Quantity, such as vx, vy, vz."
                    )
            );
        return
        [
            .. names.Select(
                (name, index) =>
                    Header.Text(Header.Indexed("QUNIT", index + 1)) is string unit
                    && (unit != "" || Options.Quantities is null)
                        ? new(name, unit)
                        : PhysicalQuantity.Named(name)
            ),
        ];
    }

    private IReadOnlyList<string>? Prefer(IReadOnlyList<string>? given, string stem, string parameter)
    {
        List<string>? listed = Listed(Header, stem);
        if (given is not null && (given.Count == 0 || given.Any(string.IsNullOrWhiteSpace)))
        {
            throw SolaException.Argument("EmptyName", $"{parameter} has an empty name. Give each entry some text.");
        }

        if (
            given is not null
            && listed?.Count == given.Count
            && !given.SequenceEqual(listed, StringComparer.OrdinalIgnoreCase)
            && given.ToHashSet(StringComparer.OrdinalIgnoreCase).SetEquals(listed)
        )
        {
            Context.Warn(
                $"{parameter} gives the names of {Owner} in another order. "
                    + $"It relabels the data and does not reorder them: leave it out if the file's names are right."
            );
        }

        return given ?? listed;
    }
}
