using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Σ f(x, y) cos kx cos ky for a plane that is even in x and y, or the same with a sine along an axis that it is odd
/// in, at the lowest wave vectors of a larger grid. It is two real products with the quadrant x, y ≥ 0. Threads may
/// share it.
/// </summary>
internal sealed unsafe class QuadrantTransform : IDisposable
{
    private readonly Arena home = new() { IsReal = true };

    // The cosines and the sines, as [offset, frequency].
    private readonly ComplexMatrix[] alongX,
        alongY;

    /// <param name="n">The side of the periodic grid.</param>
    /// <param name="highest">The frequencies along each axis run from 0 to this.</param>
    public QuadrantTransform(int reachX, int reachY, int n, int highest)
    {
        ComplexMatrix Table(int sine, int reach)
        {
            ComplexMatrix table = home.Matrix(reach + 1, highest + 1);
            Elementwise.Clear(table);
            for (int offset = 0; offset <= reach; offset++)
            {
                for (int frequency = 0; frequency <= highest; frequency++)
                {
                    (double sin, double cos) = double.SinCosPi(2.0 * (offset * frequency % n) / n);
                    table.Re[offset * table.Stride + frequency] = (offset == 0 ? 1 : 2) * (sine == 1 ? sin : cos);
                }
            }

            return table;
        }

        alongX = [Table(0, reachX), Table(1, reachX)];
        alongY = [Table(0, reachY), Table(1, reachY)];
    }

    /// <param name="quadrant">Real, as [y, x].</param>
    /// <returns>[Y, X]</returns>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Run(ComplexMatrix quadrant, Parity parity, Arena arena) =>
        arena.Product(alongY[parity.AlongY()].H, arena.Product(quadrant, alongX[parity.AlongX()]));

    public void Dispose() => home.Dispose();
}
