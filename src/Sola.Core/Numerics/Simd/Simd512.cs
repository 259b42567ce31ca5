using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>AVX-512.</summary>
internal unsafe struct Simd512(Vector512<double> value) : ISimd<Simd512>
{
    private Vector512<double> lanes = value;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 8;
    }

    [MethodImpl(Simd.Inline)]
    public static Simd512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Repeat(void* element) => new(Vector512.Create(*(double*)element));

    [MethodImpl(Simd.Inline)]
    public static Simd512 MultiplyAdd(Simd512 a, Simd512 b, Simd512 sum) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 MultiplySubtract(Simd512 a, Simd512 b, Simd512 sum) =>
        new(Avx512F.FusedMultiplyAddNegated(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Simd512 sum, Simd512 a, Simd512 b) =>
        sum.lanes = Vector512.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static void SubtractProduct(ref Simd512 sum, Simd512 a, Simd512 b) =>
        sum.lanes = Avx512F.FusedMultiplyAddNegated(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 Reverse(Simd512 a) =>
        new(Vector512.Shuffle(a.lanes, Vector512.Create(7L, 6, 5, 4, 3, 2, 1, 0)));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Abs(Simd512 a) => new(Vector512.Abs(a.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 ZeroBelow(Simd512 a, Simd512 floor) =>
        new(Vector512.AndNot(a.lanes, Vector512.LessThan(Vector512.Abs(a.lanes), floor.lanes)));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd512 a) => Vector512.Sum(a.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Store(Simd512 a, double* destination) => a.lanes.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static void Stream(Simd512 a, double* destination) => a.lanes.StoreAlignedNonTemporal(destination);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator +(Simd512 a, Simd512 b) => new(a.lanes + b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator -(Simd512 a, Simd512 b) => new(a.lanes - b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator *(Simd512 a, Simd512 b) => new(a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator /(Simd512 a, Simd512 b) => new(a.lanes / b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Transpose(void* block, nint sourceStride, void* result, nint destinationStride)
    {
        double* source = (double*)block,
            destination = (double*)result;
        // Rows i and i + 4 share a vector, which leaves a 4 × 4 transpose in each half.
        for (int column = 0; column < 8; column += 4)
        {
            double* low = source + column,
                high = low + 4 * sourceStride;
            var r0 = Vector512.Create(Vector256.Load(low), Vector256.Load(high));
            var r1 = Vector512.Create(Vector256.Load(low + sourceStride), Vector256.Load(high + sourceStride));
            var r2 = Vector512.Create(Vector256.Load(low + 2 * sourceStride), Vector256.Load(high + 2 * sourceStride));
            var r3 = Vector512.Create(Vector256.Load(low + 3 * sourceStride), Vector256.Load(high + 3 * sourceStride));
            Vector512<double> even01 = Avx512F.UnpackLow(r0, r1),
                odd01 = Avx512F.UnpackHigh(r0, r1);
            Vector512<double> even23 = Avx512F.UnpackLow(r2, r3),
                odd23 = Avx512F.UnpackHigh(r2, r3);
            Vector512<long> first = Vector512.Create(0L, 1, 8, 9, 4, 5, 12, 13),
                second = Vector512.Create(2L, 3, 10, 11, 6, 7, 14, 15);
            double* to = destination + column * destinationStride;
            Avx512F.PermuteVar8x64x2(even01, first, even23).Store(to);
            Avx512F.PermuteVar8x64x2(odd01, first, odd23).Store(to + destinationStride);
            Avx512F.PermuteVar8x64x2(even01, second, even23).Store(to + 2 * destinationStride);
            Avx512F.PermuteVar8x64x2(odd01, second, odd23).Store(to + 3 * destinationStride);
        }
    }
}
