using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>
/// The settings of a SOLA inversion, and the handling of a pipeline of targets of which some may be bad.
/// </summary>
public abstract class SolverCmdlet : SolaCmdlet
{
    private readonly List<(object Item, SolaException Error)> refused = [];

    [Parameter]
    [ValidateSet(
        nameof(InversionMethod.Fourier),
        nameof(InversionMethod.RealSpace),
        nameof(InversionMethod.Classical),
        nameof(InversionMethod.Separable)
    )]
    public InversionMethod Method { get; set; }

    [Parameter, OneNumber, ValidateRange(0, GridChoice.LargestGrid)]
    public int Shifts { get; set; }

    [Parameter, OneNumber, ValidateRange(1, int.MaxValue)]
    public int GridSize { get; set; }

    [Parameter, OneNumber]
    public double CrossTalkWeight { get; set; }

    [Parameter, OneNumber]
    public double SpreadWeight { get; set; }

    [Parameter]
    public SwitchParameter Unconstrained { get; set; }

    [Parameter, ValidateNotNull, ObjectOrPath<SolarSignal>]
    public SolarSignal? Signal { get; set; }

    [Parameter]
    public SwitchParameter MassConserving { get; set; }

    [Parameter, ValidateNotNull, ObjectOrPath<SolarModel>]
    public SolarModel? Model { get; set; }

    [Parameter, OneNumber]
    public double Tolerance { get; set; }

    [Parameter, OneNumber, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    [Parameter, OneNumber, ValidateRange(1L, long.MaxValue)]
    public long MemoryLimit { get; set; }

    private protected bool Given(string parameter) => MyInvocation.BoundParameters.ContainsKey(parameter);

    /// <summary>The parameters that were given, over <paramref name="basis"/>.</summary>
    private protected InversionSettings Settings(InversionSettings basis, KernelSet kernels)
    {
        // A compact point's grid was chosen for its own method and tolerance.
        bool chooseAgain = basis.Reach is not null && (Given(nameof(Method)) || Given(nameof(Tolerance)));
        basis =
            Given(nameof(GridSize)) ? basis with { GridSize = GridSize }
            : chooseAgain ? basis with { Grid = null }
            : basis;
        InversionMethod method = Given(nameof(Method)) ? Method : basis.Method;
        InversionSettings settings = basis with
        {
            Method = method,
            Shifts =
                Given(nameof(Shifts)) ? Shifts
                : Methods.Of(method).TakesShifts ? basis.Shifts
                : null,
            CrossTalkWeight = Given(nameof(CrossTalkWeight)) ? CrossTalkWeight : basis.CrossTalkWeight,
            SpreadWeight = Given(nameof(SpreadWeight)) ? SpreadWeight : basis.SpreadWeight,
            Unconstrained = Given(nameof(Unconstrained)) ? Unconstrained : basis.Unconstrained,
            MassConserving = Given(nameof(MassConserving)) ? MassConserving.IsPresent : basis.MassConserving,
            Signal = Signal ?? basis.Signal,
            Tolerance = Given(nameof(Tolerance)) ? Tolerance : basis.Tolerance,
            MemoryLimit = Given(nameof(MemoryLimit)) ? MemoryLimit : null,
        };
        return Model is null ? settings : Assumptions.WithContinuity(settings, kernels, Model);
    }

    /// <summary>The target on the kernels' heights, or null if it is refused.</summary>
    private protected Target? Sample(Target target, KernelSet kernels)
    {
        try
        {
            // A script block can run only on this thread; only the kernels' own profile takes long.
            return target.Shape == TargetShape.MatchKernel
                ? Run(context => TargetSampling.Sample(target, kernels, context), ThrottleLimit)
                : TargetSampling.Sample(target, kernels, RunContext.Default);
        }
        catch (SolaException error) when (error.Kind == SolaErrorKind.InvalidArgument)
        {
            Refuse(target, error);
            return null;
        }
    }

    private protected void Refuse(object item, SolaException error) => refused.Add((item, error));

    /// <summary>Each refusal so far is a plain error while other targets go on. If none does, the call ends.</summary>
    private protected void ReportRefusals(bool othersGoOn)
    {
        (object Item, SolaException Error)[] errors = [.. refused];
        refused.Clear();
        if (!othersGoOn && errors.Length > 0)
        {
            throw errors[0].Error;
        }

        foreach ((object item, SolaException error) in errors)
        {
            ForItem(item, () => throw error);
        }
    }
}
