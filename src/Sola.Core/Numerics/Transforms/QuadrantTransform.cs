using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Σ f(x, y) cos kx cos ky over the quadrant x, y ≥ 0, or the same with a sine along either axis, at chosen wave
/// vectors of a larger grid. It is two real products. Threads may share it.
/// </summary>
internal sealed unsafe class QuadrantTransform : IDisposable
{
    private readonly Arena home = new() { IsReal = true };

    // The cosines and the sines, as [offset, frequency].
    private readonly ComplexMatrix[] alongX,
        alongY;
    private readonly WaveVector[] waves;

    /// <param name="n">The side of the periodic grid.</param>
    /// <param name="waves">Of the first quadrant, in order of X.</param>
    public QuadrantTransform(int reachX, int reachY, int n, WaveVector[] waves)
    {
        this.waves = waves;
        ComplexMatrix Table(int sine, int reach, int first, int last)
        {
            ComplexMatrix table = home.Matrix(reach + 1, last - first + 1);
            Elementwise.Clear(table);
            for (int offset = 0; offset <= reach; offset++)
            {
                for (int frequency = first; frequency <= last; frequency++)
                {
                    (double sin, double cos) = double.SinCosPi(2.0 * (offset * frequency % n) / n);
                    table.Re[offset * table.Stride + frequency - first] = sine == 1 ? sin : cos;
                }
            }

            return table;
        }

        int highest = waves.Max(wave => wave.Y);
        alongX = [Table(0, reachX, waves[0].X, waves[^1].X), Table(1, reachX, waves[0].X, waves[^1].X)];
        alongY = [Table(0, reachY, 0, highest), Table(1, reachY, 0, highest)];
    }

    /// <param name="quadrant">Real, as [y, x].</param>
    /// <param name="sineX">0 for the cosine along x, and 1 for the sine.</param>
    /// <param name="sums">Receives one for each wave vector.</param>
    [MethodImpl(Simd.Hot)]
    public void Run(ComplexMatrix quadrant, int sineX, int sineY, Span<double> sums, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix square = arena.Product(alongY[sineY].H, arena.Product(quadrant, alongX[sineX]));
        double* origin = square.Re - waves[0].X;
        for (int i = 0; i < waves.Length; i++)
        {
            sums[i] = origin[waves[i].Y * square.Stride + waves[i].X];
        }
    }

    public void Dispose() => home.Dispose();
}
