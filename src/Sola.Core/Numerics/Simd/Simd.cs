using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>
/// A vector of doubles. Hot loops are generic over it, so each is written once and compiled per width.
/// </summary>
internal unsafe interface ISimd<TSelf>
    where TSelf : unmanaged, ISimd<TSelf>
{
    static abstract int Width { get; }

    static abstract TSelf Load(double* source);

    static abstract TSelf Broadcast(double value);

    /// <summary>sum + a b</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf sum);

    /// <summary>sum − a b</summary>
    static abstract TSelf MultiplySubtract(TSelf a, TSelf b, TSelf sum);

    static abstract TSelf Abs(TSelf a);

    /// <summary>Zero in the lanes whose magnitude is under <paramref name="floor"/>.</summary>
    static abstract TSelf ZeroBelow(TSelf a, TSelf floor);

    static abstract double Sum(TSelf a);

    static abstract void Store(TSelf a, double* destination);

    /// <summary>Stores past the cache. The address is aligned to the vector.</summary>
    static abstract void Stream(TSelf a, double* destination);

    /// <summary>Transposes a block of Width × Width.</summary>
    static abstract void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);
}

internal static class Simd
{
    /// <summary>Rows are padded to a multiple of this many doubles, which suits every width.</summary>
    public const int Alignment = 8;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For hot loops: optimised from the first call, and compiled alone so that they have every register.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Doubles in the widest vector of this processor: 8 (AVX-512), 4 (AVX2) or 2 (Arm, or none).</summary>
    public static int Width =>
        Avx512F.IsSupported ? 8
        : Vector256.IsHardwareAccelerated && Avx.IsSupported ? 4
        : 2;

    /// <summary>The first aligned vector of a stack buffer, which has one to spare.</summary>
    [MethodImpl(Inline)]
    public static unsafe T* Align<T>(T* room)
        where T : unmanaged => (T*)(((nint)room + sizeof(T) - 1) & -sizeof(T));

    public static int Pad(int count) => (count + Alignment - 1) / Alignment * Alignment;
}
