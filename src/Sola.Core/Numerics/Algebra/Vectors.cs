using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sola.Numerics;

/// <summary>Single passes over long real vectors.</summary>
internal static class Vectors
{
    [MethodImpl(Simd.Hot)]
    public static double Total(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = default;
        foreach (Vector<double> vector in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            lanes += vector;
        }

        double sum = Vector.Sum(lanes);
        foreach (double value in values[Whole(values.Length)..])
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public static bool AllFinite(ReadOnlySpan<double> values)
    {
        // x − x is 0, or NaN where x is not finite.
        Vector<double> lanes = default;
        foreach (Vector<double> vector in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            lanes += vector - vector;
        }

        bool finite = Vector.Sum(lanes) == 0;
        foreach (double value in values[Whole(values.Length)..])
        {
            finite &= double.IsFinite(value);
        }

        return finite;
    }

    [MethodImpl(Simd.Hot)]
    public static void Add(Span<double> values, double offset)
    {
        foreach (ref Vector<double> vector in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            vector += new Vector<double>(offset);
        }

        foreach (ref double value in values[Whole(values.Length)..])
        {
            value += offset;
        }
    }

    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        ReadOnlySpan<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(first),
            b = MemoryMarshal.Cast<double, Vector<double>>(second);
        Vector<double> lanes = default;
        for (int i = 0; i < a.Length; i++)
        {
            lanes += a[i] * b[i];
        }

        double sum = Vector.Sum(lanes);
        for (int i = Whole(first.Length); i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    /// <summary>sums += factor × values</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddMultiple(Span<double> sums, double factor, ReadOnlySpan<double> values)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(sums);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += factor * from[i];
        }

        for (int i = Whole(values.Length); i < values.Length; i++)
        {
            sums[i] += factor * values[i];
        }
    }

    /// <summary>sums += |values|</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddMagnitudes(Span<double> sums, ReadOnlySpan<double> values)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(sums);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += Vector.Abs(from[i]);
        }

        for (int i = Whole(values.Length); i < values.Length; i++)
        {
            sums[i] += Math.Abs(values[i]);
        }
    }

    /// <summary>How many values there are up to the last that is not zero.</summary>
    [MethodImpl(Simd.Hot)]
    public static int LengthBeforeZeros(ReadOnlySpan<double> values)
    {
        int length = values.Length;
        while (
            length >= Vector<double>.Count
            && new Vector<double>(values[(length - Vector<double>.Count)..]) == Vector<double>.Zero
        )
        {
            length -= Vector<double>.Count;
        }

        while (length > 0 && values[length - 1] == 0)
        {
            length--;
        }

        return length;
    }

    private static int Whole(int length) => length - length % Vector<double>.Count;
}
