namespace Sola.Data;

/// <summary>A view in which plane i is plane <c>sourceIndex(i)</c> of another source, times any factor.</summary>
internal sealed class SelectedPlanes(
    PlaneSource source,
    long count,
    Func<long, long> sourceIndex,
    Func<long, double>? factor = null
) : PlaneSource(count, source.Rows, source.Columns)
{
    public override PlaneReader Open() => new Reader(source.Open(), Area, sourceIndex, factor);

    public override PolarPlane? Polar(long plane) =>
        factor is null ? source.Polar(sourceIndex(plane)) : source.Polar(sourceIndex(plane))?.Times(factor(plane));

    private sealed class Reader(PlaneReader inner, int area, Func<long, long> sourceIndex, Func<long, double>? factor)
        : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            while (!planes.IsEmpty)
            {
                long start = sourceIndex(first);
                int run = 1;
                while (run * area < planes.Length && sourceIndex(first + run) == start + run)
                {
                    run++;
                }

                inner.Read(start, planes[..(run * area)]);
                for (int i = 0; factor is not null && i < run; i++)
                {
                    double by = factor(first + i);
                    foreach (ref double value in planes.Slice(i * area, area))
                    {
                        value *= by;
                    }
                }

                planes = planes[(run * area)..];
                first += run;
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
