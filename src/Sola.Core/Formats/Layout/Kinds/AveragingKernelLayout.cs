using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>Averaging kernels in one array, with their heights and a table of their figures.</summary>
internal sealed class AveragingKernelLayout() : ObjectLayout<AveragingKernel>(FileKind.AveragingKernel)
{
    public override string Remedy => "Export them to separate files, or solve them in one pipeline.";

    protected override Document Describe(AveragingKernel[] items)
    {
        AveragingKernel first = items[0];
        Header header = LayoutCards
            .Start(FileKind.AveragingKernel, TargetTable.Version(items))
            .WithBox(first.PixelSize, Box.Centred(first.GridSize, first.GridSize))
            .WithQuantities(first.PhysicalQuantities);
        return new(
            [
                Documents.Stack(FileKind.AveragingKernel.Type, header, [.. items.Select(kernel => kernel.Values)]),
                Documents.Heights(first.Layers),
            ],
            TargetTable.Of(items)
        );
    }

    protected override IEnumerable<AveragingKernel> Load(SavedFile file)
    {
        (Description about, TableRow[] rows) = (file.Description(), file.Rows());
        int[] shape = about.Array.Shape;
        Layers layers = new(HeightList.FromArray(file.Companion("HEIGHT")), about.Owner);
        PlaneSource[] values = file.Split(
            about.Array,
            rows.Length,
            shape is [_, var count, var z, var n, var side]
                && n == side
                && z == layers.Count
                && count == about.Quantities?.Count
        );
        (PhysicalQuantity[] quantities, double pixel) = (about.QuantitiesFor(shape[1]), file.PixelSize);
        return
        [
            .. rows.Select(
                (row, index) =>
                    TargetTable.ToEstimate(row) is var estimate && estimate.Target.Profile!.Layers.Count == layers.Count
                        ? new AveragingKernel(estimate, values[index], quantities, layers, pixel)
                        : throw row.Bad("LAYERS")
            ),
        ];
    }

    protected override string? Obstacle(AveragingKernel first, AveragingKernel next, bool oneArray) =>
        Shapes(first.Values, next.Values)
        ?? Pixels(first.PixelSize, next.PixelSize)
        ?? Lists(first.Heights, next.Heights, "heights")
        ?? Lists(first.PhysicalQuantities, next.PhysicalQuantities, "quantities");

    protected override long HeldValues(AveragingKernel item) => item.Values.Length;

    protected override AveragingKernel Spooled(AveragingKernel item, Func<NumericArray, PlaneSource> keep) =>
        new(item.Estimate, keep(item.Values), item.PhysicalQuantities, item.Layers, item.PixelSize);
}
