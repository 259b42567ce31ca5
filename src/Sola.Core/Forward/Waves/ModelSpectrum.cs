using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The quiet Sun's waves on a grid of wavenumber and positive frequency. The power spectrum is E(ω) F(k, ω)² Im G(k,
/// ω), and the covariance in time is C(t) = ∫ C(ω) e^(−iωt) dω. With an observed spectrum E is 1, G is that of
/// <see cref="ShiftedModes"/>, and the power holds the background too.
/// </summary>
internal sealed unsafe class ModelSpectrum
{
    /// <summary>The power is known for so many frequencies past a filter's edge, since its slope needs them.</summary>
    public const int Margin = 4;

    private const long MostPoints = 400_000;

    /// <summary>The frequency step is no coarser than this, in mHz.</summary>
    private const double CoarsestStep = 0.045;

    private const int Lanes = WaveColumn.Lanes;

    // The inertia at each probe depth, and then the compression.
    private readonly Lazy<PaddedMatrix[]> energies;
    private readonly ShiftedModes?[] modes;

    // ω and ωγ, padded to whole blocks with the last, and the factor that keeps to the band.
    private readonly double[] lanes,
        losses,
        passband;
    private readonly bool[][] seen;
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
        HighestWavenumber = settings.HighestWavenumber(pixelSize);
        CheckBand(pixelSize, context);

        // The steps make space and time periodic. Each period must let the waves die out, and hold the slowest packet,
        // the f mode's.
        double lifetime = settings.Spectrum is null
                ? 100 / settings.LineWidth
                : 50 / TypicalLineWidth(settings.Spectrum),
            fading = (settings.MinimumWavenumber < 0.1 ? 1500 : 900) * Math.Max(1, Math.Sqrt(lifetime));
        double latest =
            measurements.Max(measurement => measurement.Distance)
            * 2
            * Math.Sqrt(HighestWavenumber / (1e-6 * model.Gravity));

        // Once the sum over k has resolved a line, the sum over frequency need not: on HMI's narrow lines, a step half
        // as large changes kernels and noise by under 0.1 %.
        double damping = settings.Spectrum is null
            ? settings.Damping(WaveSettings.Angular(settings.PeakFrequency))
            : double.PositiveInfinity;

        // They must also outlast the ringing of a narrow phase-speed filter.
        double peak = WaveSettings.Angular(settings.PeakFrequency),
            ringing = measurements.Max(measurement => measurement.WaveFilter.Ringing(peak));
        double ringingReach = measurements.Max(measurement =>
            1e-3 * measurement.PhaseSpeed * measurement.WaveFilter.Ringing(peak) ?? 0
        );
        WavenumberStep = Math.Tau / Math.Max(Math.Max(fading, 4 * reach), 8 * ringingReach);
        FrequencyStep = Math.Min(
            Math.Min(damping / 3, WaveSettings.Angular(Math.Min(CoarsestStep, settings.EnvelopeWidth / 4))),
            Math.Tau / Math.Max(3 * latest, 12 * ringing)
        );
        K = Multiples(WavenumberStep, WaveSettings.LowEnd * settings.MinimumWavenumber, HighestWavenumber);
        Omega = Multiples(FrequencyStep, settings.LowestOmega, settings.HighestOmega);
        if ((long)K.Length * Omega.Length > MostPoints)
        {
            throw SolaException.Limit(
                "SpectrumTooLarge",
                $"The spectrum would need {K.Length} wavenumbers by {Omega.Length} frequencies, over the limit of "
                    + $"{MostPoints} in all. Raise -LineWidth or -PhaseSpeedFwhm, or lower -EnvelopeWidth, "
                    + $"-WavenumberRange or -Size."
            );
        }

