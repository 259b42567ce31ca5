using System.Management.Automation;
using Sola.Data;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaSignal")]
[OutputType(typeof(SolarSignal))]
public sealed class GetSolaSignalCommand : SolaCmdlet
{
    [Parameter, OneNumber]
    public double Speed { get; set; } = SolarSignal.TypicalSpeed;

    [Parameter, OneNumber]
    public double SoundSpeed { get; set; } = SolarSignal.TypicalSoundSpeed;

    [Parameter, OneNumber]
    public double Decay { get; set; } = SolarSignal.TypicalDecay;

    [Parameter, OneNumber]
    public double Coherence { get; set; } = SolarSignal.TypicalCoherence;

    private protected override void Process() => WriteObject(SolarSignal.Typical(Speed, SoundSpeed, Decay, Coherence));
}
