namespace Sola.Data;

/// <summary>The weights that turn travel times into an estimate of one target.</summary>
public sealed class InversionResult : ResolvedResult
{
    internal InversionResult(Estimate estimate, PlaneSource weights, MeasurementNames names, double pixelSize,
        string? measurementUnit, KernelSet? kernels = null)
        : base(estimate)
    {
        Weights = new(weights, names.Count);
        Names = names;
        PixelSize = pixelSize;
        MeasurementUnit = measurementUnit;
        Kernels = kernels;
    }

    /// <summary>[measurement, y, x] on the periodic grid, with zero offset at <see cref="GridSize"/> div 2.</summary>
    public NumericArray Weights { get; }

    public IReadOnlyList<string> Measurements => Names.Names;

    public int GridSize => Weights.Planes.Rows;

    /// <summary>In Mm.</summary>
    public double PixelSize { get; }

    public int SolvedWaveVectors => Estimate.SolvedWaveVectors;

    /// <summary>How many of the solved wave vectors had an indefinite noise spectrum.</summary>
    public int LiftedWaveVectors => Estimate.LiftedWaveVectors;

    internal MeasurementNames Names { get; }

    internal string? MeasurementUnit { get; }

    /// <summary>Null for an inversion read from disk.</summary>
    internal KernelSet? Kernels { get; }

    public override string ToString() => $"Inversion for {Target}";
}
