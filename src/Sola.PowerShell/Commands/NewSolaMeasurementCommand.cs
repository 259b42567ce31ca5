using System.Management.Automation;
using Sola.Forward;
using Sola.Observed;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaMeasurement", DefaultParameterSetName = DistanceSet)]
[OutputType(typeof(Measurement))]
public sealed class NewSolaMeasurementCommand : SolaCmdlet
{
    private const string DistanceSet = "Distance",
        HolographySet = "Holography",
        HmiSet = "Hmi";

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(FilterCompleter))]
    public string[] Filter { get; set; } = [];

    [Parameter(Position = 1), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(GeometryCompleter))]
    public string[] Geometry { get; set; } = [];

    [Parameter(ParameterSetName = DistanceSet, Position = 2), ValidateNotNullOrEmpty]
    [Parameter(ParameterSetName = HolographySet, Position = 2), Numbers]
    public double[] Distance { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, Numbers]
    public double[] Angle { get; set; } = [0];

    [Parameter, ValidateNotNullOrEmpty, Numbers]
    public double[] PhaseSpeed { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, Numbers]
    public double[] PhaseSpeedFwhm { get; set; } = [];

    [Parameter(ParameterSetName = HolographySet, Mandatory = true), Numbers]
    public double[] FocusDepth { get; set; } = [];

    [Parameter(ParameterSetName = HolographySet), ValidateNotNullOrEmpty, Numbers]
    public double[] Pupil { get; set; } = [];

    [Parameter(ParameterSetName = HmiSet, Mandatory = true), Numbers]
    public int[] HmiAnnulus { get; set; } = [];

    [Parameter(ParameterSetName = DistanceSet), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    private protected override void Process()
    {
        string? listed = MyInvocation
            .BoundParameters.Keys.Except(CommonParameters)
            .FirstOrDefault(name => name != nameof(Quantity));
        if (listed is null)
        {
            WriteObject(DefaultMeasurements.For(Quantity), enumerateCollection: true);
            return;
        }

        if (Quantity is not null)
        {
            throw SolaException.Argument(
                "MeasurementsGivenTwice",
                $"-Quantity has Sola choose the measurements, so -{listed} has nothing to set. Give one or the other."
            );
        }

        MeasurementChoice choice = new(
            Filter,
            PhaseSpeed,
            PhaseSpeedFwhm,
            Geometry,
            Distance,
            Angle,
            FocusDepth,
            Pupil
        );
        Measurement[] measurements = ParameterSetName == HmiSet ? choice.OfHmi(HmiAnnulus) : choice.Combinations();
        Run(context => ForwardSetup.CheckPackets(measurements, context));
        WriteObject(measurements, enumerateCollection: true);
    }
}
