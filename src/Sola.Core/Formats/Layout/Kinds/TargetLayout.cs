using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>Targets, as a table alone.</summary>
internal sealed class TargetLayout() : ObjectLayout<Target>(FileKind.Target)
{
    public override bool HasArray => false;

    protected override void Prepare(Target item, bool oneArray, RunContext context)
    {
        if (item is { Shape: TargetShape.Custom, Profile: null })
        {
            throw SolaException.Argument(
                "CannotExport",
                $"A target whose depth profile is a script has no values until it is solved for. "
                    + $"Export its inversion instead."
            );
        }
    }

    protected override Document Describe(Target[] items) =>
        new([Documents.Empty(Kind, items.Any(item => item.Shape == TargetShape.Point) ? 2 : 1)], TargetTable.Of(items));

    protected override IEnumerable<Target> Load(SavedFile file) => [.. file.Rows().Select(TargetTable.ToTarget)];

    protected override string? Obstacle(Target first, Target next, bool oneArray) => null;
}
