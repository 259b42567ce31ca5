using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Sola.Numerics;

namespace Sola.Inversion;

internal enum TriangleStep
{
    Multiply,
    MultiplyAdjoint,
    Solve,
    SolveAdjoint,
}

/// <summary>The vector becomes Keep × itself + Add × something new.</summary>
internal readonly record struct Update<TReal>(Spectra<TReal> Vector, double Keep, double Add)
    where TReal : unmanaged, IFloatingPointIeee754<TReal>;

/// <summary>
/// One call of <see cref="Triangles{TReal}.Apply"/> or, with sums, of <see cref="Triangles{TReal}.Turn"/>.
/// </summary>
internal sealed record TrianglePass<TReal>(TriangleStep Step, Spectra<TReal>[] From, Spectra<TReal>[] To)
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    public Update<TReal>[]? Sums { get; init; }
}

/// <summary>Carries out a pass over a run of tiles.</summary>
/// <param name="room">For the values and then the sums, each as [tile, vector, measurement, (re, im), lane].</param>
internal readonly unsafe struct TriangleWork<TReal>(
    TrianglePass<TReal> pass,
    TReal* matrices,
    int size,
    int first,
    int tiles,
    void* room
) : ILaneWork
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    private const int Lanes = Simd.Alignment;

    [MethodImpl(Simd.Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        nint parts = Lanes / T.Width,
            count = pass.From.Length,
            tileLength = size * (size + 1) * parts;
        T* values = Simd.Align((T*)room),
            sums = values + tiles * count * 2 * size * parts;
        Spectra<TReal>[] summed = Array.ConvertAll(pass.Sums ?? [], sum => sum.Vector);
        Move(pass.From, values, gather: true);
        Move(summed, sums, gather: true);
        for (nint tile = 0; tile < tiles; tile++)
        {
            T* matrix = (T*)matrices + tile * tileLength;
            for (nint i = 0; i < count * parts; i++)
            {
                if (tile + 1 < tiles)
                {
                    nint share = tileLength * sizeof(T) / (count * parts);
                    Prefetch((byte*)(matrix + tileLength) + i * share, share);
                }

                nint at = (tile * count + i / parts) * 2 * size * parts + i % parts;
                Take(pass.Step, matrix + i % parts, values + at);
                if (pass.Sums is not null)
                {
                    Mix(pass.Sums[i / parts], sums + at, values + at);
                    Take(Adjoint(pass.Step), matrix + i % parts, values + at);
                }
            }
        }

        Move(summed, sums, gather: false);
        Move(pass.To, values, gather: false);
    }

    private static TriangleStep Adjoint(TriangleStep step) =>
        step switch
        {
            TriangleStep.Multiply => TriangleStep.MultiplyAdjoint,
            TriangleStep.MultiplyAdjoint => TriangleStep.Multiply,
            TriangleStep.Solve => TriangleStep.SolveAdjoint,
            _ => TriangleStep.Solve,
        };

    /// <summary>The processor does not foresee rows that are read from the last to the first.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Prefetch(byte* start, nint bytes)
    {
        for (nint at = 0; Sse.IsSupported && at < bytes; at += Simd.CacheLine)
        {
            Sse.Prefetch1(start + at);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Take<T>(TriangleStep step, T* matrix, T* values)
        where T : unmanaged, ILanes<T>
    {
        if (step is TriangleStep.Multiply or TriangleStep.Solve)
        {
            ByRows(matrix, values, step == TriangleStep.Solve);
        }
        else
        {
            ByColumns(matrix, values, step == TriangleStep.SolveAdjoint);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Mix<T>(in Update<TReal> update, T* sums, T* values)
        where T : unmanaged, ILanes<T>
    {
        T keep = T.Broadcast(update.Keep),
            add = T.Broadcast(update.Add);
        for (nint parts = Lanes / T.Width, i = 0; i < 2 * size * parts; i += parts)
        {
            sums[i] = values[i] = T.MultiplyAdd(keep, sums[i], add * values[i]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Move<T>(Spectra<TReal>[] vectors, T* gathered, bool gather)
        where T : unmanaged, ILanes<T>
    {
        nint parts = Lanes / T.Width,
            gap = vectors.Length * 2 * size * parts;
        for (int v = 0; v < vectors.Length; v++)
        {
            for (nint half = 0; half < 2 * size; half++)
            {
                TReal* start = vectors[v].Pointer + half * vectors[v].Stride + first * Lanes;
                if (gather && half + 1 < 2 * size)
                {
                    Prefetch((byte*)(start + vectors[v].Stride), tiles * parts * sizeof(T));
                }

                T* outer = (T*)start,
                    inner = gathered + (v * 2 * size + half) * parts;
                for (int tile = 0; tile < tiles; tile++, outer += parts, inner += gap)
                {
                    for (nint part = 0; part < parts; part++)
                    {
                        (gather ? inner : outer)[part] = (gather ? outer : inner)[part];
                    }
                }
            }
        }
    }

    /// <summary>L x or L⁻¹ x, in the order that leaves in place the values that are still needed.</summary>
    [MethodImpl(Simd.Hot)]
    private void ByRows<T>(T* matrix, T* values, bool solve)
        where T : unmanaged, ILanes<T>
    {
        nint im = Lanes / T.Width;
        for (nint i = 0; i < size; i++)
        {
            nint a = solve ? i : size - 1 - i;
            T* l = matrix + a * (a + 1) * im,
                x = values;
            T reRe = default,
                imIm = default,
                reIm = default,
                imRe = default;
            for (nint b = 0; b < a; b++, l += 2 * im, x += 2 * im)
            {
                reRe = T.MultiplyAdd(l[0], x[0], reRe);
                imIm = T.MultiplyAdd(l[im], x[im], imIm);
                reIm = T.MultiplyAdd(l[0], x[im], reIm);
                imRe = T.MultiplyAdd(l[im], x[0], imRe);
            }

            x[0] = solve ? (x[0] - (reRe - imIm)) * l[im] : T.MultiplyAdd(l[0], x[0], reRe - imIm);
            x[im] = solve ? (x[im] - (reIm + imRe)) * l[im] : T.MultiplyAdd(l[0], x[im], reIm + imRe);
        }
    }

    /// <summary>Lᴴ x or L⁻ᴴ x: each value is spread over those before it.</summary>
    [MethodImpl(Simd.Hot)]
    private void ByColumns<T>(T* matrix, T* values, bool solve)
        where T : unmanaged, ILanes<T>
    {
        nint im = Lanes / T.Width;
        for (nint i = 0; i < size; i++)
        {
            nint a = solve ? size - 1 - i : i;
            T* l = matrix + a * (a + 1) * im,
                x = values,
                own = values + 2 * a * im;
            T diagonal = l[2 * a * im + (solve ? im : 0)],
                real = own[0],
                imaginary = own[im];
            own[0] = real * diagonal;
            own[im] = imaginary * diagonal;
            if (solve)
            {
                real = default(T) - own[0];
                imaginary = default(T) - own[im];
            }

            for (nint b = 0; b < a; b++, l += 2 * im, x += 2 * im)
            {
                x[0] = T.MultiplyAdd(l[im], imaginary, T.MultiplyAdd(l[0], real, x[0]));
                x[im] = T.MultiplySubtract(l[im], real, T.MultiplyAdd(l[0], imaginary, x[im]));
            }
        }
    }
}
