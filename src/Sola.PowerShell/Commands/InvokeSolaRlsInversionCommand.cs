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
        InversionSet = "Inversion",
        Multichannel = "Multichannel",
        Lsqr = nameof(InversionMethod.Lsqr);

    private static readonly string[] LsqrParameters = [nameof(Mask), nameof(Realizations), nameof(Seed)];

    [Parameter(Mandatory = true), ObjectOrPath<KernelSet>]
    public KernelSet Kernel { get; set; } = null!;

    [Parameter(Mandatory = true), ObjectOrPath<NoiseCovariance>]
    public NoiseCovariance Noise { get; set; } = null!;

    [Parameter, OneNumber, ValidateNotNull]
    public double? Mu { get; set; }

    [Parameter, ValidateNotNull, ObjectOrPath<SolarSignal>]
    public SolarSignal? Signal { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = MapSet), ObjectOrPath<TravelTimeMaps>]
    public TravelTimeMaps? TravelTime { get; set; }

    [Parameter, ValidateSet(Multichannel, Lsqr)]
    public string? Method { get; set; }

    [Parameter(ParameterSetName = MapSet), ValidateNotNull, LiveObject]
    public object? Mask { get; set; }

    [Parameter(ParameterSetName = MapSet), OneNumber, ValidateRange(LsqrOptions.LeastRealizations, 100_000)]
    public int Realizations { get; set; } = LsqrOptions.UsualRealizations;

    [Parameter(ParameterSetName = MapSet), OneNumber]
    public int Seed { get; set; }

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
        InversionSettings settings = new()
        {
            Signal = Signal,
            DepthSmoothing = DepthSmoothing,
            HorizontalSmoothing = HorizontalSmoothing,
            SpreadWeight = SpreadWeight,
            GridSize = GridSize,
            MemoryLimit = MemoryLimit,
            MassConserving = MyInvocation.BoundParameters.ContainsKey(nameof(MassConserving))
                ? MassConserving.IsPresent
                : null,
        };
        (settings, _) = LeastSquares.Prior(Mu, settings, Kernel);
        settings = Model is null ? settings : Assumptions.WithContinuity(settings, Kernel, Model);
        bool byLsqr = Method?.Equals(Lsqr, StringComparison.OrdinalIgnoreCase) ?? Mask is not null;
        WriteObject(byLsqr ? ByLsqr(settings) : ByWaveVector(settings), enumerateCollection: true);
    }

    private IEnumerable<ResolvedResult> ByWaveVector(InversionSettings settings)
    {
        if (Array.Find(LsqrParameters, MyInvocation.BoundParameters.ContainsKey) is string unused)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-{unused} belongs to LSQR. Give -Method Lsqr, or leave it out."
            );
        }

        if (TravelTime is not null)
        {
            // Travel times that do not suit are refused before the work, not after it.
            string? unit = Kernel.MeasurementUnit ?? Noise.MeasurementUnit;
            MapMaker.Match(Kernel.Names, Kernel.PixelSize, unit, Kernel.Label, TravelTime);
        }

        return Run<IEnumerable<ResolvedResult>>(
            context =>
            {
                var inversions = LeastSquares.Invert(Kernel, Noise, Mu, Quantity, Depth, settings, context);
                return TravelTime is null ? inversions : MapMaker.Apply(inversions, TravelTime, Periodic, context);
            },
            ThrottleLimit
        );
    }

    private IEnumerable<ResolvedResult> ByLsqr(InversionSettings settings)
    {
        TravelTimeMaps times = TravelTime
            ?? throw SolaException.Argument(
                "BadMethod",
                $"-Method Lsqr fits one set of maps, and has no weights for others. Give -TravelTime."
            );
        object? mask = Mask is null ? null : MaskArgument.Resolve(this, Mask);
        return Run(
            context =>
            {
                LsqrOptions options = new()
                {
                    Mask = mask is null ? null : MaskArgument.Read(mask, times, context),
                    Periodic = Periodic,
                    Realizations = Realizations,
                    Seed = Seed,
                };
                return MaskedLeastSquares.Invert(Kernel, Noise, times, Mu, Quantity, Depth, settings, options, context);
            },
            ThrottleLimit
        );
    }
}
