using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary><see cref="LaneFft{TReal}"/> as a pass for each factor of the length.</summary>
internal sealed unsafe class MixedRadixFft<TReal>
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    private const int CachedBytes = 24 << 10;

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

    /// <summary>Whether <see cref="Scramble"/> can do it: a large prime's pass needs two buffers.</summary>
    public bool WorksInPlace => Array.TrueForAll(radices, radix => radix is <= 5 or 8);

    /// <summary>Stockham's form, from one buffer to the other.</summary>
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
                nint groups = length / (stride * radix),
                    step = 2 * stride;
                Run(radix, data, spare, new(groups, stride, step * groups, step, 0, step, 0), root);
                T* filled = spare;
                spare = data;
                data = filled;
                stride *= radix;
            }
        }

        return data;
    }

    /// <summary>In place, which leaves the result in the order of <see cref="IndexAt"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Scramble<T>(T* data)
        where T : unmanaged, ILanes<T>
    {
        fixed (TReal* root = roots)
        {
            // After the first pass a long sequence falls into blocks, each of which is finished while it is in the
            // cache.
            int blocks = 2 * length * sizeof(T) > CachedBytes ? radices[0] : 1,
                part = length / blocks,
                done = blocks > 1 ? 1 : 0;
            InPlace(data, length, radices.AsSpan(0, done), root);
            for (int block = 0; block < blocks; block++)
            {
                InPlace(data + 2 * block * part, part, radices.AsSpan(done), root);
            }
        }
    }

    public int IndexAt(int place)
    {
        (int index, int weight, int rest) = (0, 1, length);
        foreach (int radix in radices)
        {
            rest /= radix;
            (index, weight) = (index + place / rest % radix * weight, weight * radix);
        }

        return index;
    }

    [MethodImpl(Simd.Inline)]
    private static void Run<T>(int radix, T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        if ((pass.RootStep == 0 ? pass.Runs : pass.Count) == 1)
        {
            Run<T, OnlyOne>(radix, from, to, pass, roots);
        }
        else
        {
            Run<T, Any>(radix, from, to, pass, roots);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Run<T, TRoots>(int radix, T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        switch (radix)
        {
            case 2:
                Radix2<T, TRoots>(from, to, pass, roots);
                break;
            case 3:
                Radix3<T, TRoots>(from, to, pass, roots);
                break;
            case 4:
                Radix4<T, TRoots>(from, to, pass, roots);
                break;
            case 5:
                Radix5<T, TRoots>(from, to, pass, roots);
                break;
            case 8:
                Radix8<T, TRoots>(from, to, pass, roots);
                break;
            default:
                OddRadix(from, to, pass.Runs, pass.Count, roots, radix);
                break;
        }
    }

    /// <summary>Stores an element times a root of unity.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Rotate<T, TRoots>(T re, T im, TReal* root, T* to)
        where T : unmanaged, ILanes<T>
    {
        if (typeof(TRoots) == typeof(OnlyOne))
        {
            to[0] = re;
            to[1] = im;
            return;
        }

        T cos = T.Repeat(root),
            sin = T.Repeat(root + 1);
        to[0] = T.MultiplySubtract(im, sin, re * cos);
        to[1] = T.MultiplyAdd(re, sin, im * cos);
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix2<T, TRoots>(T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        (nint far, nint step, nint turn) = (pass.Far, pass.Step, pass.RootStep);
        for (nint run = 0; run < pass.Runs; run++, from += pass.Skip, to += step)
        {
            nint root = run * pass.RootByRun;
            for (T* end = from + 2 * pass.Count; from < end; from += 2, to += 2, root += turn)
            {
                T ar = from[0],
                    ai = from[1],
                    br = from[far],
                    bi = from[far + 1];
                to[0] = ar + br;
                to[1] = ai + bi;
                Rotate<T, TRoots>(ar - br, ai - bi, roots + root, to + step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix3<T, TRoots>(T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        (nint far, nint step, nint turn) = (pass.Far, pass.Step, pass.RootStep);
        T half = T.Broadcast(0.5),
            sin = T.Broadcast(Math.Sqrt(0.75));
        for (nint run = 0; run < pass.Runs; run++, from += pass.Skip, to += 2 * step)
        {
            nint root = run * pass.RootByRun;
            for (T* end = from + 2 * pass.Count; from < end; from += 2, to += 2, root += turn)
            {
                T sumRe = from[far] + from[2 * far],
                    sumIm = from[far + 1] + from[2 * far + 1];
                T gapRe = sin * (from[far] - from[2 * far]),
                    gapIm = sin * (from[far + 1] - from[2 * far + 1]);
                T re = T.MultiplySubtract(half, sumRe, from[0]),
                    im = T.MultiplySubtract(half, sumIm, from[1]);
                to[0] = from[0] + sumRe;
                to[1] = from[1] + sumIm;
                Rotate<T, TRoots>(re + gapIm, im - gapRe, roots + root, to + step);
                Rotate<T, TRoots>(re - gapIm, im + gapRe, roots + 2 * root, to + 2 * step);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix4<T, TRoots>(T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        (nint far, nint step, nint turn) = (pass.Far, pass.Step, pass.RootStep);
        for (nint run = 0; run < pass.Runs; run++, from += pass.Skip, to += 3 * step)
        {
            nint root = run * pass.RootByRun;
            for (T* end = from + 2 * pass.Count; from < end; from += 2, to += 2, root += turn)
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
                Rotate<T, TRoots>(evenGapRe + oddGapIm, evenGapIm - oddGapRe, roots + root, to + step);
                Rotate<T, TRoots>(evenRe - oddRe, evenIm - oddIm, roots + 2 * root, to + 2 * step);
                Rotate<T, TRoots>(evenGapRe - oddGapIm, evenGapIm + oddGapRe, roots + 3 * root, to + 3 * step);
            }
        }
    }

    /// <summary>Sums of inputs four apart give the even outputs, and their differences the odd ones.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Radix8<T, TRoots>(T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        (nint far, nint step, nint turn) = (pass.Far, pass.Step, pass.RootStep);
        T diagonal = T.Broadcast(Math.Sqrt(0.5));
        for (nint run = 0; run < pass.Runs; run++, from += pass.Skip, to += 7 * step)
        {
            nint root = run * pass.RootByRun;
            for (T* end = from + 2 * pass.Count; from < end; from += 2, to += 2, root += turn)
            {
                Fold(from, 4 * far, out T s0Re, out T s0Im, out T d0Re, out T d0Im);
                Fold(from + 2 * far, 4 * far, out T s2Re, out T s2Im, out T d2Re, out T d2Im);
                Fold(from + far, 4 * far, out T s1Re, out T s1Im, out T d1Re, out T d1Im);
                Fold(from + 3 * far, 4 * far, out T s3Re, out T s3Im, out T d3Re, out T d3Im);
                T aRe = s0Re + s2Re,
                    aIm = s0Im + s2Im,
                    bRe = s1Re + s3Re,
                    bIm = s1Im + s3Im;
                to[0] = aRe + bRe;
                to[1] = aIm + bIm;
                Rotate<T, TRoots>(aRe - bRe, aIm - bIm, roots + 4 * root, to + 4 * step);
                aRe = s0Re - s2Re;
                aIm = s0Im - s2Im;
                bRe = s1Im - s3Im;
                bIm = s3Re - s1Re;
                Rotate<T, TRoots>(aRe + bRe, aIm + bIm, roots + 2 * root, to + 2 * step);
                Rotate<T, TRoots>(aRe - bRe, aIm - bIm, roots + 6 * root, to + 6 * step);

                aRe = d0Re + d2Im;
                aIm = d0Im - d2Re;
                s1Re = d1Re + d3Im;
                s1Im = d1Im - d3Re;
                bRe = s1Re + s1Im;
                bIm = s1Im - s1Re;
                Rotate<T, TRoots>(
                    T.MultiplyAdd(diagonal, bRe, aRe),
                    T.MultiplyAdd(diagonal, bIm, aIm),
                    roots + root,
                    to + step
                );
                aRe = T.MultiplySubtract(diagonal, bRe, aRe);
                aIm = T.MultiplySubtract(diagonal, bIm, aIm);
                Rotate<T, TRoots>(aRe, aIm, roots + 5 * root, to + 5 * step);
                aRe = d0Re - d2Im;
                aIm = d0Im + d2Re;
                s1Re = d1Re - d3Im;
                s1Im = d1Im + d3Re;
                bRe = s1Im - s1Re;
                bIm = s1Re + s1Im;
                s1Re = T.MultiplyAdd(diagonal, bRe, aRe);
                s1Im = T.MultiplySubtract(diagonal, bIm, aIm);
                Rotate<T, TRoots>(s1Re, s1Im, roots + 3 * root, to + 3 * step);
                aRe = T.MultiplySubtract(diagonal, bRe, aRe);
                aIm = T.MultiplyAdd(diagonal, bIm, aIm);
                Rotate<T, TRoots>(aRe, aIm, roots + 7 * root, to + 7 * step);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Fold<T>(T* first, nint apart, out T sumRe, out T sumIm, out T gapRe, out T gapIm)
        where T : unmanaged, ILanes<T>
    {
        T re = first[0],
            im = first[1],
            otherRe = first[apart],
            otherIm = first[apart + 1];
        sumRe = re + otherRe;
        sumIm = im + otherIm;
        gapRe = re - otherRe;
        gapIm = im - otherIm;
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix5<T, TRoots>(T* from, T* to, in Pass pass, TReal* roots)
        where T : unmanaged, ILanes<T>
    {
        // The cosines and sines of a fifth and of two fifths of a turn.
        T cos1 = T.Broadcast(0.30901699437494742),
            cos2 = T.Broadcast(-0.80901699437494742),
            sin1 = T.Broadcast(0.95105651629515357),
            sin2 = T.Broadcast(0.58778525229247313);
        (nint far, nint step, nint turn) = (pass.Far, pass.Step, pass.RootStep);
        for (nint run = 0; run < pass.Runs; run++, from += pass.Skip, to += 4 * step)
        {
            nint root = run * pass.RootByRun;
            for (T* end = from + 2 * pass.Count; from < end; from += 2, to += 2, root += turn)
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
                T firstRe = from[0],
                    firstIm = from[1];
                to[0] = firstRe + sum1Re + sum2Re;
                to[1] = firstIm + sum1Im + sum2Im;
                T re = T.MultiplyAdd(cos1, sum1Re, T.MultiplyAdd(cos2, sum2Re, firstRe)),
                    im = T.MultiplyAdd(cos1, sum1Im, T.MultiplyAdd(cos2, sum2Im, firstIm)),
                    turnRe = T.MultiplyAdd(sin2, gap2Im, sin1 * gap1Im),
                    turnIm = T.MultiplyAdd(sin2, gap2Re, sin1 * gap1Re);
                Rotate<T, TRoots>(re + turnRe, im - turnIm, roots + root, to + step);
                Rotate<T, TRoots>(re - turnRe, im + turnIm, roots + 4 * root, to + 4 * step);
                re = T.MultiplyAdd(cos2, sum1Re, T.MultiplyAdd(cos1, sum2Re, firstRe));
                im = T.MultiplyAdd(cos2, sum1Im, T.MultiplyAdd(cos1, sum2Im, firstIm));
                turnRe = T.MultiplySubtract(sin1, gap2Im, sin2 * gap1Im);
                turnIm = T.MultiplySubtract(sin1, gap2Re, sin2 * gap1Re);
                Rotate<T, TRoots>(re + turnRe, im - turnIm, roots + 2 * root, to + 2 * step);
                Rotate<T, TRoots>(re - turnRe, im + turnIm, roots + 3 * root, to + 3 * step);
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

                    Rotate<T, Any>(re + turnRe, im + turnIm, roots + k * group * step, to + k * step);
                    Rotate<T, Any>(
                        re - turnRe,
                        im - turnIm,
                        roots + (radix - k) * group * step,
                        to + (radix - k) * step
                    );
                }
            }
        }
    }

    /// <summary>Some passes over a block that the earlier ones have set apart.</summary>
    [MethodImpl(Simd.Hot)]
    private void InPlace<T>(T* data, int count, ReadOnlySpan<int> passes, TReal* root)
        where T : unmanaged, ILanes<T>
    {
        (int runs, int rootStep) = (1, 2 * length / count);
        foreach (int radix in passes)
        {
            count /= radix;
            Run(radix, data, data, new(runs, count, 2 * count, 2 * count, 2 * count * (radix - 1), 0, rootStep), root);
            (runs, rootStep) = (runs * radix, rootStep * radix);
        }
    }

    /// <summary>
    /// Runs of butterflies on consecutive elements. Distances are in vectors, and in numbers for roots.
    /// </summary>
    /// <param name="Count">Of the butterflies in a run.</param>
    /// <param name="Far">Between a butterfly's inputs.</param>
    /// <param name="Step">Between its outputs.</param>
    /// <param name="Skip">From the end of a run's first inputs to the next run's.</param>
    private readonly record struct Pass(
        nint Runs,
        nint Count,
        nint Far,
        nint Step,
        nint Skip,
        nint RootByRun,
        nint RootStep
    );

    /// <summary>The roots of the last pass, which need no multiplying.</summary>
    private struct OnlyOne;

    private struct Any;
}

internal static class MixedRadix
{
    /// <summary>Eights and fours while there are any, and then the prime factors in order.</summary>
    public static int[] Radices(int length)
    {
        List<int> factors = [];
        for (; length % 8 == 0 && length % 32 != 16; length /= 8)
        {
            factors.Add(8);
        }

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
                8 => 3,
                _ => 0.5 * radix + 1,
            };
        }

        return passes * length;
    }
}
