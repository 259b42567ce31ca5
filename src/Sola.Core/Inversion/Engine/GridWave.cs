using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>A wave vector in cycles across a grid, and what it is in rad/Mm.</summary>
internal readonly record struct GridWave(WaveVector Cycles, int GridSize, double PixelSize)
{
    public double Length => Step * Math.Sqrt((double)Cycles.X * Cycles.X + (double)Cycles.Y * Cycles.Y);

    /// <summary>
    /// What a derivative multiplies by, over i. A wave of two pixels has no slope at the pixels, and giving it one
    /// would make a real flow complex.
    /// </summary>
    public (double X, double Y) Slope => (Along(Cycles.X), Along(Cycles.Y));

    private double Step => 2 * Math.PI / (GridSize * PixelSize);

    private double Along(int cycles) => 2 * Math.Abs(cycles) == GridSize ? 0 : Step * cycles;
}
