namespace Sola.Data;

/// <summary>
/// Planes held in arrays of equal length, which it takes over. Several arrays lift the limit on one's length.
/// </summary>
internal sealed class MemoryPlanes(double[][] blocks, int rows, int columns)
    : PlaneSource(blocks.Sum(block => (long)block.Length) / (rows * columns), rows, columns)
{
    public MemoryPlanes(double[] values, int rows, int columns)
        : this([values], rows, columns) { }

    /// <summary>The values themselves, where one array holds them all.</summary>
    public double[]? Whole => blocks is [double[] only] ? only : null;

    public override PlaneReader Open() => new Reader(blocks, Area);

    private sealed class Reader(double[][] blocks, int area) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            (long block, long start) = Math.DivRem(first * area, blocks[0].Length);
            for (; !planes.IsEmpty; block++, start = 0)
            {
                int length = (int)Math.Min(planes.Length, blocks[block].Length - start);
                blocks[block].AsSpan((int)start, length).CopyTo(planes);
                planes = planes[length..];
            }
        }
    }
}
