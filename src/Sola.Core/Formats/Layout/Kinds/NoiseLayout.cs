using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>One noise covariance.</summary>
internal sealed class NoiseLayout() : ObjectLayout<NoiseCovariance>(FileKind.Noise)
{
    protected override Document Describe(NoiseCovariance[] items) => Describe(items[0]);

    protected override IEnumerable<NoiseCovariance> Load(SavedFile file) =>
        [Inputs.Noise(file.Main, ReadOptions.None, file.Context)];

    private static Document Describe(NoiseCovariance noise) =>
        new([
            Documents.Whole(
                FileKind.Noise.Type,
                noise.Values,
                LayoutCards
                    .Start(FileKind.Noise)
                    .WithBox(noise.PixelSize, noise.Box)
                    .Add(
                        "BUNIT",
                        noise.MeasurementUnit is not string unit ? null
                            : unit.All(char.IsLetter) ? $"{unit}2"
                            : $"({unit})2"
                    )
                    .WithNames(noise.Names)
            ),
        ]);
}
