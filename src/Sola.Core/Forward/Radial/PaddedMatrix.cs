using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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

    public Span<double> Row(int row) => Values.AsSpan(row * Stride, Stride);

    /// <summary>The rows outside which every element is zero.</summary>
    public (int First, int End) RowsInUse()
    {
        int first = Values.AsSpan().IndexOfAnyExcept(0.0);
        return first < 0 ? (0, 0) : (first / Stride, Values.AsSpan().LastIndexOfAnyExcept(0.0) / Stride + 1);
    }

    /// <summary>
    /// Becomes aᵀ b, over the rows that both have. Elements further than <paramref name="band"/> from the diagonal may
    /// be left as they were.
    /// </summary>
    public PaddedMatrix SetProduct(PaddedMatrix a, PaddedMatrix b, int band = int.MaxValue / 2)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((a.Columns, b.Columns), (rows, columns));
        Simd.Run(new Multiplication(this, a, b, band));
        return this;
    }

    /// <summary>Adds an amount of the element-wise product of two matrices, over the rows that all have.</summary>
    public void AddElementwise(double amount, PaddedMatrix a, PaddedMatrix b)
    {
        int length = Math.Min(rows, Math.Min(a.Rows, b.Rows)) * Stride;
        AddProducts(Values.AsSpan(0, length), amount, a.Values, b.Values);
    }

    /// <summary>Adds to each sum an amount of the dot product of one column with the same column of another.</summary>
    public void AddColumnProducts(PaddedMatrix other, double amount, Span<double> sums)
    {
        for (int row = 0; row < rows; row++)
        {
            AddProducts(sums, amount, Row(row), other.Row(row));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddProducts(Span<double> sums, double amount, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= sums.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(sums[i..]) + amount * new Vector<double>(a[i..]) * new Vector<double>(b[i..])).CopyTo(
                sums[i..]
            );
        }

        for (; i < sums.Length; i++)
        {
            sums[i] += amount * a[i] * b[i];
        }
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
        (int First, int End)[] used = a.TileRowsInUse(Math.Min(a.Rows, b.Rows));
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
                    (int first, int end) = used[row / TileRows];
                    Tile<T>(
                        left + first * a.Stride + row,
                        a.Stride,
                        right + first * Stride + column,
                        product + row * Stride + column,
                        Stride,
                        end - first
                    );
                }
            }
        }
    }

    /// <summary>
    /// For each tile of columns, the rows that hold anything. At one frequency a filter passes few wavenumbers, so most
    /// of a Hankel transform can be skipped.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (int First, int End)[] TileRowsInUse(int count)
    {
        var used = new (int, int)[Stride / TileRows];
        for (int tile = 0; tile < used.Length; tile++)
        {
            int first = 0,
                end = count;
            while (first < end && IsZero(first, tile))
            {
                first++;
            }

            while (first < end && IsZero(end - 1, tile))
            {
                end--;
            }

            used[tile] = (first, end);
        }

        return used;
    }

    [MethodImpl(Simd.Inline)]
    private bool IsZero(int row, int tile) =>
        Vector256.Create(Values, row * Stride + tile * TileRows) == Vector256<double>.Zero;

    private readonly struct Multiplication(PaddedMatrix product, PaddedMatrix a, PaddedMatrix b, int band) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => product.Multiply<T>(a, b, band);
    }
}
