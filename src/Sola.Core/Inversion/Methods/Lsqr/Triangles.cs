using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// A lower triangular matrix L with a real diagonal for each wave vector of a grid. Eight wave vectors make a tile, and
/// lie in the lanes of a vector. The diagonal's inverse stands in the place of its imaginary part.
/// </summary>
internal sealed unsafe class Triangles<TReal>(MapGrid grid, int size) : IDisposable
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    private const int Lanes = Simd.Alignment;

    /// <summary>
    /// Spectra are gathered this many tiles at a time, so that each visit to a plane reads a long run.
    /// </summary>
    private const int TilesPerItem = 32;

    private readonly NativeBuffer buffer = new((long)Bytes(grid, size) / sizeof(double));

    private int Tiles => Simd.Pad(grid.Waves) / Lanes;

    public static double Bytes(MapGrid grid, int size) => sizeof(TReal) * size * (size + 1.0) * Simd.Pad(grid.Waves);

    /// <summary>Sets one wave vector's matrix from the lower triangle of another, or from its conjugate.</summary>
    [MethodImpl(Simd.Hot)]
    public void Set(int place, in ComplexMatrix lower, bool conjugate)
    {
        TReal* entry = Tile(place / Lanes) + place % Lanes;
        double sign = conjugate ? -1 : 1;
        for (int a = 0; a < size; a++)
        {
            double* re = lower.Re + a * lower.Stride,
                im = lower.Im + a * lower.Stride;
            for (int b = 0; b <= a; b++, entry += 2 * Lanes)
            {
                entry[0] = TReal.CreateTruncating(re[b]);
                entry[Lanes] = TReal.CreateTruncating(b < a ? sign * im[b] : 1 / re[b]);
            }
        }
    }

    /// <summary>A copy in another precision.</summary>
    public Triangles<TOther> To<TOther>(RunContext context)
        where TOther : unmanaged, IFloatingPointIeee754<TOther>
    {
        using Owner owner = new();
        Triangles<TOther> copy = owner.Add(new Triangles<TOther>(grid, size));
        context.ForEach("Copying the factors", Tiles, tile => Convert(Tile(tile), copy.Tile(tile)));
        owner.Keep();
        return copy;
    }

    /// <summary>
    /// Takes one step with each of some vectors, which share the reading of L. It may be done in place.
    /// </summary>
    public void Apply(TriangleStep step, Spectra<TReal>[] from, Spectra<TReal>[] to, RunContext context) =>
        Run(new(step, from, to), context);

    /// <summary>
    /// Takes one step with each vector, adds the result into a sum, and puts the adjoint step of that sum in the
    /// vector's place. Memory sets the pace, and this reads L once for both steps.
    /// </summary>
    public void Turn(TriangleStep step, Spectra<TReal>[] vectors, Update<TReal>[] sums, RunContext context) =>
        Run(new(step, vectors, vectors) { Sums = sums }, context);

    public void Dispose() => buffer.Dispose();

    private void Run(TrianglePass<TReal> pass, RunContext context) =>
        context.ForEach("Applying the factors", (Tiles + TilesPerItem - 1) / TilesPerItem, item =>
        {
            int first = item * TilesPerItem;
            TReal[] room = ArrayPool<TReal>.Shared.Rent((4 * size * TilesPerItem * pass.From.Length + 1) * Lanes);
            fixed (TReal* start = room)
            {
                Simd.Run<TReal, TriangleWork<TReal>>(
                    new(pass, Tile(first), size, first, Math.Min(TilesPerItem, Tiles - first), start)
                );
            }

            ArrayPool<TReal>.Shared.Return(room);
        });

    private TReal* Tile(int tile) => (TReal*)buffer.Pointer + (long)tile * size * (size + 1) * Lanes;

    [MethodImpl(Simd.Hot)]
    private void Convert<TOther>(TReal* from, TOther* to)
        where TOther : unmanaged, IFloatingPointIeee754<TOther>
    {
        for (long i = 0, count = (long)size * (size + 1) * Lanes; i < count; i++)
        {
            to[i] = TOther.CreateTruncating(from[i]);
        }
    }
}
