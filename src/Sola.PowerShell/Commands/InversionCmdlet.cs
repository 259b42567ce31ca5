using System.Management.Automation;
using Sola.Data;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>
/// Gathers a pipeline of targets or L-curve points into requests. Its default parameter set is <see cref="TargetSet"/>.
/// </summary>
public abstract class InversionCmdlet : SolverCmdlet
{
    private protected const string TargetSet = "Target",
        PointSet = "Point";

    private readonly List<Request> requests = [];
    private TradeOff? tradeOff;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = TargetSet), LiveObject]
    public Target[] Target { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = PointSet), LiveObject]
    public LCurvePoint[] Point { get; set; } = [];

    [
        Parameter(Mandatory = true, ParameterSetName = TargetSet),
        Parameter(ParameterSetName = PointSet),
        ValidateNotNull,
        ObjectOrPath<KernelSet>
    ]
    public KernelSet? Kernel { get; set; }

    [
        Parameter(Mandatory = true, ParameterSetName = TargetSet),
        Parameter(ParameterSetName = PointSet),
        ValidateNotNull,
        ObjectOrPath<NoiseCovariance>
    ]
    public NoiseCovariance? Noise { get; set; }

    // Nullable, so that an unset variable is refused and not taken for zero.
    [Parameter, OneNumber, ValidateNotNull]
    public double? Mu { get; set; }

    [Parameter, OneNumber, ValidateNotNull]
    public double? NoiseLevel { get; set; }

    private protected override void Begin() =>
        tradeOff = (Mu, NoiseLevel) switch
        {
            (null, null) => null,
            (double mu, null) => TradeOff.FromMu(mu),
            (null, double level) => TradeOff.FromNoiseLevel(level),
            _ => throw SolaException.Argument(
                "MuAndNoiseLevel",
                $"-Mu and -NoiseLevel each settle the trade-off. Give one, or neither for the best map."
            ),
        };

    private protected override void Process()
    {
        if (ParameterSetName == TargetSet)
        {
            Array.ForEach(Target, target =>
                Add(target, tradeOff ?? TradeOff.Best, new(Kernel!, Noise!, Settings(new(), Kernel!)))
            );
            return;
        }

        foreach (LCurvePoint point in Point)
        {
            if ((Kernel ?? point.Kernels) is KernelSet kernels && (Noise ?? point.Covariance) is NoiseCovariance noise)
            {
                Add(
                    point.Target,
                    tradeOff ?? TradeOff.FromMu(point.Mu),
                    new(kernels, noise, Settings(point.Settings, kernels))
                );
            }
            else
            {
                Refuse(
                    point,
                    SolaException.Argument(
                        "MissingKernel",
                        $"The L-curve point for {point} was read from disk, without its kernels and noise. "
                            + $"Give -Kernel and -Noise."
                    )
                );
            }
        }
    }

    /// <summary>
    /// All that came down the pipeline and was not refused, in order. Those with equal inputs can be solved together.
    /// </summary>
    private protected IReadOnlyList<Request> Requests()
    {
        ReportRefusals(requests.Count > 0);
        return requests;
    }

    private void Add(Target target, TradeOff choice, RequestInputs inputs)
    {
        if (Sample(target, inputs.Kernels) is Target sampled)
        {
            (InversionSettings settings, choice) = Assumptions.Settle(inputs.Settings, choice, inputs.Kernels);
            requests.Add(new(sampled, choice, inputs with { Settings = settings }));
        }
    }

    private protected sealed record Request(Target Target, TradeOff TradeOff, RequestInputs Inputs);

    private protected sealed record RequestInputs(KernelSet Kernels, NoiseCovariance Noise, InversionSettings Settings);
}
