using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Layout;

/// <summary>The images that documents are made of.</summary>
internal static class Documents
{
    public static Document Of(IReadOnlyList<object> items) => SavedObjects.LayoutOf(items[0]).Describe(items);

    public static Image Empty(FileKind kind, int version = 1) =>
        new(kind.Type, LayoutCards.Start(kind, version), [], null);

    public static Image Whole(string name, NumericArray values, Header header) =>
        new(name, header, [.. values.Shape], values.Planes);

    public static Image Stack(string name, Header header, NumericArray[] parts) =>
        new(
            name,
            header,
            [parts.Length, .. parts[0].Shape],
            PlaneViews.Stacked([.. parts.Select(part => part.Planes)])
        );

    public static Image Heights(Layers layers) =>
        new(
            "HEIGHT",
            new Header().Add("BUNIT", "Mm"),
            [layers.Count],
            new MemoryPlanes(layers.Heights.ToArray(), 1, 1)
        );
}
