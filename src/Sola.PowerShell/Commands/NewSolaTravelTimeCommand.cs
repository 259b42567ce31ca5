using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaTravelTime", DefaultParameterSetName = GivenSet)]
[OutputType(typeof(TravelTimeMaps))]
public sealed class NewSolaTravelTimeCommand : ArrayCmdlet
{
    private const string GivenSet = "Perturbation",
        FlowSet = "UniformFlow",
        CellSet = "Supergranule",
        AnomalySet = "SoundSpeed";

    [Parameter(ParameterSetName = GivenSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Parameter(ParameterSetName = FlowSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Parameter(ParameterSetName = CellSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Parameter(ParameterSetName = AnomalySet, Mandatory = true, Position = 0, ValueFromPipeline = true), LiveObject]
    public KernelSet Kernel { get; set; } = null!;

    [Parameter(ParameterSetName = GivenSet, Position = 1), ValidateNotNull, LiveObject]
    public object? Perturbation { get; set; }

    [Parameter(ParameterSetName = GivenSet), ValidateNotNullOrEmpty]
    public string? Dataset { get; set; }

    [Parameter(ParameterSetName = FlowSet, Mandatory = true), ValidateCount(1, 3), Number]
    public double[] UniformFlow { get; set; } = [];

    [Parameter(ParameterSetName = CellSet, Mandatory = true)]
    public SwitchParameter Supergranule { get; set; }

    [Parameter(ParameterSetName = CellSet), Number]
    public double Speed { get; set; } = 300;

    [Parameter(ParameterSetName = CellSet), Number]
    public double Radius { get; set; } = 15;

    [Parameter(ParameterSetName = CellSet), ValidateNotNull, LiveObject]
    public SolarModel? Model { get; set; }

    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet), Number]
    public double Depth { get; set; } = 4;

    [Parameter(ParameterSetName = AnomalySet, Mandatory = true), Number]
    public double SoundSpeed { get; set; }

    [Parameter(ParameterSetName = AnomalySet), Number]
    public double Fwhm { get; set; } = 20;

    [Parameter(ParameterSetName = AnomalySet), Number]
    public double DepthFwhm { get; set; } = 4;

    [
        Parameter(ParameterSetName = GivenSet),
        Parameter(ParameterSetName = FlowSet),
        Parameter(ParameterSetName = CellSet)
    ]
    [Parameter(ParameterSetName = AnomalySet), ValidateNotNull, ValidateCount(1, 2), Number]
    public int[]? Size { get; set; }

    [
        Parameter(ParameterSetName = GivenSet),
        Parameter(ParameterSetName = FlowSet),
        Parameter(ParameterSetName = CellSet)
    ]
    [Parameter(ParameterSetName = AnomalySet), ValidateNotNull, LiveObject]
    public NoiseCovariance? Noise { get; set; }

    [
        Parameter(ParameterSetName = GivenSet),
        Parameter(ParameterSetName = FlowSet),
        Parameter(ParameterSetName = CellSet)
    ]
    [Parameter(ParameterSetName = AnomalySet), ValidateNotNull, Number]
    public int? Seed { get; set; }

    [
        Parameter(ParameterSetName = GivenSet),
        Parameter(ParameterSetName = FlowSet),
        Parameter(ParameterSetName = CellSet)
    ]
    [Parameter(ParameterSetName = AnomalySet), ValidateRange(1, 100_000), Number]
    public int Count { get; set; } = 1;

    [Parameter(ParameterSetName = ValuesSet), ValidateNotNull, Number]
    public double? PixelSize { get; set; }

    private protected override void Process()
    {
        if (ParameterSetName == ValuesSet)
        {
            WriteObject(Wrap(Inputs.TravelTimes, new() { PixelSize = PixelSize }));
            return;
        }

        object? given = ParameterSetName switch
        {
            FlowSet => Forward.Perturbation.UniformFlow(
                UniformFlow[0],
                UniformFlow.ElementAtOrDefault(1),
                UniformFlow.ElementAtOrDefault(2)
            ),
            CellSet => Supergranule ? Forward.Perturbation.Supergranule(Speed, Radius, Depth, Model) : null,
            AnomalySet => Forward.Perturbation.SoundSpeedAnomaly(SoundSpeed, Depth, Fwhm, DepthFwhm),
            _ => ArrayBinding.Unwrap(Perturbation),
        };
        if (Noise is null && (given is null || Seed is not null || Count > 1))
        {
            throw SolaException.Argument(
                "NoNoise",
                $"{(given is null ? "With no perturbation the maps hold only noise" : "-Seed and -Count choose the noise")}, and there is none. Give -Noise a covariance."
            );
        }

        string? path = given is string or FileInfo
            ? Paths.Resolve(this, (given as FileInfo)?.FullName ?? (string)given)
            : null;
        if (path is null && Dataset is not null)
        {
            throw SolaException.Argument(
                "NoFile",
                $"-Dataset names an array in a file, and -Perturbation is no file. "
                    + $"Give its path, or leave out -Dataset."
            );
        }

        WriteObject(
            Run(context => SyntheticTravelTimes.Make(Kernel, Field(given, path, context), Noise, Seed, Count, context)),
            enumerateCollection: true
        );
    }

    private PlaneSource Field(object? given, string? path, RunContext context)
    {
        if (given is null or Forward.Perturbation)
        {
            int[] size = Size ?? [Kernel.Box.Area == 1 ? 1 : SyntheticTravelTimes.DefaultSize];
            return SyntheticTravelTimes.Sample(Kernel, (Perturbation?)given, size[0], size[^1], context);
        }

        StoredArray array = path is null
            ? ArrayBinding.ToArray(given, "-Perturbation")
            : ArrayFile.Open(path, context).Choose(Dataset);
        SyntheticTravelTimes.CheckShape(Kernel, array.Shape);
        return Size is null || (Size[0], Size[^1]) == (array.Shape[^1], array.Shape[^2])
            ? array.ToPlanes(context)
            : throw SolaException.Argument(
                "ShapeMismatch",
                $"The maps take their size from the perturbation, which is {array.Shape[^1]} x {array.Shape[^2]} "
                    + $"pixels. Leave out -Size."
            );
    }
}
