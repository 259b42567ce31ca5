namespace Sola.Data;

/// <summary>The middle of each square plane of another source. Zero offset is at size div 2 in both.</summary>
internal sealed class CroppedPlanes(PlaneSource source, int side) : PlaneSource(source.Count, side, side)
{
    public override PlaneReader Open() => new Reader(source.Open(), source.Rows, Rows);

    private sealed class Reader(PlaneReader inner, int n, int side) : PlaneReader
    {
        private readonly double[] whole = new double[n * n];

        public override void Read(long first, Span<double> planes)
        {
            for (int corner = n / 2 - side / 2; !planes.IsEmpty; first++)
            {
                inner.Read(first, whole);
                for (int y = corner; y < corner + side; y++, planes = planes[side..])
                {
                    whole.AsSpan(y * n + corner, side).CopyTo(planes);
                }
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
