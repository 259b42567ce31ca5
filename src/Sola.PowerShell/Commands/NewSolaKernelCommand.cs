using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaKernel", DefaultParameterSetName = ModelSet)]
[OutputType(typeof(KernelSet))]
public sealed class NewSolaKernelCommand : ForwardModelCmdlet
{
    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    [Parameter, ValidateNotNullOrEmpty, Number]
    public double[]? Height { get; set; }

    [Parameter(ParameterSetName = ModelSet), ValidateNotNull, Number]
    public double? MaximumDepth { get; set; }

    [Parameter(ParameterSetName = ModelSet), ValidateNotNull, Number]
    public int? LayerCount { get; set; }

    private protected override void End() =>
        WriteObject(
            ParameterSetName == ValuesSet
                ? Wrap(
                    Inputs.Kernels,
                    new()
                    {
                        PixelSize = PixelSize,
                        Heights = Height,
                        Quantities = Quantity,
                        Centre = Centre,
                    }
                )
                : Compute()
        );

    private KernelSet Compute()
    {
        if (Height is not null && (MaximumDepth is not null || LayerCount is not null))
        {
            throw SolaException.Argument(
                "HeightsGivenTwice",
                $"-Height lists the layers, so -MaximumDepth and -LayerCount have nothing to set. "
                    + $"Give one or the other."
            );
        }

        return Run(context =>
            Height is null
                ? Forward.Kernels(
                    Measurements,
                    Quantity,
                    MaximumDepth,
                    LayerCount ?? ForwardModel.DefaultLayerCount,
                    context
                )
                : Forward.KernelsAt(Measurements, Height, Quantity, context)
        );
    }
}
