using Sola.Numerics;

namespace Sola.Forward;

/// <summary>A real table [k, ω], whose rows are padded with zeros to whole vectors.</summary>
internal sealed class PaddedMatrix(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public int Stride { get; } = Simd.Pad(columns);

    public double[] Values { get; } = new double[rows * Simd.Pad(columns)];

    public ref double this[int row, int column] => ref Values[row * Stride + column];

    public Span<double> Row(int row) => Values.AsSpan(row * Stride, Stride);

    /// <summary>The rows outside which every element is zero.</summary>
    public (int First, int End) RowsInUse()
    {
        int first = Array.FindIndex(Values, value => value != 0);
        return first < 0 ? (0, 0) : (first / Stride, (Vectors.LengthBeforeZeros(Values) - 1) / Stride + 1);
    }
}
