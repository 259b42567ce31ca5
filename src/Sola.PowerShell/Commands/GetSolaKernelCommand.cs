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
    [ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    [Parameter]
    [Numbers]
    [ValidateCount(2, 2)]
    public int[]? Centre { get; set; }

    private protected override void Begin()
    {
        base.Begin();
        Options = Options.WithHeights(this, Height) with { Quantities = Quantity, Centre = Centre };
    }

    private protected override void ReadFiles(string[] paths)
    {
        if (Run(context => FileStack.Kernels(paths, Options, context)) is KernelSet joined)
        {
            Write(joined);
        }
        else
        {
            base.ReadFiles(paths);
        }
    }

    private protected override void ReadFile(string path) =>
        Write(Run(context => SolaFile.ReadKernels(path, Options, context)));

    private void Write(KernelSet kernels) => WriteSelected(kernels, kernels.Names, kernels.Label, kernels.Select);
}
