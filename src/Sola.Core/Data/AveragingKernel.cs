namespace Sola.Data;

/// <summary>What an estimate really averages: its sensitivity to every quantity, in Mm⁻³.</summary>
public sealed class AveragingKernel : ResolvedResult
{
    internal AveragingKernel(
        Estimate estimate,
        PlaneSource values,
        IReadOnlyList<PhysicalQuantity> quantities,
        Layers layers,
        double pixelSize
    )
        : base(estimate)
    {
        Values = new(values, quantities.Count, layers.Count);
        PhysicalQuantities = quantities;
        Layers = layers;
        PixelSize = pixelSize;
        TargetValues = new(new TargetPlanes(estimate.Target, values.Rows, pixelSize), layers.Count);
    }

    /// <summary>[quantity, z, y, x] on the periodic grid, with zero offset at <see cref="GridSize"/> div 2.</summary>
    public NumericArray Values { get; }

    /// <summary>The target for its own quantity, [z, y, x] on the same grid.</summary>
    public NumericArray TargetValues { get; }

    public IReadOnlyList<string> Quantities =>
        new PrintableList<string>(PhysicalQuantities.Select(quantity => quantity.Name));

    /// <summary>In Mm, negative below the surface.</summary>
    public IReadOnlyList<double> Heights => Layers.Heights;

    public int GridSize => Values.Planes.Rows;

    /// <summary>In Mm.</summary>
    public double PixelSize { get; }

    internal IReadOnlyList<PhysicalQuantity> PhysicalQuantities { get; }

    internal Layers Layers { get; }

    public override string ToString() => $"Averaging kernel for {Target}";
}
