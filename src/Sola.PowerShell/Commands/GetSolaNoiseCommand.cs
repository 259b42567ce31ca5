using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaNoise", DefaultParameterSetName = PathSet)]
[OutputType(typeof(NoiseCovariance))]
public sealed class GetSolaNoiseCommand : InputCmdlet
{
    [Parameter]
    [Numbers]
    [ValidateCount(2, 2)]
    public int[]? Centre { get; set; }

    private protected override void ReadFile(string path)
    {
        NoiseCovariance noise = Run(context => SolaFile.ReadNoise(path, Options with { Centre = Centre }, context));
        WriteSelected(noise, noise.Names, noise.Label, noise.Select);
    }
}
