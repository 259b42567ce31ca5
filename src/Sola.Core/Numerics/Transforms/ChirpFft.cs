using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Bluestein's transform, for lengths with a large prime factor. Since 2jk = j² + k² − (k − j)², a transform is a
/// convolution with the chirp e^(iπ j²/n), which two quick transforms of twice the length carry out.
/// </summary>
internal sealed unsafe class ChirpFft<TReal>
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    private readonly int length,
        room;
    private readonly MixedRadixFft<TReal> inner;

    // Pairs of real and imaginary parts: e^(−iπ j²/n), and the transform of its conjugate divided by the room.
    private readonly TReal[] chirp,
        response;

    public ChirpFft(int length)
    {
        (this.length, room) = (length, Chirp.Room(length));
        inner = new(room);
        (chirp, response) = (new TReal[2 * length], new TReal[2 * room]);
        fixed (Simd128* data = new Simd128[4 * room])
        {
            for (int j = 0; j < length; j++)
            {
                (double sin, double cos) = double.SinCosPi((double)((long)j * j % (2L * length)) / length);
                (chirp[2 * j], chirp[2 * j + 1]) = (TReal.CreateChecked(cos), TReal.CreateChecked(-sin));
                int mirror = (room - j) % room;
                data[2 * j] = data[2 * mirror] = Simd128.Broadcast(cos / room);
                data[2 * j + 1] = data[2 * mirror + 1] = Simd128.Broadcast(sin / room);
            }

            Simd128* spectrum = new MixedRadixFft<double>(room).Transform(data, data + 2 * room);
            for (int i = 0; i < response.Length; i++)
            {
                response[i] = TReal.CreateChecked(*(double*)(spectrum + i));
            }
        }
    }

    public T* Transform<T>(T* data, T* spare)
        where T : unmanaged, ILanes<T>
    {
        Multiply(data, chirp, 0, 0);
        new Span<T>(data + 2 * length, 2 * (room - length)).Clear();
        T* spectrum = inner.Transform(data, spare);

        // The inverse is the forward transform with the real and imaginary parts swapped, before and after.
        Multiply(spectrum, response, 0, 1);
        T* result = inner.Transform(spectrum, spectrum == data ? spare : data);
        Multiply(result, chirp, 1, 0);
        return result;
    }

    /// <summary>
    /// Multiplies in place. The real part is read from place 0 or 1 of an element, and written to one.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Multiply<T>(T* data, TReal[] factors, nint realFrom, nint realTo)
        where T : unmanaged, ILanes<T>
    {
        fixed (TReal* first = factors)
        {
            for (TReal* factor = first, end = first + factors.Length; factor < end; factor += 2, data += 2)
            {
                T re = data[realFrom],
                    im = data[1 - realFrom],
                    cos = T.Repeat(factor),
                    sin = T.Repeat(factor + 1);
                data[realTo] = T.MultiplySubtract(im, sin, re * cos);
                data[1 - realTo] = T.MultiplyAdd(re, sin, im * cos);
            }
        }
    }
}

internal static class Chirp
{
    /// <summary>The length of the convolution.</summary>
    public static int Room(int length) => Fft.FastSize(2 * length - 1);

    /// <summary>As <see cref="LaneFft.Cost"/>.</summary>
    public static double Cost(int length) => 2 * MixedRadix.Cost(Room(length)) + 4.0 * Room(length);
}
