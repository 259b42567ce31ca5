using System.Management.Automation;
using Sola.Data;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Join, "SolaMap")]
[OutputType(typeof(SolarMap))]
public sealed class JoinSolaMapCommand : SolaCmdlet
{
    private readonly List<SolarMap> maps = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [ObjectOrPath<SolarMap[]>]
    public SolarMap[] Map { get; set; } = [];

    [Parameter]
    public SwitchParameter Average { get; set; }

    private protected override void Process()
    {
        foreach (SolarMap map in Map)
        {
            ForItem(map, () =>
            {
                JoinedMaps.Check(map);
                maps.Add(map);
            });
        }
    }

    private protected override void End()
    {
        if (maps.Count > 0)
        {
            WriteObject(Run(context => JoinedMaps.Join(maps, Average, context)), enumerateCollection: true);
        }
    }
}
