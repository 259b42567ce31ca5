using System.Management.Automation;
using Sola.Cluster;
using Sola.Data;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Submit, "SolaJob", DefaultParameterSetName = ResumeSet, SupportsShouldProcess = true)]
[OutputType(typeof(Submission))]
public sealed class SubmitSolaJobCommand : InversionCmdlet
{
    private const string ResumeSet = "Resume",
        SurveySet = "Survey",
        CubeSet = "Cube";

    private static readonly string[] SolverSettings =
    [
        nameof(Mu),
        nameof(NoiseLevel),
        nameof(Method),
        nameof(Shifts),
        nameof(GridSize),
        nameof(CrossTalkWeight),
        nameof(SpreadWeight),
        nameof(Unconstrained),
        nameof(Signal),
        nameof(MassConserving),
        nameof(Model),
        nameof(Tolerance),
    ];

    private readonly List<InversionResult> inversions = [];
    private SlurmOptions options = new();
    private string folder = "";

    /// <summary>Never a wildcard, so -LiteralPath is only another name for it.</summary>
    [Parameter(Mandatory = true, Position = 0), Alias("LiteralPath", "LP")]
    public string Path { get; set; } = "";

    // These two are declared again to give position 0 up to -Path.
    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = TargetSet), LiveObject]
    public new Target[] Target
    {
        get => base.Target;
        set => base.Target = value;
    }

    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = PointSet), LiveObject]
    public new LCurvePoint[] Point
    {
        get => base.Point;
        set => base.Point = value;
    }

    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = SurveySet)]
    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = CubeSet), ObjectOrPath<InversionResult[]>]
    public InversionResult[] Inversion { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = SurveySet), ObjectOrPath<TravelTimeMaps[]>]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = CubeSet), ObjectOrPath<DopplerCube[]>]
    public DopplerCube[] Cube { get; set; } = [];

    [Parameter(ParameterSetName = CubeSet), ValidateNotNullOrEmpty, LiveObject]
    public Measurement[]? Measurement { get; set; }

    [Parameter(ParameterSetName = CubeSet), ValidateNotNull, ObjectOrPath<WaveSpectrum>]
    public WaveSpectrum? Spectrum { get; set; }

    [Parameter(ParameterSetName = SurveySet), Parameter(ParameterSetName = CubeSet)]
    public SwitchParameter Periodic { get; set; }

    [
        Parameter(ParameterSetName = TargetSet),
        Parameter(ParameterSetName = PointSet),
        Parameter(ParameterSetName = SurveySet),
        Parameter(ParameterSetName = CubeSet)
    ]
    [OneNumber, ValidateRange(1, JobRequest.MostShards / 2)]
    public int ShardCount { get; set; } = 8;

    [Parameter, ValidateNotNullOrEmpty]
    public string? Partition { get; set; }

    [Parameter, ValidateNotNull]
    public TimeSpan? Time { get; set; }

    [Parameter, OneNumber, ValidateNotNull]
    public long? Memory { get; set; }

    [Parameter, ValidateNotNull]
    public string[] SbatchOption { get; set; } = [];

    [
        Parameter(ParameterSetName = TargetSet),
        Parameter(ParameterSetName = PointSet),
        Parameter(ParameterSetName = SurveySet),
        Parameter(ParameterSetName = CubeSet)
    ]
    public SwitchParameter Force { get; set; }

    private static string Module =>
        System.IO.Path.GetFullPath(System.IO.Path.Combine(typeof(SubmitSolaJobCommand).Assembly.Location, "..", ".."));

    private protected override void Begin()
    {
        base.Begin();
        folder = System.IO.Path.TrimEndingDirectorySeparator(Paths.Resolve(this, Path));
        JobWriter.CheckDestination(folder);
        options = new()
        {
            Partition = Partition,
            Time = Time,
            Memory = Memory,
            Cores = Given(nameof(ThrottleLimit)) ? ThrottleLimit : null,
            MemoryLimit = Given(nameof(MemoryLimit)) ? MemoryLimit : null,
            Further = SbatchOption,
        };
        options.ToArguments();
    }

    private protected override void Process()
    {
        if (ParameterSetName is SurveySet or CubeSet)
        {
            inversions.AddRange(Inversion);
        }
        else if (ParameterSetName != ResumeSet)
        {
            base.Process();
        }
    }

    private protected override void End()
    {
        JobPlan? plan = Plan();
        JobFolder? resumed = plan is null ? JobFolder.Open(folder) : null;
        if (
            ShouldProcess(
                folder,
                plan is null
                    ? "Submit the shards that are missing"
                    : $"Write a job of {plan.Request.ShardCount} shards, and submit those that are missing"
            )
        )
        {
            string shell = System.IO.Path.Combine((string)GetVariableValue("PSHOME"), "pwsh");
            WriteObject(
                Run(context =>
                    JobSubmitter.Submit(
                        resumed ?? JobSubmitter.Prepare(folder, plan!, Module, Force, context),
                        options,
                        shell,
                        context
                    )
                )
            );
        }
    }

    /// <summary>Null where the folder's own job is to be resumed.</summary>
    private JobPlan? Plan()
    {
        IReadOnlyList<Request> requests = Requests();
        if (requests.Count > 0)
        {
            (KernelSet kernels, NoiseCovariance noise, InversionSettings settings) = requests.All(request =>
                request.Inputs == requests[0].Inputs
            )
                ? requests[0].Inputs
                : throw SolaException.Argument(
                    "MixedInputs",
                    $"The points come from L-curves with different kernels, noise or settings. "
                        + $"Submit a job for each curve."
                );
            return Run(context =>
                InversionJob.Plan(
                    new(kernels, noise, [.. requests.Select(request => request.Target)], settings, context),
                    [.. requests.Select(request => request.TradeOff)],
                    ShardCount,
                    context
                )
            );
        }

        if (inversions.Count == 0 && MyInvocation.ExpectingInput)
        {
            throw SolaException.Argument(
                "NothingToSubmit",
                $"No target, L-curve point or inversion came down the pipeline, so nothing was submitted."
            );
        }

        if (SolverSettings.FirstOrDefault(Given) is string setting)
        {
            throw SolaException.Argument(
                "SettingWithoutTargets",
                $"-{setting} goes with targets: it cannot change a survey or a job that is resumed. Leave it out."
            );
        }

        return inversions.Count == 0 ? null
            : ParameterSetName == CubeSet
                ? Run(context =>
                    CubeSurveyJob.Plan(inversions, Cube, Measurement, Spectrum, Periodic, ShardCount, context)
                )
            : Run(context => SurveyJob.Plan(inversions, TravelTime, Periodic, ShardCount, context));
    }
}
