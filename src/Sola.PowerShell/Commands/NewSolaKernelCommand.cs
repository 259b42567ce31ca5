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

    [Parameter, ValidateNotNullOrEmpty, Numbers]
    public double[]? Height { get; set; }

    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet), ValidateNotNull, OneNumber]
    public double? MaximumDepth { get; set; }

    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet), ValidateNotNull, OneNumber]
    public int? LayerCount { get; set; }

    private protected override object FromValues() =>
        Wrap(
            Inputs.Kernels,
            new()
            {
                PixelSize = PixelSize,
                Heights = Height,
                Quantities = Quantity,
                Centre = Centre,
            }
        );

    private protected override object Compute(
        ForwardModel forward,
        IReadOnlyList<Measurement> chosen,
        RunContext context
    )
    {
        if (Height is not null && (MaximumDepth is not null || LayerCount is not null))
        {
            throw SolaException.Argument(
                "HeightsGivenTwice",
                $"-Height lists the layers, so -MaximumDepth and -LayerCount have nothing to set. "
                    + $"Give one or the other."
            );
        }

        return Height is null
            ? forward.Kernels(chosen, Quantity, MaximumDepth, LayerCount ?? ForwardModel.DefaultLayerCount, context)
            : forward.KernelsAt(chosen, Height, Quantity, context);
    }
}
