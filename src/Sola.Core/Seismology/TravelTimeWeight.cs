using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The travel time that is linear in the cross-covariance (Gizon and Birch 2004): τ+ = ∫ W δC dt, with
/// W = −f Ċ / ∫ f Ċ² dt for a window f and a reference C. τ− has the same weight at negative lags.
/// </summary>
internal sealed class TravelTimeWeight
{
    /// <summary>Between the lags at which a cross-covariance is sampled, in s.</summary>
    public const double LagStep = 15;

    private readonly double firstLag;
    private readonly double[] weights;

    /// <param name="window">The window.</param>
    /// <param name="centre">Its centre, in s.</param>
    /// <param name="fromZero">Negative lags are left out, since they belong to the waves that go the other way.</param>
    /// <param name="omega">Evenly spaced angular frequencies.</param>
    /// <param name="reference">C(ω), with C(t) = ∫ C(ω) e^(−iωt) dω over both signs of ω.</param>
    public TravelTimeWeight(TimeWindow window, double centre, bool fromZero, double[] omega, Complex[] reference)
    {
        firstLag = LagStep * Math.Ceiling(Math.Max(centre - window.End, fromZero ? 0 : double.MinValue) / LagStep);
        int count = (int)((centre + window.End - firstLag) / LagStep) + 1;
        double step = omega[1] - omega[0];
        Complex[] slope = InTime(
            omega,
            [.. reference.Select((value, n) => new Complex(0, -2 * step * omega[n]) * value)],
            firstLag,
            count
        );
        weights = new double[count];
        for (int t = 0; t < count; t++)
        {
            weights[t] = -window.At(firstLag + t * LagStep - centre) * slope[t].Real;
            Norm -= weights[t] * slope[t].Real;
        }
    }

    /// <summary>Σ f Ċ². It is zero if there are no waves.</summary>
    public double Norm { get; }

    /// <summary>Σ f(ω) e^(−iωt), at so many lags from the first on.</summary>
    [MethodImpl(Simd.Hot)]
    public static Complex[] InTime(double[] omega, Complex[] values, double firstLag, int count)
    {
        var signal = new Complex[count];
        for (int n = 0; n < values.Length; n++)
        {
            Complex term = values[n] * Complex.FromPolarCoordinates(1, -omega[n] * firstLag),
                turn = Complex.FromPolarCoordinates(1, -omega[n] * LagStep);
            for (int t = 0; t < signal.Length && term != 0; t++, term *= turn)
            {
                signal[t] += term;
            }
        }

        return signal;
    }

    /// <summary>w = ∫ W e^(−iωt) dt, so that τ+ = 2 Re Σ dω w δC(ω) over positive frequencies.</summary>
    [MethodImpl(Simd.Hot)]
    public Complex At(double omega)
    {
        Complex sum = 0,
            phase = Complex.FromPolarCoordinates(1 / Norm, -omega * firstLag),
            turn = Complex.FromPolarCoordinates(1, -omega * LagStep);
        for (int t = 0; t < weights.Length; t++, phase *= turn)
        {
            sum += weights[t] * phase;
        }

        return sum;
    }
}
