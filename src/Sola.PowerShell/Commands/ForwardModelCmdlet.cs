using System.Management.Automation;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>
/// The parameters that New-SolaKernel and New-SolaNoise share, so that one splatted table suits both.
/// </summary>
public abstract class ForwardModelCmdlet : ArrayCmdlet
{
    private protected const string ModelSet = "Model";

    private protected static ForwardModel Defaults { get; } = new();

    [Parameter(ParameterSetName = ModelSet, Mandatory = true, Position = 0, ValueFromPipeline = true), LiveObject]
    public Measurement[] Measurement { get; set; } = [];

    [Parameter(ParameterSetName = ModelSet), ValidateNotNull, LiveObject]
    public SolarModel? Model { get; set; }

    [Parameter, ValidateNotNull, Number]
    public double? PixelSize { get; set; }

    [Parameter(ParameterSetName = ModelSet), ValidateNotNull, Number]
    public int? Size { get; set; }

    [Parameter(ParameterSetName = ModelSet), Number]
    public double PeakFrequency { get; set; } = Defaults.Waves.PeakFrequency;

    [Parameter(ParameterSetName = ModelSet), Number]
    public double EnvelopeWidth { get; set; } = Defaults.Waves.EnvelopeWidth;

    [Parameter(ParameterSetName = ModelSet), Number]
    public double LineWidth { get; set; } = Defaults.Waves.LineWidth;

    [Parameter(ParameterSetName = ModelSet), Number]
    public double TransferScale { get; set; } = Defaults.Waves.TransferScale;

    [Parameter(ParameterSetName = ModelSet), ValidateNotNull, ValidateCount(2, 2), Number]
    public double[] WavenumberRange { get; set; } =
    [Defaults.Waves.MinimumWavenumber, Defaults.Waves.MaximumWavenumber];

    [Parameter(ParameterSetName = ValuesSet), ValidateCount(2, 2), Number]
    public int[]? Centre { get; set; }

    /// <summary>All that came down the pipeline. They are computed together, since they share their waves.</summary>
    private protected List<Measurement> Measurements { get; } = [];

    private protected ForwardModel Forward =>
        new()
        {
            Model = Model ?? Defaults.Model,
            PixelSize = PixelSize ?? Defaults.PixelSize,
            Size = Size,
            Waves = new()
            {
                PeakFrequency = PeakFrequency,
                EnvelopeWidth = EnvelopeWidth,
                LineWidth = LineWidth,
                TransferScale = TransferScale,
                MinimumWavenumber = WavenumberRange[0],
                MaximumWavenumber = WavenumberRange[1],
            },
        };

    private protected sealed override void Process() => Measurements.AddRange(Measurement);
}
