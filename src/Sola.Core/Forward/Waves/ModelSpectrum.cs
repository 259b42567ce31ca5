using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The quiet Sun's waves on a grid of wavenumber and positive frequency. The power spectrum is E(ω) F(k, ω)² Im G(k,
/// ω), and the covariance in time is C(t) = ∫ C(ω) e^(−iωt) dω.
/// </summary>
internal sealed class ModelSpectrum
{
    private const long MostPoints = 400_000;

    /// <summary>
    /// The transfer function is zero from these multiples of the wavenumbers where it starts to fade.
    /// </summary>
    private const double LowEnd = 0.5,
        HighEnd = 1.25;

    private readonly bool[,] seen;
    private readonly Dictionary<WaveFilter, PaddedMatrix> gains;

    /// <param name="model">The background.</param>
    /// <param name="settings">Sources, damping and instrument.</param>
    /// <param name="measurements">Only waves that one of their filters passes are solved for.</param>
    /// <param name="pixelSize">Waves shorter than two pixels are not seen.</param>
    /// <param name="reach">The greatest horizontal distance that will be asked for.</param>
    /// <param name="context">Threads and progress.</param>
    public ModelSpectrum(
        SolarModel model,
        WaveSettings settings,
        IReadOnlyList<Measurement> measurements,
        double pixelSize,
        double reach,
        RunContext context
    )
    {
        (Model, Settings, Column) = (model, settings, new(model));
        HighestWavenumber = Math.Min(HighEnd * settings.MaximumWavenumber, Math.PI / pixelSize);
        if (HighestWavenumber / HighEnd <= settings.MinimumWavenumber)
        {
            throw SolaException.Argument(
                "PixelTooCoarse",
                $"A pixel of {pixelSize} Mm resolves none of the waves, whose wavenumbers start at "
                    + $"{settings.MinimumWavenumber} rad/Mm. Give -PixelSize in Mm, or lower -WavenumberRange."
            );
        }

        if (HighestWavenumber < HighEnd * settings.MaximumWavenumber)
        {
            context.Warn(
                $"A pixel of {pixelSize} Mm cannot hold waves of {settings.MaximumWavenumber} rad/Mm, so they fade out "
                    + $"from {HighestWavenumber / HighEnd:G3} instead. "
                    + $"That is wrong for travel times that were measured on finer pixels and then binned. "
                    + $"To confirm it, lower -WavenumberRange."
            );
        }

        // The steps make space and time periodic. Each period must let the waves die out, and hold the slowest packet,
        // the f mode's.
        double fading =
            (settings.MinimumWavenumber < 0.1 ? 1500 : 900) * Math.Max(1, Math.Sqrt(100 / settings.LineWidth));
        double latest =
            measurements.Max(measurement => measurement.Distance)
            * 2
            * Math.Sqrt(HighestWavenumber / (1e-6 * model.Gravity));
        double damping = settings.Damping(WaveSettings.Angular(settings.PeakFrequency));

        // They must also outlast the ringing of a narrow phase-speed filter.
        double peak = WaveSettings.Angular(settings.PeakFrequency),
            ringing = measurements.Max(measurement => measurement.WaveFilter.Ringing(peak));
        double ringingReach = measurements.Max(measurement =>
            1e-3 * measurement.PhaseSpeed * measurement.WaveFilter.Ringing(peak) ?? 0
        );
        WavenumberStep = Math.Tau / Math.Max(Math.Max(fading, 4 * reach), 8 * ringingReach);
        FrequencyStep = Math.Min(
            Math.Min(damping / 3, WaveSettings.Angular(Math.Min(0.045, settings.EnvelopeWidth / 4))),
            Math.Tau / Math.Max(3 * latest, 12 * ringing)
        );
        K = Multiples(WavenumberStep, LowEnd * settings.MinimumWavenumber, HighestWavenumber);
        Omega = Multiples(
            FrequencyStep,
            WaveSettings.Angular(Math.Max(0.5, settings.PeakFrequency - 4 * settings.EnvelopeWidth)),
            WaveSettings.Angular(settings.PeakFrequency + 4 * settings.EnvelopeWidth)
        );
        if ((long)K.Length * Omega.Length > MostPoints)
        {
            throw SolaException.Limit(
                "SpectrumTooLarge",
                $"The spectrum would need {K.Length} wavenumbers by {Omega.Length} frequencies, over the limit of "
                    + $"{MostPoints} in all. Raise -LineWidth or -PhaseSpeedFwhm, or lower -EnvelopeWidth, "
                    + $"-WavenumberRange or -Size."
            );
        }

        Envelope = [.. Omega.Select(settings.Envelope)];
        gains = measurements
            .Select(measurement => measurement.WaveFilter)
            .Distinct()
            .ToDictionary(filter => filter, _ => new PaddedMatrix(K.Length, Omega.Length));
        (seen, Power) = (new bool[K.Length, Omega.Length], new(K.Length, Omega.Length));
        Inertia = new Complex[K.Length, Omega.Length, ProbeDepths.Count];
        Compression = new Complex[K.Length, Omega.Length, ProbeDepths.Count];
        context.ForEach(
            "Solving the wave equation",
            K.Length,
            () => new WaveColumn.Response(Column),
            (k, response) =>
            {
                FillGains(k);
                FillPower(k, response);
            }
        );
    }

