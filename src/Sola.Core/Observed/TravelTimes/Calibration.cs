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
    public static Complex Response(
        Passage[] passages,
        double[] omega,
        RingBessels from,
        RingBessels to,
        TravelTimeWeight weight
    )
    {
        RingSum[] Parts(RingBessels rings) =>
            [rings.Sum(omega, null, w => w.Real), rings.Sum(omega, null, w => w.Imaginary)];
        RingSum[] parts = [.. Parts(from), .. Parts(to)];
        double[][] ends = Array.ConvertAll(parts, _ => new double[from.Count]);
        Complex response = 0;
        for (int n = 0; n < omega.Length; n++)
        {
            double[] power = passages[n].MiddlePower;
            for (int part = 0; part < parts.Length; part++)
            {
                parts[part].Fill(0, n, passages[n].FirstKnot, ends[part].AsSpan(0, power.Length));
            }

            Complex covariance = 0;
            for (int k = 0; k < power.Length; k++)
            {
                covariance += power[k] * new Complex(ends[0][k], -ends[1][k]) * new Complex(ends[2][k], ends[3][k]);
            }

            response += new Complex(0, omega[n]) * weight.At(omega[n]) * covariance;
        }

        return response;
    }
}
