using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>The weights of several targets in one array, within their reach, and their figures in a table.</summary>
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

        // Weights that are held whole, as those of an older file are, stay whole.
        int side = items.Max(each => each.Weights.Planes is ResizedPlanes ? each.Support().Rows : each.GridSize);
        NumericArray Weights(InversionResult each) =>
            new(ResizedPlanes.Of(each.Weights.Planes, side), each.Names.Count);
        Header header = LayoutCards
            .Start(FileKind.Inversion, side < first.GridSize ? 3 : TargetTable.Version(items))
            .WithBox(first.PixelSize, Box.Centred(side, side))
            .WithMeasurementUnit(first.MeasurementUnit)
            .WithNames(first.Names);
        return new(
            [Documents.Stack(FileKind.Inversion.Type, header, [.. items.Select(Weights)])],
            TargetTable.Of(
                items,
                new TableBuilder<MapFigures>([
                    .. items.Select(inversion => inversion.FindMapFigures(RunContext.Default)),
                ])
                    .Real("MAP_MISFIT", map => map.Misfit, "Mm-3")
                    .Real("MAP_RELMISFIT", map => map.RelativeMisfit)
                    .Real("MAP_CROSSTALK", map => map.CrossTalk, "Mm-3")
                    .Real("MAP_NOISE", map => map.Noise)
                    .Real("MAP_TARGET_VARIANCE", map => map.Expected.Target)
                    .Real("MAP_SHARED_VARIANCE", map => map.Expected.Shared)
                    .Real("MAP_RESPONSE_VARIANCE", map => map.Expected.Response)
                    .Columns
            )
        );
    }

    /// <summary>With no table to give the grid, the array keeps the shape of <c>Weights</c>.</summary>
    protected override Image Bare(InversionResult[] items) =>
        Documents.Stack(FileKind.Inversion.Type, new(), [.. items.Select(inversion => inversion.Weights)]);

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
                        OnGrid(weights[index], row),
                        names,
                        pixel,
                        about.Header.Stated("MEASUNIT"),
                        mapFigures: Known(ToMapFigures(row))
                    )
            ),
        ];

        static Func<RunContext, MapFigures> Known(MapFigures figures) => _ => figures;
    }

    private static MapFigures ToMapFigures(TableRow row) =>
        new(row.Real("MAP_NOISE"), row.Real("MAP_MISFIT"), row.Real("MAP_RELMISFIT"), row.Real("MAP_CROSSTALK"))
        {
            Expected = row.Has("MAP_TARGET_VARIANCE")
                ? new(
                    row.Real("MAP_TARGET_VARIANCE"),
                    row.Real("MAP_SHARED_VARIANCE"),
                    row.Real("MAP_RESPONSE_VARIANCE")
                )
                : SignalMoments.Unknown,
        };

    /// <summary>Puts back the zeros around compact weights.</summary>
    private static PlaneSource OnGrid(PlaneSource stored, TableRow row)
    {
        if (!row.Has("REACH") || row.Count("REACH") is not int reach)
        {
            return stored;
        }

        return
            row.Count("GRID_SIZE") is int grid and <= FileLimits.Side && grid >= stored.Rows && 2 * reach < stored.Rows
            ? ResizedPlanes.Of(stored, grid)
            : throw row.Bad("GRID_SIZE");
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
