using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Replaces the NaN of one series in each vector lane by their expected values under an autoregressive model, given
/// all the other values. With Q the model's inverse covariance, which is banded, it solves (Q x)[t] = 0 at the missing
/// times. It holds scratch: one a thread.
/// </summary>
internal sealed class GapFiller
{
    private readonly int order;

    /// <summary>[d, m] = Σ a[k] a[k + d] over k ≤ m. Near the ends of a series, Q has only the first terms.</summary>
    private readonly float[,] products;

    private readonly int[] times;
    private readonly Vector<float>[] missing,
        solution,
        lower,
        inversePivots;

    /// <param name="filter">From <see cref="Autoregression"/>, of an order up to half the length.</param>
    /// <param name="length">Of the series.</param>
    public GapFiller(double[] filter, int length)
    {
        order = filter.Length - 1;
        products = new float[order + 1, order + 1];
        for (int d = 0; d <= order; d++)
        {
            double sum = 0;
            for (int m = 0; m <= order; m++)
            {
                products[d, m] = (float)(sum += m + d <= order ? filter[m] * filter[m + d] : 0);
            }
        }

        times = new int[length];
        (missing, solution, inversePivots) = (
            new Vector<float>[length],
            new Vector<float>[length],
            new Vector<float>[length]
        );
        lower = new Vector<float>[length * order];
    }

    /// <summary>The times at which the last call filled any lane.</summary>
    public ReadOnlySpan<int> Times => times.AsSpan(0, Count);

    /// <summary>For each of <see cref="Times"/>, all bits are set in the lanes that were filled.</summary>
    public ReadOnlySpan<Vector<float>> Filled => missing.AsSpan(0, Count);

    private int Count { get; set; }

    [MethodImpl(Simd.Hot)]
    public void Fill(Span<Vector<float>> series)
    {
        Count = 0;
        for (int t = 0; t < series.Length; t++)
        {
            if (!Vector.EqualsAll(series[t], series[t]))
            {
                (times[Count], missing[Count]) = (t, Vector.IsNaN(series[t]));
                series[t] = Vector.AndNot(series[t], missing[Count++]);
            }
        }

        Eliminate(series);
        for (int i = Count - 1; i >= 0; i--)
        {
            Vector<float> value = solution[i] * inversePivots[i];
            for (int j = i + 1; j < Count && times[j] - times[i] <= order; j++)
            {
                value -= lower[Place(j, i)] * solution[j];
            }

            solution[i] = value;
            series[times[i]] += value;
        }
    }

    /// <summary>Factors the system as L D Lᵀ and substitutes forward. A lane that has its value gets a zero.</summary>
    [MethodImpl(Simd.Hot)]
    private void Eliminate(Span<Vector<float>> series)
    {
        Span<Vector<float>> scaled = stackalloc Vector<float>[order + 1];
        for (int i = 0, first = 0; i < Count; i++)
        {
            int t = times[i];
            Vector<float> known = default,
                pivot = new(Precision(t, t));
            for (int other = Math.Max(0, t - order); other <= Math.Min(series.Length - 1, t + order); other++)
            {
                known -= Precision(Math.Min(t, other), Math.Max(t, other)) * series[other];
            }

            known &= missing[i];
            while (t - times[first] > order)
            {
                first++;
            }

            for (int j = first; j < i; j++)
            {
                Vector<float> entry = new Vector<float>(Precision(times[j], t)) & missing[i] & missing[j];
                for (int k = first; k < j; k++)
                {
                    entry -= scaled[k - first] * lower[Place(j, k)];
                }

                scaled[j - first] = entry;
                Vector<float> factor = lower[Place(i, j)] = entry * inversePivots[j];
                pivot -= entry * factor;
                known -= factor * solution[j];
            }

            (inversePivots[i], solution[i]) = (Vector<float>.One / pivot, known);
        }
    }

    [MethodImpl(Simd.Inline)]
    private int Place(int row, int column) => row * order + row - column - 1;

    [MethodImpl(Simd.Inline)]
    private float Precision(int earlier, int later) =>
        products[later - earlier, Math.Min(order, Math.Min(earlier, times.Length - 1 - later))];
}
