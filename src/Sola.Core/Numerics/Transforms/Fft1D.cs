using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// The unnormalised transform Σ x[j] e^(−2πi jk/n) of one sequence in each vector lane, for any n (Stockham, mixed
/// radix). An element is a vector of real parts followed by a vector of imaginary parts. Immutable, so threads may
/// share it.
/// </summary>
internal sealed unsafe class Fft1D
{
    private readonly int[] radices;
    private readonly double[] roots;

    public Fft1D(int length)
    {
        Length = length;
        List<int> factors = [];
        int rest = length;
        for (; rest % 4 == 0; rest /= 4)
        {
            factors.Add(4);
        }

        for (int factor = 2; rest > 1; factor++)
        {
            for (; rest % factor == 0; rest /= factor)
            {
                factors.Add(factor);
            }
        }

        radices = [.. factors];
        roots = new double[2 * length];
        for (int j = 0; j < length; j++)
        {
            (roots[2 * j + 1], roots[2 * j]) = double.SinCosPi(-2.0 * j / length);
        }
    }

    public int Length { get; }

    /// <summary>Overwrites both buffers, and returns the one that holds the result.</summary>
    public T* Transform<T>(T* data, T* spare)
        where T : unmanaged, ISimd<T>
    {
        fixed (double* root = roots)
        {
            int stride = 1;
            foreach (int radix in radices)
            {
                int groups = Length / (stride * radix);
                switch (radix)
                {
                    case 2:
                        Radix2(data, spare, groups, stride, root);
                        break;
                    case 3:
                        Radix3(data, spare, groups, stride, root);
                        break;
                    case 4:
                        Radix4(data, spare, groups, stride, root);
                        break;
                    default:
                        OddRadix(data, spare, groups, stride, root, radix);
                        break;
                }

                T* filled = spare;
                spare = data;
                data = filled;
                stride *= radix;
            }
        }

        return data;
    }

    [MethodImpl(Simd.Inline)]
    private static void Rotate<T>(T re, T im, double* root, T* to)
        where T : unmanaged, ISimd<T>
    {
        T cos = T.Broadcast(root[0]),
            sin = T.Broadcast(root[1]);
        to[0] = T.MultiplySubtract(im, sin, re * cos);
        to[1] = T.MultiplyAdd(re, sin, im * cos);
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix2<T>(T* from, T* to, nint groups, nint stride, double* roots)
        where T : unmanaged, ISimd<T>
    {
        nint step = 2 * stride,
            far = step * groups;
        for (nint group = 0; group < groups; group++, to += step)
        {
            for (nint q = 0; q < stride; q++, from += 2, to += 2)
            {
                T ar = from[0],
                    ai = from[1],
                    br = from[far],
                    bi = from[far + 1];
                to[0] = ar + br;
                to[1] = ai + bi;
                Rotate(ar - br, ai - bi, roots + group * step, to + step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix3<T>(T* from, T* to, nint groups, nint stride, double* roots)
        where T : unmanaged, ISimd<T>
    {
        nint step = 2 * stride,
            far = step * groups;
        T half = T.Broadcast(0.5),
            sin = T.Broadcast(Math.Sqrt(0.75));
        for (nint group = 0; group < groups; group++, to += 2 * step)
        {
            for (nint q = 0; q < stride; q++, from += 2, to += 2)
            {
                T sumRe = from[far] + from[2 * far],
                    sumIm = from[far + 1] + from[2 * far + 1];
                T gapRe = sin * (from[far] - from[2 * far]),
                    gapIm = sin * (from[far + 1] - from[2 * far + 1]);
                T re = T.MultiplySubtract(half, sumRe, from[0]),
                    im = T.MultiplySubtract(half, sumIm, from[1]);
                to[0] = from[0] + sumRe;
                to[1] = from[1] + sumIm;
                Rotate(re + gapIm, im - gapRe, roots + group * step, to + step);
                Rotate(re - gapIm, im + gapRe, roots + 2 * group * step, to + 2 * step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix4<T>(T* from, T* to, nint groups, nint stride, double* roots)
        where T : unmanaged, ISimd<T>
    {
        nint step = 2 * stride,
            far = step * groups;
        for (nint group = 0; group < groups; group++, to += 3 * step)
        {
            for (nint q = 0; q < stride; q++, from += 2, to += 2)
            {
                T* b = from + far,
                    c = b + far,
                    d = c + far;
                T evenRe = from[0] + c[0],
                    evenIm = from[1] + c[1],
                    evenGapRe = from[0] - c[0],
                    evenGapIm = from[1] - c[1];
                T oddRe = b[0] + d[0],
                    oddIm = b[1] + d[1],
                    oddGapRe = b[0] - d[0],
                    oddGapIm = b[1] - d[1];
                to[0] = evenRe + oddRe;
                to[1] = evenIm + oddIm;
                Rotate(evenGapRe + oddGapIm, evenGapIm - oddGapRe, roots + group * step, to + step);
                Rotate(evenRe - oddRe, evenIm - oddIm, roots + 2 * group * step, to + 2 * step);
                Rotate(evenGapRe - oddGapIm, evenGapIm + oddGapRe, roots + 3 * group * step, to + 3 * step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void OddRadix<T>(T* from, T* to, nint groups, nint stride, double* roots, nint radix)
        where T : unmanaged, ISimd<T>
    {
        nint step = 2 * stride,
            far = step * groups;
        for (nint group = 0; group < groups; group++, to += (radix - 1) * step)
        {
            for (nint q = 0; q < stride; q++, from += 2, to += 2)
            {
                // Inputs j and radix − j become their sum and difference, which meet only cosines and only sines.
                T totalRe = from[0],
                    totalIm = from[1];
                for (T* low = from + far, high = from + (radix - 1) * far; low < high; low += far, high -= far)
                {
                    (low[0], high[0]) = (low[0] + high[0], low[0] - high[0]);
                    (low[1], high[1]) = (low[1] + high[1], low[1] - high[1]);
                    totalRe += low[0];
                    totalIm += low[1];
                }

                to[0] = totalRe;
                to[1] = totalIm;
                for (nint k = 1; 2 * k < radix; k++)
                {
                    T re = from[0],
                        im = from[1],
                        turnRe = default,
                        turnIm = default;
                    nint power = 0;
                    for (T* low = from + far, high = from + (radix - 1) * far; low < high; low += far, high -= far)
                    {
                        power += power + k >= radix ? k - radix : k;
                        T cos = T.Broadcast(roots[power * far]),
                            sin = T.Broadcast(roots[power * far + 1]);
                        re = T.MultiplyAdd(low[0], cos, re);
                        im = T.MultiplyAdd(low[1], cos, im);
                        turnRe = T.MultiplySubtract(high[1], sin, turnRe);
                        turnIm = T.MultiplyAdd(high[0], sin, turnIm);
                    }

                    Rotate(re + turnRe, im + turnIm, roots + k * group * step, to + k * step);
                    Rotate(re - turnRe, im - turnIm, roots + (radix - k) * group * step, to + (radix - k) * step);
                }
            }
        }
    }
}
