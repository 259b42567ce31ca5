using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaCube", DefaultParameterSetName = GivenSet)]
[OutputType(typeof(DopplerCube))]
public sealed class NewSolaCubeCommand : FlowCmdlet
{
    private const string CellsSet = "Supergranulation";

    /// <summary>The rms of vx at the surface, in m/s.</summary>
    private const double CellsSpeed = 150;

    private static readonly CubeSimulation Defaults = new();

    [Parameter(ParameterSetName = CellsSet, Mandatory = true)]
    public SwitchParameter Supergranulation { get; set; }

    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = CellsSet), OneNumber]
    public override double Speed
    {
        get => base.Speed;
        set => base.Speed = value;
    }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [Parameter(ParameterSetName = CellsSet)]
    [ValidateNotNull, ValidateCount(1, 2), Numbers]
    public override int[]? Size { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [Parameter(ParameterSetName = CellsSet)]
    [ValidateNotNull, OneNumber]
    public override int? Seed { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [Parameter(ParameterSetName = CellsSet)]
    [OneNumber]
    public double Hours { get; set; } = Defaults.Hours;

    [Parameter, ValidateNotNull, OneNumber]
    public double? Cadence { get; set; }

    [Parameter, ValidateNotNull, OneNumber]
    public double? PixelSize { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [Parameter(ParameterSetName = CellsSet)]
    [OneNumber]
    public double Background { get; set; } = Defaults.Background;

    [Parameter, ValidateNotNull, OneNumber]
    public double? Inclination { get; set; }

    [Parameter, ValidateNotNull, OneNumber]
    public double? Azimuth { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [Parameter(ParameterSetName = CellsSet)]
    [ValidateNotNull, ObjectOrPath<WaveSpectrum>]
    public WaveSpectrum? Spectrum { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [Parameter(ParameterSetName = CellsSet)]
    [ValidateNotNull, ObjectOrPath<SolarModel>]
    public override SolarModel? Model { get; set; }

    [Parameter(ParameterSetName = GivenSet), ValidateNotNullOrEmpty, Numbers]
    public double[]? Height { get; set; }

    [Parameter(ParameterSetName = GivenSet), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    private protected override void Process()
    {
        if (ParameterSetName == ValuesSet)
        {
            WriteObject(
                Wrap(
                    CubeFile.Interpret,
                    new()
                    {
                        PixelSize = PixelSize,
                        Cadence = Cadence,
                        Inclination = Inclination,
                        Azimuth = Azimuth,
                    }
                )
            );
            return;
        }

        object? given = Supergranulation ? Cells() : Given();
        DopplerCube cube = Run(context =>
            given is null or Forward.Perturbation
                ? FromFormula((Perturbation?)given, context)
                : FromArray(Read(given, context), context)
        );
        PSObject result = PSObject.AsPSObject(cube);
        if (given is Perturbation truth)
        {
            result.Properties.Add(new PSNoteProperty("Truth", truth));
        }

        WriteObject(result);
    }

    private Perturbation Cells() =>
        Size is null || Size[0] == Size[^1]
            ? Forward.Perturbation.Supergranulation(
                Size?[0] ?? Defaults.Width,
                PixelSize ?? Defaults.PixelSize,
                MyInvocation.BoundParameters.ContainsKey(nameof(Speed)) ? Speed : CellsSpeed,
                model: Model
            )
            : throw SolaException.Argument(
                "BadSize",
                $"-Supergranulation repeats on a square, and -Size is {Size[0]} x {Size[^1]}. Give one side."
            );

    private CubeSimulation Simulation(int width, int height, double pixelSize) =>
        new()
        {
            Width = width,
            Height = height,
            PixelSize = PixelSize ?? pixelSize,
            Hours = Hours,
            Cadence = Cadence ?? Defaults.Cadence,
            Seed = Seed,
            Background = Background,
            Inclination = Inclination ?? 0,
            Azimuth = Azimuth ?? 0,
            Waves = new() { Spectrum = Spectrum },
            Model = Model ?? Defaults.Model,
        };

    private DopplerCube FromFormula(Perturbation? perturbation, RunContext context)
    {
        if (Height is not null || Quantity is not null)
        {
            throw SolaException.Argument(
                "NoArray",
                $"-Height and -Quantity describe an array, and -Perturbation is none. Give one, or leave them out."
            );
        }

        (int side, double pixelSize) = perturbation?.Period ?? (Defaults.Width, Defaults.PixelSize);
        return Simulation(Size?[0] ?? side, Size?[^1] ?? side, pixelSize).Run(perturbation, context);
    }

    private DopplerCube FromArray(StoredArray array, RunContext context)
    {
        string[] quantities = Quantity ?? ["vx", "vy", "vz"];
        int[] shape = array.Shape.Length == 3 ? [1, .. array.Shape] : array.Shape;
        return
            shape is [int count, int layers, int height, int width]
            && (count, layers) == (quantities.Length, Height?.Length)
            ? Simulation(width, height, Defaults.PixelSize).Run(array.ToPlanes(context), quantities, Height!, context)
            : throw SolaException.BadData(
                "ShapeMismatch",
                $"The perturbation is {array.ShapeText}, with {quantities.Length} quantities "
                    + $"({string.Join(", ", quantities)}) and {Height?.Length ?? 0} heights. Give [quantity, z, y, x], "
                    + $"its heights with -Height, and its quantities with -Quantity."
            );
    }
}
