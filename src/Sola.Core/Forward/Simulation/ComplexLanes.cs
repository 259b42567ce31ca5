using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Eight complex numbers, laid out as an element of <see cref="LaneFft{TReal}"/>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct ComplexLanes(Vector256<float> re, Vector256<float> im)
{
    public readonly Vector256<float> Re = re,
        Im = im;

    [MethodImpl(Simd.Inline)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Simd.Inline)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    [MethodImpl(Simd.Inline)]
    public static ComplexLanes operator *(Vector256<float> a, ComplexLanes b) => new(a * b.Re, a * b.Im);

    [MethodImpl(Simd.Inline)]
    public static ComplexLanes operator *(float a, ComplexLanes b) => new(a * b.Re, a * b.Im);

    /// <summary>Σ vectors[j] × the lane j of <paramref name="factors"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static ComplexLanes Combine(Vector256<float>[] vectors, ref ComplexLanes factors)
    {
        ref float lanes = ref Unsafe.As<ComplexLanes, float>(ref factors);
        Vector256<float> re = default,
            im = default;
        for (int j = 0; j < vectors.Length; j++)
        {
            re = Vector256.MultiplyAddEstimate(vectors[j], Vector256.Create(Unsafe.Add(ref lanes, j)), re);
            im = Vector256.MultiplyAddEstimate(vectors[j], Vector256.Create(Unsafe.Add(ref lanes, j + 8)), im);
        }

        return new(re, im);
    }

    /// <summary>This times i × factor.</summary>
    [MethodImpl(Simd.Inline)]
    public ComplexLanes TimesI(float factor) => new(-factor * Im, factor * Re);
}
