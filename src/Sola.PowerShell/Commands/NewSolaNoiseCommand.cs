using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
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
        double hours = IsGiven(nameof(Hours)) ? Hours : TravelTime?.Hours ?? Hours;
        if (TravelTime is { Hours: null } && !IsGiven(nameof(Hours)))
        {
            context.Warn(
                $"Nothing in {TravelTime.Label} says how long they were measured for, so the noise is that of {hours} "
                    + $"hours. Give -Hours."
            );
        }

        return (forward with { WhiteNoise = WhiteNoise }).Noise(chosen, hours, context);
    }
}
