using Sola.Numerics;

namespace Sola.Observed.Signal;

/// <summary>How the tapers carry covariances from a run of the Sun's wave vectors to those of a tile.</summary>
internal sealed unsafe class Leakage
{
    private readonly int first,
        count;

    // [tile's wave vector, Sun's], for the parts of a covariance that are even and odd in k.
    private readonly double[][] weights;

    /// <param name="seen">The tile's wave vectors.</param>
    /// <param name="sources">The Sun's, on a grid of <see cref="SourceGrid"/>.</param>
    /// <param name="shares">How much of each source counts. Those that do are in one run.</param>
    public Leakage(TilePower power, WaveVector[] seen, WaveVector[] sources, double[] shares)
    {
        first = Math.Max(0, Array.FindIndex(shares, share => share > 0));
        count = Math.Max(0, Array.FindLastIndex(shares, share => share > 0)) + 1 - first;
        weights = [new double[seen.Length * count], new double[seen.Length * count]];
        double area = Math.Pow(SourceGrid(power), 2);
        for (int i = 0; i < weights[0].Length; i++)
        {
            (WaveVector to, WaveVector from) = (seen[i / count], sources[first + i % count]);
            double scale = shares[first + i % count] * from.Multiplicity / 2 / area,
                direct = power.Blur(3 * to.X - 2 * from.X, 3 * to.Y - 2 * from.Y),
                opposite = power.Blur(3 * to.X + 2 * from.X, 3 * to.Y + 2 * from.Y);
            (weights[0][i], weights[1][i]) = (scale * (direct + opposite), scale * (direct - opposite));
        }
    }

    /// <summary>
    /// The Sun is taken to repeat half a tile beyond a tile, which is further than its signal reaches.
    /// </summary>
    public static int SourceGrid(TilePower power) => 3 * power.Side / 2;

    /// <param name="covariances">A packed row for each source.</param>
    /// <param name="firstSeen">The tile's wave vector that the result starts with.</param>
    /// <param name="result">Packed rows.</param>
    public void Apply(ComplexMatrix covariances, int firstSeen, ComplexMatrix result)
    {
        int half = result.Columns / 2;
        for (int odd = 0; odd < 2; odd++)
        {
            fixed (double* start = &weights[odd][firstSeen * count])
            {
                Products.Multiply(
                    new Operand(start, start, count, 1, result.Rows, count, false),
                    covariances.RowRange(first, count).ColumnRange(odd * half, half),
                    result.ColumnRange(odd * half, half)
                );
            }
        }
    }
}
