using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>
/// The TARGETS table, both ways. Columns may be added in later versions, but none may change its meaning.
/// </summary>
internal static class TargetTable
{
    public static Table Of(IReadOnlyList<Target> targets) =>
        new(targets.Count, [.. Aims(targets), .. Profiles(targets)]);

    public static Table Of(IEnumerable<TargetResult> results, params IReadOnlyList<Column> extra)
    {
        Estimate[] rows = [.. results.Select(result => result.Estimate)];
        Target[] targets = [.. rows.Select(row => row.Target)];

        // A column that mixes several kinds of misfit has no one unit.
        static string MisfitUnit(Estimate row) =>
            row.Settings.Signal is not null ? ""
            : row.Settings.Method == InversionMethod.Classical ? "Mm"
            : "Mm-3";
        string misfitUnit = rows.Select(MisfitUnit).Distinct().ToArray() is [string only] ? only : "";
        TableBuilder<Estimate> figures = new TableBuilder<Estimate>(rows)
            .Real("MU", row => row.Mu)
            .Real("MISFIT", row => row.Misfit, misfitUnit)
            .Real("RELMISFIT", row => row.RelativeMisfit)
            .Real("CROSSTALK", row => row.CrossTalk, misfitUnit)
            .Real("NOISE", row => row.Noise)
            .Real("TOTAL_ERROR", row => row.Expected.TotalError(row.Noise))
            .Real("GAIN", row => row.Expected.Gain)
            .Real("EXPECTED_CORRELATION", row => row.Expected.Correlation(row.Noise))
            .Text("UNIT", row => row.Unit)
            .Real("TARGET_VARIANCE", row => row.Expected.Target)
            .Real("SHARED_VARIANCE", row => row.Expected.Shared)
            .Real("RESPONSE_VARIANCE", row => row.Expected.Response)
            .Real("REACHED_DEPTH", row => row.Reached.Depth, "Mm")
            .Real("REACHED_FWHM", row => row.Reached.Fwhm, "Mm")
            .Real("REACHED_DEPTH_FWHM", row => row.Reached.DepthFwhm, "Mm")
            .Count("SOLVED", row => row.SolvedWaveVectors)
            .Count("LIFTED", row => row.LiftedWaveVectors)
            .Text("METHOD", row => row.Settings.Method.ToString())
            .Count("SHIFTS", row => row.Settings.Shifts)
            .Count("GRID_SIZE", row => row.Settings.GridSize)
            .Real("CROSSTALK_WEIGHT", row => row.Settings.CrossTalkWeight)
            .Real("SPREAD_WEIGHT", row => row.Settings.SpreadWeight)
            .Real("DEPTH_SMOOTHING", row => row.Settings.DepthSmoothing, "Mm")
            .Real("HORIZONTAL_SMOOTHING", row => row.Settings.HorizontalSmoothing, "Mm")
            .Flag("UNCONSTRAINED", row => row.Settings.Unconstrained)
            .Real("TOLERANCE", row => row.Settings.Tolerance)
            .Count("REACH", row => row.Settings.Reach)
            .Count("BAND", row => row.Settings.Grid?.Band)
            .Flag("MASS_CONSERVING", row => row.Settings.MassConserving == true)
            .List("DENSITY", row => row.Settings.Density, "")
            .List("SIGNAL", row => row.Settings.Signal?.Numbers, "")
            .Count("REALIZATIONS", row => row.Settings.Realizations)
            .Count("NOISE_GRID", row => row.NoiseCorrelation?.GridSize)
            .Count("NOISE_WAVES", row => row.NoiseCorrelation?.Shares.Count)
            .List("NOISE_SPECTRUM", row => row.NoiseCorrelation?.Shares, "")
            .Text("KERNEL_FILE", row => row.KernelSource)
            .Text("NOISE_FILE", row => row.NoiseSource);
        return new(rows.Length, [.. Aims(targets), .. figures.Columns, .. extra, .. Profiles(targets)]);
    }

    /// <summary>
    /// The oldest format that reads these results right. Format 1 has only plain, periodic weights, and 2 no signal.
    /// </summary>
    public static int Version(IEnumerable<TargetResult> results) =>
        results.Max(result =>
            result.Settings switch
            {
                { Signal: not null } => 3,
                { Reach: not null } or { MassConserving: true } or { Method: > InversionMethod.LeastSquares } => 2,
                _ => (int?)1,
            }
        ) ?? 1;

