using System.Management.Automation;
using Sola.Data;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "SolaMap")]
[OutputType(typeof(MapMean))]
public sealed class MeasureSolaMapCommand : SolaCmdlet
{
    private const double UsualStep = 5;

    private readonly List<SolarMap> maps = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [ObjectOrPath<SolarMap[]>]
    public SolarMap[] Map { get; set; } = [];

    [Parameter]
    [ValidateSet("Latitude")]
    public string? By { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(0.1, 180.0)]
    public double? Step { get; set; }

    [Parameter]
    public SwitchParameter KeepCentreToLimb { get; set; }

    /// <summary>A step alone can mean nothing else.</summary>
    private double? Band => Step ?? (By is null ? null : UsualStep);

    private protected override void Process()
    {
        foreach (SolarMap map in Map)
        {
            ForItem(map, () =>
            {
                MapMeans.Check(map, Band is not null);
                maps.Add(map);
            });
        }
    }

    private protected override void End() =>
        WriteObject(Run(context => MapMeans.Of(maps, Band, !KeepCentreToLimb, context)), enumerateCollection: true);
}
