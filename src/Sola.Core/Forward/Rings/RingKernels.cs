using System.Numerics;
using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// Gives ring fits their kernels. A horizontal flow v(z) shifts a mode's frequency by k · ∫ K v dz, where K is the
/// mode's kinetic energy in each Mm of height, as a share of the whole.
/// </summary>
internal sealed class RingKernels
{
    /// <summary>In mHz. Waves of higher frequency escape through the Sun's atmosphere.</summary>
    private const double AcousticCutOff = 5.3;

    /// <summary>A mode with more of its energy in the lowest tenth of the model is reflected by its bottom.</summary>
    private const double MostEnergyAtBottom = 1e-3;

    /// <summary>HMI's frequencies lie within about half this share of Model S's.</summary>
    private const double FrequencyTolerance = 0.1;

    /// <summary>Between the kernels' heights, as a share of the depth.</summary>
    private const double WidestSpacing = 0.04;

    private const int MostRemembered = 20_000;

    private readonly SolarModel model;
    private readonly WaveColumn column;

    // Tiles of one size are fitted at the same degrees, so they share their kernels.
    private readonly Dictionary<(int Order, double Degree), ModelMode> known = [];

    public RingKernels(SolarModel model)
    {
        (this.model, column) = (model, new(model));
        Layers = new(Heights(column), model.Name);
    }

    public Layers Layers { get; }

    public RingFit Fit(RingTable table, RunContext context)
    {
        SolveMissing(table.Modes.Where(mode => mode.Status == RingModeStatus.Used), context);
        RingMode[] modes =
        [
            .. table.Modes.Select(mode =>
                mode.Status == RingModeStatus.Used && !IsTrapped(mode)
                    ? mode with
                    {
                        Status = RingModeStatus.Untrapped,
                    }
                    : mode
            ),
        ];
        RingMode[] used = Array.FindAll(modes, mode => mode.Status == RingModeStatus.Used);
        if (used.Length == 0)
        {
            int failed = modes.Count(mode => mode.Status == RingModeStatus.Failed);
            throw SolaException.BadData(
                "NoUsableFits",
                $"None of the {modes.Length} fits in '{table.Source}' can be used: {failed} failed (their fit flag is "
                    + $"not 0, or a velocity or error is missing), and {model.Name} does not trap the modes of "
                    + $"{modes.Length - failed}. Leave this tile out, or check those columns and the units of k and nu."
            );
        }

        WarnOfOtherModes(used, table.Source, context);
        table = Screened(table with { Modes = modes }, used);
        return new(
            table,
            model.Name,
            Layers,
            [.. table.Modes.Where(mode => mode.Status == RingModeStatus.Used).Select(mode => Of(mode).Kernel)]
        );
    }

    public ModelMode Solve(int order, double wavenumber)
    {
        // So close to a resonance, the response to any force is the mode itself.
        double omega = column.RidgeFrequency(wavenumber, order);
        WaveColumn.Response response = new(column);
        column.Solve(wavenumber, new Complex(omega * omega, 0), response);

        // Each cell's energy goes to the heights on either side, as a flow between them is interpolated from them.
        IReadOnlyList<double> heights = Layers.Heights;
        var energy = new double[heights.Count];
        for (int cell = 0, below = 0; cell < column.Centres.Length; cell++)
        {
            below += column.Centres[cell] > heights[below + 1] ? 1 : 0;
            double inertia = column.Inertia(cell, response).Real,
                share = (column.Centres[cell] - heights[below]) / (heights[below + 1] - heights[below]);
            energy[below] += (1 - share) * inertia;
            energy[below + 1] += share * inertia;
        }

        double total = energy.Sum();
        return new(
            1e3 * omega / Math.Tau,
            [.. energy.Zip(Layers.Thickness, (part, dz) => part / (total * dz))],
            energy.Where((_, z) => heights[z] < 0.9 * heights[0]).Sum() / total
        );
    }

    /// <summary>
    /// The cells' centres near the surface, and fewer of them further down, where no mode has detail.
    /// </summary>
    private static List<double> Heights(WaveColumn column)
    {
        double[] centres = column.Centres;
        List<double> falling = [column.Nodes[^1]];
        for (int cell = centres.Length - 2; cell >= 0; cell--)
        {
            if (cell == 0 || falling[^1] - centres[cell - 1] > WidestSpacing * -centres[cell])
            {
                falling.Add(centres[cell]);
            }
        }

        falling.Reverse();
        return falling;
    }

    /// <summary>A wild velocity shows that the whole fit of its ring went wrong, so the other goes with it.</summary>
    private RingTable Screened(RingTable table, RingMode[] used)
    {
        RingScreen screen = new(Layers, [.. used.Select(mode => Of(mode).Kernel)]);
        double[] Each(Func<RingMode, double> value) => [.. used.Select(value)];
        (double[] ux, double[] uxErrors) = (Each(mode => mode.Ux), Each(mode => mode.UxError));
        (double[] uy, double[] uyErrors) = (Each(mode => mode.Uy), Each(mode => mode.UyError));
        bool[] outliers = [.. screen.Outliers(ux, uxErrors).Zip(screen.Outliers(uy, uyErrors), (x, y) => x || y)];
        HashSet<RingMode> wild = [.. used.Where((_, i) => outliers[i])];
        return table with
        {
            Modes =
            [
                .. table.Modes.Select(mode =>
                    wild.Contains(mode) ? mode with { Status = RingModeStatus.Outlier } : mode
                ),
            ],
            ErrorScale = (screen.ErrorScale(ux, uxErrors, outliers), screen.ErrorScale(uy, uyErrors, outliers)),
        };
    }

    private ModelMode Of(RingMode mode) => known[(mode.Order, mode.Degree)];

    private bool IsTrapped(RingMode mode) =>
        Of(mode).ShareAtBottom < MostEnergyAtBottom
        && (double.IsNaN(mode.Frequency) ? Of(mode).Frequency : mode.Frequency) < AcousticCutOff;

    private void SolveMissing(IEnumerable<RingMode> modes, RunContext context)
    {
        if (known.Count > MostRemembered)
        {
            known.Clear();
        }

        RingMode[] missing = [.. modes.Where(mode => !known.ContainsKey((mode.Order, mode.Degree)))];
        var solved = new ModelMode[missing.Length];
        context.ForEach("Computing the modes' kernels", missing.Length, i =>
            solved[i] = Solve(missing[i].Order, missing[i].Wavenumber)
        );
        foreach ((RingMode mode, ModelMode found) in missing.Zip(solved))
        {
            known[(mode.Order, mode.Degree)] = found;
        }
    }

    private void WarnOfOtherModes(RingMode[] used, string source, RunContext context)
    {
        RingMode[] far = Array.FindAll(used, mode =>
            Math.Abs(mode.Frequency / Of(mode).Frequency - 1) > FrequencyTolerance
        );
        if (far is [RingMode first, ..])
        {
            context.Warn(
                $"{far.Length} of the {used.Length} frequencies in '{source}' are far from those of {model.Name}, so "
                    + $"their kernels may be of other modes: {first} has {first.Frequency:G4} mHz, and the model "
                    + $"{Of(first).Frequency:G4}. Check that n is 0 for the f mode, k in rad/Mm and nu in microhertz."
            );
        }
    }

    /// <param name="Frequency">In mHz.</param>
    /// <param name="Kernel">In Mm⁻¹, on <see cref="Layers"/>.</param>
    /// <param name="ShareAtBottom">Of its energy, in the lowest tenth of the model.</param>
    internal sealed record ModelMode(double Frequency, double[] Kernel, double ShareAtBottom);
}