    public static Target ToTarget(TableRow row)
    {
        double? Width(string name) =>
            row.Optional(name) is var width && width is null or (> 0 and <= double.MaxValue)
                ? width
                : throw row.Bad(name);
        (TargetShape shape, double? depth, int layers) = (
            row.Choice<TargetShape>("SHAPE"),
            row.Optional("DEPTH"),
            row.Count("LAYERS") ?? 0
        );
        if (
            double.IsInfinity(depth ?? 0)
            || (shape == TargetShape.Gaussian && (depth is null || Width("DEPTH_FWHM") is null))
            || (shape == TargetShape.Custom && layers == 0)
            || (shape == TargetShape.Point && depth is null)
        )
        {
            throw row.Bad("The depth profile");
        }

        return new(shape, row.Text("QUANTITY"), depth, Width("FWHM"), Width("DEPTH_FWHM"))
        {
            Profile =
                layers == 0
                    ? null
                    : new(new(row.List("HEIGHT", layers), row.Owner), row.List("PROFILE", layers).AsReadOnly()),
        };
    }

    public static Estimate ToEstimate(TableRow row) =>
        new()
        {
            Target = ToTarget(row) is { Quantity: not null, Depth: not null, Profile: not null } target
                ? target
                : throw row.Bad("The target"),
            Mu = row.Real("MU"),
            Misfit = row.Real("MISFIT"),
            RelativeMisfit = row.Real("RELMISFIT"),
            CrossTalk = row.Real("CROSSTALK"),
            Noise = row.Real("NOISE"),
            Unit = row.Text("UNIT") ?? "",
            Reached = new(row.Real("REACHED_DEPTH"), row.Real("REACHED_FWHM"), row.Real("REACHED_DEPTH_FWHM")),
            Expected = row.Has("TARGET_VARIANCE")
                ? new(row.Real("TARGET_VARIANCE"), row.Real("SHARED_VARIANCE"), row.Real("RESPONSE_VARIANCE"))
                : SignalMoments.Unknown,
            NoiseCorrelation =
                row.Has("NOISE_GRID") && row.Count("NOISE_GRID") is int grid
                    ? NoiseCorrelation.Restore(grid, row.List("NOISE_SPECTRUM", row.Count("NOISE_WAVES") ?? 0))
                        ?? throw row.Bad("NOISE_SPECTRUM")
                    : null,
            SolvedWaveVectors = row.Count("SOLVED") ?? 0,
            LiftedWaveVectors = row.Count("LIFTED") ?? 0,
            Settings = new InversionSettings
            {
                Method = row.Choice<InversionMethod>("METHOD"),
                Shifts = row.Count("SHIFTS"),
                CrossTalkWeight = row.Real("CROSSTALK_WEIGHT"),
                SpreadWeight = row.Real("SPREAD_WEIGHT"),
                DepthSmoothing = row.Real("DEPTH_SMOOTHING"),
                HorizontalSmoothing = row.Real("HORIZONTAL_SMOOTHING"),
                Unconstrained = row.Flag("UNCONSTRAINED"),
                Tolerance = row.Real("TOLERANCE"),
                Signal =
                    row.Has("SIGNAL") && row.Optional("SIGNAL") is not null
                        ? SolarSignal.FromNumbers(row.List("SIGNAL", SolarSignal.NumberCount))
                            ?? throw row.Bad("SIGNAL")
                        : null,
                Realizations = row.Has("REALIZATIONS") ? row.Count("REALIZATIONS") : null,
                MassConserving = IsMassConserving(row),
                Density = IsMassConserving(row) ? row.List("DENSITY", row.Count("LAYERS") ?? 0) : null,
            }.SolvedOn(
                new(row.Count("GRID_SIZE") ?? throw row.Bad("GRID_SIZE"), Within(row, "REACH"), Within(row, "BAND"))
            ),
            KernelSource = row.Text("KERNEL_FILE"),
            NoiseSource = row.Text("NOISE_FILE"),
        };

    private static bool IsMassConserving(TableRow row) => row.Has("MASS_CONSERVING") && row.Flag("MASS_CONSERVING");

    /// <summary>A count that is absent, or at most half the grid.</summary>
    private static int? Within(TableRow row, string name) =>
        (row.Has(name) ? row.Count(name) : null) is var count && (count is null || count <= row.Count("GRID_SIZE") / 2)
            ? count
            : throw row.Bad(name);

    private static IReadOnlyList<Column> Aims(IReadOnlyList<Target> targets) =>
        new TableBuilder<Target>(targets)
            .Text("QUANTITY", target => target.Quantity)
            .Real("DEPTH", target => target.Depth, "Mm")
            .Real("FWHM", target => target.Fwhm, "Mm")
            .Real("DEPTH_FWHM", target => target.DepthFwhm, "Mm")
            .Text("SHAPE", target => target.Shape.ToString())
            .Columns;

    private static IReadOnlyList<Column> Profiles(IReadOnlyList<Target> targets) =>
        new TableBuilder<Target>(targets)
            .Count("LAYERS", target => target.Profile?.Values.Count ?? 0)
            .List("HEIGHT", target => target.Profile?.Layers.Heights, "Mm")
            .List("PROFILE", target => target.Profile?.Values, "Mm-1")
            .Columns;
}
