using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Sola.Numerics;

/// <summary>Floats on Arm, and on processors with no vector instructions.</summary>
internal unsafe struct Singles128(Vector128<float> value) : ILanes<Singles128>
{
    private Vector128<float> lanes = value;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 4;
    }

    [MethodImpl(Simd.Inline)]
    public static Singles128 Broadcast(double value) => new(Vector128.Create((float)value));

    [MethodImpl(Simd.Inline)]
    public static Singles128 Repeat(void* element) => new(Vector128.Create(*(float*)element));

    [MethodImpl(Simd.Inline)]
    public static Singles128 MultiplyAdd(Singles128 a, Singles128 b, Singles128 sum) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Singles128 sum, Singles128 a, Singles128 b) =>
        sum.lanes = Vector128.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles128 MultiplySubtract(Singles128 a, Singles128 b, Singles128 sum) =>
        new(
            AdvSimd.IsSupported
                ? AdvSimd.FusedMultiplySubtract(sum.lanes, a.lanes, b.lanes)
                : sum.lanes - a.lanes * b.lanes
        );

    [MethodImpl(Simd.Inline)]
    public static Singles128 operator +(Singles128 a, Singles128 b) => new(a.lanes + b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles128 operator -(Singles128 a, Singles128 b) => new(a.lanes - b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Singles128 operator *(Singles128 a, Singles128 b) => new(a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Transpose(void* block, nint sourceStride, void* result, nint destinationStride)
    {
        float* from = (float*)block,
            to = (float*)result;
        for (int column = 0; column < 4; column++, from++, to += destinationStride)
        {
            Vector128.Create(*from, from[sourceStride], from[2 * sourceStride], from[3 * sourceStride]).Store(to);
        }
    }
}
