using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>The weights of several targets in one array, and their figures in a table.</summary>
internal sealed class InversionLayout() : ObjectLayout<InversionResult>(FileKind.Inversion)
{
    public override string Remedy => "Export them to separate files, or solve them in one pipeline.";

    protected override void Prepare(InversionResult item, bool oneArray, RunContext context)
    {
        if (!oneArray)
        {
            item.FindMapFigures(context);
        }
    }

    protected override Document Describe(InversionResult[] items)
    {
        InversionResult first = items[0];
        Header header = LayoutCards
            .Start(FileKind.Inversion, TargetTable.Version(items))
            .WithBox(first.PixelSize, Box.Centred(first.GridSize, first.GridSize))
            .WithMeasurementUnit(first.MeasurementUnit)
            .WithNames(first.Names);
        return new(
            [Documents.Stack(FileKind.Inversion.Type, header, [.. items.Select(inversion => inversion.Weights)])],
            TargetTable.Of(
                items,
                new TableBuilder<MapFigures>([
                    .. items.Select(inversion => inversion.FindMapFigures(RunContext.Default)),
                ])
                    .Real("MAP_MISFIT", map => map.Misfit, "Mm-3")
                    .Real("MAP_RELMISFIT", map => map.RelativeMisfit)
                    .Real("MAP_CROSSTALK", map => map.CrossTalk, "Mm-3")
                    .Real("MAP_NOISE", map => map.Noise)
                    .Columns
            )
        );
    }

    protected override IEnumerable<InversionResult> Load(SavedFile file)
    {
        (Description about, TableRow[] rows) = (file.Description(), file.Rows());
        int[] shape = about.Array.Shape;
        PlaneSource[] weights = file.Split(
            about.Array,
            rows.Length,
            shape is [_, var count, var n, var side] && n == side && count == about.Names?.Count
        );
        (MeasurementNames names, double pixel) = (about.NamesFor(shape[1]), file.PixelSize);
        return
        [
            .. rows.Select(
                (row, index) =>
                    new InversionResult(
                        TargetTable.ToEstimate(row),
                        weights[index],
                        names,
                        pixel,
                        about.Header.Stated("MEASUNIT"),
                        mapFigures: Known(
                            new(
                                row.Real("MAP_NOISE"),
                                row.Real("MAP_MISFIT"),
                                row.Real("MAP_RELMISFIT"),
                                row.Real("MAP_CROSSTALK")
                            )
                        )
                    )
            ),
        ];

        static Func<RunContext, MapFigures> Known(MapFigures figures) => _ => figures;
    }

    protected override string? Obstacle(InversionResult first, InversionResult next, bool oneArray) =>
        Shapes(first.Weights, next.Weights)
        ?? Pixels(first.PixelSize, next.PixelSize)
        ?? Lists<object?>(
            [.. first.Measurements, first.Names.AreGiven, first.MeasurementUnit],
            [.. next.Measurements, next.Names.AreGiven, next.MeasurementUnit],
            "measurements"
        )
        ?? (
            first.Names.Provenance.Hours == next.Names.Provenance.Hours
                ? null
                : "inversions whose noise is that of different durations"
        );
}
