namespace Sola.Data;

/// <summary>Sources of one shape, one after another.</summary>
internal sealed class StackedPlanes(IReadOnlyList<PlaneSource> parts)
    : PlaneSource(parts.Count * parts[0].Count, parts[0].Rows, parts[0].Columns)
{
    public override PlaneReader Open() => new Reader(parts);

    /// <summary>Keeps one part open at a time: there may be more files than a process may open.</summary>
    private sealed class Reader(IReadOnlyList<PlaneSource> parts) : PlaneReader
    {
        private PlaneReader? inner;
        private long openPart = -1;

        public override void Read(long first, Span<double> planes)
        {
            (long part, long start) = Math.DivRem(first, parts[0].Count);
            for (int count; !planes.IsEmpty; planes = planes[count..], part++, start = 0)
            {
                if (part != openPart)
                {
                    inner?.Dispose();
                    (inner, openPart) = (null, -1);
                    (inner, openPart) = (parts[(int)part].Open(), part);
                }

                count = (int)Math.Min(planes.Length, (parts[0].Count - start) * parts[0].Area);
                inner!.Read(start, planes[..count]);
            }
        }

        public override void Dispose()
        {
            inner?.Dispose();
            base.Dispose();
        }
    }
}
