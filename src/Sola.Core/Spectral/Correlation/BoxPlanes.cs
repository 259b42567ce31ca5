using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Chosen planes of a box, padded so that zero offset is in the middle, as a <see cref="Correlation"/> wants its
/// weights.
/// </summary>
/// <param name="indices">Of the planes in <paramref name="source"/>, in the order wanted.</param>
internal sealed class BoxPlanes(PlaneSource source, Box box, IReadOnlyList<long> indices)
    : PlaneSource(indices.Count, Side(box.Height, box.CentreY), Side(box.Width, box.CentreX))
{
    /// <summary>Whether r becomes −r, which turns the correlation into a convolution.</summary>
    public bool Mirrored { get; init; }

    /// <summary>A factor for each plane, given its index in the source.</summary>
    public Func<long, double>? Scale { get; init; }

    /// <summary>The error for a plane that holds NaN or infinity, given its index in the source.</summary>
    public Func<long, SolaException>? NotFinite { get; init; }

    public override PlaneReader Open() => new Reader(this, new double[box.Area], source.Open());

    private static int Side(int size, int centre) => 2 * Math.Max(centre, size - 1 - centre) + 1;

    private void Read(PlaneReader reader, long place, double[] values, Span<double> plane)
    {
        long index = indices[(int)place];
        reader.Read(index, values);
        if (NotFinite is not null && !Vectors.AllFinite(values))
        {
            throw NotFinite(index);
        }

        double factor = Scale?.Invoke(index) ?? 1;
        int corner = (Rows / 2 - box.CentreY) * Columns + Columns / 2 - box.CentreX;
        plane.Clear();
        for (int y = 0; y < box.Height; y++)
        {
            Vectors.AddMultiple(plane[(corner + y * Columns)..], factor, values.AsSpan(y * box.Width, box.Width));
        }

        if (Mirrored)
        {
            plane.Reverse();
        }
    }

    private sealed class Reader(BoxPlanes owner, double[] values, PlaneReader inner) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            for (int i = 0; i * owner.Area < planes.Length; i++)
            {
                owner.Read(inner, first + i, values, planes.Slice(i * owner.Area, owner.Area));
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
