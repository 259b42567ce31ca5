using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>Means of maps, as a table alone.</summary>
internal sealed class MapMeanLayout() : ObjectLayout<MapMean>(new("MEAN", "means of maps", "Import-SolaData"))
{
    public override bool HasArray => false;

    protected override Document Describe(MapMean[] items)
    {
        TableBuilder<MapMean> own = new TableBuilder<MapMean>(items)
            .Real("LATITUDE", row => row.Latitude, "deg")
            .Real("MEAN", row => row.Mean)
            .Real("NOISE", row => row.Noise)
            .Text("UNIT", row => row.Unit)
            .Count("MAPS", row => row.Maps)
            .Real("ROTRATE", row => row.RotationRate, "nHz")
            .Real("CENTRE_TO_LIMB", row => row.CentreToLimb)
            .Text("FORMULA", row => row.Formula);
        Table targets = TargetTable.Of([.. items.Select(row => row.Target)]);
        return new([Documents.Empty(Kind, 3)], targets with { Columns = [.. targets.Columns, .. own.Columns] });
    }

    protected override IEnumerable<MapMean> Load(SavedFile file) =>
        [
            .. file.Rows()
                .Select(row => new MapMean(
                    TargetTable.ToTarget(row) is { Quantity: not null, Depth: not null } target
                        ? target
                        : throw row.Bad("The target")
                )
                {
                    Latitude = row.Optional("LATITUDE"),
                    Mean = row.Real("MEAN"),
                    Noise = row.Real("NOISE"),
                    Unit = row.Text("UNIT") ?? "",
                    Maps = row.Count("MAPS") ?? 0,
                    RotationRate = row.Optional("ROTRATE"),
                    CentreToLimb = row.Optional("CENTRE_TO_LIMB"),
                    Formula = row.Text("FORMULA"),
                }),
        ];

    protected override string? Obstacle(MapMean first, MapMean next, bool oneArray) => null;
}
