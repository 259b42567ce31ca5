using System.Text.Json.Serialization;
using Sola.Data;
using Sola.Formats;
using Sola.Inversion;

namespace Sola.Cluster;

/// <summary>
/// An inversion, shared out as <see cref="ShardedInversion"/> sees fit.
/// </summary>
internal sealed record InversionJob : JobRequest
{
    /// <summary>What the results record as their inputs: the user's files, not the folder's copies.</summary>
    public required string? KernelSource { get; init; }

    public required string? NoiseSource { get; init; }

    public required JobSettings Settings { get; init; }

    public required IReadOnlyList<JobTarget> Targets { get; init; }

    /// <summary>The kernels' planes are in a <see cref="ProfileFile"/>, and what they are of in a FITS file.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool KernelProfiles { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool NoiseProfiles { get; init; }

    internal override IReadOnlyList<string> InputFiles => [.. KernelFiles, .. NoiseFiles];

    internal override int FirstRound =>
        Settings.Reach is not null || Targets.All(target => target.Mu is not null) ? 0 : ShardCount / 2;

    private string[] KernelFiles => Files("kernels", KernelProfiles);

    private string[] NoiseFiles => Files("noise", NoiseProfiles);

    public static JobPlan Plan(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int shardCount, RunContext context)
    {
        ShardedInversion sharded = ShardedInversion.Of(problem, tradeOffs, shardCount);
        (KernelSet k, NoiseCovariance n, Box point) = (problem.Kernels, problem.Noise, Box.Centred(1, 1));
        PlaneSource Blank(NumericArray values) => new MemoryPlanes(new double[values.Planes.Count], 1, 1);
        object[] kernels = ProfileFile.Suits(k.Values.Planes, k.Box)
                ? [With(k, Blank(k.Values), point, null), k.Values.Planes]
                : [k],
            noise = ProfileFile.Suits(n.Values.Planes, n.Box)
                ? [With(n, Blank(n.Values), point, null), n.Values.Planes]
                : [n],
            inputs = [.. kernels, .. noise];
        InversionJob job = new()
        {
            Format =
                inputs.Length > 2
                || problem.Settings.Signal is not null
                || problem.Quantities.Max() >= problem.Kernels.Quantities.Count
                    ? 3
                : problem.IsCompact || problem.Settings.MassConserving == true ? 2
                : 1,
            ShardCount = sharded.Count * (sharded.NeedsCurves ? 2 : 1),
            InputDigest = Digest.OfInputs(inputs, context),
            KernelProfiles = kernels.Length > 1,
            NoiseProfiles = noise.Length > 1,
            KernelSource = problem.Kernels.Source,
            NoiseSource = problem.Noise.Source,
            Settings = JobSettings.Of(problem.Settings),
            Targets = [.. problem.Targets.Zip(tradeOffs, JobTarget.Of)],
        };
        return new(job, [.. inputs.Select(input => new[] { input })]);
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

    private static string[] Files(string name, bool profiles) =>
        profiles ? [$"{name}-names.fits", name + ProfileFile.Extension] : [$"{name}.fits"];

    private static KernelSet With(KernelSet k, PlaneSource planes, Box box, string? source) =>
        new(planes, k.Names, k.PhysicalQuantities, k.Layers, k.PixelSize, box, k.MeasurementUnit, source);

    private static NoiseCovariance With(NoiseCovariance n, PlaneSource planes, Box box, string? source) =>
        new(planes, n.Names, n.PixelSize, box, n.MeasurementUnit, source);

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
        (PlaneSource, Box) Planes(string[] files, NumericArray values, Box box) =>
            files is [_, string profiles] && folder.Load(profiles, context) is [PlaneSource planes]
                ? (planes, Box.Centred(planes.Columns, planes.Rows))
                : (values.Planes, box);
        var k = (KernelSet)folder.Load(KernelFiles[0], context)[0];
        var n = (NoiseCovariance)folder.Load(NoiseFiles[0], context)[0];
        (PlaneSource kernelPlanes, Box kernelBox) = Planes(KernelFiles, k.Values, k.Box);
        (PlaneSource noisePlanes, Box noiseBox) = Planes(NoiseFiles, n.Values, n.Box);
        KernelSet kernels = With(k, kernelPlanes, kernelBox, KernelSource);
        NoiseCovariance noise = With(n, noisePlanes, noiseBox, NoiseSource);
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
