using System.Numerics;

namespace Sola.Numerics;

/// <summary>
/// Fourier transforms of planes and of batches of lines, in floats or doubles, with real and imaginary parts apart.
/// Forward is Σ f(r) e^(−i k·r) and inverse is Σ f(k) e^(+i k·r). Neither is normalised, so there and back multiplies
/// by the number of points. Index 0 is zero offset and zero frequency. Every length costs n log n, and
/// <see cref="FastSize"/> gives the quickest. Any thread may call them.
/// </summary>
internal static unsafe class Fft
{
    /// <summary>Enough to fill the real and the imaginary lanes of the widest vector.</summary>
    private const int ManyLines = 32;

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

    /// <summary>A row-major complex plane, in place.</summary>
    public static void Forward<TReal>(Span<TReal> re, Span<TReal> im, int rows, int columns)
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        Forward(re, im, Lines.Rows(rows, columns));
        Forward(re, im, Lines.Columns(rows, columns));
    }

    /// <summary>A row-major complex plane, in place.</summary>
    public static void Inverse<TReal>(Span<TReal> re, Span<TReal> im, int rows, int columns)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> => Forward(im, re, rows, columns);

    /// <summary>From a real plane to the half of its spectrum that has kx ≥ 0, as [rows, kept].</summary>
    /// <param name="kept">How many kx are wanted, from 0 on. By default all columns div 2 + 1.</param>
    public static void RealForward<TReal>(
        ReadOnlySpan<TReal> plane,
        int rows,
        int columns,
        Span<TReal> re,
        Span<TReal> im,
        int? kept = null
    )
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        int half = kept ?? columns / 2 + 1;
        RealForward(plane, Lines.Rows(rows, columns), re, im, Lines.Rows(rows, half));
        Forward(re, im, Lines.Columns(rows, half));
    }

    /// <summary>From half a spectrum, which is overwritten, to its real plane.</summary>
    /// <param name="kept">How many kx are given, from 0 on. The rest are zero.</param>
    public static void RealInverse<TReal>(
        Span<TReal> re,
        Span<TReal> im,
        int rows,
        int columns,
        Span<TReal> plane,
        int? kept = null
    )
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        int half = kept ?? columns / 2 + 1;
        Inverse(re, im, Lines.Columns(rows, half));
        RealInverse(re, im, Lines.Rows(rows, half), plane, Lines.Rows(rows, columns));
    }

    /// <summary>Complex lines, in place.</summary>
    public static void Forward<TReal>(Span<TReal> re, Span<TReal> im, Lines lines)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> => Run(LineTransform.Complex, re, lines, re, im, lines);

    /// <summary>Complex lines, in place.</summary>
    public static void Inverse<TReal>(Span<TReal> re, Span<TReal> im, Lines lines)
        where TReal : unmanaged, IFloatingPointIeee754<TReal> => Forward(im, re, lines);

    /// <summary>
    /// From real lines to their lowest frequencies, at most length div 2 + 1. Lines are transformed in pairs, so one
    /// line's NaN or rounding error reaches another.
    /// </summary>
    public static void RealForward<TReal>(
        ReadOnlySpan<TReal> values,
        Lines lines,
        Span<TReal> re,
        Span<TReal> im,
        Lines spectra
    )
        where TReal : unmanaged, IFloatingPointIeee754<TReal> =>
        Run(LineTransform.FromReal, values, lines, re, im, spectra);

    /// <summary>
    /// From the lowest frequencies to real lines. The frequencies not given are zero, and so are the imaginary parts of
    /// those that are their own opposites.
    /// </summary>
    public static void RealInverse<TReal>(
        ReadOnlySpan<TReal> re,
        ReadOnlySpan<TReal> im,
        Lines spectra,
        Span<TReal> values,
        Lines lines
    )
        where TReal : unmanaged, IFloatingPointIeee754<TReal> =>
        Run(LineTransform.ToReal, values, lines, re, im, spectra);

    private static void Run<TReal>(
        LineTransform kind,
        ReadOnlySpan<TReal> values,
        Lines lines,
        ReadOnlySpan<TReal> re,
        ReadOnlySpan<TReal> im,
        Lines spectra
    )
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        int most = kind == LineTransform.Complex ? lines.Length : lines.Length / 2 + 1;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(spectra.Length, most);
        ArgumentOutOfRangeException.ThrowIfNotEqual(spectra.Count, lines.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, lines.Extent);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(re.Length, im.Length), spectra.Extent);
        fixed (
            TReal* first = values,
                real = re,
                imaginary = im
        )
        {
            LineBatch<TReal> batch = new(kind, first, lines, real, imaginary, spectra);
            if (typeof(TReal) == typeof(float) && Math.Min(lines.Count, lines.Length) >= ManyLines)
            {
                Simd.RunWidestSingles(batch);
            }
            else
            {
                Simd.Run<TReal, LineBatch<TReal>>(batch);
            }
        }
    }
}
