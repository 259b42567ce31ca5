using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The half spectra of some real planes on a <see cref="MapGrid"/>: one vector, as LSQR sees it. They start as zero.
/// </summary>
internal sealed unsafe class Spectra<T>(MapGrid grid, int count) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>So many squares are summed in the values' own precision.</summary>
    private const int Run = 1024;

    private readonly NativeBuffer buffer = new((long)Bytes(grid, count) / sizeof(double));

    public int Count => count;

    /// <summary>From a plane's real parts to its imaginary parts, and from those to the next plane.</summary>
    public int Stride { get; } = Simd.Pad(grid.Waves);

    public T* Pointer => (T*)buffer.Pointer;

    public static double Bytes(MapGrid grid, int count) => 2.0 * sizeof(T) * Simd.Pad(grid.Waves) * count;

    public Span<T> Re(int plane) => Both(plane)[..Stride];

    public Span<T> Im(int plane) => Both(plane)[Stride..];

    public Span<T> Both(int plane) => new(Pointer + 2L * plane * Stride, 2 * Stride);

    /// <summary>One plane becomes keep × itself + add × the other's.</summary>
    [MethodImpl(Simd.Hot)]
    public void Combine(int plane, double keep, double add, Spectra<T> other)
    {
        Span<T> own = Both(plane),
            added = other.Both(plane);
        (T a, T b) = (T.CreateTruncating(keep), T.CreateTruncating(add));
        int i = 0;
        for (; i + Vector<T>.Count <= own.Length; i += Vector<T>.Count)
        {
            (a * new Vector<T>(own[i..]) + b * new Vector<T>(added[i..])).CopyTo(own[i..]);
        }

        for (; i < own.Length; i++)
        {
            own[i] = a * own[i] + b * added[i];
        }
    }

    /// <summary>
    /// Σ|value|² over one plane's whole spectrum, in which most wave vectors stand for their opposite too.
    /// </summary>
    public double Power(int plane)
    {
        int paired = (grid.Columns + 1) / 2 * grid.Rows;
        double Of(ReadOnlySpan<T> part) =>
            Squares(part[..grid.Rows]) + 2 * Squares(part[grid.Rows..paired]) + Squares(part[paired..]);
        return Of(Re(plane)) + Of(Im(plane));
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(Simd.Hot)]
    private static double Squares(ReadOnlySpan<T> values)
    {
        double total = 0;
        int i = 0;
        while (i + Vector<T>.Count <= values.Length)
        {
            Vector<T> sums = default;
            for (int end = Math.Min(values.Length, i + Run); i + Vector<T>.Count <= end; i += Vector<T>.Count)
            {
                Vector<T> some = new(values[i..]);
                sums += some * some;
            }

            total += double.CreateTruncating(Vector.Sum(sums));
        }

        for (; i < values.Length; i++)
        {
            total += double.CreateTruncating(values[i] * values[i]);
        }

        return total;
    }
}
