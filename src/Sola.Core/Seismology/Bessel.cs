using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Bessel functions of the first kind, every order at once. Their tables are a hot loop.</summary>
internal static class Bessel
{
    /// <summary>From here on, Hankel's series for J0 and J1 reaches full precision.</summary>
    private const double Far = 25;

    public static double J(int order, double x)
    {
        Span<double> orders = stackalloc double[order + 2];
        Orders(x, orders);
        return orders[order];
    }

    /// <summary>Fills J0(x), J1(x), … for an argument of either sign. There are two orders at least.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Orders(double x, Span<double> values)
    {
        double size = Math.Abs(x);
        if (size < 1e-10)
        {
            values.Clear();
            (values[0], values[1]) = (1, size / 2);
        }
        else if (size > Math.Max(Far, values.Length))
        {
            (values[0], values[1]) = (Asymptotic(0, size), Asymptotic(1, size));
            for (int m = 2; m < values.Length; m++)
            {
                values[m] = 2 * (m - 1) / size * values[m - 1] - values[m - 2];
            }
        }
        else
        {
            Downward(size, values);
        }

        for (int m = 1; x < 0 && m < values.Length; m += 2)
        {
            values[m] = -values[m];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static double Asymptotic(int order, double x)
    {
        double inPhase = 1,
            quadrature = 0,
            term = 1;
        for (int j = 1; Math.Abs(term) > 1e-17; j += 2)
        {
            term *= (4 * order * order - (2 * j - 1) * (2 * j - 1)) / (8 * j * x);
            quadrature += term;
            term *= -(4 * order * order - (2 * j + 1) * (2 * j + 1)) / (8 * (j + 1) * x);
            inPhase += term;
        }

        (double sin, double cos) = Math.SinCos(x - (2 * order + 1) * Math.PI / 4);
        return Math.Sqrt(2 / (Math.PI * x)) * (inPhase * cos - quadrature * sin);
    }

    /// <summary>Miller's method: the recurrence is stable downward, and J0 + 2 (J2 + J4 + …) = 1.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Downward(double x, Span<double> values)
    {
        values.Clear();
        double above = 0,
            value = 1e-200,
            evenSum = 0,
            twoOverX = 2 / x;
        for (int m = (int)(x + 10 + 9 * Math.Cbrt(x)); m > 0; m--)
        {
            if (m < values.Length)
            {
                values[m] = value;
            }

            evenSum += m % 2 == 0 ? value : 0;
            (above, value) = (value, m * twoOverX * value - above);
        }

        values[0] = value;
        double scale = 1 / (value + 2 * evenSum);
        foreach (ref double order in values)
        {
            order *= scale;
        }
    }
}
