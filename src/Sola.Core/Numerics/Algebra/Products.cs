using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Matrix products. The result may not overlap either factor.</summary>
internal static unsafe class Products
{
    /// <summary>c = a b</summary>
    public static void Multiply(Operand a, ComplexMatrix b, ComplexMatrix c) =>
        Run(a, b, c, subtract: false, upperOnly: false);

    /// <summary>
    /// The upper triangle of a product that is known to be Hermitian. The rest of c is left undefined.
    /// </summary>
    public static void MultiplyUpper(Operand a, ComplexMatrix b, ComplexMatrix c) =>
        Run(a, b, c, subtract: false, upperOnly: true);

    /// <summary>c −= a b</summary>
    public static void Subtract(Operand a, ComplexMatrix b, ComplexMatrix c) =>
        Run(a, b, c, subtract: true, upperOnly: false);

    private static void Run(in Operand a, in ComplexMatrix b, in ComplexMatrix c, bool subtract, bool upperOnly)
    {
        if (
            a.Columns != b.Rows
            || a.Rows != c.Rows
            || b.Columns != c.Columns
            || a.IsReal != c.IsReal
            || b.IsReal != c.IsReal
        )
        {
            throw new ArgumentException("The matrices' shapes do not agree.");
        }

        Tiles.Run(new Product(a, b, c, subtract, upperOnly), c, b.Rows);
    }

    private readonly struct Product(Operand a, ComplexMatrix b, ComplexMatrix c, bool subtract, bool upperOnly)
        : ITileWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T, TTile>(ref TTile tile, T* sums)
            where T : unmanaged, ISimd<T>
            where TTile : struct, ITile<T>
        {
            for (int panel = 0, end; panel < c.Columns; panel = end)
            {
                RunContext.Checkpoint();
                end = tile.StartPanel(b, panel);
                tile.Take(b, 0, b.Rows, panel);
                int lastRow = upperOnly ? Math.Min(end, c.Rows) : c.Rows;
                for (int row = 0; row < lastRow; row += TTile.Rows)
                {
                    int rows = Math.Min(TTile.Rows, lastRow - row),
                        column = upperOnly ? Math.Max(panel, row / TTile.Step * TTile.Step) : panel;
                    tile.Multiply(a, row, rows, b, column, 0, b.Rows, sums);
                    Put<T, TTile>(sums, row * c.Stride + column, rows, (end - column) / T.Width);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void Put<T, TTile>(T* sums, nint at, int rows, nint vectors)
            where T : unmanaged, ISimd<T>
            where TTile : struct, ITile<T>
        {
            for (; rows > 0; rows--, at += c.Stride, sums += 2 * TTile.RowLength)
            {
                T* re = (T*)(c.Re + at),
                    im = (T*)(c.Im + at);
                if (subtract)
                {
                    for (nint v = 0; v < vectors; v++)
                    {
                        re[v] -= sums[v];
                        if (!TTile.IsReal)
                        {
                            im[v] -= sums[TTile.RowLength + v];
                        }
                    }
                }
                else
                {
                    for (nint v = 0; v < vectors; v++)
                    {
                        re[v] = sums[v];
                        if (!TTile.IsReal)
                        {
                            im[v] = sums[TTile.RowLength + v];
                        }
                    }
                }
            }
        }
    }
}
