using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Index arithmetic and data movement on row-major planes.</summary>
internal static unsafe class Planes
{
    /// <summary>The index in [0, n) of an offset on a periodic grid.</summary>
    public static int Wrap(int offset, int n) => (offset % n + n) % n;

    /// <summary>The offset in [−(n div 2), (n − 1) div 2] of an index on a periodic grid.</summary>
    public static int Signed(int index, int n) => 2 * index < n ? index : index - n;

    public static void Transpose(double* from, nint fromStride, double* to, nint toStride, int rows, int columns)
    {
        switch (Simd.Width)
        {
            case 8 when Math.Min(rows, columns) >= 8:
                Transpose<Simd512>(from, fromStride, to, toStride, rows, columns);
                break;
            case >= 4:
                Transpose<Simd256>(from, fromStride, to, toStride, rows, columns);
                break;
            default:
                Transpose<Simd128>(from, fromStride, to, toStride, rows, columns);
                break;
        }
    }

    /// <summary>
    /// Transposes a source of <paramref name="rows"/> × <paramref name="columns"/>, touching nothing outside it.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Transpose<T>(double* from, nint fromStride, double* to, nint toStride, int rows, int columns)
        where T : unmanaged, ISimd<T>
    {
        if (rows < T.Width || columns < T.Width)
        {
            for (nint row = 0; row < rows; row++)
            {
                for (nint column = 0; column < columns; column++)
                {
                    to[column * toStride + row] = from[row * fromStride + column];
                }
            }

            return;
        }

        // The last block of each axis steps back to overlap its neighbour, which saves a scalar edge.
        for (int y = 0; y < rows; y += T.Width)
        {
            nint row = Math.Min(y, rows - T.Width);
            for (int x = 0; x < columns; x += T.Width)
            {
                nint column = Math.Min(x, columns - T.Width);
                T.Transpose(from + row * fromStride + column, fromStride, to + column * toStride + row, toStride);
            }
        }
    }
}
