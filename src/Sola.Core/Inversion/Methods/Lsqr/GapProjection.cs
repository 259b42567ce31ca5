using System.Buffers;
using System.Numerics;

namespace Sola.Inversion;

/// <summary>
/// A = L⁻¹ M L, where L Lᴴ is the covariance of whole maps and M zeroes the gaps. L turns whitened values into travel
/// times, and L⁻¹, which is the first half of the multichannel solution, is the preconditioner. A is a projection, so
/// none of its singular values lies between 0 and 1, and without gaps it is the identity.
/// </summary>
internal sealed class GapProjection<T>(MapGrid grid, Gaps gaps, Triangles<T> factors)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Spectra<T> NewVector() => new(grid, gaps.Missing.Length);

    public void Apply(Spectra<T>[] from, Spectra<T>[] to, RunContext context)
    {
        factors.Apply(TriangleStep.Multiply, from, to, context);
        Cut(to, context);
        factors.Apply(TriangleStep.Solve, to, to, context);
    }

    /// <summary>
    /// LSQR applies Aᴴ and A by turns, each to a sum that holds the last result. So a product is left pending after its
    /// first factor, which is taken in one pass with the last factor of the product before. This starts the first Aᴴu.
    /// </summary>
    public void StartAdjoint(Spectra<T>[] u, Spectra<T>[] pending, RunContext context) =>
        factors.Apply(TriangleStep.SolveAdjoint, u, pending, context);

    /// <summary>Adds the pending Aᴴu into v, and leaves A v pending.</summary>
    public void FinishAdjoint(Spectra<T>[] pending, Update<T>[] v, RunContext context)
    {
        Cut(pending, context);
        factors.Turn(TriangleStep.MultiplyAdjoint, pending, v, context);
    }

    /// <summary>Adds the pending A v into u, and leaves Aᴴu pending.</summary>
    public void Finish(Spectra<T>[] pending, Update<T>[] u, RunContext context)
    {
        Cut(pending, context);
        factors.Turn(TriangleStep.Solve, pending, u, context);
    }

    private void Cut(Spectra<T>[] vectors, RunContext context)
    {
        (int count, int length) = (gaps.Missing.Length, grid.Columns * grid.Height);
        context.ForEach("Leaving out the gaps", vectors.Length * count, index =>
        {
            (Spectra<T> vector, int a) = (vectors[index / count], index % count);
            T[] room = ArrayPool<T>.Shared.Rent(length);
            Span<T> plane = room.AsSpan(0, length);
            grid.Inverse(vector.Re(a), vector.Im(a), plane);
            gaps.Cut(a, plane, T.CreateTruncating(1 / grid.Area));
            grid.Forward<T>(plane, grid.Height, vector.Re(a), vector.Im(a));
            ArrayPool<T>.Shared.Return(room);
        });
    }
}
