using System.Management.Automation;
using Sola.Data;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaTarget", DefaultParameterSetName = GaussianSet)]
[OutputType(typeof(Target))]
public sealed class NewSolaTargetCommand : SolaCmdlet
{
    private const string GaussianSet = "Gaussian",
        MatchKernelSet = "MatchKernel",
        ProfileSet = "DepthProfile";

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = GaussianSet)]
    [Parameter(Position = 0, ValueFromPipeline = true, ParameterSetName = ProfileSet), Number, ValidateNotNullOrEmpty]
    public double[]? Depth { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    [Parameter, Number, ValidateNotNull]
    public double? Fwhm { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = GaussianSet), Number]
    public double DepthFwhm { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = MatchKernelSet)]
    public SwitchParameter MatchKernel { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = ProfileSet)]
    public ScriptBlock? DepthProfile { get; set; }

    private protected override void Process()
    {
        foreach (double? depth in Depth?.Cast<double?>() ?? [null])
        {
            Func<double, double>? profile = DepthProfile is null
                ? null
                : new ScriptedProfile(DepthProfile, SessionState, depth).At;
            foreach (string? quantity in Quantity ?? new string?[1])
            {
                WriteObject(
                    ParameterSetName switch
                    {
                        GaussianSet => Target.Gaussian(quantity, depth!.Value, Fwhm, DepthFwhm),
                        MatchKernelSet => Target.MatchKernel(quantity, Fwhm),
                        _ => Target.Custom(quantity, Fwhm, profile!, depth),
                    }
                );
            }
        }
    }
}
