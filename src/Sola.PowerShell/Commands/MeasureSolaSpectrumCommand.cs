using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "SolaSpectrum")]
[OutputType(typeof(WaveSpectrum))]
public sealed class MeasureSolaSpectrumCommand : SolaCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), ObjectOrPath<DopplerCube[]>]
    public DopplerCube[] Cube { get; set; } = [];

    [Parameter]
    public SwitchParameter Periodic { get; set; }

    private protected override void Process()
    {
        foreach (DopplerCube cube in Cube)
        {
            ForItem(cube, () => WriteObject(Run(context => WaveSpectra.Measure(cube, Periodic, context))));
        }
    }
}
