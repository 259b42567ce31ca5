using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>Floats with AVX-512.</summary>
internal unsafe struct Singles512(Vector512<float> value) : ILanes<Singles512>
{
    private Vector512<float> lanes = value;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 16;
    }

    [MethodImpl(Simd.Inline)]
    public static Singles512 Broadcast(double value) => new(Vector512.Create((float)value));

    [MethodImpl(Simd.Inline)]
    public static Singles512 Repeat(void* element) => new(Vector512.Create(*(float*)element));

    [MethodImpl(Simd.Inline)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 sum) =>
        new(Avx512F.FusedMultiplyAdd(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Singles512 sum, Singles512 a, Singles512 b) =>
        sum.lanes = Avx512F.FusedMultiplyAdd(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles512 MultiplySubtract(Singles512 a, Singles512 b, Singles512 sum) =>
        new(Avx512F.FusedMultiplyAddNegated(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Singles512 operator +(Singles512 a, Singles512 b) => new(a.lanes + b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles512 operator -(Singles512 a, Singles512 b) => new(a.lanes - b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles512 operator *(Singles512 a, Singles512 b) => new(a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Transpose(void* block, nint sourceStride, void* result, nint destinationStride)
    {
        // Rows i and i + 8 share a vector, which leaves an 8 × 8 transpose in each half.
        for (int column = 0; column < 16; column += 8)
        {
            float* from = (float*)block + column,
                to = (float*)result + column * destinationStride;
            Quarters(from, sourceStride, out var a0, out var a1, out var a2, out var a3);
            Quarters(from + 4 * sourceStride, sourceStride, out var b0, out var b1, out var b2, out var b3);
            Join(a0, b0, to, destinationStride);
            Join(a1, b1, to + destinationStride, destinationStride);
            Join(a2, b2, to + 2 * destinationStride, destinationStride);
            Join(a3, b3, to + 3 * destinationStride, destinationStride);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector512<float> Halves(float* row, nint stride) =>
        Vector512.Create(Vector256.Load(row), Vector256.Load(row + 8 * stride));

    /// <summary>Four such vectors, transposed within each quarter.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Quarters(
        float* from,
        nint stride,
        out Vector512<float> first,
        out Vector512<float> second,
        out Vector512<float> third,
        out Vector512<float> fourth
    )
    {
        Vector512<float> r0 = Halves(from, stride),
            r1 = Halves(from + stride, stride),
            r2 = Halves(from + 2 * stride, stride),
            r3 = Halves(from + 3 * stride, stride);
        Vector512<float> low01 = Avx512F.UnpackLow(r0, r1),
            high01 = Avx512F.UnpackHigh(r0, r1),
            low23 = Avx512F.UnpackLow(r2, r3),
            high23 = Avx512F.UnpackHigh(r2, r3);
        first = Avx512F.Shuffle(low01, low23, 0x44);
        second = Avx512F.Shuffle(low01, low23, 0xEE);
        third = Avx512F.Shuffle(high01, high23, 0x44);
        fourth = Avx512F.Shuffle(high01, high23, 0xEE);
    }

    [MethodImpl(Simd.Inline)]
    private static void Join(Vector512<float> a, Vector512<float> b, float* to, nint stride)
    {
        (Vector512<double> low, Vector512<double> high) = (a.AsDouble(), b.AsDouble());
        Avx512F.PermuteVar8x64x2(low, Vector512.Create(0L, 1, 8, 9, 4, 5, 12, 13), high).AsSingle().Store(to);
        Avx512F
            .PermuteVar8x64x2(low, Vector512.Create(2L, 3, 10, 11, 6, 7, 14, 15), high)
            .AsSingle()
            .Store(to + 4 * stride);
    }
}
