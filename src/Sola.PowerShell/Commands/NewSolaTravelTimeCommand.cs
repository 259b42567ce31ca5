using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaTravelTime", DefaultParameterSetName = GivenSet)]
[OutputType(typeof(TravelTimeMaps))]
public sealed class NewSolaTravelTimeCommand : FlowCmdlet
{
    [Parameter(ParameterSetName = GivenSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Parameter(ParameterSetName = FlowSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Parameter(ParameterSetName = CellSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [
        Parameter(ParameterSetName = AnomalySet, Mandatory = true, Position = 0, ValueFromPipeline = true),
        ObjectOrPath<KernelSet>
    ]
    public KernelSet Kernel { get; set; } = null!;

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [ValidateNotNull, ObjectOrPath<NoiseCovariance>]
    public NoiseCovariance? Noise { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [ValidateRange(1, 100_000), OneNumber]
    public int Count { get; set; } = 1;

    [Parameter(ParameterSetName = ValuesSet), ValidateNotNullOrEmpty]
    public string[]? Name { get; set; }

    [Parameter(ParameterSetName = ValuesSet), ValidateNotNull, OneNumber]
    public double? PixelSize { get; set; }

    [Parameter, OneNumber, ValidateRange(-360.0, 720.0)]
    public double? Longitude { get; set; }

    [Parameter, OneNumber, ValidateRange(-90.0, 90.0)]
    public double? Latitude { get; set; }

    [Parameter, OneNumber, ValidateRange(-90.0, 90.0)]
    public double? FromMeridian { get; set; }

    [Parameter, OneNumber, ValidateRange(-1e4, 1e4)]
    public double? RotationRate { get; set; }

    private protected override void Process()
    {
        if (ParameterSetName == ValuesSet)
        {
            WriteObject(Placed(Wrap(Inputs.TravelTimes, new() { PixelSize = PixelSize, Names = Name })));
            return;
        }

        object? given = Given();
        if (Noise is null && (given is null || Seed is not null || Count > 1))
        {
            string reason = given is null
                ? "With no perturbation the maps hold only noise"
                : "-Seed and -Count choose the noise";
            throw SolaException.Argument("NoNoise", $"{reason}, and there is none. Give -Noise a covariance.");
        }

        WriteObject(
            Run(context => SyntheticTravelTimes.Make(Kernel, Field(given, context), Noise, Seed, Count, context))
                .Select(Placed),
            enumerateCollection: true
        );
    }

    private TravelTimeMaps Placed(TravelTimeMaps maps)
    {
        MapCoordinates where = maps.Coordinates;
        if ((Longitude ?? Latitude ?? FromMeridian) is not null)
        {
            where = MapSphere.Postel(
                where,
                maps.Width / 2,
                maps.Height / 2,
                Angles.Positive(Longitude ?? FromMeridian ?? 0),
                Latitude ?? 0
            );
        }

        where = where.With(where.Observation with { FromMeridian = FromMeridian, RotationRate = RotationRate });
        return new(maps.Values.Planes, maps.Names, where, maps.MeasurementUnit);
    }

    private PlaneSource Field(object? given, RunContext context)
    {
        if (given is null or Forward.Perturbation)
        {
            int[] size = Size ?? [Kernel.Box.Area == 1 ? 1 : SyntheticTravelTimes.DefaultSize];
            return SyntheticTravelTimes.Sample(Kernel, (Perturbation?)given, size[0], size[^1], context);
        }

        StoredArray array = Read(given, context);
        SyntheticTravelTimes.CheckShape(Kernel, array.Shape);
        return array.ToPlanes(context);
    }
}
