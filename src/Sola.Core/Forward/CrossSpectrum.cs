using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>For spectra held as all their real parts and then all their imaginary parts.</summary>
internal static class CrossSpectrum
{
    /// <summary>sum += a × conj(b), which is the transform of Σ a(r0 + r) b(r0).</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(double[] a, double[] b, double[] sum)
    {
        int area = sum.Length / 2, i = 0;
        for (; i <= area - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> ar = new(a, i), ai = new(a, area + i), br = new(b, i), bi = new(b, area + i);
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
