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

    private bool warned;

    [Parameter(
        Mandatory = true,
        Position = 0,
        ValueFromPipeline = true,
        ValueFromPipelineByPropertyName = true,
        ParameterSetName = GaussianSet
    )]
    [Parameter(
        Position = 0,
        ValueFromPipeline = true,
        ValueFromPipelineByPropertyName = true,
        ParameterSetName = ProfileSet
    )]
    [Numbers, ValidateNotNullOrEmpty]
    public double[]? Depth { get; set; }

    [Parameter(ValueFromPipelineByPropertyName = true)]
    [ValidateNotNullOrEmpty, ArgumentCompleter(typeof(SoughtQuantityCompleter))]
    public string[]? Quantity { get; set; }

    [Parameter(ValueFromPipelineByPropertyName = true), OneNumber, ValidateNotNull]
    public double? Fwhm { get; set; }

    [Parameter(ValueFromPipelineByPropertyName = true, ParameterSetName = GaussianSet), OneNumber]
    public double DepthFwhm { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = MatchKernelSet)]
    public SwitchParameter MatchKernel { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = ProfileSet)]
    public ScriptBlock? DepthProfile { get; set; }

    private protected override void Process()
    {
        bool hasWidth = MyInvocation.BoundParameters.ContainsKey(nameof(DepthFwhm));
        foreach (double? depth in Depth?.Cast<double?>() ?? [null])
        {
            Func<double, double>? profile = DepthProfile is null ? null : Profile(DepthProfile, depth);
            foreach (string? quantity in Quantity ?? new string?[1])
            {
                WriteObject(
                    ParameterSetName switch
                    {
                        GaussianSet when !hasWidth => Target.Point(quantity, depth!.Value),
                        GaussianSet => Target.Gaussian(quantity, depth!.Value, Fwhm, DepthFwhm),
                        MatchKernelSet => Target.MatchKernel(quantity, Fwhm),
                        _ => Target.Custom(quantity, Fwhm, profile!, depth),
                    }
                );
            }
        }
    }

    private Func<double, double> Profile(ScriptBlock block, double? depth)
    {
        ScriptedProfile profile = new(block, SessionState, depth);
        if (profile.IgnoresDepth && !warned)
        {
            warned = true;
            WriteWarning(
                "-DepthProfile never reads the depth, so the target is the same at every depth. "
                    + "Use $_ for the depth in Mm, or begin the block with param($depth)."
            );
        }

        return profile.At;
    }
}
