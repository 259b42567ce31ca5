using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// In-place complex transforms of a row-major plane whose real and imaginary parts are apart. Any size works, and
/// <see cref="FastSize"/> gives the quick ones. Neither direction is normalised. It holds scratch: one for each thread.
/// </summary>
internal sealed unsafe class Fft2D(int rows, int columns) : IDisposable
{
    private readonly Fft1D alongY = new(rows),
        alongX = new(columns);
    private readonly NativeBuffer scratch = new(4L * Simd.Alignment * Math.Max(rows, columns));

    /// <summary>The smallest size of at least <paramref name="least"/> with no prime factor above 5.</summary>
    public static int FastSize(int least)
    {
        for (int size = Math.Max(least, 1); ; size++)
        {
            int rest = size;
            foreach (int factor in (ReadOnlySpan<int>)[2, 3, 5])
            {
                while (rest % factor == 0)
                {
                    rest /= factor;
                }
            }

            if (rest == 1)
            {
                return size;
            }
        }
    }

    /// <summary>Σ f(r) e^(−i k·r)</summary>
    public void Forward(Span<double> real, Span<double> imaginary)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(real.Length, imaginary.Length), rows * columns);
        fixed (
            double* re = real,
                im = imaginary
        )
        {
            switch (Simd.Width)
            {
                case 8:
                    Transform<Simd512>(re, im);
                    break;
                case 4:
                    Transform<Simd256>(re, im);
                    break;
                default:
                    Transform<Simd128>(re, im);
                    break;
            }
        }
    }

    /// <summary>Σ f(k) e^(+i k·r)</summary>
    public void Inverse(Span<double> real, Span<double> imaginary) => Forward(imaginary, real);

    public void Dispose() => scratch.Dispose();

    private void Transform<T>(double* re, double* im)
        where T : unmanaged, ISimd<T>
    {
        T* data = (T*)scratch.Pointer,
            spare = data + 2 * Math.Max(rows, columns);
        int width = T.Width;
        for (int y = 0; y < rows; y += width)
        {
            RunContext.Checkpoint();
            int lanes = Math.Min(width, rows - y);
            Planes.Transpose<T>(re + y * columns, columns, (double*)data, 2 * width, lanes, columns);
            Planes.Transpose<T>(im + y * columns, columns, (double*)(data + 1), 2 * width, lanes, columns);
            T* result = alongX.Transform(data, spare);
            Planes.Transpose<T>((double*)result, 2 * width, re + y * columns, columns, columns, lanes);
            Planes.Transpose<T>((double*)(result + 1), 2 * width, im + y * columns, columns, columns, lanes);
        }

        for (int x = 0; x < columns; x += width)
        {
            RunContext.Checkpoint();
            int lanes = Math.Min(width, columns - x);
            CopyStrip<T>(re + x, columns, (double*)data, 2 * width, lanes);
            CopyStrip<T>(im + x, columns, (double*)(data + 1), 2 * width, lanes);
            T* result = alongY.Transform(data, spare);
            CopyStrip<T>((double*)result, 2 * width, re + x, columns, lanes);
            CopyStrip<T>((double*)(result + 1), 2 * width, im + x, columns, lanes);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void CopyStrip<T>(double* from, nint fromStride, double* to, nint toStride, int lanes)
        where T : unmanaged, ISimd<T>
    {
        for (int y = 0; y < rows; y++, from += fromStride, to += toStride)
        {
            if (lanes == T.Width)
            {
                T.Store(T.Load(from), to);
                continue;
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                to[lane] = from[lane];
            }
        }
    }
}
