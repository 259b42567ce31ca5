using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.Observed;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "SolaSignal")]
[OutputType(typeof(SolarSignal))]
public sealed class MeasureSolaSignalCommand : SolaCmdlet
{
    private SignalFit fit = null!;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), ObjectOrPath<TravelTimeMaps[]>]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter(Mandatory = true), ObjectOrPath<KernelSet>]
    public KernelSet Kernel { get; set; } = null!;

    [Parameter(Mandatory = true), ObjectOrPath<NoiseCovariance>]
    public NoiseCovariance Noise { get; set; } = null!;

    [Parameter, ValidateNotNull, ObjectOrPath<SolarModel>]
    public SolarModel? Model { get; set; }

    [Parameter, OneNumber, ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    private protected override void Begin() => fit = Run(context => new SignalFit(Kernel, Noise, Model, context));

    private protected override void Process() =>
        Run(context => Array.ForEach(TravelTime, set => fit.Add(set, context)), ThrottleLimit);

    private protected override void End() => WriteObject(Run(fit.Fit, ThrottleLimit));
}