        Envelope = [.. Omega.Select(omega => settings.Spectrum is null ? settings.Envelope(omega) : 1)];
        (modes, passband) = (new ShiftedModes?[K.Length], new double[Omega.Length]);
        (lanes, losses) = (new double[Simd.Pad(Omega.Length)], new double[Simd.Pad(Omega.Length)]);
        for (int n = 0; n < lanes.Length; n++)
        {
            int held = Math.Min(n, Omega.Length - 1);
            (lanes[n], losses[n]) = (Omega[held], Omega[held] * settings.Damping(Omega[held]));
            passband[held] = settings.Spectrum is null ? 1 : settings.Passband(Omega[held]);
        }

        gains = measurements
            .Select(measurement => measurement.WaveFilter)
            .Distinct()
            .ToDictionary(filter => filter, _ => new PaddedMatrix(K.Length, Omega.Length));
        (seen, Power) = (Array.ConvertAll(K, _ => new bool[lanes.Length]), new(K.Length, Omega.Length));
        context.ForEach("Laying out the filters", K.Length, k => FillGains(k, pixelSize));

        // An observed spectrum gives the power at once, and what only kernels need can wait until they ask.
        energies = new(() => SolveEnergies(context));
        if (settings.Spectrum is null)
        {
            _ = energies.Value;
        }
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

    /// <summary>E Im G, [k, ω], before any filter. It is left at zero away from what any of them passes.</summary>
    public PaddedMatrix Power { get; }

    /// <summary>Im ∫ ρ (U² + V²) dz of the Green's function down to each probe depth, [k, ω].</summary>
    public ReadOnlySpan<PaddedMatrix> Inertia => energies.Value.AsSpan(0, ProbeDepths.Count);

    /// <summary>The same of ∫ ρ c² div² dz.</summary>
    public ReadOnlySpan<PaddedMatrix> Compression => energies.Value.AsSpan(ProbeDepths.Count);

    /// <summary>The weight of a wavenumber in ∫ k dk / 2π.</summary>
    public double Measure(int k) => K[k] * WavenumberStep / Math.Tau;

    /// <summary>F, [k, ω]: the filter times the instrument's transfer function.</summary>
    public PaddedMatrix Gain(WaveFilter filter) => gains[filter];

    /// <summary>Whether any filter passes anything of a block of frequencies, or nearly does.</summary>
    public bool IsSeen(int k, int block) => Array.IndexOf(seen[k], true, block * Lanes, Lanes) >= 0;

    /// <summary>The Green's function at one wavenumber and one block of frequencies, from a cell up.</summary>
    public void Solve(int k, int block, int lowest, double* column)
    {
        if (Settings.Spectrum is { } observed)
        {
            modes[k] ??= new(Column, observed.At(K[k]), K[k], column);
        }

        double* s = stackalloc double[2 * Lanes];
        fixed (double* omega = &lanes[block * Lanes])
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                (s[lane], s[Lanes + lane]) = (omega[lane] * omega[lane], losses[block * Lanes + lane]);
            }

