using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>AVX2.</summary>
internal unsafe struct Simd256(Vector256<double> value) : ISimd<Simd256>
{
    private Vector256<double> lanes = value;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 4;
    }

    [MethodImpl(Simd.Inline)]
    public static Simd256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Repeat(void* element) => new(Vector256.Create(*(double*)element));

    [MethodImpl(Simd.Inline)]
    public static Simd256 MultiplyAdd(Simd256 a, Simd256 b, Simd256 sum) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 MultiplySubtract(Simd256 a, Simd256 b, Simd256 sum) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.lanes, b.lanes, sum.lanes) : sum.lanes - a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Simd256 sum, Simd256 a, Simd256 b) =>
        sum.lanes = Vector256.MultiplyAddEstimate(a.lanes, b.lanes, sum.lanes);

    [MethodImpl(Simd.Inline)]
    public static void SubtractProduct(ref Simd256 sum, Simd256 a, Simd256 b)
    {
        if (Fma.IsSupported)
        {
            sum.lanes = Fma.MultiplyAddNegated(a.lanes, b.lanes, sum.lanes);
        }
        else
        {
            sum.lanes -= a.lanes * b.lanes;
        }
    }

    [MethodImpl(Simd.Inline)]
    public static Simd256 Reverse(Simd256 a) => new(Vector256.Shuffle(a.lanes, Vector256.Create(3L, 2, 1, 0)));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Abs(Simd256 a) => new(Vector256.Abs(a.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 ZeroBelow(Simd256 a, Simd256 floor) =>
        new(Vector256.AndNot(a.lanes, Vector256.LessThan(Vector256.Abs(a.lanes), floor.lanes)));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd256 a) => Vector256.Sum(a.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Store(Simd256 a, double* destination) => a.lanes.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static void Stream(Simd256 a, double* destination) => a.lanes.StoreAlignedNonTemporal(destination);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator +(Simd256 a, Simd256 b) => new(a.lanes + b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator -(Simd256 a, Simd256 b) => new(a.lanes - b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator *(Simd256 a, Simd256 b) => new(a.lanes * b.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator /(Simd256 a, Simd256 b) => new(a.lanes / b.lanes);

    [MethodImpl(Simd.Inline)]
    public static void Transpose(void* block, nint sourceStride, void* result, nint destinationStride)
    {
        double* source = (double*)block,
            destination = (double*)result;
        for (int column = 0; column < 4; column += 2)
        {
            double* from = source + column;
            var rows02 = Vector256.Create(Vector128.Load(from), Vector128.Load(from + 2 * sourceStride));
            var rows13 = Vector256.Create(Vector128.Load(from + sourceStride), Vector128.Load(from + 3 * sourceStride));
            Avx.UnpackLow(rows02, rows13).Store(destination + column * destinationStride);
            Avx.UnpackHigh(rows02, rows13).Store(destination + (column + 1) * destinationStride);
        }
    }
}
