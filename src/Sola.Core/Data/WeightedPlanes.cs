namespace Sola.Data;

/// <summary>Another source's planes, each times the same weights [y, x].</summary>
internal sealed class WeightedPlanes(PlaneSource source, double[] weights)
    : PlaneSource(source.Count, source.Rows, source.Columns)
{
    public override PlaneReader Open() => new Reader(source.Open(), weights);

    private sealed class Reader(PlaneReader reader, double[] weights) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            reader.Read(first, planes);
            for (; !planes.IsEmpty; planes = planes[weights.Length..])
            {
                for (int i = 0; i < weights.Length; i++)
                {
                    planes[i] *= weights[i];
                }
            }
        }

        public override void Dispose()
        {
            reader.Dispose();
            base.Dispose();
        }
    }
}
