using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// A view of one set of compact weights, or of a product with them, as a <see cref="WeightSpace"/> lays it out on the
/// modes or on the wave vectors.
/// </summary>
/// <param name="length">A multiple of <see cref="Simd.Alignment"/>.</param>
/// <param name="target">The one that they are for, which sets their parity.</param>
internal readonly unsafe struct WeightVector(double* start, int length, int target)
{
    public double* Start => start;

    public int Target => target;

    public Span<double> Values => new(start, length);

    public static WeightVector Zeros(int length, int target, Arena arena) => new(arena.Zeros(length), length, target);

    /// <summary>The one that lies so many places further on.</summary>
    public WeightVector After(int places) => new(start + (long)places * length, length, target);

    public double Dot(WeightVector other) => Vectors.Dot(Values, other.Values);

    public void CopyFrom(WeightVector other) => other.Values.CopyTo(Values);

    /// <summary>this = own × this + factor × other</summary>
    [MethodImpl(Simd.Hot)]
    public void Combine(double own, double factor, WeightVector other)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(Values),
            from = MemoryMarshal.Cast<double, Vector<double>>(other.Values);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = own * to[i] + factor * from[i];
        }
    }
}
