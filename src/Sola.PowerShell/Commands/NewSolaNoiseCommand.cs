using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.Observed;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaNoise", DefaultParameterSetName = ModelSet)]
[OutputType(typeof(NoiseCovariance))]
public sealed class NewSolaNoiseCommand : ForwardModelCmdlet
{
    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet), OneNumber]
    public double Hours { get; set; } = 8;

    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet), OneNumber]
    public double WhiteNoise { get; set; } = Defaults.WhiteNoise;

    private protected override object FromValues() =>
        Wrap(Inputs.Noise, new() { PixelSize = PixelSize, Centre = Centre });

    private protected override object Compute(
        ForwardModel forward,
        IReadOnlyList<Measurement> chosen,
        RunContext context
    )
    {
        forward = forward with { WhiteNoise = WhiteNoise };
        return TravelTime is null
            ? forward.Noise(chosen, Hours, context)
            : OwnNoise.Of(TravelTime, forward, IsGiven(nameof(Hours)) ? Hours : null, context);
    }
}
