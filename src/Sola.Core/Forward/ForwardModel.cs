using Sola.Data;

namespace Sola.Forward;

/// <summary>Born kernels and model noise. Take both from one instance, so that they describe the same waves.</summary>
public sealed record ForwardModel
{
    internal const int DefaultLayerCount = 40;

    public SolarModel Model { get; init; } = SolarModel.BuiltIn;

    public WaveSettings Waves { get; init; } = new();

    /// <summary>In Mm. Waves shorter than two pixels are not seen.</summary>
    public double PixelSize { get; init; } = 1.46;

    /// <summary>The side of the box in pixels. By default it suits the longest distance.</summary>
    public int? Size { get; init; }

    /// <summary>
    /// Noise that is independent from pixel to pixel, as a share of each measurement's variance from the waves.
    /// </summary>
    public double WhiteNoise { get; init; } = 0.01;

    /// <summary>
    /// The model that suits some maps: their pixel, and the spectrum that they were measured with if they carry one.
    /// <see cref="Measurement.Of"/> gives their measurements.
    /// </summary>
    public static ForwardModel For(TravelTimeMaps maps) =>
        new() { PixelSize = maps.PixelSize, Waves = (maps.Names.Provenance.Waves as CarriedWaves)?.Settings ?? new() };

    /// <summary>
    /// Kernels on layers that are even in sound travel time, from a depth up to 0.5 Mm above the surface, or the
    /// model's top.
    /// </summary>
    /// <param name="measurements">The travel times.</param>
    /// <param name="quantities">Some of vx, vy, vz and c2. By default, flows for differences and c2 for means.</param>
    /// <param name="maximumDepth">In Mm. By default, as deep as the kernels reach.</param>
    /// <param name="layerCount">The number of layers.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public KernelSet Kernels(
        IReadOnlyList<Measurement> measurements,
        IReadOnlyList<string>? quantities = null,
        double? maximumDepth = null,
        int layerCount = DefaultLayerCount,
        RunContext? context = null
    ) =>
        Kernels(
            measurements,
            quantities,
            check => BornKernels.Heights(Model, maximumDepth ?? check.DefaultDepth, layerCount),
            context
        );

    /// <summary>Kernels at the given heights, in Mm and negative below the surface.</summary>
    public KernelSet KernelsAt(
        IReadOnlyList<Measurement> measurements,
        IReadOnlyList<double> heights,
        IReadOnlyList<string>? quantities = null,
        RunContext? context = null
    ) => Kernels(measurements, quantities, _ => heights, context);

    /// <summary>The covariance of every pair of measurements, for an observation of so many hours.</summary>
    public NoiseCovariance Noise(IReadOnlyList<Measurement> measurements, double hours, RunContext? context = null)
    {
        Checks.Positive(hours, "-Hours");
        Checks.NotNegative(WhiteNoise, "-WhiteNoise");
        context ??= RunContext.Default;
        using var stage = context.Stage("Computing the noise");
        return NoiseModel.Compute(Plan(measurements, context), hours, WhiteNoise, context);
    }

    internal ForwardSetup Plan(IReadOnlyList<Measurement> measurements, RunContext context) =>
        new(measurements, Model, Waves, PixelSize, Size, context);

    private KernelSet Kernels(
        IReadOnlyList<Measurement> measurements,
        IReadOnlyList<string>? names,
        Func<KernelCheck, IReadOnlyList<double>> heights,
        RunContext? context
    )
    {
        context ??= RunContext.Default;
        int[] quantities = BornKernels.FindQuantities(names, measurements);
        ForwardSetup setup = Plan(measurements, context);
        using var stage = context.Stage("Computing kernels");
        KernelCheck check = new(setup, context);
        return BornKernels.Compute(setup, check, quantities, heights(check), context);
    }
}
