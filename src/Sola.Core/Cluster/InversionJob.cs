using Sola.Data;
using Sola.Formats;
using Sola.Inversion;

namespace Sola.Cluster;

/// <summary>
/// An inversion, shared out as <see cref="ShardedInversion"/> sees fit.
/// </summary>
internal sealed record InversionJob : JobRequest
{
    private const string KernelFile = "kernels.fits",
        NoiseFile = "noise.fits";

    /// <summary>What the results record as their inputs: the user's files, not the folder's copies.</summary>
    public required string? KernelSource { get; init; }

    public required string? NoiseSource { get; init; }

    public required JobSettings Settings { get; init; }

    public required IReadOnlyList<JobTarget> Targets { get; init; }

    internal override IReadOnlyList<string> InputFiles => [KernelFile, NoiseFile];

    internal override int FirstRound =>
        Settings.Reach is not null || Targets.All(target => target.Mu is not null) ? 0 : ShardCount / 2;

    public static JobPlan Plan(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int shardCount, RunContext context)
    {
        ShardedInversion sharded = ShardedInversion.Of(problem, tradeOffs, shardCount);
        InversionJob job = new()
        {
            Format =
                problem.Settings.Signal is not null || problem.Quantities.Max() >= problem.Kernels.Quantities.Count ? 3
                : problem.IsCompact || problem.Settings.MassConserving == true ? 2
                : 1,
            ShardCount = sharded.Count * (sharded.NeedsCurves ? 2 : 1),
            InputDigest = Digest.OfInputs([problem.Kernels, problem.Noise], context),
            KernelSource = problem.Kernels.Source,
            NoiseSource = problem.Noise.Source,
            Settings = JobSettings.Of(problem.Settings),
            Targets = [.. problem.Targets.Zip(tradeOffs, JobTarget.Of)],
        };
        return new(
            job,
            [
                [problem.Kernels],
                [problem.Noise],
            ]
        );
    }

    public override IReadOnlyList<string> OutputsOf(int shard) => [PartName(shard)];

    public override void Run(JobFolder folder, int shard, long? memoryLimit, RunContext context)
    {
        ShardedInversion sharded = Open(folder, memoryLimit, context);
        AtomicFile.Write(folder.Locate(PartName(shard)), overwrite: true, stream =>
        {
            if (shard < FirstRound)
            {
                sharded.WriteCurves(shard, stream, context);
            }
            else
            {
                sharded.WriteWeights(shard - FirstRound, Parts(folder, 0), stream, context);
            }
        });
    }

    public override IEnumerable<Func<RunContext, IReadOnlyList<object>>> Results(JobFolder folder) =>
        [
            context =>
            {
                folder.CheckInputs(context);
                Outcome[] outcomes = Open(folder, null, context).Merge(Parts(folder, FirstRound), context);
                return [.. outcomes.Select(outcome => (object?)outcome.Result ?? outcome.Failure!)];
            },
        ];

    private static string PartName(int shard) => JobFolder.ShardName(shard, "part");

    private static ShardedInversion.PartSource Parts(JobFolder folder, int first) =>
        (shard, read) =>
        {
            string path = folder.Locate(PartName(first + shard));
            try
            {
                using FileStream stream = File.OpenRead(path);
                read(stream);
                if (stream.Position != stream.Length)
                {
                    throw FileErrors.Damaged(path, $"it holds more than its wave vectors need");
                }
            }
            catch (InvalidDataException)
            {
                throw JobJson.OtherVersion(path);
            }
            catch (Exception error) when (FileErrors.IsSystemFailure(error))
            {
                throw FileErrors.Unreadable(path, error);
            }
        };

    private ShardedInversion Open(JobFolder folder, long? memoryLimit, RunContext context)
    {
        (var k, var n) = (
            (KernelSet)folder.Load(KernelFile, context)[0],
            (NoiseCovariance)folder.Load(NoiseFile, context)[0]
        );
        KernelSet kernels = new(
            k.Values.Planes,
            k.Names,
            k.PhysicalQuantities,
            k.Layers,
            k.PixelSize,
            k.Box,
            k.MeasurementUnit,
            KernelSource
        );
        NoiseCovariance noise = new(n.Values.Planes, n.Names, n.PixelSize, n.Box, n.MeasurementUnit, NoiseSource);
        Problem problem = new(
            kernels,
            noise,
            [.. Targets.Select(target => target.On(kernels.Layers))],
            Settings.Restore(memoryLimit),
            context
        );
        return ShardedInversion.Of(problem, [.. Targets.Select(target => target.TradeOff)], ShardCount - FirstRound);
    }
}

/// <summary>A target sampled on the kernels' heights, since a script block cannot travel, with its trade-off.</summary>
internal sealed record JobTarget(
    TargetShape Shape,
    string Quantity,
    double Depth,
    double? Fwhm,
    double? DepthFwhm,
    double? Mu,
    double? NoiseLevel,
    IReadOnlyList<double> Profile
)
{
    internal TradeOff TradeOff =>
        Mu is double mu ? TradeOff.FromMu(mu)
        : NoiseLevel is double level ? TradeOff.FromNoiseLevel(level)
        : TradeOff.Corner;

    public static JobTarget Of(Target target, TradeOff tradeOff) =>
        new(
            target.Shape,
            target.Quantity!,
            target.Depth!.Value,
            target.Fwhm,
            target.DepthFwhm,
            tradeOff.Mu,
            tradeOff.NoiseLevel,
            target.Profile!.Values
        );

    public Target On(Layers layers) => new(Shape, Quantity, Depth, Fwhm, DepthFwhm) { Profile = new(layers, Profile) };
}
