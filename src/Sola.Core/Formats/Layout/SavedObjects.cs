namespace Sola.Formats.Layout;

/// <summary>The kinds of object that can be saved. docs/formats.md describes their files.</summary>
internal static class SavedObjects
{
    private static readonly IObjectLayout[] Layouts =
    [
        new CubeLayout(),
        new SpectrumLayout(),
        new KernelLayout(),
        new NoiseLayout(),
        new TravelTimeLayout(),
        new SignalLayout(),
        new TargetLayout(),
        new InversionLayout(),
        new LCurveLayout(),
        new AveragingKernelLayout(),
        new MapLayout(),
        new MapMeanLayout(),
        new RingFitLayout(),
    ];

    public static IEnumerable<FileKind> Kinds => Layouts.Select(layout => layout.Kind);

    /// <summary>Every kind in words, for a message.</summary>
    public static string Listing =>
        $"{string.Join(", ", Kinds.SkipLast(1).Select(kind => kind.Content))} or {Kinds.Last().Content}";

    public static bool IsKnown(object item) => Layouts.Any(layout => layout.Holds(item));

    public static IObjectLayout LayoutOf(object? item) =>
        Array.Find(Layouts, layout => layout.Holds(item))
        ?? throw SolaException.Argument(
            "CannotExport",
            $"An object of type {item?.GetType().Name ?? "null"} cannot be exported. "
                + $"Give {Listing}; for a table of their properties, use Export-Csv."
        );

    /// <summary>Brings back the objects of a file in Sola's own layout. Their arrays stay in the file.</summary>
    public static IEnumerable<object> Load(ArrayFile file, RunContext context)
    {
        FileKind kind = FileKind.Of(file.AllSets().FirstOrDefault()?.Header ?? file.Header, $"'{file.Path}'")
            ?? throw SolaException.BadData(
                "WrongKind",
                $"'{file.Path}' does not say what it holds (it has no SOLATYPE). "
                    + $"Read it with Get-SolaKernel, Get-SolaNoise, Get-SolaTravelTime or Get-SolaCube."
            );
        return Layouts.First(layout => layout.Kind == kind).Load(new(file, kind, context));
    }
}
