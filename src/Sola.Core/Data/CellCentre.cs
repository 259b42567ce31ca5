namespace Sola.Data;

/// <summary>A pixel, counted from 0, about which travel times are stacked.</summary>
/// <param name="Set">The set of travel times that it lies in, counted from 0. Null stands for every set.</param>
public readonly record struct CellCentre(int X, int Y, int? Set = null)
{
    /// <summary>Its share of the stack.</summary>
    public double Weight { get; internal init; }

    public override string ToString() => InvariantText.Of($"({X}, {Y})");
}
