using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The one sum behind every misfit and cross-talk.</summary>
internal static unsafe class MisfitSum
{
    /// <summary>
    /// |response − wanted|² of each column at one wave vector, and the part in other quantities than its own.
    /// </summary>
    /// <param name="response">Rows are (quantity, z), each scaled by the root of its volume.</param>
    /// <param name="quantities">Each column's own.</param>
    [MethodImpl(Simd.Hot)]
    public static void Find(
        ComplexMatrix response,
        ComplexMatrix wanted,
        int layers,
        ReadOnlySpan<int> quantities,
        Arena arena,
        out double* misfits,
        out double* crossTalks
    )
    {
        misfits = arena.Zeros(quantities.Length);
        crossTalks = arena.Zeros(quantities.Length);
        for (int quantity = 0, first = 0; first < response.Rows; quantity++, first += layers)
        {
            double* squares = Elementwise.ColumnDistances(
                response.RowRange(first, layers),
                wanted.RowRange(first, layers),
                arena
            );
            for (int column = 0; column < quantities.Length; column++)
            {
                misfits[column] += squares[column];
                crossTalks[column] += quantity == quantities[column] ? 0 : squares[column];
            }
        }
    }
}
