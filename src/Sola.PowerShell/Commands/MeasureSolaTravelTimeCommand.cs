using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.Observed;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "SolaTravelTime", DefaultParameterSetName = ChosenSet)]
[OutputType(typeof(TravelTimeMaps))]
public sealed class MeasureSolaTravelTimeCommand : SolaCmdlet
{
    private const string ChosenSet = "Chosen",
        GivenSet = "Given";

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), ObjectOrPath<DopplerCube[]>]
    public DopplerCube[] Cube { get; set; } = [];

    [Parameter(ParameterSetName = GivenSet, Mandatory = true, Position = 1), LiveObject]
    public Measurement[]? Measurement { get; set; }

    [Parameter(ParameterSetName = ChosenSet), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    [Parameter, ValidateNotNull, ObjectOrPath<WaveSpectrum>]
    public WaveSpectrum? Spectrum { get; set; }

    [Parameter]
    public SwitchParameter Periodic { get; set; }

    [Parameter, OneNumber, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    [Parameter, OneNumber, ValidateRange(1L, long.MaxValue)]
    public long? MemoryLimit { get; set; }

    private protected override void Process()
    {
        foreach (DopplerCube cube in Cube)
        {
            TravelTimeMaps Measure(RunContext context) =>
                CubeTravelTimes.Measure(
                    cube,
                    Measurement ?? DefaultMeasurements.For(cube, Quantity, Periodic),
                    Spectrum,
                    Periodic,
                    MemoryLimit,
                    context
                );

            // One bad cube of many is reported, and the rest go on. A single cube that fails ends the call.
            if (MyInvocation.ExpectingInput || Cube.Length > 1)
            {
                ForItem(cube, () => WriteObject(Run(Measure, ThrottleLimit)));
            }
            else
            {
                WriteObject(Run(Measure, ThrottleLimit));
            }
        }
    }
}
