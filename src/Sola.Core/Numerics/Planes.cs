using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Index arithmetic and data movement on row-major planes.</summary>
internal static unsafe class Planes
{
    /// <summary>The index in [0, n) of an offset on a periodic grid.</summary>
    public static int Wrap(int offset, int n) => (offset % n + n) % n;

    /// <summary>The offset in [−(n div 2), (n − 1) div 2] of an index on a periodic grid.</summary>
    public static int Signed(int index, int n) => 2 * index < n ? index : index - n;

    /// <summary>
    /// Transposes a source of <paramref name="rows"/> × <paramref name="columns"/>, touching nothing outside it.
    /// </summary>
    public static void Transpose(double* from, nint fromStride, double* to, nint toStride, int rows, int columns) =>
        Simd.Run(new Transposition(from, fromStride, to, toStride, rows, columns));

    /// <summary>The same with a given vector, whose elements are <typeparamref name="TReal"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Transpose<T, TReal>(
        TReal* from,
        nint fromStride,
        TReal* to,
        nint toStride,
        int rows,
        int columns
    )
        where T : unmanaged, ILanes<T>
        where TReal : unmanaged
    {
        Debug.Assert(sizeof(T) == T.Width * sizeof(TReal));
        Debug.Assert((rows <= 1 || fromStride >= columns) && (columns <= 1 || toStride >= rows));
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

    private readonly struct Transposition(
        double* from,
        nint fromStride,
        double* to,
        nint toStride,
        int rows,
        int columns
    ) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // Blocks of 8 do not fit, but blocks of 4 may.
            if (T.Width == 8 && Math.Min(rows, columns) < 8)
            {
                Transpose<Simd256, double>(from, fromStride, to, toStride, rows, columns);
            }
            else
            {
                Transpose<T, double>(from, fromStride, to, toStride, rows, columns);
            }
        }
    }
}
