using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// A symmetric matrix over (measurement, shift) that depends only on the difference of the shifts, kept as that table.
/// </summary>
internal sealed class LagMatrix(ShiftGrid grid)
{
    private readonly int side = grid.Side,
        lags = grid.Lags,
        area = grid.Lags * grid.Lags;
    private readonly double[][] table =
    [
        .. Enumerable.Range(0, grid.Measurements).Select(_ => new double[grid.Measurements * grid.Lags * grid.Lags]),
    ];

    public static double Bytes(ShiftGrid grid) => sizeof(double) * Math.Pow((double)grid.Measurements * grid.Lags, 2);

    /// <summary>The elements of row (a, r) and column (b, r + d), with d = 0 in the middle.</summary>
    public Span<double> Block(int a, int b) => table[a].AsSpan(b * area, area);

    public ref double Diagonal(int a) => ref table[a][a * area + area / 2];

    /// <summary>this + factor × other</summary>
    public LagMatrix Plus(double factor, LagMatrix other)
    {
        LagMatrix sum = new(grid);
        for (int a = 0; a < table.Length; a++)
        {
            table[a].CopyTo(sum.table[a], 0);
            Vectors.AddMultiple(sum.table[a], factor, other.table[a]);
        }

        return sum;
    }

    /// <summary>As much of the start of a row as fits.</summary>
    [MethodImpl(Simd.Hot)]
    public void Row(int index, Span<double> row)
    {
        (int a, int shift) = Math.DivRem(index, side * side);
        for (int corner = (side - 1 - shift / side) * lags + side - 1 - shift % side; !row.IsEmpty; corner += area)
        {
            for (int y = 0; y < side && !row.IsEmpty; y++)
            {
                int length = Math.Min(side, row.Length);
                table[a].AsSpan(corner + y * lags, length).CopyTo(row);
                row = row[length..];
            }
        }
    }

    public double[] Multiply(double[] vector, RunContext context)
    {
        const int RowsAtOnce = 512;
        var product = new double[vector.Length];
        context.ForEach(
            "",
            (vector.Length + RowsAtOnce - 1) / RowsAtOnce,
            () => new double[vector.Length],
            (part, row) =>
            {
                for (int i = part * RowsAtOnce; i < Math.Min(vector.Length, (part + 1) * RowsAtOnce); i++)
                {
                    Row(i, row);
                    product[i] = Vectors.Dot(row, vector);
                }
            }
        );
        return product;
    }
}
