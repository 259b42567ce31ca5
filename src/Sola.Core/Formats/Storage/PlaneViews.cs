using Sola.Data;

namespace Sola.Formats.Storage;

/// <summary>Lazy views of planes.</summary>
internal static class PlaneViews
{
    private delegate void PlaneEdit(Span<double> plane, ref double[]? scratch);

    /// <summary>The same values in the same order, cut into planes of another size.</summary>
    public static PlaneSource Reshaped(this PlaneSource source, int rows, int columns) =>
        source.Rows == rows && source.Columns == columns ? source
        : source is ReshapedPlanes view ? view.Source.Reshaped(rows, columns)
        : new ReshapedPlanes(source, rows, columns);

    public static PlaneSource Range(this PlaneSource source, long first, long count) =>
        new SelectedPlanes(source, count, plane => first + plane);

    public static PlaneSource Scaled(this PlaneSource source, double factor) =>
        factor == 1
            ? source
            : new EditedPlanes(source, source.Rows, source.Columns, (Span<double> plane, ref double[]? _) =>
            {
                foreach (ref double value in plane)
                {
                    value *= factor;
                }
            });

    public static PlaneSource Mirrored(this PlaneSource source, bool inX, bool inY) =>
        !inX && !inY
            ? source
            : new EditedPlanes(source, source.Rows, source.Columns, (Span<double> plane, ref double[]? _) =>
            {
                // Reversing the whole plane mirrors both axes.
                if (inY)
                {
                    plane.Reverse();
                }

                for (int row = 0; inX != inY && row < source.Rows; row++)
                {
                    plane.Slice(row * source.Columns, source.Columns).Reverse();
                }
            });

    public static PlaneSource Transposed(this PlaneSource source) =>
        new EditedPlanes(source, source.Columns, source.Rows, (Span<double> plane, ref double[]? scratch) =>
        {
            plane.CopyTo(scratch ??= new double[plane.Length]);
            for (int row = 0, rows = source.Rows, columns = source.Columns; row < rows; row++)
            {
                for (int column = 0; column < columns; column++)
                {
                    plane[column * rows + row] = scratch[row * columns + column];
                }
            }
        });

    /// <summary>Sources of equal shape, one after another.</summary>
    public static PlaneSource Stacked(IReadOnlyList<PlaneSource> parts) =>
        parts.Count == 1 ? parts[0] : new StackedPlanes(parts);

    private sealed class ReshapedPlanes(PlaneSource source, int rows, int columns)
        : PlaneSource(source.Count * source.Area / (rows * columns), rows, columns)
    {
        public PlaneSource Source => source;

        public override PlaneReader Open() => new Reader(source.Open(), source.Area, Area);

        private sealed class Reader(PlaneReader inner, int innerArea, int area) : PlaneReader
        {
            private double[]? held;
            private long heldPlane = -1;

            public override void Read(long first, Span<double> planes)
            {
                (long plane, long skip) = Math.DivRem(first * area, innerArea);
                for (int count; !planes.IsEmpty; planes = planes[count..], skip = 0)
                {
                    if (skip == 0 && planes.Length >= innerArea)
                    {
                        count = planes.Length - planes.Length % innerArea;
                        inner.Read(plane, planes[..count]);
                        plane += count / innerArea;
                        continue;
                    }

                    held ??= new double[innerArea];
                    if (heldPlane != plane)
                    {
                        inner.Read(plane, held);
                        heldPlane = plane;
                    }

                    count = (int)Math.Min(planes.Length, innerArea - skip);
                    held.AsSpan((int)skip, count).CopyTo(planes);
                    plane++;
                }
            }

            public override void Dispose()
            {
                inner.Dispose();
                base.Dispose();
            }
        }
    }

    private sealed class EditedPlanes(PlaneSource source, int rows, int columns, PlaneEdit edit)
        : PlaneSource(source.Count, rows, columns)
    {
        public override PlaneReader Open() => new Reader(source.Open(), Area, edit);

        private sealed class Reader(PlaneReader inner, int area, PlaneEdit edit) : PlaneReader
        {
            private double[]? scratch;

            public override void Read(long first, Span<double> planes)
            {
                inner.Read(first, planes);
                for (; !planes.IsEmpty; planes = planes[area..])
                {
                    edit(planes[..area], ref scratch);
                }
            }

            public override void Dispose()
            {
                inner.Dispose();
                base.Dispose();
            }
        }
    }
}
