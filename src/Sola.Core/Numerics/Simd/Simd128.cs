using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Sola.Numerics;

/// <summary>Arm, and processors with no vector instructions.</summary>
internal unsafe struct Simd128(Vector128<double> value) : ISimd<Simd128>
{
    private Vector128<double> lanes = value;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 2;
    }

    [MethodImpl(Simd.Inline)]
    public static Simd128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Repeat(void* element) => new(Vector128.Create(*(double*)element));

    [MethodImpl(Simd.Inline)]
    public static Simd128 MultiplyAdd(Simd128 a, Simd128 b, Simd128 sum) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 MultiplySubtract(Simd128 a, Simd128 b, Simd128 sum) =>
        new(
            AdvSimd.Arm64.IsSupported
                ? AdvSimd.Arm64.FusedMultiplySubtract(sum.lanes, a.lanes, b.lanes)
                : sum.lanes - a.lanes * b.lanes
        );

    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Simd128 sum, Simd128 a, Simd128 b) =>
        sum.lanes = Vector128.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static void SubtractProduct(ref Simd128 sum, Simd128 a, Simd128 b)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            sum.lanes = AdvSimd.Arm64.FusedMultiplySubtract(sum.lanes, a.lanes, b.lanes);
        }
        else
        {
            sum.lanes -= a.lanes * b.lanes;
        }
    }

    [MethodImpl(Simd.Inline)]
    public static Simd128 Reverse(Simd128 a) => new(Vector128.Shuffle(a.lanes, Vector128.Create(1L, 0)));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Abs(Simd128 a) => new(Vector128.Abs(a.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 ZeroBelow(Simd128 a, Simd128 floor) =>
        new(Vector128.AndNot(a.lanes, Vector128.LessThan(Vector128.Abs(a.lanes), floor.lanes)));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd128 a) => Vector128.Sum(a.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Store(Simd128 a, double* destination) => a.lanes.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static void Stream(Simd128 a, double* destination) => a.lanes.StoreAlignedNonTemporal(destination);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator +(Simd128 a, Simd128 b) => new(a.lanes + b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator -(Simd128 a, Simd128 b) => new(a.lanes - b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator *(Simd128 a, Simd128 b) => new(a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator /(Simd128 a, Simd128 b) => new(a.lanes / b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Transpose(void* block, nint sourceStride, void* result, nint destinationStride)
    {
        double* source = (double*)block,
            destination = (double*)result;
        Vector128.Create(source[0], source[sourceStride]).Store(destination);
        Vector128.Create(source[1], source[sourceStride + 1]).Store(destination + destinationStride);
    }
}
