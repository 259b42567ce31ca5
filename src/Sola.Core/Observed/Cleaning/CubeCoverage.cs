namespace Sola.Observed.Cleaning;

/// <summary>How much of a cube's waves is there after cleaning.</summary>
/// <param name="DutyCycle">The share of the values that were usable.</param>
/// <param name="Weights">
/// For each frame, the share of the waves' power that it holds: 1 where it was seen, nearly 1 in a short gap that was
/// filled, and 0 deep in a long one.
/// </param>
/// <param name="EffectiveHours">The duration of a cube without gaps that has the same noise.</param>
/// <param name="PixelShare">
/// For each pixel, the share of the existing frames in which it was usable. Under <see cref="LeastShare"/> it is zero
/// throughout.
/// </param>
internal sealed record CubeCoverage(double DutyCycle, double[] Weights, double EffectiveHours, float[] PixelShare)
{
    public const float LeastShare = 0.5f;
}
