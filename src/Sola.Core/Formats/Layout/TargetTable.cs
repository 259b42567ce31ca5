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

        // The misfit of classical OLA is a length, so a column that mixes it with others has no one unit.
        int classical = rows.Count(row => row.Settings.Method == InversionMethod.Classical);
        string misfitUnit =
            classical == 0 ? "Mm-3"
            : classical == rows.Length ? "Mm"
            : "";
        TableBuilder<Estimate> figures = new TableBuilder<Estimate>(rows)
            .Real("MU", row => row.Mu)
            .Real("MISFIT", row => row.Misfit, misfitUnit)
            .Real("RELMISFIT", row => row.RelativeMisfit)
            .Real("CROSSTALK", row => row.CrossTalk, misfitUnit)
            .Real("NOISE", row => row.Noise)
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
            .Count("BAND", row => row.Settings.Band)
            .Flag("MASS_CONSERVING", row => row.Settings.MassConserving)
            .List("DENSITY", row => row.Settings.Density, "")
            .Count("REALIZATIONS", row => row.Settings.Realizations)
            .Count("NOISE_GRID", row => row.NoiseCorrelation?.GridSize)
            .Count("NOISE_WAVES", row => row.NoiseCorrelation?.Shares.Count)
            .List("NOISE_SPECTRUM", row => row.NoiseCorrelation?.Shares, "")
            .Text("KERNEL_FILE", row => row.KernelSource)
            .Text("NOISE_FILE", row => row.NoiseSource);
        var errors = new TableBuilder<TargetResult>([.. results]).Real("TOTAL_ERROR", result =>
            (result as ResolvedResult)?.TotalError
        );
        return new(
            rows.Length,
            [.. Aims(targets), .. figures.Columns, .. errors.Columns, .. extra, .. Profiles(targets)]
        );
    }

    /// <summary>The oldest format that reads these results right. Format 1 has only plain, periodic weights.</summary>
    public static int Version(IEnumerable<TargetResult> results) =>
        results.Any(result =>
            result.Settings
                is { Reach: not null }
                    or { MassConserving: true }
                    or { Method: > InversionMethod.LeastSquares }
        )
            ? 2
            : 1;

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
            Settings = new()
            {
                Method = row.Choice<InversionMethod>("METHOD"),
                Shifts = row.Count("SHIFTS"),
                GridSize = row.Count("GRID_SIZE"),
                CrossTalkWeight = row.Real("CROSSTALK_WEIGHT"),
                SpreadWeight = row.Real("SPREAD_WEIGHT"),
                DepthSmoothing = row.Real("DEPTH_SMOOTHING"),
                HorizontalSmoothing = row.Real("HORIZONTAL_SMOOTHING"),
                Unconstrained = row.Flag("UNCONSTRAINED"),
                Tolerance = row.Real("TOLERANCE"),
                Reach = row.Has("REACH") ? Within(row, "REACH") : null,
                Band = row.Has("REACH") ? Within(row, "BAND") : null,
                Realizations = row.Has("REALIZATIONS") ? row.Count("REALIZATIONS") : null,
                MassConserving = IsMassConserving(row),
                Density = IsMassConserving(row) ? row.List("DENSITY", row.Count("LAYERS") ?? 0) : null,
            },
            KernelSource = row.Text("KERNEL_FILE"),
            NoiseSource = row.Text("NOISE_FILE"),
        };

    private static bool IsMassConserving(TableRow row) => row.Has("MASS_CONSERVING") && row.Flag("MASS_CONSERVING");

    /// <summary>A count that is absent, or at most half the grid.</summary>
    private static int? Within(TableRow row, string name) =>
        row.Count(name) is var count && (count is null || count <= row.Count("GRID_SIZE") / 2)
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
