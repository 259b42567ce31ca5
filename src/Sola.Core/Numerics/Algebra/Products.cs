using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Complex matrix products. The result may not overlap either factor.</summary>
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
        if (a.Columns != b.Rows || a.Rows != c.Rows || b.Columns != c.Columns)
        {
            throw new ArgumentException("The matrices' shapes do not agree.");
        }

        Simd.Run(new Product(a, b, c, subtract, upperOnly));
    }

    [SkipLocalsInit]
    [MethodImpl(Simd.Hot)]
    private static void Run<T>(in Operand a, in ComplexMatrix b, in ComplexMatrix c, bool subtract, bool upperOnly)
        where T : unmanaged, ISimd<T>
    {
        T* room = stackalloc T[2 * Tile<T>.PartLength + 1],
            sums = Simd.Align(room);
        for (int panel = 0, end; panel < c.Columns; panel = end)
        {
            RunContext.Checkpoint();
            end = panel + Tile<T>.Vectors(c.Columns - panel) * T.Width;
            int lastRow = upperOnly ? Math.Min(end, c.Rows) : c.Rows;
            for (int row = 0; row < lastRow; row += Tile<T>.Rows)
            {
                int rows = Math.Min(Tile<T>.Rows, lastRow - row);
                int column = upperOnly ? Math.Max(panel, row / T.Width * T.Width) : panel,
                    vectors = (end - column) / T.Width;
                Tile<T>.Multiply(a, row, rows, b, column, vectors, 0, b.Rows, sums);
                for (int r = 0; r < rows; r++)
                {
                    T* re = (T*)(c.Re + (row + r) * c.Stride + column),
                        im = (T*)(c.Im + (row + r) * c.Stride + column);
                    T* sum = sums + r * Tile<T>.RowLength;
                    for (int v = 0; v < vectors; v++)
                    {
                        if (subtract)
                        {
                            re[v] -= sum[v];
                            im[v] -= sum[Tile<T>.PartLength + v];
                        }
                        else
                        {
                            re[v] = sum[v];
                            im[v] = sum[Tile<T>.PartLength + v];
                        }
                    }
                }
            }
        }
    }

    private readonly struct Product(Operand a, ComplexMatrix b, ComplexMatrix c, bool subtract, bool upperOnly)
        : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => Products.Run<T>(a, b, c, subtract, upperOnly);
    }
}