    /// <summary>The depths, in Mm, down to which the waves' energies are kept.</summary>
    public static IReadOnlyList<double> ProbeDepths { get; } =
    [3, 4, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 70, 100, double.PositiveInfinity];

    public SolarModel Model { get; }

    public WaveSettings Settings { get; }

    public WaveColumn Column { get; }

    public double[] K { get; }

    public double[] Omega { get; }

    public double WavenumberStep { get; }

    public double FrequencyStep { get; }

    /// <summary>No power lies beyond it.</summary>
    public double HighestWavenumber { get; }

    public double[] Envelope { get; }

    /// <summary>E Im G, [k, ω], before any filter. It is left at zero where none passes anything.</summary>
    public PaddedMatrix Power { get; }

    /// <summary>∫ ρ (U² + V²) dz of the Green's function, [k, ω, probe depth].</summary>
    public Complex[,,] Inertia { get; }

    /// <summary>∫ ρ c² div² dz of the Green's function, [k, ω, probe depth].</summary>
    public Complex[,,] Compression { get; }

    /// <summary>J0 or J1, for an argument of either sign.</summary>
    public static double Bessel(int order, double x) =>
        x == 0
            ? order == 0
                ? 1
                : 0
            : SpecialFunctions.BesselJ(order, Math.Abs(x)) * (x < 0 && order == 1 ? -1 : 1);

    /// <summary>The weight of a wavenumber in ∫ k dk / 2π.</summary>
    public double Measure(int k) => K[k] * WavenumberStep / Math.Tau;

    /// <summary>F, [k, ω]: the filter times the instrument's transfer function.</summary>
    public PaddedMatrix Gain(WaveFilter filter) => gains[filter];

    /// <summary>Solves for the Green's function, unless no filter passes this wave.</summary>
    public bool TrySolve(int k, int n, WaveColumn.Response response)
    {
        if (seen[k, n])
        {
            Column.Solve(K[k], new(Omega[n] * Omega[n], Omega[n] * Settings.Damping(Omega[n])), response);
        }

        return seen[k, n];
    }

    private static double[] Multiples(double step, double from, double to) =>
        [.. Enumerable.Range(1, (int)(to / step)).Select(i => i * step).Where(value => value > from)];

    private void FillGains(int k)
    {
        double low = Settings.MinimumWavenumber,
            high = HighestWavenumber / HighEnd;
        double transfer =
            Math.Exp(-Settings.TransferScale * K[k])
            * WaveFilter.Fade((K[k] - high) / (HighestWavenumber - high))
            * (K[k] < low ? WaveFilter.Fade((low - K[k]) / (low - LowEnd * low)) : 1);
        double[] ridges =
        [
            .. Enumerable
                .Range(0, gains.Keys.Max(filter => filter.Order + 2) ?? 0)
                .Select(order => Column.RidgeFrequency(K[k], order)),
        ];
        foreach ((WaveFilter filter, PaddedMatrix gain) in gains)
        {
            for (int n = 0; n < Omega.Length; n++)
            {
                gain[k, n] = transfer * filter.Gain(K[k], Omega[n], ridges);
                seen[k, n] |= gain[k, n] > 0;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FillPower(int k, WaveColumn.Response response)
    {
        for (int n = 0; n < Omega.Length; n++)
        {
            if (!TrySolve(k, n, response))
            {
                continue;
            }

            Power[k, n] = Envelope[n] * response.U[Column.Observed].Imaginary;
            Complex inertia = 0,
                compression = 0;
            for (int probe = 0, cell = Column.Centres.Length - 1; probe < ProbeDepths.Count; probe++)
            {
                for (double bottom = -ProbeDepths[probe]; cell >= 0 && Column.Centres[cell] > bottom; cell--)
                {
                    (Complex moving, Complex squeezed) = Column.Energies(cell, response);
                    inertia += moving;
                    compression += squeezed;
                }

                (Inertia[k, n, probe], Compression[k, n, probe]) = (inertia, compression);
            }
        }
    }
}
