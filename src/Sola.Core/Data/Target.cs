namespace Sola.Data;

/// <summary>Where a target's depth profile comes from.</summary>
public enum TargetShape
{
    Gaussian,
    MatchKernel,
    Custom,

    /// <summary>A depth with no width, which only classical OLA takes.</summary>
    Point,
}

/// <summary>The averaging kernel that an inversion aims for: a horizontal Gaussian times a depth profile.</summary>
public sealed class Target
{
    internal Target(TargetShape shape, string? quantity, double? depth, double? fwhm, double? depthFwhm)
    {
        Shape = shape;
        Quantity = quantity;
        Depth =
            depth is null || double.IsFinite(depth.Value)
                ? depth
                : throw SolaException.Argument(
                    "BadDepth",
                    $"-Depth is {depth}. Give a finite depth in Mm, positive downward."
                );
        Fwhm = fwhm is double across ? Checks.Positive(across, "-Fwhm") : null;
        DepthFwhm = depthFwhm is double down ? Checks.Positive(down, "-DepthFwhm") : null;
    }

    /// <summary>Null stands for the kernels' only quantity.</summary>
    public string? Quantity { get; }

    /// <summary>
    /// In Mm, positive downward. Where none was given, an inversion's target has its profile's mean depth.
    /// </summary>
    public double? Depth { get; }

    /// <summary>
    /// Horizontal full width at half maximum in Mm. Null is one pixel: for a 1 × 1 box, and for least squares.
    /// </summary>
    public double? Fwhm { get; }

    /// <summary>In Mm, for a Gaussian depth profile.</summary>
    public double? DepthFwhm { get; }

    public TargetShape Shape { get; }

    /// <summary>A custom profile as a function of depth, until it is sampled.</summary>
    internal Func<double, double>? Function { get; init; }

    /// <summary>Set on the target of every result, which also has its quantity and depth.</summary>
    internal SampledProfile? Profile { get; init; }

    public static Target Gaussian(string? quantity, double depth, double? fwhm, double depthFwhm) =>
        new(TargetShape.Gaussian, quantity, depth, fwhm, depthFwhm);

    /// <summary>A place alone, for <see cref="InversionMethod.Classical"/>. Its profile is the nearest layer.</summary>
    public static Target Point(string? quantity, double depth) => new(TargetShape.Point, quantity, depth, null, null);

    /// <summary>The depth profile is the kernels' horizontal integral, summed over the measurements.</summary>
    public static Target MatchKernel(string? quantity, double? fwhm) =>
        new(TargetShape.MatchKernel, quantity, null, fwhm, null);

    /// <summary>The depth profile is a function of depth in Mm, at any scale.</summary>
    public static Target Custom(string? quantity, double? fwhm, Func<double, double> profile, double? depth = null) =>
        new(TargetShape.Custom, quantity, depth, fwhm, null) { Function = profile };

    public override string ToString() =>
        Depth is null
            ? $"{Quantity ?? "target"} ({Shape})"
            : InvariantText.Of($"{Quantity ?? "target"} at {Depth:G4} Mm");
}

/// <summary>f(z) on the kernels' heights, with unit integral.</summary>
internal sealed record SampledProfile(Layers Layers, IReadOnlyList<double> Values);
