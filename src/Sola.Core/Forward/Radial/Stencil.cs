using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Weights on consecutive samples that give a polynomial's value, or its slope, at one place.</summary>
internal readonly struct Stencil(int start, double[] weights)
{
    public const int Cubic = 4;

    public int Start { get; } = start;

    public double[] Weights { get; } = weights;

    /// <summary>Lagrange interpolation at x through <paramref name="count"/> samples.</summary>
    [MethodImpl(Simd.Hot)]
    public static Stencil Value(double[] places, int start, int count, double x)
    {
        var weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            double above = 1,
                below = 1;
            for (int j = 0; j < count; j++)
            {
                if (j != i)
                {
                    above *= x - places[start + j];
                    below *= places[start + i] - places[start + j];
                }
            }

            weights[i] = above / below;
        }

        return new(start, weights);
    }

    public static Stencil Slope(double[] places, int start, int count, double x)
    {
        double step = 1e-4 * (places[start + 1] - places[start]);
        return new(
            start,
            [
                .. Value(places, start, count, x + step)
                    .Weights.Zip(Value(places, start, count, x - step).Weights, (high, low) =>
                        (high - low) / (2 * step)
                    ),
            ]
        );
    }

    [MethodImpl(Simd.Inline)]
    public double Apply(double[] samples, int offset = 0)
    {
        double sum = 0;
        for (int i = 0; i < Weights.Length; i++)
        {
            sum += Weights[i] * samples[offset + Start + i];
        }

        return sum;
    }

    [MethodImpl(Simd.Inline)]
    public Complex Apply(Complex[] samples)
    {
        Complex sum = 0;
        for (int i = 0; i < Weights.Length; i++)
        {
            sum += Weights[i] * samples[Start + i];
        }

        return sum;
    }
}