            Column.Solve(K[k], s, lowest, column);
            modes[k]?.Apply(omega, s, lowest, column);
        }
    }

    private static double[] Multiples(double step, double from, double to) =>
        [.. Enumerable.Range(1, (int)(to / step)).Select(i => i * step).Where(value => value > from)];

    /// <summary>In µHz: that of p2 near 3 mHz, where the waves are strongest.</summary>
    private static double TypicalLineWidth(WaveSpectrum spectrum) =>
        Math.Clamp(spectrum.At(0.55).Ridges[2].LineWidth, 20, 1000);

    private void CheckBand(double pixelSize, RunContext context)
    {
        double whole = HighestWavenumber / WaveSettings.HighEnd;
        if (whole <= Settings.MinimumWavenumber)
        {
            throw SolaException.Argument(
                "PixelTooCoarse",
                $"A pixel of {pixelSize} Mm resolves none of the waves, whose wavenumbers start at "
                    + $"{Settings.MinimumWavenumber} rad/Mm. Give -PixelSize in Mm, or lower -WavenumberRange."
            );
        }

        if (HighestWavenumber < WaveSettings.HighEnd * Settings.MaximumWavenumber)
        {
            context.Warn(
                $"A pixel of {pixelSize} Mm cannot hold waves of {Settings.MaximumWavenumber} rad/Mm, so they fade out "
                    + $"from {whole:G3} instead. "
                    + $"That is wrong for travel times that were measured on finer pixels and then binned. "
                    + $"To confirm it, lower -WavenumberRange."
            );
        }

        if (Settings.Spectrum is { } observed && whole > observed.MaximumWavenumber)
        {
            context.Warn(
                $"The spectrum of {observed.Name} ends at {observed.MaximumWavenumber:G3} rad/Mm, so its waves up to "
                    + $"{whole:G3} are a guess. Lower -WavenumberRange, or give a spectrum that reaches as far."
            );
        }
    }

    private void FillGains(int k, double pixelSize)
    {
        SpectrumSlice? observed = Settings.Spectrum?.At(K[k]);
        double transfer = observed?.Transfer ?? Math.Exp(-Settings.TransferScale * K[k]),
            passed = transfer * Settings.Passband(K[k], pixelSize);
        double[] ridges = observed is null
            ? Column.RidgeFrequencies(K[k], gains.Keys.Max(filter => filter.Order + 2) ?? 0)
            : [.. observed.Ridges.Select(ridge => ridge.Omega)];
        for (int n = 0; n < Omega.Length; n++)
        {
            double band = passed * passband[n];
            foreach ((WaveFilter filter, PaddedMatrix gain) in gains)
            {
                gain[k, n] = band * filter.Gain(K[k], Omega[n], ridges);
                if (gain[k, n] > 0)
                {
                    (int first, int end) = (Math.Max(0, n - Margin), Math.Min(Omega.Length, n + Margin + 1));
                    seen[k].AsSpan(first..end).Fill(true);
                }
            }
        }

        for (int n = 0; n < Omega.Length && observed is not null; n++)
        {
            Power[k, n] = seen[k][n] ? observed.Power(Omega[n]) / (transfer * transfer) : 0;
        }
    }

    /// <summary>Without an observed spectrum, the same solutions give the power.</summary>
    private PaddedMatrix[] SolveEnergies(RunContext context)
    {
        int probes = ProbeDepths.Count;
        var tables = new PaddedMatrix[2 * probes];
        var cells = new int[probes + 1];
        cells[0] = Column.Centres.Length;
        for (int probe = 0; probe < probes; probe++)
        {
            double bottom = -ProbeDepths[probe];
            cells[probe + 1] = Array.FindLastIndex(Column.Centres, z => z <= bottom) + 1;
            (tables[probe], tables[probes + probe]) = (new(K.Length, Omega.Length), new(K.Length, Omega.Length));
        }

        context.ForEach(
            "Solving the wave equation",
            K.Length,
            () => new NativeBuffer(Column.Length + 2 * Lanes),
            (k, scratch) =>
            {
                double* column = scratch.Pointer,
                    sums = column + Column.Length;
                for (int first = 0; first < Omega.Length; first += Lanes)
                {
                    if (!IsSeen(k, first / Lanes))
                    {
                        continue;
                    }

                    Solve(k, first / Lanes, 0, column);
                    double* observed = column + Column.Observed * WaveColumn.Cell + Lanes;
                    for (int n = first; n < first + Lanes && Settings.Spectrum is null; n++)
                    {
                        Power[k, n] = seen[k][n] ? Envelope[n] * observed[n - first] : 0;
                    }

                    new Span<double>(sums, 2 * Lanes).Clear();
                    for (int probe = 0; probe < probes; probe++)
                    {
                        Column.AddEnergies(column, cells[probe + 1], cells[probe], sums);
                        new Span<double>(sums, Lanes).CopyTo(tables[probe].Row(k)[first..]);
                        new Span<double>(sums + Lanes, Lanes).CopyTo(tables[probes + probe].Row(k)[first..]);
                    }
                }
            }
        );
        return tables;
    }
}
