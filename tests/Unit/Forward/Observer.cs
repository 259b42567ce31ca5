using System.Numerics;
using Sola.Forward;

namespace Sola.Tests.Forward;

/// <summary>
/// Measures travel times by their definition, in the time domain. From the product it takes only what defines a
/// measurement: the filter and the window.
/// </summary>
internal sealed class Observer
{
    private const int Directions = 96;

    private readonly WavePacket packet;
    private readonly double[] times,
        weights;

    public Observer(Measurement measurement, ForwardSetup setup)
    {
        (Measurement, Spectrum) = (measurement, setup.Spectrum);
        packet = setup
            .Families.Single(family => family.Members.Any(index => setup.Measurements[index] == measurement))
            .Packet;
        Quiet = Tabulate(new ShootingWaves(), 0);
        Complex[] reference = Covariance((k, n, _) => Quiet[k, n]);
        times = [.. Enumerable.Range(0, (int)(packet.Arrival + 900) / 10).Select(i => 10.0 * i)];
        double[] slope = [.. times.Select(t => (InTime(reference, t + 0.01) - InTime(reference, t - 0.01)) / 0.02)];
        double norm = times.Zip(slope, (t, value) => Window(t) * value * value).Sum();
        weights = [.. times.Zip(slope, (t, value) => -Window(t) * value / norm)];
    }

    public Measurement Measurement { get; }

    public ModelSpectrum Spectrum { get; }

    /// <summary>The filtered power of the quiet Sun, [k, ω].</summary>
    public double[,] Quiet { get; }

    public double[,] Tabulate(ShootingWaves waves, double speed)
    {
        var power = new double[Spectrum.K.Length, Spectrum.Omega.Length];
        for (int k = 0; k < Spectrum.K.Length; k++)
        {
            for (int n = 0; n < Spectrum.Omega.Length; n++)
            {
                double gain = packet.Gain[k, n];
                power[k, n] =
                    gain < 1e-6
                        ? 0
                        : gain * gain * waves.Power(Spectrum.K[k], Spectrum.Omega[n], 1e-6 * speed * Spectrum.K[k]);
            }
        }

        return power;
    }

    /// <summary>
    /// ∫ P e^(ik·Δ) d²k / (2π)², for P given by the indices of k and ω and the cosine of k's angle to Δ.
    /// </summary>
    public Complex[] Covariance(Func<int, int, double, double> power)
    {
        var covariance = new Complex[Spectrum.Omega.Length];
        for (int k = 0; k < Spectrum.K.Length; k++)
        {
            for (int direction = 0; direction < Directions / 2; direction++)
            {
                double cos = double.CosPi((2.0 * direction + 1) / Directions);
                Complex wave = Complex.FromPolarCoordinates(
                    Spectrum.K[k] * Spectrum.WavenumberStep / Math.PI / Directions,
                    Spectrum.K[k] * Measurement.Distance * cos
                );
                for (int n = 0; n < covariance.Length; n++)
                {
                    covariance[n] += power(k, n, cos) * wave;
                }
            }
        }

        return covariance;
    }

    /// <summary>The mean or the difference of τ+ and τ−, for a change in the cross-covariance.</summary>
    public double TravelTime(Complex[] change)
    {
        double plus = times.Zip(weights, (t, w) => w * InTime(change, t)).Sum(),
            minus = times.Zip(weights, (t, w) => w * InTime(change, -t)).Sum();
        return Measurement.Geometry.EndsWith("mn", StringComparison.Ordinal) ? (plus + minus) / 2 : plus - minus;
    }

    private double Window(double time) => packet.Window.At(time - packet.Arrival);

    private double InTime(Complex[] covariance, double time)
    {
        double sum = 0;
        for (int n = 0; n < covariance.Length; n++)
        {
            sum +=
                covariance[n] == 0
                    ? 0
                    : 2
                        * Spectrum.FrequencyStep
                        * (covariance[n] * Complex.FromPolarCoordinates(1, -Spectrum.Omega[n] * time)).Real;
        }

        return sum;
    }
}
