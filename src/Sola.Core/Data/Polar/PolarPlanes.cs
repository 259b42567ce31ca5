namespace Sola.Data;

/// <summary>
/// Sola's own kernels or noise. Those of rings are held as profiles, and drawn only for a reader of pixels. Those of
/// pairs of points have no such form. A plane that is never set is zero.
/// </summary>
internal sealed class PolarPlanes(int count, int size) : PlaneSource(count, size, size)
{
    private readonly PolarPlane?[] polar = new PolarPlane?[count];
    private readonly double[]?[] pixels = new double[count][];

    public void Set(int plane, PolarPlane profiles) => polar[plane] = profiles;

    public void Set(int plane, double[] values) => pixels[plane] = values;

    /// <summary>Multiplies the middle pixel of a plane by one more than a share.</summary>
    public void RaiseMiddle(int plane, double share)
    {
        if (pixels[plane] is double[] values)
        {
            values[Rows / 2 * (Rows + 1)] *= 1 + share;
        }
        else if (polar[plane] is { Round.IsEmpty: false } profiles)
        {
            polar[plane] = profiles with { Spike = share * profiles.Round[PolarCanvas.Zero] };
        }
    }

    public override PolarPlane? Polar(long plane) => pixels[plane] is null ? polar[plane] ?? PolarPlane.Zero : null;

    public override PlaneReader Open() => new Reader(this);

    private sealed class Reader(PolarPlanes source) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            for (int area = source.Area; !planes.IsEmpty; first++, planes = planes[area..])
            {
                planes[..area].Clear();
                source.pixels[first]?.CopyTo(planes);
                source.polar[first]?.Draw(planes);
            }
        }
    }
}
