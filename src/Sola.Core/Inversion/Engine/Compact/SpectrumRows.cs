using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>Moves one wave vector of several spectra to and from the rows of a matrix.</summary>
internal static unsafe class SpectrumRows
{
    [MethodImpl(Simd.Hot)]
    public static ComplexMatrix Gather(ReadOnlySpan<nint> spectra, int wave, int measurements, Arena arena)
    {
        int width = Simd.Pad(measurements);
        ComplexMatrix rows = arena.Matrix(spectra.Length, measurements);
        for (int row = 0; row < rows.Rows; row++)
        {
            double* from = (double*)spectra[row] + 2L * wave * width;
            new Span<double>(from, width).CopyTo(new(rows.Re + row * rows.Stride, width));
            new Span<double>(from + width, width).CopyTo(new(rows.Im + row * rows.Stride, width));
        }

        return rows;
    }

    /// <summary>The spectra's padding is left as it is, which is zero.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Scatter(ComplexMatrix rows, ReadOnlySpan<nint> spectra, int wave)
    {
        int count = rows.Columns,
            width = Simd.Pad(count);
        for (int row = 0; row < rows.Rows; row++)
        {
            double* to = (double*)spectra[row] + 2L * wave * width;
            new Span<double>(rows.Re + row * rows.Stride, count).CopyTo(new(to, count));
            new Span<double>(rows.Im + row * rows.Stride, count).CopyTo(new(to + width, count));
        }
    }
}
