using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The first arrival of one filter's waves at one distance, and the linear travel time that it defines (Gizon and Birch
/// 2004): τ+ = ∫ W δC dt, with W = −f Ċ / ∫ f Ċ² dt and f a window on the arrival.
/// </summary>
internal sealed class WavePacket
{
    private const double TimeStep = 15;

    /// <summary>The window is flat for 7 minutes on either side of the arrival, and ends 12 minutes from it.</summary>
    private const double WindowFlat = 420,
        WindowEnd = 720;

    /// <summary>
    /// Near the acoustic cut-off, waves linger at the surface: they arrive this many seconds after a ray.
    /// </summary>
    private const double LeastDelay = 180,
        MostDelay = 480;

    /// <summary>Half a period of the five-minute oscillations.</summary>
    private const double EarliestArrival = 150;

    private readonly ModelSpectrum spectrum;
    private readonly Complex[] weights;

    public WavePacket(ModelSpectrum spectrum, WaveFilter filter, double distance)
    {
        filter.CheckReaches(distance, spectrum.Model);
        (this.spectrum, Filter, Gain, Distance) = (spectrum, filter, spectrum.Gain(filter), distance);
        J0 = [.. spectrum.K.Select(k => ModelSpectrum.Bessel(0, k * distance))];
        J1 = [.. spectrum.K.Select(k => ModelSpectrum.Bessel(1, k * distance))];

        // J0 + i Y0 is the outgoing wave alone, whose envelope does not beat with that of the incoming one.
        var outgoing = new Complex[spectrum.Omega.Length];
        double undamped = 0;
        for (int k = 0; k < spectrum.K.Length; k++)
        {
            Complex wave = new(J0[k], SpecialFunctions.BesselY(0, spectrum.K[k] * distance));
            for (int n = 0; n < outgoing.Length; n++)
            {
                double power = spectrum.Measure(k) * Gain[k, n] * Gain[k, n] * spectrum.Power[k, n];
                outgoing[n] += power * wave;
                undamped += power * wave.Magnitude;
            }
        }

        Arrival = FindArrival([.. InTime(outgoing).Select(value => value.Magnitude / undamped)]);
        weights = Weigh([
            .. InTime([.. outgoing.Select((value, n) => new Complex(0, -spectrum.Omega[n] * value.Real))])
                .Select(value => 2 * spectrum.FrequencyStep * value.Real),
        ]);
    }

    public WaveFilter Filter { get; }

    /// <summary>F, [k, ω].</summary>
    public PaddedMatrix Gain { get; }

    public double Distance { get; }

    /// <summary>J0(kΔ).</summary>
    public double[] J0 { get; }

    /// <summary>J1(kΔ).</summary>
    public double[] J1 { get; }

    /// <summary>The centre of the window, in s.</summary>
    public double Arrival { get; }

    public double Window(double time) =>
        WaveFilter.Fade((Math.Abs(time - Arrival) - WindowFlat) / (WindowEnd - WindowFlat));

    /// <summary>
    /// A travel time is 2 Re Σ dω w δC(ω), with w = ∫ W e^(−iωt) dt. Since W−(t) = W+(−t), w is real for (τ+ + τ−) / 2
    /// and imaginary for τ+ − τ−. This is that one part.
    /// </summary>
    public double Weight(int n, bool mean) => mean ? weights[n].Real : 2 * weights[n].Imaginary;

    /// <summary>
    /// The c in τ = Re Σ c (δG(2, 1) ± δG(1, 2)), with plus for a mean. It follows from δC = E Im δG.
    /// </summary>
    public Complex Coupling(int n, bool mean) =>
        spectrum.FrequencyStep * spectrum.Envelope[n] * Weight(n, mean) * (mean ? -Complex.ImaginaryOne : 1);

