using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Stockham's form of <see cref="LaneFft{TReal}"/>: a pass for each factor of the length, from one buffer to the other.
/// </summary>
internal sealed unsafe class MixedRadixFft<TReal>
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    private readonly int length;
    private readonly int[] radices;
    private readonly TReal[] roots;

    public MixedRadixFft(int length)
    {
        (this.length, radices, roots) = (length, MixedRadix.Radices(length), new TReal[2 * length]);
        for (int j = 0; j < length; j++)
        {
            (double sin, double cos) = double.SinCosPi(-2.0 * j / length);
            (roots[2 * j], roots[2 * j + 1]) = (TReal.CreateChecked(cos), TReal.CreateChecked(sin));
        }
    }

    [MethodImpl(Simd.Hot)]
    public T* Transform<T>(T* data, T* spare)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(sizeof(T) == T.Width * sizeof(TReal) && Math.Abs(spare - data) >= 2 * length);
        fixed (TReal* root = roots)
        {
            int stride = 1;
            foreach (int radix in radices)
            {
                int groups = length / (stride * radix);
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
                    case 5:
                        Radix5(data, spare, groups, stride, root);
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

    /// <summary>
    /// Stores an element times a root of unity. The first root is 1, and all of the last pass takes it.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void Rotate<T>(T re, T im, TReal* roots, nint root, T* to)
        where T : unmanaged, ILanes<T>
    {
        if (root == 0)
        {
            to[0] = re;
            to[1] = im;
            return;
        }

        T cos = T.Repeat(roots + root),
            sin = T.Repeat(roots + root + 1);
        to[0] = T.MultiplySubtract(im, sin, re * cos);
        to[1] = T.MultiplyAdd(re, sin, im * cos);
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix2<T>(T* from, T* to, nint groups, nint stride, TReal* roots)
        where T : unmanaged, ILanes<T>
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
                Rotate(ar - br, ai - bi, roots, group * step, to + step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix3<T>(T* from, T* to, nint groups, nint stride, TReal* roots)
        where T : unmanaged, ILanes<T>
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
                Rotate(re + gapIm, im - gapRe, roots, group * step, to + step);
                Rotate(re - gapIm, im + gapRe, roots, 2 * group * step, to + 2 * step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix4<T>(T* from, T* to, nint groups, nint stride, TReal* roots)
        where T : unmanaged, ILanes<T>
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
                Rotate(evenGapRe + oddGapIm, evenGapIm - oddGapRe, roots, group * step, to + step);
                Rotate(evenRe - oddRe, evenIm - oddIm, roots, 2 * group * step, to + 2 * step);
                Rotate(evenGapRe - oddGapIm, evenGapIm + oddGapRe, roots, 3 * group * step, to + 3 * step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix5<T>(T* from, T* to, nint groups, nint stride, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        // The cosines and sines of a fifth and of two fifths of a turn.
        T cos1 = T.Broadcast(0.30901699437494742),
            cos2 = T.Broadcast(-0.80901699437494742),
            sin1 = T.Broadcast(0.95105651629515357),
            sin2 = T.Broadcast(0.58778525229247313);
        nint step = 2 * stride,
            far = step * groups;
        for (nint group = 0; group < groups; group++, to += 4 * step)
        {
            for (nint q = 0; q < stride; q++, from += 2, to += 2)
            {
                T* b = from + far,
                    c = b + far,
                    d = c + far,
                    e = d + far;
                T sum1Re = b[0] + e[0],
                    sum1Im = b[1] + e[1],
                    gap1Re = b[0] - e[0],
                    gap1Im = b[1] - e[1];
                T sum2Re = c[0] + d[0],
                    sum2Im = c[1] + d[1],
                    gap2Re = c[0] - d[0],
                    gap2Im = c[1] - d[1];
                to[0] = from[0] + sum1Re + sum2Re;
                to[1] = from[1] + sum1Im + sum2Im;
                T re = T.MultiplyAdd(cos1, sum1Re, T.MultiplyAdd(cos2, sum2Re, from[0])),
                    im = T.MultiplyAdd(cos1, sum1Im, T.MultiplyAdd(cos2, sum2Im, from[1])),
                    turnRe = T.MultiplyAdd(sin2, gap2Im, sin1 * gap1Im),
                    turnIm = T.MultiplyAdd(sin2, gap2Re, sin1 * gap1Re);
                Rotate(re + turnRe, im - turnIm, roots, group * step, to + step);
                Rotate(re - turnRe, im + turnIm, roots, 4 * group * step, to + 4 * step);
                re = T.MultiplyAdd(cos2, sum1Re, T.MultiplyAdd(cos1, sum2Re, from[0]));
                im = T.MultiplyAdd(cos2, sum1Im, T.MultiplyAdd(cos1, sum2Im, from[1]));
                turnRe = T.MultiplySubtract(sin1, gap2Im, sin2 * gap1Im);
                turnIm = T.MultiplySubtract(sin1, gap2Re, sin2 * gap1Re);
                Rotate(re + turnRe, im - turnIm, roots, 2 * group * step, to + 2 * step);
                Rotate(re - turnRe, im + turnIm, roots, 3 * group * step, to + 3 * step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void OddRadix<T>(T* from, T* to, nint groups, nint stride, TReal* roots, nint radix)
        where T : unmanaged, ILanes<T>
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
                        T cos = T.Repeat(roots + power * far),
                            sin = T.Repeat(roots + power * far + 1);
                        re = T.MultiplyAdd(low[0], cos, re);
                        im = T.MultiplyAdd(low[1], cos, im);
                        turnRe = T.MultiplySubtract(high[1], sin, turnRe);
                        turnIm = T.MultiplyAdd(high[0], sin, turnIm);
                    }

                    Rotate(re + turnRe, im + turnIm, roots, k * group * step, to + k * step);
                    Rotate(re - turnRe, im - turnIm, roots, (radix - k) * group * step, to + (radix - k) * step);
                }
            }
        }
    }
}

internal static class MixedRadix
{
    /// <summary>Fours while there are any, and then the prime factors in order.</summary>
    public static int[] Radices(int length)
    {
        List<int> factors = [];
        for (; length % 4 == 0; length /= 4)
        {
            factors.Add(4);
        }

        for (int factor = 2; length > 1; factor++)
        {
            for (; length % factor == 0; length /= factor)
            {
                factors.Add(factor);
            }
        }

        return [.. factors];
    }

    /// <summary>As <see cref="LaneFft.Cost"/>.</summary>
    public static double Cost(int length)
    {
        double passes = 0;
        foreach (int radix in Radices(length))
        {
            passes += radix switch
            {
                2 => 1,
                3 => 1.7,
                4 => 2,
                5 => 2.6,
                _ => 0.5 * radix + 1,
            };
        }

        return passes * length;
    }
}
