using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Picks the tile that suits the processor and the size of the work.</summary>
internal static unsafe class Tiles
{
    /// <summary>Below these, packing costs more than it saves.</summary>
    private const int LeastPackedRows = 18,
        LeastPackedDepth = 24,
        LeastPackedColumns = 17;

    /// <summary>
    /// Runs work that sums so many terms for each element of a matrix, and returns it with any results.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static TWork Run<TWork>(TWork work, in ComplexMatrix result, int depth)
        where TWork : struct, ITileWork
    {
        if (result.IsReal)
        {
            return Simd.Run(new RealChoice<TWork>(work)).Work;
        }

        bool packed =
            !Simd.ManyRegisters
            && result.Rows >= LeastPackedRows
            && depth >= LeastPackedDepth
            && result.Columns >= LeastPackedColumns;
        return Simd.Run(new Choice<TWork>(work, packed ? depth : 0)).Work;
    }

    private struct RealChoice<TWork>(TWork work) : IVectorWork
        where TWork : struct, ITileWork
    {
        public TWork Work = work;

        [SkipLocalsInit]
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            T* sums = stackalloc T[2 * RealTile<T>.Rows * RealTile<T>.RowLength + 1];
            RealTile<T> tile = default;
            Work.Run(ref tile, Simd.Align(sums));
        }
    }

    private struct Choice<TWork>(TWork work, int packedDepth) : IVectorWork
        where TWork : struct, ITileWork
    {
        public TWork Work = work;

        [SkipLocalsInit]
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            if (Simd.ManyRegisters || packedDepth == 0)
            {
                T* sums = stackalloc T[2 * DirectTile<T>.Rows * DirectTile<T>.RowLength + 1];
                DirectTile<T> tile = default;
                Work.Run(ref tile, Simd.Align(sums));
                return;
            }

            fixed (byte* room = Workspace.Take(checked(sizeof(double) * PackedTile<T>.Room(packedDepth))))
            {
                PackedTile<T> tile = new((double*)room, packedDepth);
                Work.Run(ref tile, tile.Sums);
            }
        }
    }
}