    /// <summary>
    /// The response to a horizontally uniform layer from the top down to each probe depth: of the mean time to δc²/c² =
    /// 1, or of the difference to 1 m/s along the path. Kernels are held against it to see what their box leaves out.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double[] UniformResponse(bool mean)
    {
        var response = new double[ModelSpectrum.ProbeDepths.Count];
        Complex[,,] energy = mean ? spectrum.Compression : spectrum.Inertia;
        for (int k = 0; k < spectrum.K.Length; k++)
        {
            for (int n = 0; n < weights.Length; n++)
            {
                Complex factor =
                    -2
                    * spectrum.Measure(k)
                    * Gain[k, n]
                    * Gain[k, n]
                    * Coupling(n, mean)
                    * (mean ? J0[k] : new Complex(0, 2e-6 * spectrum.Omega[n] * spectrum.K[k] * J1[k]));
                for (int probe = 0; probe < response.Length; probe++)
                {
                    response[probe] += (factor * energy[k, n, probe]).Real;
                }
            }
        }

        return response;
    }

    /// <summary>Σ f(ω) e^(−iωt), over half the period.</summary>
    [MethodImpl(Simd.Hot)]
    private Complex[] InTime(Complex[] values)
    {
        var signal = new Complex[(int)(Math.PI / spectrum.FrequencyStep / TimeStep)];
        for (int n = 0; n < values.Length; n++)
        {
            Complex term = values[n],
                turn = Complex.FromPolarCoordinates(1, -spectrum.Omega[n] * TimeStep);
            for (int t = 0; t < signal.Length; t++, term *= turn)
            {
                signal[t] += term;
            }
        }

        return signal;
    }

    /// <summary>The peak of an envelope that would reach 1 if the packet were neither damped nor dispersed.</summary>
    private double FindArrival(double[] envelope)
    {
        // A ridge has one arrival. Other filters have one for each skip, and all of the waves share the power.
        double ray = Filter.Order is null ? FirstSkip.Over(Distance, spectrum.Model).Time : 0;
        (double from, double to, double faintest) = Filter.Order is null
            ? (ray + LeastDelay, ray + MostDelay, 0.002)
            : (0, double.MaxValue, 0.02);
        int peak = Enumerable
            .Range(1, envelope.Length - 2 - (int)(WindowEnd / TimeStep))
            .Where(t => t * TimeStep >= from && t * TimeStep <= to)
            .DefaultIfEmpty(0)
            .MaxBy(t => envelope[t]);
        if (peak == 0 || !(envelope[peak] >= faintest))
        {
            throw Filter.NoPacket(
                Distance,
                $"its waves die out on the way, or the instrument sees none of them. "
                    + $"Choose a shorter -Distance, or another filter"
            );
        }

        if (peak * TimeStep < EarliestArrival)
        {
            throw Filter.NoPacket(
                Distance,
                $"its waves get there within half a period, so out and back cannot be told apart. "
                    + $"Choose a longer -Distance, or another filter"
            );
        }

        // A parabola through the peak keeps the window from jumping by a whole step when the grid changes.
        double bend = envelope[peak - 1] - 2 * envelope[peak] + envelope[peak + 1];
        return TimeStep
            * (peak + (bend < 0 ? Math.Clamp((envelope[peak - 1] - envelope[peak + 1]) / (2 * bend), -0.5, 0.5) : 0));
    }

    [MethodImpl(Simd.Hot)]
    private Complex[] Weigh(double[] slope)
    {
        double[] windowed = [.. slope.Select((value, t) => Window(t * TimeStep) * value)];
        double norm = windowed.Zip(slope, (a, b) => a * b).Sum();
        var result = new Complex[spectrum.Omega.Length];
        for (int n = 0; n < result.Length; n++)
        {
            Complex phase = -1 / norm,
                turn = Complex.FromPolarCoordinates(1, -spectrum.Omega[n] * TimeStep);
            for (int t = 0; t < windowed.Length; t++, phase *= turn)
            {
                result[n] += windowed[t] * phase;
            }
        }

        return result;
    }
}
