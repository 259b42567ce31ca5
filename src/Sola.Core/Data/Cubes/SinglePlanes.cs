namespace Sola.Data;

/// <summary>Planes in single precision, one array each, which it takes over. Arrays may be shared.</summary>
internal sealed class SinglePlanes(float[][] planes, int rows, int columns) : FrameSource(planes.Length, rows, columns)
{
    public override PlaneReader Open() => new Reader(planes, Area);

    public override RowReader OpenRows() => new PartReader(planes, Columns);

    private sealed class Reader(float[][] singles, int area) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            for (; !planes.IsEmpty; planes = planes[area..])
            {
                float[] plane = singles[first++];
                for (int i = 0; i < area; i++)
                {
                    planes[i] = plane[i];
                }
            }
        }
    }

    private sealed class PartReader(float[][] singles, int columns) : RowReader
    {
        public override void Read(int frame, int firstRow, Span<float> rows) =>
            singles[frame].AsSpan(firstRow * columns, rows.Length).CopyTo(rows);
    }
}
