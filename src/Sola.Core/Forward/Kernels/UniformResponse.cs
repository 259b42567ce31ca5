using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// What a family measures where the Sun is horizontally uniform: its mean time for δc²/c² = 1, or its dipole's
/// difference for 1 m/s along it. It needs no kernel, so kernels are held against it.
/// </summary>
internal sealed class UniformResponse
{
    /// <summary>A central difference of eighth order, which spans <see cref="ModelSpectrum.Margin"/>.</summary>
    private static readonly double[] SlopeWeights = [4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280];

    public UniformResponse(ModelSpectrum spectrum, Family family)
    {
        WavePacket packet = family.Packet;
        PaddedMatrix seen = Seen(spectrum, family);
        ByDepth = FromEnergies(spectrum, family, seen);
        Tracked = family.IsMean ? null : FromShift(spectrum, seen);
        Wavelengths = packet.Path.Distance * MeanWavenumber(spectrum, packet.Gain) / Math.Tau;
    }

    /// <summary>For a layer from the top down to each of the spectrum's probe depths.</summary>
    public double[] ByDepth { get; }

    public double Total => ByDepth[^1];

    /// <summary>
    /// For a cube that is tracked 1 m/s too slowly. That moves the damping and the sources too, where a flow in the
    /// wave operator moves only the resonances. Null for a mean.
    /// </summary>
    public double? Tracked { get; }

    /// <summary>The length of the path, in the wavelengths that the filter passes.</summary>
    public double Wavelengths { get; }

    /// <summary><see cref="Tracked"/> alone, for a family of differences. It solves for no waves.</summary>
    public static double OfTracking(ModelSpectrum spectrum, Family family) =>
        FromShift(spectrum, Seen(spectrum, family));

    /// <summary>The first probe depth below which less than a share of the response lies.</summary>
    public double DepthNeeded(double share) =>
        ModelSpectrum.ProbeDepths[
            1 + Array.FindLastIndex(ByDepth, part => Math.Abs(part - Total) > share * Math.Abs(Total))
        ];

    /// <summary>The product of the two ends' factors, [k, ω].</summary>
    [MethodImpl(Simd.Hot)]
    private static PaddedMatrix Seen(ModelSpectrum spectrum, Family family)
    {
        WavePacket packet = family.Packet;
        PaddedMatrix seen = new(packet.Passed.End, spectrum.Omega.Length);
        double[] one = new double[packet.Passed.End - packet.Passed.First],
            two = new double[one.Length];
        foreach ((RingSum first, RingSum second) in packet.Terms(family.IsMean))
        {
            for (int n = 0; n < seen.Columns; n++)
            {
                first.Fill(0, n, packet.Passed.First, one);
                second.Fill(family.IsMean ? 0 : 1, n, packet.Passed.First, two);
                for (int i = 0, k = packet.Passed.First; i < one.Length; i++, k++)
                {
                    seen[k, n] += packet.Gain[k, n] * packet.Gain[k, n] * one[i] * two[i];
                }
            }
        }

        return seen;
    }

    [MethodImpl(Simd.Hot)]
    private static double MeanWavenumber(ModelSpectrum spectrum, PaddedMatrix gain)
    {
        (double total, double moment) = (0, 0);
        for (int k = 0; k < gain.Rows; k++)
        {
            for (int n = 0; n < gain.Columns; n++)
            {
                double power = spectrum.Measure(k) * gain[k, n] * gain[k, n] * spectrum.Power[k, n];
                (total, moment) = (total + power, moment + power * spectrum.K[k]);
            }
        }

        return moment / total;
    }

    [MethodImpl(Simd.Hot)]
    private static double[] FromEnergies(ModelSpectrum spectrum, Family family, PaddedMatrix seen)
    {
        // The factor on an energy is imaginary, for a mean's sound speed and for a difference's flow.
        PaddedMatrix weights = new(seen.Rows, seen.Columns);
        for (int n = 0; n < seen.Columns; n++)
        {
            double coupling = (
                family.Coupling(spectrum, n) * (family.IsMean ? 1 : new Complex(0, 2e-6 * spectrum.Omega[n]))
            ).Imaginary;
            for (int k = 0; k < seen.Rows; k++)
            {
                weights[k, n] = 2 * coupling * spectrum.Measure(k) * (family.IsMean ? 1 : spectrum.K[k]) * seen[k, n];
            }
        }

        ReadOnlySpan<PaddedMatrix> energies = family.IsMean ? spectrum.Compression : spectrum.Inertia;
        var response = new double[energies.Length];
        for (int probe = 0; probe < response.Length; probe++)
        {
            response[probe] = Vectors.Dot(weights.Values, energies[probe].Values);
        }

        return response;
    }

    /// <summary>
    /// The power becomes P(k, ω − k·u). By parts, the derivative falls on the weights, which are smooth.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double FromShift(ModelSpectrum spectrum, PaddedMatrix seen)
    {
        double sum = 0;
        for (int k = 0; k < seen.Rows; k++)
        {
            for (int n = SlopeWeights.Length; n < seen.Columns - SlopeWeights.Length; n++)
            {
                double slope = 0;
                for (int step = 1; step <= SlopeWeights.Length; step++)
                {
                    slope += SlopeWeights[step - 1] * (seen[k, n + step] - seen[k, n - step]);
                }

                sum += spectrum.Measure(k) * spectrum.K[k] * spectrum.Power[k, n] * slope;
            }
        }

        // The sum over frequency and the derivative cancel in their steps. A dipole's 2 cos² θ averages to one.
        return -2e-6 * sum;
    }
}
