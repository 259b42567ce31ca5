using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The waves that one filter passes along one path, in a given spectrum: when they arrive, and the travel time that
/// they define.
/// </summary>
internal sealed class WavePacket
{
    private const double LagStep = TravelTimeWeight.LagStep;

    /// <summary>
    /// Near the acoustic cut-off, waves linger at the surface: they arrive so many seconds after a ray.
    /// </summary>
    private const double LeastDelay = 180,
        MostDelay = 480;

    /// <summary>Half a period of the five-minute oscillations.</summary>
    private const double EarliestArrival = 150;

    private readonly ModelSpectrum spectrum;

    public WavePacket(
        ModelSpectrum spectrum,
        WaveFilter filter,
        TimeWindow window,
        WavePath path,
        Func<RingSet, RingBessels> tables
    )
    {
        (this.spectrum, Filter, Gain, Window, Path) = (spectrum, filter, spectrum.Gain(filter), window, path);
        (From, To) = (tables(path.From), tables(path.To));
        CheckReaches(filter, window, path, spectrum.Model);
        Passed = Gain.RowsInUse();
        (Complex[] reference, Complex[] outgoing, double undamped) = Correlate();
        Arrival = window.Centre ?? FindArrival(outgoing, undamped);
        Weight = new(window, Arrival, fromZero: !path.IsFocused, spectrum.Omega, reference);
        if (!(Weight.Norm > 0))
        {
            throw Unseen();
        }
    }

    public WaveFilter Filter { get; }

    /// <summary>F times the instrument's transfer, [k, ω].</summary>
    public PaddedMatrix Gain { get; }

    /// <summary>The wavenumbers, by index, outside which the gain is zero.</summary>
    public (int First, int End) Passed { get; }

    /// <summary>No wave that the filter passes has a higher one.</summary>
    public double HighestWavenumber =>
        Math.Min(spectrum.K[Passed.End - 1] + spectrum.WavenumberStep, spectrum.HighestWavenumber);

    public TimeWindow Window { get; }

    public WavePath Path { get; }

    public RingBessels From { get; }

    public RingBessels To { get; }

    /// <summary>The centre of the window, in s.</summary>
    public double Arrival { get; }

    /// <summary>How long the waves take from the first aperture to the second, in s.</summary>
    public double Duration => Arrival + To.MeanDelay - From.MeanDelay;

    public TravelTimeWeight Weight { get; }

    /// <summary>Refuses a phase speed whose waves do not come back up near this distance on their first skip.</summary>
    public static void CheckReaches(WaveFilter filter, TimeWindow window, WavePath path, SolarModel model)
    {
        // The fifth allows for waves being no rays. A pupil spans many distances, and a fixed window is the user's.
        if (
            (filter.Speed, window.Centre, path.IsFocused) is (double speed, null, false)
            && FirstSkip.Over(path.Distance, model).PhaseSpeed is double needed
            && Math.Abs(speed - needed) > filter.Fwhm + needed / 5
        )
        {
            throw filter.NoPacket(
                path.Distance,
                $"waves that skip that far have a phase speed near {needed:F1} km/s. "
                    + $"Change -PhaseSpeed (in km/s) or -Distance"
            );
        }
    }

    /// <summary>The terms of the mean or of the difference, on the spectrum's wavenumbers and frequencies.</summary>
    public EndPair[] Terms(bool mean) => EndPair.Of(From, To, Weight, mean, spectrum.Omega);

