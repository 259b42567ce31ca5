using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaKernel", DefaultParameterSetName = PathSet)]
[OutputType(typeof(KernelSet))]
public sealed class GetSolaKernelCommand : InputCmdlet
{
    [Parameter]
    [ValidateNotNullOrEmpty]
    public object[]? Height { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? Quantity { get; set; }

    [Parameter]
    [Number]
    [ValidateCount(2, 2)]
    public int[]? Centre { get; set; }

    private protected override void Begin()
    {
        base.Begin();
        Options = Options with { Quantities = Quantity, Centre = Centre, Heights = Height is null ? null : ArrayBinding.ToArray(Height, "-Height").ToList(FileLimits.Layers, "heights") };
    }

    private protected override void ReadFile(string path)
    {
        KernelSet kernels = Run(context => SolaFile.ReadKernels(path, Options, context));
        WriteSelected(kernels, kernels.Measurements, kernels.Label, kernels.Select);
    }
}
