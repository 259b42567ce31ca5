using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaNoise", DefaultParameterSetName = ModelSet)]
[OutputType(typeof(NoiseCovariance))]
public sealed class NewSolaNoiseCommand : ForwardModelCmdlet
{
    [Parameter(ParameterSetName = ModelSet), Number]
    public double Hours { get; set; } = 8;

    [Parameter(ParameterSetName = ModelSet), Number]
    public double WhiteNoise { get; set; } = Defaults.WhiteNoise;

    private protected override void End() =>
        WriteObject(
            ParameterSetName == ValuesSet
                ? Wrap(Inputs.Noise, new() { PixelSize = PixelSize, Centre = Centre })
                : Run(context => (Forward with { WhiteNoise = WhiteNoise }).Noise(Measurements, Hours, context))
        );
}
