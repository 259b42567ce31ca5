using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "SolaRlsInversion", DefaultParameterSetName = InversionSet)]
[OutputType(typeof(SolarMap), ParameterSetName = [MapSet])]
[OutputType(typeof(InversionResult), ParameterSetName = [InversionSet])]
public sealed class InvokeSolaRlsInversionCommand : SolaCmdlet
{
    private const string MapSet = "Map",
        InversionSet = "Inversion";

    [Parameter(Mandatory = true), ObjectOrPath<KernelSet>]
    public KernelSet Kernel { get; set; } = null!;

    [Parameter(Mandatory = true), ObjectOrPath<NoiseCovariance>]
    public NoiseCovariance Noise { get; set; } = null!;

    [Parameter(Mandatory = true), OneNumber]
    public double Mu { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = MapSet), ObjectOrPath<TravelTimeMaps>]
    public TravelTimeMaps? TravelTime { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(QuantityCompleter))]
    public string[]? Quantity { get; set; }

    [Parameter, Numbers, ValidateNotNullOrEmpty]
    public double[]? Depth { get; set; }

    [Parameter, OneNumber]
    public double DepthSmoothing { get; set; }

    [Parameter, OneNumber]
    public double HorizontalSmoothing { get; set; }

    [Parameter, OneNumber]
    public double SpreadWeight { get; set; }

    [Parameter]
    public SwitchParameter MassConserving { get; set; }

    [Parameter, ValidateNotNull, ObjectOrPath<SolarModel>]
    public SolarModel? Model { get; set; }

    [Parameter(ParameterSetName = MapSet)]
    public SwitchParameter Periodic { get; set; }

    [Parameter, OneNumber, ValidateRange(1, int.MaxValue)]
    public int? GridSize { get; set; }

    [Parameter, OneNumber, ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    [Parameter, OneNumber, ValidateRange(1L, long.MaxValue)]
    public long? MemoryLimit { get; set; }

    private protected override void End()
    {
        if (TravelTime is not null)
        {
            // Travel times that do not suit are refused before the work, not after it.
            MapMaker.Match(
                Kernel.Names,
                Kernel.PixelSize,
                Kernel.MeasurementUnit ?? Noise.MeasurementUnit,
                Kernel.Label,
                TravelTime
            );
        }

        InversionSettings settings = new InversionSettings
        {
            DepthSmoothing = DepthSmoothing,
            HorizontalSmoothing = HorizontalSmoothing,
            SpreadWeight = SpreadWeight,
            GridSize = GridSize,
            MemoryLimit = MemoryLimit,
            MassConserving = MassConserving,
        }.WithDensity(Kernel, Model);
        WriteObject(
            Run<IEnumerable<ResolvedResult>>(
                context =>
                {
                    IReadOnlyList<InversionResult> inversions = LeastSquares.Invert(
                        Kernel,
                        Noise,
                        Mu,
                        Quantity,
                        Depth,
                        settings,
                        context
                    );
                    return TravelTime is null ? inversions : MapMaker.Apply(inversions, TravelTime, Periodic, context);
                },
                ThrottleLimit
            ),
            enumerateCollection: true
        );
    }
}
