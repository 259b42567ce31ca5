using Sola.Data;
using Sola.Plots.Figures;

namespace Sola.Plots.Pictures;

/// <summary>The user's choices for one picture.</summary>
internal sealed record PlotRequest
{
    public RunContext Context { get; init; } = RunContext.Default;

    public string? Title { get; init; }

    public IReadOnlyList<string>? Labels { get; init; }

    public Func<string, bool> ShowsMeasurement { get; init; } = _ => true;

    public Func<string, bool> ShowsQuantity { get; init; } = _ => true;

    /// <summary>Of the horizontal cuts, in Mm.</summary>
    public double? Depth { get; init; }

    public double? ColourLimit { get; init; }

    /// <summary>The axis, x or y, along which maps are cut in depth.</summary>
    public char? Cut { get; init; }

    /// <summary>Where that cut crosses the other axis. Null is the middle.</summary>
    public double? CutAt { get; init; }

    /// <summary>Gives bare targets their heights and pixel.</summary>
    public KernelSet? Kernels { get; init; }

    /// <summary>The truth as a map's target sees it, to draw under the map.</summary>
    public Func<SolarMap, NumericArray>? Truth { get; init; }

    public ColourScale Colours(Measure measure, double limit, bool signed = true) =>
        new(measure, ColourLimit ?? limit, signed);

    /// <summary>The user's labels, or else the given ones.</summary>
    public IReadOnlyList<string> Name(string things, IReadOnlyList<string> usual) =>
        Labels is null || Labels.Count == usual.Count
            ? Labels ?? usual
            : throw SolaException.Argument(
                "LabelCount",
                $"-Label has {Labels.Count} names for {usual.Count} {things}. Give one for each, in order."
            );

    public int[] Measurements(IReadOnlyList<string> names) => Matching(names, ShowsMeasurement, "-Measurement");

    public int[] Quantities(IReadOnlyList<string> names) => Matching(names, ShowsQuantity, "-Quantity");

    /// <summary>As many as a page can show, with a warning about the rest.</summary>
    public T[] AtMost<T>(int limit, IEnumerable<T> items, string things, string remedy)
    {
        T[] all = [.. items];
        if (all.Length > limit)
        {
            Context.Warn($"The picture shows the first {limit} of {all.Length} {things}. {remedy}");
        }

        return all[..Math.Min(limit, all.Length)];
    }

    private static int[] Matching(IReadOnlyList<string> names, Func<string, bool> wanted, string parameter) =>
        Enumerable.Range(0, names.Count).Where(i => wanted(names[i])).ToArray() is { Length: > 0 } found
            ? found
            : throw SolaException.Argument(
                "NothingMatches",
                $"{parameter} matches none of: {string.Join(", ", names.Take(12))}{(names.Count > 12 ? ", ..." : "")}. "
                    + $"Give one of them, or a wildcard."
            );
}
