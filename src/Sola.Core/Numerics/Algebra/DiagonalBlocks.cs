using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// The square blocks along the diagonal of a Hermitian matrix, outside which it is exactly zero. The noise of filters
/// that share no wave is like that. It lives in an <see cref="Arena"/>.
/// </summary>
internal readonly unsafe struct DiagonalBlocks(int size, Arena arena)
{
    private readonly int* bounds = (int*)arena.Doubles(size);

    /// <summary>The first row of the block that holds a row.</summary>
    public int Start(int row) => bounds[2 * row];

    /// <summary>The row after its last.</summary>
    public int End(int row) => bounds[2 * row + 1];

    /// <summary>Reads the upper triangle. In a full matrix, one element settles it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Find(in ComplexMatrix matrix)
    {
        for (int start = 0, end; start < size; start = end)
        {
            end = start + 1;
            for (int row = start; row < end && end < size; row++)
            {
                int further = 0;
                for (int part = 0; part < matrix.Parts; part++)
                {
                    Span<double> beyond = new(matrix.Part(part) + row * matrix.Stride + end, size - end);
                    further = Math.Max(further, Vectors.LengthBeforeZeros(beyond));
                }

                end += further;
            }

            for (int row = start; row < end; row++)
            {
                (bounds[2 * row], bounds[2 * row + 1]) = (start, end);
            }
        }
    }
}
