using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Draws on a plane of zeros.</summary>
internal delegate void Painter(Span<double> plane);

/// <summary>
/// Planes that are drawn when they are read, so that one with a symmetry is held as its radial profiles. Null is zero.
/// </summary>
internal sealed class PaintedPlanes(Painter?[] painters, int rows, int columns)
    : PlaneSource(painters.Length, rows, columns)
{
    public static Painter Copy(double[] values) => plane => values.CopyTo(plane);

    public override PlaneReader Open() => new Reader(painters, Area);

    private sealed class Reader(Painter?[] painters, int area) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            for (; !planes.IsEmpty; first++, planes = planes[area..])
            {
                planes[..area].Clear();
                painters[first]?.Invoke(planes[..area]);
            }
        }

        public override Parity? ReadQuadrant(long plane, ComplexMatrix quadrant) =>
            (painters[plane]?.Target as PolarDrawing)?.DrawQuadrant(quadrant);

        public override bool IsZero(long plane) => painters[plane] is null;
    }
}
