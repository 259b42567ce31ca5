using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// A real matrix, padded with zeros to whole tiles. Hankel transforms and sums over frequency are its one product.
/// </summary>
internal sealed class PaddedMatrix(int rows, int columns)
{
    private const int TileRows = 4;

    public int Rows => rows;

    public int Columns => columns;

    public int Stride { get; } = Pad(columns);

    public double[] Values { get; } = new double[Pad(rows) * Pad(columns)];

    public ref double this[int row, int column] => ref Values[row * Stride + column];

    /// <summary>Interpolates along both axes.</summary>
    [MethodImpl(Simd.Inline)]
    public double At(in Stencil row, in Stencil column)
    {
        double sum = 0;
        for (int i = 0; i < row.Weights.Length; i++)
        {
            sum += row.Weights[i] * column.Apply(Values, (row.Start + i) * Stride);
        }

        return sum;
    }

    /// <summary>
    /// Becomes aᵀ b. Elements further than <paramref name="band"/> from the diagonal may be left as they were.
    /// </summary>
    public PaddedMatrix SetProduct(PaddedMatrix a, PaddedMatrix b, int band = int.MaxValue / 2)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((a.Rows, a.Columns, b.Columns), (b.Rows, rows, columns));
        switch (Simd.Width)
        {
            case 8:
                Multiply<Simd512>(a, b, band);
                break;
            case 4:
                Multiply<Simd256>(a, b, band);
                break;
            default:
                Multiply<Simd128>(a, b, band);
                break;
        }

        return this;
    }

    private static int Pad(int count) => (count + 2 * Simd.Alignment - 1) / (2 * Simd.Alignment) * (2 * Simd.Alignment);

    [MethodImpl(Simd.Hot)]
    private static unsafe void Tile<T>(double* a, nint aStride, double* b, double* c, nint stride, int depth)
        where T : unmanaged, ISimd<T>
    {
        T c00 = default,
            c01 = default,
            c10 = default,
            c11 = default,
            c20 = default,
            c21 = default,
            c30 = default,
            c31 = default;
        for (int p = 0; p < depth; p++, a += aStride, b += stride)
        {
            T left = T.Load(b),
                right = T.Load(b + T.Width),
                factor = T.Broadcast(a[0]);
            c00 = T.MultiplyAdd(factor, left, c00);
            c01 = T.MultiplyAdd(factor, right, c01);
            factor = T.Broadcast(a[1]);
            c10 = T.MultiplyAdd(factor, left, c10);
            c11 = T.MultiplyAdd(factor, right, c11);
            factor = T.Broadcast(a[2]);
            c20 = T.MultiplyAdd(factor, left, c20);
            c21 = T.MultiplyAdd(factor, right, c21);
            factor = T.Broadcast(a[3]);
            c30 = T.MultiplyAdd(factor, left, c30);
            c31 = T.MultiplyAdd(factor, right, c31);
        }

        T.Store(c00, c);
        T.Store(c01, c + T.Width);
        T.Store(c10, c + stride);
        T.Store(c11, c + stride + T.Width);
        T.Store(c20, c + 2 * stride);
        T.Store(c21, c + 2 * stride + T.Width);
        T.Store(c30, c + 3 * stride);
        T.Store(c31, c + 3 * stride + T.Width);
    }

    private unsafe void Multiply<T>(PaddedMatrix a, PaddedMatrix b, int band)
        where T : unmanaged, ISimd<T>
    {
        int width = 2 * T.Width;
        fixed (
            double* left = a.Values,
                right = b.Values,
                product = Values
        )
        {
            for (int column = 0; column < columns; column += width)
            {
                RunContext.Checkpoint();
                for (
                    int row = Math.Max(0, column - band) / TileRows * TileRows;
                    row < Math.Min(rows, column + width + band);
                    row += TileRows
                )
                {
                    Tile<T>(left + row, a.Stride, right + column, product + row * Stride + column, Stride, a.Rows);
                }
            }
        }
    }
}
