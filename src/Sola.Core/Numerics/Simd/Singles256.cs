using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>Floats with AVX2 or AVX-512.</summary>
internal unsafe struct Singles256(Vector256<float> value) : ILanes<Singles256>
{
    private Vector256<float> lanes = value;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 8;
    }

    [MethodImpl(Simd.Inline)]
    public static Singles256 Broadcast(double value) => new(Vector256.Create((float)value));

    [MethodImpl(Simd.Inline)]
    public static Singles256 Repeat(void* element) => new(Vector256.Create(*(float*)element));

    [MethodImpl(Simd.Inline)]
    public static Singles256 MultiplyAdd(Singles256 a, Singles256 b, Singles256 sum) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Singles256 sum, Singles256 a, Singles256 b) =>
        sum.lanes = Vector256.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles256 MultiplySubtract(Singles256 a, Singles256 b, Singles256 sum) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.lanes, b.lanes, sum.lanes) : sum.lanes - a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles256 operator +(Singles256 a, Singles256 b) => new(a.lanes + b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles256 operator -(Singles256 a, Singles256 b) => new(a.lanes - b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles256 operator *(Singles256 a, Singles256 b) => new(a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Transpose(void* block, nint sourceStride, void* result, nint destinationStride)
    {
        // Rows i and i + 4 share a vector, which leaves a 4 × 4 transpose in each half.
        for (int column = 0; column < 8; column += 4)
        {
            float* low = (float*)block + column,
                high = low + 4 * sourceStride,
                to = (float*)result + column * destinationStride;
            var r0 = Vector256.Create(Vector128.Load(low), Vector128.Load(high));
            var r1 = Vector256.Create(Vector128.Load(low + sourceStride), Vector128.Load(high + sourceStride));
            var r2 = Vector256.Create(Vector128.Load(low + 2 * sourceStride), Vector128.Load(high + 2 * sourceStride));
            var r3 = Vector256.Create(Vector128.Load(low + 3 * sourceStride), Vector128.Load(high + 3 * sourceStride));
            Vector256<float> low01 = Avx.UnpackLow(r0, r1),
                high01 = Avx.UnpackHigh(r0, r1);
            Vector256<float> low23 = Avx.UnpackLow(r2, r3),
                high23 = Avx.UnpackHigh(r2, r3);
            Avx.Shuffle(low01, low23, 0x44).Store(to);
            Avx.Shuffle(low01, low23, 0xEE).Store(to + destinationStride);
            Avx.Shuffle(high01, high23, 0x44).Store(to + 2 * destinationStride);
            Avx.Shuffle(high01, high23, 0xEE).Store(to + 3 * destinationStride);
        }
    }
}
