using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Writes several functions of wavenumber as sums of fewer. At one frequency a filter passes a thin ring of wave
/// vectors, on which the annuli of many distances are nearly dependent, and each function costs a transform. This is
/// Gram–Schmidt with the largest remainder first, weighted by the waves' power.
/// </summary>
internal sealed class SharedBasis(int count, int longest)
{
    private readonly double[] remainders = new double[count],
        weightedPivot = new double[longest];
    private int length,
        pivot;

    /// <summary>The functions, which <see cref="MoveNext"/> wears down to their remainders.</summary>
    public double[][] Functions { get; } = [.. Enumerable.Range(0, count).Select(_ => new double[longest])];

    /// <summary>The weight of each wavenumber.</summary>
    public double[] Weights { get; } = new double[longest];

    /// <summary>How much of <see cref="Current"/> each function holds.</summary>
    public float[] Amounts { get; } = new float[count];

    public ReadOnlySpan<double> Current => Functions[pivot].AsSpan(0, length);

    /// <summary>Begins with the first so many values of the functions and the weights.</summary>
    public void Reset(int values)
    {
        (length, pivot) = (values, -1);
        for (int i = 0; i < count; i++)
        {
            remainders[i] = Weigh(i);
        }
    }

    /// <summary>Σ weight × function², and Σ weight × function.</summary>
    public (double Square, double Sum) Moments(int function) =>
        (remainders[function], Vectors.Dot(Weights.AsSpan(0, length), Functions[function].AsSpan(0, length)));

    /// <summary>
    /// Finds one more function of the basis, unless the square of every remainder is within its limit.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool MoveNext(ReadOnlySpan<double> limits)
    {
        if (pivot >= 0)
        {
            Functions[pivot].AsSpan(0, length).Clear();
        }

        pivot = -1;
        double worst = 1;
        for (int i = 0; i < count; i++)
        {
            if (remainders[i] > worst * limits[i])
            {
                (pivot, worst) = (i, remainders[i] / limits[i]);
            }
        }

        if (pivot < 0)
        {
            return false;
        }

        double square = Weigh(pivot);
        for (int i = 0; i < count; i++)
        {
            Span<double> function = Functions[i].AsSpan(0, length);
            double amount = i == pivot ? 1 : Vectors.Dot(weightedPivot.AsSpan(0, length), function) / square;
            Amounts[i] = (float)amount;
            remainders[i] = i == pivot ? 0 : remainders[i] - amount * amount * square;
            if (i != pivot)
            {
                Vectors.AddMultiple(function, -amount, Current);
            }
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private double Weigh(int function)
    {
        double[] values = Functions[function];
        for (int k = 0; k < length; k++)
        {
            weightedPivot[k] = Weights[k] * values[k];
        }

        return Vectors.Dot(weightedPivot.AsSpan(0, length), values.AsSpan(0, length));
    }
}
