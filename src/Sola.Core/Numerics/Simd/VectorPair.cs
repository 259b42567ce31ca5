using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>Two running sums with a common factor: one row of a register block.</summary>
internal unsafe struct VectorPair<T>
    where T : unmanaged, ILanes<T>
{
    private T first,
        second;

    [MethodImpl(Simd.Inline)]
    public void Add(T factor, T toFirst, T toSecond)
    {
        T.AddProduct(ref first, factor, toFirst);
        T.AddProduct(ref second, factor, toSecond);
    }

    [MethodImpl(Simd.Inline)]
    public readonly void Store(T* to, nint apart = 1)
    {
        to[0] = first;
        to[apart] = second;
    }

    [MethodImpl(Simd.Inline)]
    public void Load(T* from, nint apart)
    {
        first = from[0];
        second = from[apart];
    }

    [MethodImpl(Simd.Inline)]
    public void LoadNegated(T* from)
    {
        first = default(T) - from[0];
        second = default(T) - from[1];
    }
}
