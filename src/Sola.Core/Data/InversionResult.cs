namespace Sola.Data;

/// <summary>The weights that turn travel times into an estimate of one target.</summary>
public sealed class InversionResult : ResolvedResult
{
    private readonly Func<RunContext, MapFigures>? mapFigures;

    /// <param name="mapFigures">Null where the figures hold for any map as they are.</param>
    internal InversionResult(
        Estimate estimate,
        PlaneSource weights,
        MeasurementNames names,
        double pixelSize,
        string? measurementUnit,
        KernelSet? kernels = null,
        Func<RunContext, MapFigures>? mapFigures = null
    )
        : base(estimate)
    {
        Weights = new(weights, names.Count);
        Names = names;
        PixelSize = pixelSize;
        MeasurementUnit = measurementUnit;
        Kernels = kernels;
        this.mapFigures = mapFigures;
    }

    /// <summary>[measurement, y, x] on the periodic grid, with zero offset at <see cref="GridSize"/> div 2.</summary>
    public NumericArray Weights { get; }

    public IReadOnlyList<string> Measurements => Names.Names;

    public int GridSize => Weights.Planes.Rows;

    /// <summary>In Mm.</summary>
    public double PixelSize { get; }

    /// <summary>
    /// In Mm: the weights are zero beyond it. NaN for weights that fill a periodic grid.
    /// </summary>
    public double Radius => Settings.Reach * Math.Sqrt(2) * PixelSize ?? double.NaN;

    /// <summary>
    /// The noise of a large map made with these weights. For compact weights it is <see cref="TargetResult.Noise"/>.
    /// For periodic ones it is larger where they have not died away at the grid's edge, and is computed when first
    /// asked for.
    /// </summary>
    public double MapNoise => MapFigures.Noise;

    /// <summary>The same for <see cref="TargetResult.RelativeMisfit"/>.</summary>
    public double MapRelativeMisfit => MapFigures.RelativeMisfit;

    /// <summary>The same for <see cref="TargetResult.CrossTalk"/>.</summary>
    public double MapCrossTalk => MapFigures.CrossTalk;

    public int SolvedWaveVectors => Estimate.SolvedWaveVectors;

    /// <summary>How many of the solved wave vectors had an indefinite noise spectrum.</summary>
    public int LiftedWaveVectors => Estimate.LiftedWaveVectors;

    internal MeasurementNames Names { get; }

    internal string? MeasurementUnit { get; }

    /// <summary>Null for an inversion read from disk.</summary>
    internal KernelSet? Kernels { get; }

    /// <summary>Null for an inversion read from disk.</summary>
    internal NoiseCovariance? NoiseModel { get; init; }

    private MapFigures MapFigures => mapFigures is null ? FindMapFigures(RunContext.Default) : Host.Run(mapFigures);

    public override string ToString() => $"Inversion for {Target}";

    /// <summary>The weights without the zeros beyond their reach.</summary>
    internal PlaneSource Support() =>
        2 * Settings.Reach + 1 is int side && side < GridSize ? ResizedPlanes.Of(Weights.Planes, side) : Weights.Planes;

    internal MapFigures FindMapFigures(RunContext context) =>
        mapFigures?.Invoke(context) ?? new(Noise, Misfit, RelativeMisfit, CrossTalk) { Expected = Estimate.Expected };
}
