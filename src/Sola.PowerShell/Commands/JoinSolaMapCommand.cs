using System.Management.Automation;
using Sola.Data;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Join, "SolaMap")]
[OutputType(typeof(SolarMap))]
public sealed class JoinSolaMapCommand : SolaCmdlet
{
    private readonly List<SolarMap> tiles = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), LiveObject]
    public SolarMap[] Map { get; set; } = [];

    private protected override void Process()
    {
        foreach (SolarMap map in Map)
        {
            ForItem(map, () =>
            {
                TileMaps.PlaceOf(map);
                tiles.Add(map);
            });
        }
    }

    private protected override void End()
    {
        if (tiles.Count > 0)
        {
            WriteObject(Run(context => TileMaps.Join(tiles, context)), enumerateCollection: true);
        }
    }
}
