using System.Management.Automation;
using Sola.Data;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaAveragingKernel")]
[OutputType(typeof(AveragingKernel))]
public sealed class GetSolaAveragingKernelCommand : SolaCmdlet
{
    [
        Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ValueFromPipelineByPropertyName = true),
        ObjectOrPath<InversionResult[]>
    ]
    public InversionResult[] Inversion { get; set; } = [];

    [Parameter, ValidateNotNull, ObjectOrPath<KernelSet>]
    public KernelSet? Kernel { get; set; }

    private protected override void Process()
    {
        foreach (InversionResult inversion in Inversion)
        {
            ForItem(inversion, () => WriteObject(Run(context => AveragingKernels.Of(inversion, Kernel, context))));
        }
    }
}
