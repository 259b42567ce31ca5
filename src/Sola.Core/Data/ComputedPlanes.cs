using Sola.Data;

namespace Sola.Data;

/// <summary>Planes that a function fills, given their index, each time they are read.</summary>
internal sealed class ComputedPlanes(long count, int rows, int columns, Action<int, Span<double>> fill)
    : PlaneSource(count, rows, columns)
{
    public override PlaneReader Open() => new Reader(Area, fill);

    private sealed class Reader(int area, Action<int, Span<double>> fill) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            for (int i = 0; i * area < planes.Length; i++)
            {
                fill((int)first + i, planes.Slice(i * area, area));
            }
        }
    }
}
