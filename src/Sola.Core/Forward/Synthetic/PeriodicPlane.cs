using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Steps of a correlation on a periodic grid. A spectrum is all its real parts and then all its imaginary parts.
/// </summary>
internal static class PeriodicPlane
{
    /// <summary>Where each pixel of a box falls on the grid, once its offset is multiplied by a sign.</summary>
    public static int[] Places(Box box, int rows, int columns, int sign = 1) =>
        [
            .. Enumerable
                .Range(0, box.Area)
                .Select(i =>
                    Planes.Wrap(sign * (i / box.Width - box.CentreY), rows) * columns
                    + Planes.Wrap(sign * (i % box.Width - box.CentreX), columns)
                ),
        ];

    /// <summary>Adds a multiple of a box onto the grid. False if it holds NaN or infinity.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool Add(double[] box, int[] places, double factor, Span<double> grid)
    {
        bool finite = true;
        for (int i = 0; i < box.Length; i++)
        {
            grid[places[i]] += factor * box[i];
            finite &= double.IsFinite(box[i]);
        }

        return finite;
    }

    /// <summary>sum += a × conj(b), which is the transform of Σ a(r0 + r) b(r0).</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddCrossSpectrum(double[] a, double[] b, double[] sum)
    {
        int area = sum.Length / 2,
            i = 0;
        for (; i <= area - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> ar = new(a, i),
                ai = new(a, area + i),
                br = new(b, i),
                bi = new(b, area + i);
            (new Vector<double>(sum, i) + (ar * br + ai * bi)).CopyTo(sum, i);
            (new Vector<double>(sum, area + i) + (ai * br - ar * bi)).CopyTo(sum, area + i);
        }

        for (; i < area; i++)
        {
            sum[i] += a[i] * b[i] + a[area + i] * b[area + i];
            sum[area + i] += a[area + i] * b[i] - a[i] * b[area + i];
        }
    }
}
