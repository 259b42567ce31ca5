using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

internal enum LineTransform
{
    Complex,
    FromReal,
    ToReal,
}

/// <summary>
/// Carries out a call of <see cref="Fft"/>: moves lines into the lanes of a few buffers, transforms those, and moves
/// them out again. Two vectors of real lines share a buffer, as its real and imaginary parts.
/// </summary>
internal readonly unsafe struct LineBatch<TReal>(
    LineTransform kind,
    TReal* values,
    Lines lines,
    TReal* re,
    TReal* im,
    Lines spectra
) : ILaneWork
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    /// <summary>
    /// Columns are taken this many bytes at a time, so that each visit to a row uses whole cache lines.
    /// </summary>
    private const int StripBytes = 128;

    [MethodImpl(Simd.Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        LaneFft<TReal> fft = LaneFft.Of<TReal>(lines.Length);
        int vectors = lines.Step == 1 ? 2 : StripBytes / sizeof(T),
            count = kind == LineTransform.Complex ? vectors : vectors / 2,
            room = 2 * fft.Room + 4;
        fixed (byte* start = Workspace.Take(checked(((count + 1) * room + 1) * sizeof(T))))
        {
            // Each holds the addresses of a vector of lines: their real parts, and their imaginary parts.
            T** reals = stackalloc T*[vectors],
                imaginaries = stackalloc T*[vectors];
            T* spare = Simd.Align((T*)start);
            for (int first = 0; first < lines.Count; first += vectors * T.Width)
            {
                RunContext.Checkpoint();
                Strip<T> strip = new(first, Math.Min(vectors * T.Width, lines.Count - first), reals, imaginaries);
                switch (kind)
                {
                    case LineTransform.Complex:
                        Complex(fft, strip, spare, room);
                        break;
                    case LineTransform.FromReal:
                        FromReal(fft, strip, spare, room);
                        break;
                    default:
                        ToReal(fft, strip, spare, room);
                        break;
                }
            }
        }
    }

    /// <summary>
    /// Between an array's lines and the lanes at the given addresses, where elements are two vectors apart. Lanes with
    /// no line become zero.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Move<T>(TReal* array, Lines where, Strip<T> strip, T** lanes, bool intoLanes)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(strip.First + strip.Count <= where.Count);
        array += (nint)strip.First * where.Stride;
        int whole = where.Step == 1 ? 0 : strip.Count / T.Width;
        TReal* row = array;
        for (nint at = 0; at < 2 * where.Length && whole > 0; at += 2, row += where.Step)
        {
            for (nint v = 0; v < whole; v++)
            {
                if (intoLanes)
                {
                    lanes[v][at] = ((T*)row)[v];
                }
                else
                {
                    ((T*)row)[v] = lanes[v][at];
                }
            }
        }

        for (int v = whole; v < strip.Vectors; v++)
        {
            MoveVector(
                array + (nint)v * T.Width * where.Stride,
                where,
                Math.Min(T.Width, strip.Count - v * T.Width),
                lanes[v],
                intoLanes
            );
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void MoveVector<T>(TReal* array, Lines where, int count, T* lanes, bool intoLanes)
        where T : unmanaged, ILanes<T>
    {
        if (intoLanes && count < T.Width)
        {
            Clear(lanes, where.Length);
        }

        if (where.Step > 1)
        {
            for (nint j = 0; j < where.Length; j++, array += where.Step, lanes += 2)
            {
                TReal* from = intoLanes ? array : (TReal*)lanes,
                    to = intoLanes ? (TReal*)lanes : array;
                for (nint lane = 0; lane < count; lane++)
                {
                    to[lane] = from[lane];
                }
            }
        }
        else if (intoLanes)
        {
            Planes.Transpose<T, TReal>(array, where.Stride, (TReal*)lanes, 2 * T.Width, count, where.Length);
        }
        else
        {
            Planes.Transpose<T, TReal>((TReal*)lanes, 2 * T.Width, array, where.Stride, where.Length, count);
        }
    }

    /// <summary>Clears one part, real or imaginary, of a buffer's elements.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Clear<T>(T* part, nint length)
        where T : unmanaged, ILanes<T>
    {
        for (nint j = 0; j < length; j++)
        {
            part[2 * j] = default;
        }
    }

    /// <summary>Transforms a buffer, and leaves the other of the two as the spare one.</summary>
    [MethodImpl(Simd.Inline)]
    private static T* Transform<T>(LaneFft<TReal> fft, T* data, ref T* spare)
        where T : unmanaged, ILanes<T>
    {
        T* result = fft.Transform(data, spare);
        spare = result == data ? spare : data;
        return result;
    }

    [MethodImpl(Simd.Hot)]
    private void Complex<T>(LaneFft<TReal> fft, Strip<T> strip, T* spare, nint room)
        where T : unmanaged, ILanes<T>
    {
        for (int v = 0; v < strip.Vectors; v++)
        {
            strip.Set(v, spare + (v + 1) * room);
        }

        Move(re, lines, strip, strip.Re, intoLanes: true);
        Move(im, lines, strip, strip.Im, intoLanes: true);
        for (int v = 0; v < strip.Vectors; v++)
        {
            strip.Set(v, Transform(fft, strip.Re[v], ref spare));
        }

        Move(re, lines, strip, strip.Re, intoLanes: false);
        Move(im, lines, strip, strip.Im, intoLanes: false);
    }

    /// <summary>If z = a + i b, then 2 A(k) = Z(k) + Z(−k)* and 2i B(k) = Z(k) − Z(−k)*.</summary>
    [MethodImpl(Simd.Hot)]
    private void FromReal<T>(LaneFft<TReal> fft, Strip<T> strip, T* spare, nint room)
        where T : unmanaged, ILanes<T>
    {
        nint length = lines.Length,
            kept = spectra.Length;
        for (int v = 0; v < strip.Vectors; v += 2)
        {
            strip.Re[v] = spare + (v / 2 + 1) * room;
            strip.Re[v + 1] = strip.Re[v] + 1;
        }

        Move(values, lines, strip, strip.Re, intoLanes: true);
        if (strip.Vectors % 2 == 1)
        {
            Clear(strip.Re[strip.Vectors], length);
        }

        for (int v = 0; v < strip.Vectors; v += 2)
        {
            T* z = Transform(fft, strip.Re[v], ref spare),
                a = spare,
                b = spare + 2 * kept;
            Debug.Assert(4 * kept <= room);
            T half = T.Broadcast(0.5);
            for (nint k = 0; k < 2 * kept; k += 2)
            {
                T* opposite = k == 0 ? z : z + 2 * length - k;
                T zRe = z[k],
                    zIm = z[k + 1],
                    oppositeRe = opposite[0],
                    oppositeIm = opposite[1];
                a[k] = half * (zRe + oppositeRe);
                a[k + 1] = half * (zIm - oppositeIm);
                b[k] = half * (zIm + oppositeIm);
                b[k + 1] = half * (oppositeRe - zRe);
            }

            strip.Set(v, a);
            strip.Set(v + 1, b);
            spare = z;
        }

        Move(re, spectra, strip, strip.Re, intoLanes: false);
        Move(im, spectra, strip, strip.Im, intoLanes: false);
    }

    /// <summary>Z = A + i B is stored at −k, so that the forward transform inverts it.</summary>
    [MethodImpl(Simd.Hot)]
    private void ToReal<T>(LaneFft<TReal> fft, Strip<T> strip, T* spare, nint room)
        where T : unmanaged, ILanes<T>
    {
        nint length = lines.Length,
            kept = spectra.Length;
        Debug.Assert(4 * kept <= room);
        for (int v = 0; v < strip.Vectors; v += 2)
        {
            strip.Set(v, spare + (v / 2 + 1) * room);
            strip.Set(v + 1, strip.Re[v] + 2 * kept);
        }

        Move(re, spectra, strip, strip.Re, intoLanes: true);
        Move(im, spectra, strip, strip.Im, intoLanes: true);
        if (strip.Vectors % 2 == 1)
        {
            new Span<T>(strip.Re[strip.Vectors], 2 * spectra.Length).Clear();
        }

        for (int v = 0; v < strip.Vectors; v += 2)
        {
            T* a = strip.Re[v],
                b = strip.Re[v + 1],
                z = spare;
            new Span<T>(z + 2 * kept, 2 * Math.Max(0, lines.Length - 2 * spectra.Length + 1)).Clear();
            for (nint k = 0; k < 2 * kept; k += 2)
            {
                if (k == 0 || k == length)
                {
                    z[k] = a[k];
                    z[k + 1] = b[k];
                    continue;
                }

                T aRe = a[k],
                    aIm = a[k + 1],
                    bRe = b[k],
                    bIm = b[k + 1];
                z[k] = aRe + bIm;
                z[k + 1] = bRe - aIm;
                z[2 * length - k] = aRe - bIm;
                z[2 * length - k + 1] = aIm + bRe;
            }

            spare = a;
            strip.Re[v] = Transform(fft, z, ref spare);
            strip.Re[v + 1] = strip.Re[v] + 1;
        }

        Move(values, lines, strip, strip.Re, intoLanes: false);
    }

    /// <summary>The lines in hand, and where the parts of each vector of them lie.</summary>
    private readonly struct Strip<T>(int first, int count, T** re, T** im)
        where T : unmanaged, ILanes<T>
    {
        public readonly int First = first,
            Count = count,
            Vectors = (count + T.Width - 1) / T.Width;
        public readonly T** Re = re,
            Im = im;

        [MethodImpl(Simd.Inline)]
        public void Set(int vector, T* elements)
        {
            Re[vector] = elements;
            Im[vector] = elements + 1;
        }
    }
}
