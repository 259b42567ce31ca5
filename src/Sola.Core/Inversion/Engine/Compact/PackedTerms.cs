using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Inversion;

/// <summary>
/// How the Hermitian matrices of one wave vector lie while they are averaged: as packed upper triangles, with the real
/// parts of all first, and then any imaginary parts.
/// </summary>
/// <param name="Parts">1 where they are real, and else 2.</param>
/// <param name="Count">2 for G = KᴴEK + εI and Λ. 1 where they are summed already.</param>
internal readonly unsafe record struct PackedTerms(int Size, int Parts, int Count)
{
    /// <summary>In doubles. Each has a vector to spare, since a row is read in whole vectors.</summary>
    public int Triangle => Simd.Pad(Size * (Size + 1) / 2) + Simd.Alignment;

    public int Length => Parts * Count * Triangle;

    [MethodImpl(Simd.Hot)]
    public void Pack(ComplexMatrix matrix, int term, double* values)
    {
        for (int part = 0; part < Parts; part++)
        {
            Span<double> to = new(values + (part * Count + term) * Triangle, Triangle);
            for (int row = 0; row < Size; to = to[(Size - row)..], row++)
            {
                new Span<double>(matrix.Part(part) + row * (matrix.Stride + 1), Size - row).CopyTo(to);
            }

            to.Clear();
        }
    }

    /// <summary>The upper triangle of signal G + noise Λ, or of the one term that there is.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Sum(double* values, double signal, double noise, Arena arena)
    {
        // A row's last vector runs past its end, into what the next write covers or into the row's spare vector.
        ComplexMatrix sum = arena.Matrix(Size, Size);
        (int size, int second, double factor) = (Size, (Count - 1) * Triangle, Count == 1 ? 0 : noise);
        for (int part = 0; part < Parts; part++)
        {
            double* from = values + part * Count * Triangle,
                to = sum.Part(part);
            for (int row = 0; row < size; from += size - row, to += sum.Stride + 1, row++)
            {
                for (int x = 0; x < size - row; x += Lanes.Count)
                {
                    (signal * Vector.Load(from + x) + factor * Vector.Load(from + second + x)).Store(to + x);
                }
            }
        }

        return sum;
    }
}
