using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "SolaNoise")]
[OutputType(typeof(NoiseCovariance))]
public sealed class MeasureSolaNoiseCommand : SolaCmdlet
{
    private readonly List<TravelTimeMaps> maps = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), ObjectOrPath<TravelTimeMaps[]>]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter, ValidateNotNull, OneNumber]
    public int? Size { get; set; }

    [Parameter]
    public SwitchParameter KeepFlows { get; set; }

    private protected override void Process() => maps.AddRange(TravelTime);

    private protected override void End() =>
        WriteObject(
            Run(context =>
                KeepFlows ? NoiseEstimate.WithFlows(maps, Size, context) : NoiseEstimate.From(maps, Size, context)
            )
        );
}
