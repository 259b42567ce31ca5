using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The spectra of <see cref="MirroredWeights"/> that are cut off at their grid's edge, on a larger grid and in the real
/// form. An even grid has one more row and column on one side than on the other. Its weights are then four pieces, one
/// for each mirror that the edge breaks, and no figure has a term between two pieces.
/// </summary>
/// <param name="n">The side of the larger grid.</param>
/// <param name="capacity">The most wave vectors in a batch.</param>
internal sealed unsafe class CutWeights(MirroredWeights[] weights, int n, int capacity) : IDisposable
{
    /// <summary>Measurements in one piece of work.</summary>
    private const int Run = 16;

    private readonly WavePlan plan = weights[0].Plan;
    private readonly NativeBuffer values = new(capacity * SlotLength(weights) + Simd.Alignment, clear: false);

    public static int Pieces(int gridSize) => gridSize % 2 == 0 ? Parities.Count : 1;

    /// <summary>In doubles.</summary>
    public static long SlotLength(MirroredWeights[] weights) =>
        Pieces(weights[0].Rows) * weights.Length * weights[0].Count;

    /// <summary>[(piece, target), measurement]. A piece is numbered by the parity that it adds.</summary>
    public ComplexMatrix At(int slot)
    {
        double* start = values.Pointer + slot * SlotLength(weights);
        int count = (int)weights[0].Count;
        return new(start, start, count, Pieces(weights[0].Rows) * weights.Length, count);
    }

    /// <param name="waves">Of the first quadrant, in order of X.</param>
    public void Fill(WaveVector[] waves, RunContext context, string step)
    {
        using Arena shared = plan.NewArena();
        ComplexMatrix[] pixels = MirroredWeights.Tables(plan, shared);

        // From the cosines or the sines of the weights' grid to those of the larger one: [own, wanted].
        ComplexMatrix[] Tables(int first, int last) =>
            [.. Enumerable.Range(0, 4).Select(i => shared.Product(pixels[i / 2], Waves(i % 2, first, last, shared)))];
        ComplexMatrix[] alongX = Tables(waves[0].X, waves[^1].X),
            alongY = Tables(0, waves.Max(wave => wave.Y));
        int runs = ((int)weights[0].Count + Run - 1) / Run;
        values.ClaimPages(context);
        context.ForEach(step, weights.Length * runs, plan.NewArena, (item, arena) =>
            Fill(item / runs, item % runs * Run, waves, alongX, alongY, arena)
        );
    }

    public void Dispose() => values.Dispose();

    /// <summary>[pixel of the weights' grid, frequency]</summary>
    private ComplexMatrix Waves(int sine, int first, int last, Arena arena)
    {
        ComplexMatrix table = arena.Matrix(weights[0].Rows, last - first + 1);
        Elementwise.Clear(table);
        for (int x = 0; x < table.Rows; x++)
        {
            for (int k = first; k <= last; k++)
            {
                (double sin, double cos) = double.SinCosPi(2.0 * (k * (x - table.Rows / 2) % n) / n);
                table[x, k - first] = sine == 1 ? sin : cos;
            }
        }

        return table;
    }

    [MethodImpl(Simd.Hot)]
    private void Fill(
        int target,
        int first,
        WaveVector[] waves,
        ComplexMatrix[] alongX,
        ComplexMatrix[] alongY,
        Arena arena
    )
    {
        using Arena.Mark scope = arena.Scope();
        int count = Math.Min(Run, (int)weights[0].Count - first),
            firstX = waves[0].X;
        ComplexMatrix rows = arena.Matrix(count, waves.Length);
        for (int piece = 0; piece < Pieces(weights[0].Rows); piece++)
        {
            Elementwise.Clear(rows);
            for (int i = 0; i < count; i++)
            {
                Parity measurement = plan.Symmetry!.Data.Measurements[first + i],
                    own = plan.Symmetry.Targets[target] ^ measurement,
                    wanted = own ^ (Parity)piece;

                // A sine is zero at the edge, so it breaks no mirror.
                if ((own & (Parity)piece) != 0)
                {
                    continue;
                }

                using Arena.Mark planeScope = arena.Scope();
                ComplexMatrix half = arena.Product(
                    weights[target].Amplitudes(first + i, arena),
                    alongX[2 * own.AlongX() + wanted.AlongX()]
                );
                ComplexMatrix square = arena.Product(alongY[2 * own.AlongY() + wanted.AlongY()].H, half);
                double sign = Parities.Sign(wanted ^ measurement, measurement);
                double* row = rows.Re + i * rows.Stride;
                foreach (WaveVector wave in waves)
                {
                    *row++ = sign * square.Re[wave.Y * square.Stride + wave.X - firstX];
                }
            }

            double* to = At(0).Re + (piece * weights.Length + target) * weights[0].Count + first;
            Planes.Transpose(rows.Re, rows.Stride, to, (nint)SlotLength(weights), count, waves.Length);
        }
    }
}
