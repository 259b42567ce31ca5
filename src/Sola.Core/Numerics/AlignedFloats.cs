using System.Runtime.InteropServices;

namespace Sola.Numerics;

/// <summary>Zeros that start on a cache line and never move. They last as long as their owner holds this.</summary>
internal readonly unsafe struct AlignedFloats(long count)
{
    private const int Line = Simd.CacheLine;

    private readonly float[] values = GC.AllocateArray<float>(checked((int)count + Line / sizeof(float)), pinned: true);

    public float* Start => (float*)((Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) + Line - 1) & -Line);
}
