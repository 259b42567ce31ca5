using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Tables of Bessel functions, every order at once.</summary>
internal static class Bessel
{
    /// <summary>From here on, Hankel's series for J0 and J1 reaches full precision.</summary>
    private const double Far = 25;

    /// <summary>Smaller arguments are taken as this, and no two in a vector differ by more than that factor.</summary>
    private const double Tiny = 1e-20,
        Spread = 8;

    private const double Euler = 0.5772156649015329;

    /// <summary>Room for <see cref="Tabulate"/>.</summary>
    public static double[][] NewTable(int highestOrder, int count)
    {
        var orders = new double[Math.Max(2, highestOrder + 1)][];
        for (int m = 0; m < orders.Length; m++)
        {
            orders[m] = new double[count];
        }

        return orders;
    }

    /// <summary>Fills [order][i] with Jm(factor × places[i]), of either sign. Close neighbours are quickest.</summary>
    /// <param name="neumann">Gets Y0, of positive arguments.</param>
    [MethodImpl(Simd.Hot)]
    public static void Tabulate(double factor, ReadOnlySpan<double> places, double[][] orders, double[]? neumann = null)
    {
        int lanes = Vector<double>.Count;
        Span<Vector<double>> values = stackalloc Vector<double>[orders.Length + 1];
        Span<double> x = stackalloc double[lanes];
        for (int first = 0, count; first < places.Length; first += count)
        {
            // Arguments share a vector where one method serves them all, and Miller's would overflow for none.
            (double least, double most) = (double.MaxValue, 0);
            for (count = 0; count < lanes && first + count < places.Length; count++)
            {
                double size = Math.Max(Tiny, Math.Abs(factor * places[first + count]));
                (double lower, double upper) = (Math.Min(least, size), Math.Max(most, size));
                if (upper > Spread * lower)
                {
                    break;
                }

                (least, most) = (lower, upper);
                x[count..].Fill(size);
            }

            if (least > Math.Max(Far, orders.Length))
            {
                Upward(new(x), least, values);
            }
            else
            {
                Downward(new(x), most, values);
            }

            for (int lane = 0; lane < count; lane++)
            {
                double argument = factor * places[first + lane],
                    sign = Math.Sign(argument);
                for (int m = 0; m < orders.Length; m++)
                {
                    orders[m][first + lane] =
                        sign == 0 ? (m == 0 ? 1 : 0)
                        : m % 2 == 0 ? values[m][lane]
                        : sign * values[m][lane];
                }

                neumann?[first + lane] =
                    least > Math.Max(Far, orders.Length)
                        ? values[^1][lane]
                        : 2 / Math.PI * ((Math.Log(x[lane] / 2) + Euler) * values[0][lane] - values[^1][lane]);
            }
        }
    }

    /// <summary>From Hankel's series, where the recurrence is stable upward. The last value is Y0.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Upward(Vector<double> x, double least, Span<Vector<double>> values)
    {
        Vector<double> inverse = Vector<double>.One / x,
            scale = Vector.SquareRoot(1 / Math.PI * inverse);
        (Vector<double> sin, Vector<double> cos) = Vector.SinCos(x);
        for (int order = 0; order < 2; order++)
        {
            Vector<double> inPhase = Vector<double>.One,
                quadrature = default,
                term = Vector<double>.One;
            for ((int j, double size) = (1, 1); Math.Abs(size) > 1e-17; j += 2)
            {
                double odd = (4 * order - (2 * j - 1) * (2 * j - 1)) / (8.0 * j),
                    even = -(4 * order - (2 * j + 1) * (2 * j + 1)) / (8.0 * (j + 1));
                quadrature += term *= odd * inverse;
                inPhase += term *= even * inverse;
                size *= odd * even / (least * least);
            }

            // Of x − π/4 or x − 3π/4, times √2.
            (Vector<double> along, Vector<double> across) =
                order == 0 ? (cos + sin, sin - cos) : (sin - cos, -sin - cos);
            values[order] = scale * (inPhase * along - quadrature * across);
            values[^1] = order == 0 ? scale * (inPhase * across + quadrature * along) : values[^1];
        }

        for (int m = 2; m < values.Length - 1; m++)
        {
            values[m] = 2 * (m - 1) * inverse * values[m - 1] - values[m - 2];
        }
    }

    /// <summary>
    /// Miller's method: the recurrence is stable downward, and J0 + 2 (J2 + J4 + …) = 1. The last value is Neumann's
    /// sum for Y0, 2 Σ (−1)ⁿ J2n / n.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Downward(Vector<double> x, double most, Span<Vector<double>> values)
    {
        values.Clear();
        Vector<double> above = default,
            value = new(1e-280),
            sum = default,
            alternating = default,
            twoOverX = new Vector<double>(2) / x;
        for (int m = (int)(most + 11 + 9 * Math.Cbrt(most)) & ~1; m > 0; m -= 2)
        {
            sum += value;
            alternating += ((m & 2) == 0 ? 4.0 : -4.0) / m * value;
            above = Vector.MultiplyAddEstimate(m * twoOverX, value, -above);
            if (m < values.Length)
            {
                (values[m], values[m - 1]) = (value, above);
            }

            value = Vector.MultiplyAddEstimate((m - 1) * twoOverX, above, -value);
        }

        (values[0], values[^1]) = (value, alternating);
        Vector<double> scale = Vector<double>.One / (value + 2 * sum);
        foreach (ref Vector<double> order in values)
        {
            order *= scale;
        }
    }
}
