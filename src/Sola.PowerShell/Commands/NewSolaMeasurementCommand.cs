using System.Management.Automation;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "SolaMeasurement")]
[OutputType(typeof(Measurement))]
public sealed class NewSolaMeasurementCommand : SolaCmdlet
{
    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(FilterCompleter))]
    public string[] Filter { get; set; } = [];

    [Parameter(Mandatory = true, Position = 1), ArgumentCompleter(typeof(GeometryCompleter))]
    public string[] Geometry { get; set; } = [];

    [Parameter(Mandatory = true, Position = 2), Number]
    public double[] Distance { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, Number]
    public double[] Angle { get; set; } = [0];

    [Parameter, ValidateNotNullOrEmpty, Number]
    public double[] PhaseSpeed { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, Number]
    public double[] PhaseSpeedFwhm { get; set; } = [];

    private protected override void Process()
    {
        if (Filter.Length + PhaseSpeed.Length == 0)
        {
            throw SolaException.Argument(
                "NoFilter",
                $"No filter was chosen. Give -Filter ({string.Join(", ", WaveFilter.Names)}), or -PhaseSpeed with "
                    + $"-PhaseSpeedFwhm."
            );
        }

        if (PhaseSpeedFwhm.Length != PhaseSpeed.Length && (PhaseSpeedFwhm.Length != 1 || PhaseSpeed.Length == 0))
        {
            throw SolaException.Argument(
                "WidthMismatch",
                $"-PhaseSpeed has {PhaseSpeed.Length} values and -PhaseSpeedFwhm has {PhaseSpeedFwhm.Length}. "
                    + $"Give a width for each speed, or one for all, in km/s."
            );
        }

        WaveFilter[] filters =
        [
            .. Filter.Select(WaveFilter.Named),
            .. PhaseSpeed.Select(
                (speed, index) => WaveFilter.PhaseSpeed(speed, PhaseSpeedFwhm[index % PhaseSpeedFwhm.Length])
            ),
        ];

        // Beside a point-to-point geometry, an annulus is made once. With annuli alone, an angle is a mistake and is
        // refused.
        bool mixed = Geometry.Any(Measurement.HasTwoPoints);
        Measurement[] measurements =
        [
            .. from filter in filters
            from distance in Distance
            from geometry in Geometry
            from angle in mixed && !Measurement.HasTwoPoints(geometry) ? [0] : Angle
            select new Measurement(filter, geometry, distance, angle),
        ];
        Run(context => ForwardSetup.CheckPackets(measurements, context));
        WriteObject(measurements, enumerateCollection: true);
    }
}
