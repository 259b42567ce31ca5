using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Layout;

/// <summary>Lays out objects that may share a file. docs/formats.md describes the result.</summary>
internal static class Documents
{
    public static Document Of(IReadOnlyList<object> items) =>
        items[0] switch
        {
            KernelSet kernels => OfKernels(kernels),
            NoiseCovariance noise => OfNoise(noise),
            TravelTimeMaps => new([
                .. items.Cast<TravelTimeMaps>().Select((maps, index) => ImageOf(maps, index, items.Count)),
            ]),
            Target => new([Empty(FileKind.Target)], TargetTable.Of([.. items.Cast<Target>()])),
            InversionResult => OfInversions([.. items.Cast<InversionResult>()]),
            LCurvePoint => OfPoints([.. items.Cast<LCurvePoint>()]),
            AveragingKernel => OfAveragingKernels([.. items.Cast<AveragingKernel>()]),
            _ => OfMaps([.. items.Cast<SolarMap>()]),
        };

    /// <summary>The main arrays of the items as one, without any cards.</summary>
    public static Image Bare(IReadOnlyList<object> items) =>
        items is [TravelTimeMaps, _, ..]
            ? Stack("", new(), [.. items.Cast<TravelTimeMaps>().Select(maps => maps.Values)])
            : Of(items).Images[0];

    private static Document OfKernels(KernelSet kernels) =>
        new([
            Whole(
                FileKind.Kernel.Type,
                kernels.Values,
                LayoutCards
                    .Start(FileKind.Kernel)
                    .WithBox(kernels.PixelSize, kernels.Box)
                    .WithMeasurementUnit(kernels.MeasurementUnit)
                    .WithQuantities(kernels.PhysicalQuantities)
                    .WithNames(kernels.Names)
            ),
            Heights(kernels.Layers),
        ]);

    private static Document OfNoise(NoiseCovariance noise) =>
        new([
            Whole(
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

    private static Image ImageOf(TravelTimeMaps maps, int index, int count) =>
        Whole(
            index == 0 ? FileKind.TravelTime.Type : Header.Indexed(FileKind.TravelTime.Type, index + 1),
            maps.Values,
            LayoutCards
                .Start(FileKind.TravelTime)
                .WithSetCount(index == 0 ? count : 1)
                .WithCoordinates(maps.Coordinates)
                .Add("BUNIT", maps.MeasurementUnit)
                .WithNames(maps.Names)
        );

    private static Document OfInversions(InversionResult[] inversions)
    {
        InversionResult first = inversions[0];
        Header header = LayoutCards
            .Start(FileKind.Inversion)
            .WithBox(first.PixelSize, Box.Centred(first.GridSize, first.GridSize))
            .WithMeasurementUnit(first.MeasurementUnit)
            .WithNames(first.Names);
        return new(
            [Stack(FileKind.Inversion.Type, header, [.. inversions.Select(inversion => inversion.Weights)])],
            TargetTable.Of(
                inversions,
                new TableBuilder<MapFigures>([
                    .. inversions.Select(inversion => inversion.FindMapFigures(RunContext.Default)),
                ])
                    .Real("MAP_MISFIT", map => map.Misfit, "Mm-3")
                    .Real("MAP_RELMISFIT", map => map.RelativeMisfit)
                    .Real("MAP_CROSSTALK", map => map.CrossTalk, "Mm-3")
                    .Real("MAP_NOISE", map => map.Noise)
                    .Columns
            )
        );
    }

    private static Document OfPoints(LCurvePoint[] points) =>
        new(
            [Empty(FileKind.LCurve)],
            TargetTable.Of(
                points,
                new TableBuilder<LCurvePoint>(points).Flag("IS_CORNER", point => point.IsCorner).Columns
            )
        );

    private static Document OfAveragingKernels(AveragingKernel[] kernels)
    {
        AveragingKernel first = kernels[0];
        Header header = LayoutCards
            .Start(FileKind.AveragingKernel)
            .WithBox(first.PixelSize, Box.Centred(first.GridSize, first.GridSize))
            .WithQuantities(first.PhysicalQuantities);
        return new(
            [
                Stack(FileKind.AveragingKernel.Type, header, [.. kernels.Select(kernel => kernel.Values)]),
                Heights(first.Layers),
            ],
            TargetTable.Of(kernels)
        );
    }

    private static Document OfMaps(SolarMap[] maps)
    {
        TableBuilder<SolarMap> own = new TableBuilder<SolarMap>(maps)
            .Real("MEAN", map => map.Mean)
            .Flag("PERIODIC", map => map.Periodic)
            .Text("TRAVELTIME_FILE", map => map.TravelTimeSource)
            .Real("PIXREF1", map => map.Coordinates.ReferenceX)
            .Real("PIXREF2", map => map.Coordinates.ReferenceY)
            .Real("PIXVAL1", map => map.Coordinates.OriginX, "Mm")
            .Real("PIXVAL2", map => map.Coordinates.OriginY, "Mm")
            .Text("CARDS", map =>
                string.Join('\n', map.Coordinates.Cards.Select(card => $"{card.Key}={AsciiText.Escape(card.Value)}"))
            );

        // A header speaks for the whole cube, so it gets only what is true of every map. The table has each map's own.
        MapCoordinates first = maps[0].Coordinates;
        bool together = maps.All(map =>
            map.Coordinates with { Cards = first.Cards } == first && map.Coordinates.Cards.SequenceEqual(first.Cards)
        );
        MapCoordinates shared = together
            ? first
            : MapCoordinates.Centred(first.PixelSize, maps[0].Width, maps[0].Height);
        string? unit = maps[0].Unit != "" && maps.All(map => map.Unit == maps[0].Unit) ? maps[0].Unit : null;
        return new(
            [
                Stack(
                    FileKind.Map.Type,
                    LayoutCards.Start(FileKind.Map).WithCoordinates(shared).Add("BUNIT", unit),
                    [.. maps.Select(map => map.Values)]
                ),
                Stack("COVERAGE", new Header().WithCoordinates(shared), [.. maps.Select(map => map.Coverage)]),
            ],
            TargetTable.Of(maps, own.Columns)
        );
    }

    private static Image Empty(FileKind kind) => new(kind.Type, LayoutCards.Start(kind), [], null);

    private static Image Whole(string name, NumericArray values, Header header) =>
        new(name, header, [.. values.Shape], values.Planes);

    private static Image Stack(string name, Header header, NumericArray[] parts) =>
        new(
            name,
            header,
            [parts.Length, .. parts[0].Shape],
            PlaneViews.Stacked([.. parts.Select(part => part.Planes)])
        );

    private static Image Heights(Layers layers) =>
        new(
            "HEIGHT",
            new Header().Add("BUNIT", "Mm"),
            [layers.Count],
            new MemoryPlanes(layers.Heights.ToArray(), 1, 1)
        );
}
