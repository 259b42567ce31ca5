using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>Points of L-curves, as a table alone.</summary>
internal sealed class LCurveLayout() : ObjectLayout<LCurvePoint>(FileKind.LCurve)
{
    public override bool HasArray => false;

    protected override Document Describe(LCurvePoint[] items) =>
        new(
            [Documents.Empty(FileKind.LCurve, TargetTable.Version(items))],
            TargetTable.Of(
                items,
                new TableBuilder<LCurvePoint>(items).Flag("IS_CORNER", point => point.IsCorner).Columns
            )
        );

    protected override IEnumerable<LCurvePoint> Load(SavedFile file) =>
        [.. file.Rows().Select(row => new LCurvePoint(TargetTable.ToEstimate(row), row.Flag("IS_CORNER")))];

    protected override string? Obstacle(LCurvePoint first, LCurvePoint next, bool oneArray) => null;
}