    /// <summary>
    /// The quiet cross-covariance; its outgoing part, whose envelope does not beat with that of the incoming one; and
    /// what that envelope would reach if the packet were neither damped nor dispersed.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private (Complex[] Reference, Complex[] Outgoing, double Undamped) Correlate()
    {
        double[] omega = spectrum.Omega;
        Complex[] reference = new Complex[omega.Length],
            outgoing = new Complex[omega.Length];
        int count = Passed.End - Passed.First;
        var neumann = new double[To.Rings.Length][];
        double[][] unused = Bessel.NewTable(0, count);
        for (int ring = 0; ring < neumann.Length; ring++)
        {
            neumann[ring] = new double[count];
            if (Window.Centre is null)
            {
                Bessel.Tabulate(To.Rings[ring].Radius, spectrum.K.AsSpan(Passed.First, count), unused, neumann[ring]);
            }
        }

        // The real and imaginary parts, at each wavenumber, of the first end's J0 and of the second's J0 and Y0.
        var ends = new double[6 * count];
        void Add(int end, Complex weight, ReadOnlySpan<double> values)
        {
            Vectors.AddMultiple(ends.AsSpan(2 * end * count), weight.Real, values);
            Vectors.AddMultiple(ends.AsSpan((2 * end + 1) * count), weight.Imaginary, values);
        }

        double undamped = 0;
        for (int n = 0; n < omega.Length; n++)
        {
            Array.Clear(ends);
            for (int ring = 0; ring < From.Rings.Length; ring++)
            {
                Add(0, From.Weight(ring, omega[n]), From.J(0, ring).Slice(Passed.First, count));
            }

            for (int ring = 0; ring < To.Rings.Length; ring++)
            {
                Complex weight = To.Weight(ring, omega[n]);
                Add(1, weight, To.J(0, ring).Slice(Passed.First, count));
                Add(2, weight, neumann[ring]);
            }

            for (int i = 0, k = Passed.First; i < count; i++, k++)
            {
                double power = spectrum.Measure(k) * Gain[k, n] * Gain[k, n] * spectrum.Power[k, n],
                    re = power * ends[i],
                    im = -power * ends[count + i];
                double standingRe = re * ends[2 * count + i] - im * ends[3 * count + i],
                    standingIm = re * ends[3 * count + i] + im * ends[2 * count + i],
                    leavingRe = standingRe - re * ends[5 * count + i] - im * ends[4 * count + i],
                    leavingIm = standingIm + re * ends[4 * count + i] - im * ends[5 * count + i];
                reference[n] += new Complex(standingRe, standingIm);
                outgoing[n] += new Complex(leavingRe, leavingIm);
                undamped += Math.Sqrt(leavingRe * leavingRe + leavingIm * leavingIm);
            }
        }

        return (reference, outgoing, undamped);
    }

    private double FindArrival(Complex[] outgoing, double undamped)
    {
        // A ridge has one arrival. Other filters have one for each skip, and all of the waves share the power.
        double ray = Filter.Order is null && !Path.IsFocused ? FirstSkip.Over(Path.Distance, spectrum.Model).Time : 0;
        int last = (int)(Math.PI / spectrum.FrequencyStep / LagStep) - 2 - (int)(Window.End / LagStep);
        (int from, int to, double faintest) = Filter.Order is null
            ? (
                (int)Math.Ceiling((ray + LeastDelay) / LagStep),
                Math.Min(last, (int)((ray + MostDelay) / LagStep)),
                0.002
            )
            : (1, last, 0.02);
        if (to < from)
        {
            throw Unseen();
        }

        double[] envelope = Array.ConvertAll(
            TravelTimeWeight.InTime(spectrum.Omega, outgoing, (from - 1) * LagStep, to - from + 3),
            value => value.Magnitude / undamped
        );
        int peak = 1;
        for (int t = 2; t < envelope.Length - 1; t++)
        {
            peak = envelope[t] > envelope[peak] ? t : peak;
        }

        if (!(envelope[peak] >= faintest))
        {
            throw Unseen();
        }

        if (!Path.IsFocused && (from - 1 + peak) * LagStep < EarliestArrival)
        {
            throw Filter.NoPacket(
                Path.Distance,
                $"its waves get there within half a period, so out and back cannot be told apart. "
                    + $"Choose a longer -Distance, or another filter"
            );
        }

        // A parabola through the peak keeps the window from jumping by a whole step when the grid changes.
        double bend = envelope[peak - 1] - 2 * envelope[peak] + envelope[peak + 1];
        double offset = bend < 0 ? Math.Clamp((envelope[peak - 1] - envelope[peak + 1]) / (2 * bend), -0.5, 0.5) : 0;
        return LagStep * (from - 1 + peak + offset);
    }

    private SolaException Unseen() =>
        Filter.NoPacket(
            Path.Distance,
            $"its waves die out on the way, or the instrument sees none of them. "
                + $"Choose a {(Path.IsFocused ? "smaller -Pupil" : "shorter -Distance")}, or another filter"
        );
}
