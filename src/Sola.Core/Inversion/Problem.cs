using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>An inversion's inputs, checked against each other, with the grid chosen and the targets sampled.</summary>
internal sealed unsafe class Problem
{
    private readonly Lazy<long> memoryLimit;
    private readonly Lazy<double[]> powers,
        signalPowers;
    private readonly SoughtQuantity[] sought;

    public Problem(
        KernelSet kernels,
        NoiseCovariance noise,
        IReadOnlyList<Target> targets,
        InversionSettings? settings,
        RunContext context
    )
    {
        settings ??= new();
        Method = Methods.Of(settings.Method);
        Check(settings);
        Method.Check(settings);
        Kernels = kernels;
        Noise = noise.MatchedTo(kernels, context);
        Assumptions.CheckVerticalFlow(settings, kernels, targets);
        settings = Assumptions.WithContinuity(settings, kernels);
        Metric metric = Assumptions.Metric(settings, kernels);
        sought = SoughtQuantity.All(kernels);
        Targets = [.. targets.Select(target => Sample(target, context))];
        Quantities = [.. Targets.Select(target => SoughtQuantity.IndexOf(target.Quantity, kernels))];
        Variances = NoiseSpectra.Variances(Noise, context);
        settings = settings with { Tolerance = Method.SkipsWaveVectors ? settings.Tolerance : 0 };
        Grid = GridChoice.Choose(settings, Method, kernels, Noise, Targets, context);
        Settings = settings.SolvedOn(Grid);
        Metric = Method.Adapt(metric, this, context);
        Sun = metric as SignalMetric ?? Assumptions.Sun(settings, kernels);
        OwnTerms = new(kernels, settings);
        memoryLimit = new(() => MemoryBudget.Of(settings.MemoryLimit));
        powers = new(() => TargetPowers.Of(this, Metric));
        signalPowers = Sun == metric ? powers : new(() => TargetPowers.Of(this, Sun!));
        if (settings.MassConserving == true && GridSize == 1 && Quantities.Contains(kernels.IndexOfQuantity("vz")))
        {
            throw SolaException.Argument(
                "NoVerticalFlow",
                $"A box of 1 x 1 sees only uniform flows, and one that conserves mass has no vz. "
                    + $"Leave out -MassConserving or the vz target."
            );
        }
    }

    public Method Method { get; }

    public KernelSet Kernels { get; }

    /// <summary>In the order of the kernels' measurements.</summary>
    public NoiseCovariance Noise { get; }

    /// <summary>Λ_aa(0)</summary>
    public double[] Variances { get; }

    public IReadOnlyList<Target> Targets { get; }

    /// <summary>The index of each target's quantity in <see cref="SoughtQuantity.All"/>.</summary>
    public IReadOnlyList<int> Quantities { get; }

    /// <summary>With nothing left open.</summary>
    public InversionSettings Settings { get; }

    public Metric Metric { get; }

    /// <summary>What the total error is reckoned for. Null for quantities of unknown size.</summary>
    public SignalMetric? Sun { get; }

    public OwnTerms OwnTerms { get; }

    public WeightGrid Grid { get; }

    public int GridSize => Grid.Size;

    public bool IsCompact => Grid.IsCompact;

    /// <summary>In bytes. It is found once, so that every part plans against the same figure.</summary>
    public long MemoryLimit => memoryLimit.Value;

    public SoughtQuantity QuantityOf(int target) => sought[Quantities[target]];

    /// <param name="gridSize">Null is the problem's own.</param>
    public GridWave At(WaveVector wave, int? gridSize = null) => new(wave, gridSize ?? GridSize, Kernels.PixelSize);

    /// <summary>The misfit of zero weights.</summary>
    public double TargetPower(int target) => powers.Value[target];

    /// <summary>The variance of the <see cref="Sun"/> as a target sees it.</summary>
    public double SignalPower(int target) => Sun is null ? double.NaN : signalPowers.Value[target];

    /// <summary>The root of the volume of each (quantity, z), by which a system's rows are scaled.</summary>
    public double* RootVolumes(Arena arena)
    {
        double* roots = arena.Zeros(Kernels.PlanesPerMeasurement);
        for (int row = 0; row < Kernels.PlanesPerMeasurement; row++)
        {
            roots[row] = Kernels.PixelSize * Math.Sqrt(Kernels.Layers.Thickness[row % Kernels.Layers.Count]);
        }

        return roots;
    }

    /// <summary>Refuses work whose least memory is over the limit.</summary>
    public void CheckRoom(double bytes, string? remedy = null)
    {
        if (bytes > MemoryLimit)
        {
            remedy ??= IsCompact
                ? "Raise -MemoryLimit, or use fewer measurements, or fewer or wider targets."
                : "Raise -MemoryLimit, or use fewer targets, a smaller -GridSize or a larger -Tolerance.";
            throw SolaException.Limit(
                "OutOfMemory",
                $"This inversion needs at least {MemoryBudget.Describe(bytes)}, and "
                    + $"{MemoryBudget.Describe(MemoryLimit)} "
                    + $"{(Settings.MemoryLimit is null ? "can be spared" : "is allowed by -MemoryLimit")}. {remedy}"
            );
        }
    }

    public Estimate Describe(int target, double mu, Score score) =>
        new()
        {
            Target = Targets[target],
            Unit = QuantityOf(target).Unit,
            Settings = Settings with { MemoryLimit = null },
            Mu = mu,
            Misfit = score.Misfit,
            RelativeMisfit = score.Misfit / (score.Reference ?? TargetPower(target)),
            CrossTalk = score.CrossTalk,
            Noise = double.IsFinite(score.Misfit + score.Variance)
                ? Math.Sqrt(Math.Max(0, score.Variance))
                : throw SolaException.BadData(
                    "Overflow",
                    $"The figures of {Targets[target]} overflow. "
                        + $"Rescale the kernels, the noise or -Mu to ordinary magnitudes."
                ),
            KernelSource = Kernels.Source,
            NoiseSource = Noise.Source,
        };

    /// <summary>Results keep no width that the method ignored.</summary>
    private Target Sample(Target target, RunContext context)
    {
        if (Method.NeedsWidth && target.Shape == TargetShape.Point)
        {
            throw SolaException.Argument(
                "MissingFwhm",
                $"The target, {target}, has no width in depth, which only -Method Classical can do without. "
                    + $"Give New-SolaTarget -DepthFwhm, in Mm."
            );
        }

        Target sampled = TargetSampling.Sample(target, Kernels, context);
        return Method.MinimisesSpread
            ? TargetSampling.Sample(Target.Point(sampled.Quantity, sampled.Depth!.Value), Kernels, context)
            : sampled;
    }

    private static void Check(InversionSettings settings)
    {
        Checks.NotNegative(settings.CrossTalkWeight, "-CrossTalkWeight");
        Checks.NotNegative(settings.SpreadWeight, "-SpreadWeight");
        Checks.Positive(settings.MemoryLimit ?? 1, "-MemoryLimit");
        if (!(settings.Tolerance is >= 0 and < 1))
        {
            throw SolaException.Argument(
                "BadTolerance",
                $"-Tolerance is {settings.Tolerance}. Give a number from 0, which solves every wave vector, to under 1."
            );
        }
    }
}
