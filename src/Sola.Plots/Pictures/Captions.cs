using Sola.Data;
using Sola.Inversion;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>Short names for results that are shown together.</summary>
internal static class Captions
{
    private const string MassConserving = "mass-conserving";

    // Null where a setting does not apply, which is no difference.
    private static readonly Func<TargetResult, string?>[] Settings =
    [
        result =>
            result.Settings is { Shifts: null, GridSize: int size } && IsSola(result)
                ? (result.Settings.Reach is null ? $"grid {size}" : "compact")
                : null,
        result => result.Target.Fwhm is double fwhm ? $"FWHM {Number(fwhm)} Mm" : null,
        result => result.Target.DepthFwhm is double fwhm ? $"depth FWHM {Number(fwhm)} Mm" : null,
        result => IsSola(result) ? $"cross-talk weight {Number(result.Settings.CrossTalkWeight)}" : null,
        result => IsSola(result) ? $"spread weight {Number(result.Settings.SpreadWeight)}" : null,
        result =>
            !IsSola(result) ? null
            : result.Settings.Unconstrained ? "unconstrained"
            : "",
        result => IsSola(result) ? null : $"depth smoothing {Number(result.Settings.DepthSmoothing)} Mm",
        result => IsSola(result) ? null : $"horizontal smoothing {Number(result.Settings.HorizontalSmoothing)} Mm",
        result => result.Settings.MassConserving == true ? MassConserving : "",
        result => result.Settings.Signal is SolarSignal signal ? $"signal of {signal}" : "",
        result => Path.GetFileName(result.Estimate.KernelSource),
        result => Path.GetFileName(result.Estimate.NoiseSource),
    ];

    public static string Of(Target target) =>
        target.Shape == TargetShape.MatchKernel
            ? Join(", ", Symbol(target.Quantity), "kernels' profile")
            : Join(" at ", Symbol(target.Quantity), target.Depth is double depth ? $"{Number(depth)} Mm" : null);

    /// <summary>What all the results share that a reader must know. Where they differ, their captions say so.</summary>
    public static string? Assumption(IEnumerable<TargetResult> results) =>
        results.Any() && results.All(result => result.Settings.MassConserving == true)
            ? $"{MassConserving} inversion"
            : null;

    public static string Noise(TargetResult result) => $"noise {Amount(result.Noise, result.Unit)}";

    /// <summary>
    /// For each result, the settings in which they differ; μ only where nothing else tells them apart.
    /// </summary>
    public static string[] Differences(IReadOnlyList<TargetResult> results, bool byMu = true)
    {
        InversionSettings[] shown = [.. results.Select(result => result.Settings)];
        string Method(TargetResult result) => Methods.Of(result.Settings.Method).Caption(result.Settings, shown);
        Func<TargetResult, string?>[] differing =
        [
            .. Settings
                .Prepend(Method)
                .Where(setting => results.Select(setting).OfType<string>().Distinct().Count() > 1),
        ];
        string Listed(TargetResult result) => Join(", ", differing.Select(setting => setting(result)));
        bool needsMu =
            byMu
            && results
                .GroupBy(result => (Of(result.Target), Listed(result)))
                .Any(alike => alike.DistinctBy(result => result.Mu).Count() > 1);
        return [.. results.Select(result => Join(", ", Listed(result), needsMu ? $"μ = {Number(result.Mu)}" : ""))];
    }

    /// <summary>The differences, led by the target unless that is common to all.</summary>
    public static string[] Of(IReadOnlyList<TargetResult> results, bool byMu = true)
    {
        bool common = CommonTarget(results).Length > 0;
        return
        [
            .. Differences(results, byMu)
                .Select(
                    (difference, i) =>
                        common && difference.Length > 0 ? difference : Join(", ", Of(results[i].Target), difference)
                ),
        ];
    }

    /// <summary>Empty where the targets differ.</summary>
    public static string CommonTarget(IEnumerable<TargetResult> results) =>
        results.Select(result => Of(result.Target)).Distinct().ToArray() is [string only] ? only : "";

    /// <summary>The Fourier solution is the reference for real-space ones, which come to lie on it.</summary>
    public static bool IsReference(TargetResult result, IEnumerable<TargetResult> all) =>
        IsSola(result) && result.Settings.Shifts is null && all.Any(other => other.Settings.Shifts is not null);

    /// <summary>Whether it is a kind of OLA, and not of least squares.</summary>
    public static bool IsSola(TargetResult result) => Methods.Of(result.Settings.Method).TakesTargets;
}
