using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Turns a packet's weights into seconds for one cube. The weights come from the spectrum, and the cube's own mean
/// cross-covariance says what they measure when it is delayed by one second. So neither the cube's unit nor its gaps
/// reach the travel times.
/// </summary>
internal static class Calibration
{
    /// <summary>
    /// The real part is that response. The phase is the one between the cube's packet and the spectrum's.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Complex Response(FilteredWaves waves, RingBessels from, RingBessels to, TravelTimeWeight weight)
    {
        double[] omega = waves.Waves.Omega,
            power = new double[from.Count],
            weighted = new double[from.Count];
        Complex response = 0;
        for (int n = 0; n < omega.Length; n++)
        {
            (int first, int count) = waves.Stretch(n);
            if (count == 0)
            {
                continue;
            }

            waves.Power(n, power, inMiddle: true);
            Complex covariance = 0;
            for (int a = 0; a < from.Rings.Length; a++)
            {
                ReadOnlySpan<double> bessel = from.J(0, a).Slice(first, count);
                for (int k = 0; k < count; k++)
                {
                    weighted[k] = power[k] * bessel[k];
                }

                Complex sum = 0;
                for (int b = 0; b < to.Rings.Length; b++)
                {
                    sum +=
                        to.Weight(b, omega[n]) * Vectors.Dot(weighted.AsSpan(0, count), to.J(0, b).Slice(first, count));
                }

                covariance += Complex.Conjugate(from.Weight(a, omega[n])) * sum;
            }

            response += new Complex(0, omega[n]) * weight.At(omega[n]) * covariance;
        }

        return response;
    }
}
