using System.Management.Automation;
using Sola.Data;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "SolaLCurve")]
[OutputType(typeof(LCurvePoint))]
public sealed class MeasureSolaLCurveCommand : SolverCmdlet
{
    private readonly List<Target> targets = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), LiveObject]
    public Target[] Target { get; set; } = [];

    [Parameter(Mandatory = true), ObjectOrPath<KernelSet>]
    public KernelSet Kernel { get; set; } = null!;

    [Parameter(Mandatory = true), ObjectOrPath<NoiseCovariance>]
    public NoiseCovariance Noise { get; set; } = null!;

    [Parameter, Numbers, ValidateNotNullOrEmpty]
    public double[]? Mu { get; set; }

    private protected override void Process() =>
        targets.AddRange(Target.Select(target => Sample(target, Kernel)).OfType<Target>());

    private protected override void End()
    {
        ReportRefusals(targets.Count > 0);
        InversionSettings settings = Settings(new(), Kernel);
        WriteObject(
            Run(context => Solver.LCurve(Kernel, Noise, targets, Mu, settings, context), ThrottleLimit),
            enumerateCollection: true
        );
    }
}
