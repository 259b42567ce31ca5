using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Single passes over real matrices of one shape.</summary>
internal static unsafe class Tables
{
    public static Span<double> Row(this ComplexMatrix table, int row) =>
        new(table.Re + row * table.Stride, Simd.Pad(table.Columns));

    public static ComplexMatrix Cleared(this Arena arena, int rows, int columns)
    {
        ComplexMatrix table = arena.Matrix(rows, columns);
        new Span<double>(table.Re, rows * (int)table.Stride).Clear();
        return table;
    }

    /// <summary>result = a × b, element by element.</summary>
    public static void SetProduct(ComplexMatrix result, ComplexMatrix a, ComplexMatrix b) =>
        Simd.Run(new Products(result, null, a, b));

    /// <summary>sum += amount × a × b, element by element.</summary>
    public static void AddProduct(ComplexMatrix sum, double amount, ComplexMatrix a, ComplexMatrix b) =>
        Simd.Run(new Products(sum, amount, a, b));

    /// <summary>Adds to each sum an amount of the dot product of two columns, with any weight on each row.</summary>
    public static void AddColumnDots(
        double[] sums,
        double amount,
        ComplexMatrix a,
        ComplexMatrix b,
        double[]? weights = null
    )
    {
        fixed (
            double* to = sums,
                factors = weights
        )
        {
            Simd.Run(new Dots(to, sums.Length, amount, a, b, factors));
        }
    }

    private readonly struct Products(ComplexMatrix sum, double? amount, ComplexMatrix a, ComplexMatrix b) : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            (T factor, bool add) = (T.Broadcast(amount ?? 1), amount is not null);
            for (int row = 0, columns = sum.Columns; row < sum.Rows; row++)
            {
                double* to = sum.Re + row * sum.Stride,
                    left = a.Re + row * a.Stride,
                    right = b.Re + row * b.Stride;
                for (int x = 0; x < columns; x += T.Width)
                {
                    T.Store(
                        T.MultiplyAdd(factor * T.Load(left + x), T.Load(right + x), add ? T.Load(to + x) : default),
                        to + x
                    );
                }
            }
        }
    }

    private readonly struct Dots(
        double* sums,
        int count,
        double amount,
        ComplexMatrix a,
        ComplexMatrix b,
        double* weights
    ) : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            double* to = sums;
            for (int row = 0, columns = count; row < a.Rows; row++)
            {
                double* left = a.Re + row * a.Stride,
                    right = b.Re + row * b.Stride;
                T factor = T.Broadcast(weights is null ? amount : amount * weights[row]);
                for (int x = 0; x < columns; x += T.Width)
                {
                    T.Store(T.MultiplyAdd(factor * T.Load(left + x), T.Load(right + x), T.Load(to + x)), to + x);
                }
            }
        }
    }
}
