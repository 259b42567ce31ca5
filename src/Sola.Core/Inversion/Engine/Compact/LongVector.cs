using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One set of weights' amplitudes, whose length is a multiple of <see cref="Simd.Alignment"/>.</summary>
internal static unsafe class LongVector
{
    /// <summary>Of an array that was allocated pinned.</summary>
    public static nint Address(double[] pinned) => (nint)Unsafe.AsPointer(ref pinned[0]);

    /// <summary>values = own × values + factor × other</summary>
    [MethodImpl(Simd.Hot)]
    public static void Combine(Span<double> values, double own, double factor, ReadOnlySpan<double> other)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(values);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(other);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = own * to[i] + factor * from[i];
        }
    }
}
