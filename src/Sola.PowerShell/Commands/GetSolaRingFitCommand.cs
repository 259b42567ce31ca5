using System.Management.Automation;
using Sola.Data;
using Sola.Formats.Text;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaRingFit", DefaultParameterSetName = PathSet)]
[OutputType(typeof(RingFit))]
public sealed class GetSolaRingFitCommand : ReadingCmdlet
{
    private RingKernels? kernels;

    [Parameter, ValidateNotNull, ObjectOrPath<SolarModel>]
    public SolarModel? Model { get; set; }

    private protected override void Begin() => kernels = new(Model ?? SolarModel.BuiltIn);

    private protected override void ReadFile(string path)
    {
        RingFit fit = Run(context => kernels!.Fit(RingFitReader.Read(path, context), context));
        WriteVerbose(
            $"'{path}': {fit.UsedCount} fits used, with kernels from {fit.Model}. Left out: {fit.FailedCount} that "
                + $"failed, {fit.UntrappedCount} of modes that the model does not trap, and {fit.OutlierCount} that "
                + $"the others contradict."
        );
        WriteObject(fit);
    }
}
