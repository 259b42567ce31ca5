namespace Sola.Data;

/// <summary>The weights that turn travel times into an estimate of one target.</summary>
public sealed class InversionResult : ResolvedResult
{
    private readonly Func<RunContext, MapFigures>? mapFigures;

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
    /// The noise of a large map made with these weights. <see cref="TargetResult.Noise"/> holds on the periodic grid;
    /// this is larger where the weights have not died away at the grid's edge. It is computed when first asked for.
    /// </summary>
    public double MapNoise => FindMapFigures(RunContext.Default).Noise;

    /// <summary>The same for <see cref="TargetResult.RelativeMisfit"/>.</summary>
    public double MapRelativeMisfit => FindMapFigures(RunContext.Default).RelativeMisfit;

    /// <summary>The same for <see cref="TargetResult.CrossTalk"/>.</summary>
    public double MapCrossTalk => FindMapFigures(RunContext.Default).CrossTalk;

    public int SolvedWaveVectors => Estimate.SolvedWaveVectors;

    /// <summary>How many of the solved wave vectors had an indefinite noise spectrum.</summary>
    public int LiftedWaveVectors => Estimate.LiftedWaveVectors;

    internal MeasurementNames Names { get; }

    internal string? MeasurementUnit { get; }

    /// <summary>Null for an inversion read from disk.</summary>
    internal KernelSet? Kernels { get; }

    public override string ToString() => $"Inversion for {Target}";

    internal MapFigures FindMapFigures(RunContext context) => mapFigures?.Invoke(context) ?? MapFigures.Unknown;
}
