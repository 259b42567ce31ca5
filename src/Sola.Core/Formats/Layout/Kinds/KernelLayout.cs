using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>One set of kernels, and its heights.</summary>
internal sealed class KernelLayout() : ObjectLayout<KernelSet>(FileKind.Kernel)
{
    protected override Document Describe(KernelSet[] items) => Describe(items[0]);

    protected override IEnumerable<KernelSet> Load(SavedFile file) =>
        [Inputs.Kernels(file.Main, ReadOptions.None, file.Context)];

    private static Document Describe(KernelSet kernels) =>
        new([
            Documents.Whole(
                FileKind.Kernel.Type,
                kernels.Values,
                LayoutCards
                    .Start(FileKind.Kernel)
                    .WithBox(kernels.PixelSize, kernels.Box)
                    .WithMeasurementUnit(kernels.MeasurementUnit)
                    .WithQuantities(kernels.PhysicalQuantities)
                    .WithNames(kernels.Names)
            ),
            Documents.Heights(kernels.Layers),
        ]);
}
