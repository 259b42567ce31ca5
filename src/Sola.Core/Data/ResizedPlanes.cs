namespace Sola.Data;

/// <summary>
/// Square planes that are cut down, or padded with zeros, about their middle. Zero offset stays at side div 2.
/// </summary>
internal class ResizedPlanes(PlaneSource source, int side) : PlaneSource(source.Count, side, side)
{
    private PlaneSource Source => source;

    /// <summary>Cutting planes that were padded goes back to their source, so the zeros are never made.</summary>
    public static PlaneSource Of(PlaneSource planes, int side)
    {
        planes = planes is ResizedPlanes padded && padded.Source.Rows <= padded.Rows ? padded.Source : planes;
        return planes.Rows == side ? planes : new ResizedPlanes(planes, side);
    }

    public override PlaneReader Open() => new Reader(source.Open(), source.Rows, Rows);

    private sealed class Reader(PlaneReader inner, int from, int side) : PlaneReader
    {
        private readonly double[] whole = new double[from * from];

        public override void Read(long first, Span<double> planes)
        {
            int common = Math.Min(from, side),
                there = from / 2 - common / 2,
                here = side / 2 - common / 2;
            for (planes.Clear(); !planes.IsEmpty; first++, planes = planes[(side * side)..])
            {
                inner.Read(first, whole);
                for (int y = 0; y < common; y++)
                {
                    whole.AsSpan((there + y) * from + there, common).CopyTo(planes[((here + y) * side + here)..]);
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
