using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>Which objects can be saved, and which can share a file.</summary>
internal static class SharingRules
{
    public static FileKind KindOf(object? item) =>
        item switch
        {
            KernelSet => FileKind.Kernel,
            NoiseCovariance => FileKind.Noise,
            TravelTimeMaps => FileKind.TravelTime,
            Target { Shape: TargetShape.Custom, Profile: null } => throw SolaException.Argument(
                "CannotExport",
                $"A target whose depth profile is a script has no values until it is solved for. "
                    + $"Export its inversion instead."
            ),
            Target => FileKind.Target,
            InversionResult => FileKind.Inversion,
            LCurvePoint => FileKind.LCurve,
            AveragingKernel => FileKind.AveragingKernel,
            SolarMap => FileKind.Map,
            _ => throw SolaException.Argument(
                "CannotExport",
                $"An object of type {item?.GetType().Name ?? "null"} cannot be exported. "
                    + $"Give kernels, noise, travel times, targets, inversions, L-curve points, averaging kernels or "
                    + $"maps; for a table of their properties, use Export-Csv."
            ),
        };

    /// <param name="first">The file's first object.</param>
    /// <param name="next">One that is to join it.</param>
    /// <param name="oneArray">The format has room for a single array.</param>
    public static void Check(object first, object next, bool oneArray)
    {
        (FileKind kind, FileKind other) = (KindOf(first), KindOf(next));
        string? obstacle = (first, next) switch
        {
            _ when kind != other => $"both {kind.Content} and {other.Content}",
            (KernelSet or NoiseCovariance, _) => $"more than one set of {kind.Content}",
            (TravelTimeMaps a, TravelTimeMaps b) when oneArray => Shapes(a.Values, b.Values)
                ?? Lists(a.Measurements, b.Measurements, "measurements"),
            (InversionResult a, InversionResult b) => Shapes(a.Weights, b.Weights)
                ?? Pixels(a.PixelSize, b.PixelSize)
                ?? Lists<object?>(
                    [.. a.Measurements, a.Names.AreGiven, a.MeasurementUnit],
                    [.. b.Measurements, b.Names.AreGiven, b.MeasurementUnit],
                    "measurements"
                ),
            (AveragingKernel a, AveragingKernel b) => Shapes(a.Values, b.Values)
                ?? Pixels(a.PixelSize, b.PixelSize)
                ?? Lists(a.Heights, b.Heights, "heights")
                ?? Lists(a.PhysicalQuantities, b.PhysicalQuantities, "quantities"),
            (SolarMap a, SolarMap b) => Shapes(a.Values, b.Values) ?? Pixels(a.PixelSize, b.PixelSize),
            _ => null,
        };
        if (obstacle is not null)
        {
            throw SolaException.Argument(
                "CannotShareFile",
                $"One file cannot hold {obstacle}, so nothing was written. "
                    + $"Export them to separate "
                    + $"files{(kind == other && first is InversionResult or AveragingKernel ? ", or solve them in one pipeline" : "")}."
            );
        }

        string? Shapes(NumericArray a, NumericArray b) =>
            a.Shape.SequenceEqual(b.Shape)
                ? null
                : $"{kind.Content} of different sizes, [{string.Join(", ", a.Shape)}] and "
                    + $"[{string.Join(", ", b.Shape)}]";
        string? Pixels(double a, double b) =>
            a == b ? null : InvariantText.Of($"{kind.Content} with different pixels, {a} and {b} Mm");
        string? Lists<T>(IReadOnlyList<T> a, IReadOnlyList<T> b, string what) =>
            a.SequenceEqual(b) ? null : $"{kind.Content} with different {what}";
    }
}
