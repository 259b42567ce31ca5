using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The depth and widths that an averaging kernel really has, from its part for the target's own quantity.
/// </summary>
internal static class ResolutionMeter
{
    /// <param name="layers">The kernels' heights.</param>
    /// <param name="profile">Σ_r g(r) 𝒦(r, z) at any scale: the kernel's depth profile under the target.</param>
    /// <param name="alongX">∫ 𝒦 dz along y = 0, zero offset first.</param>
    /// <param name="alongY">The same along x = 0.</param>
    /// <param name="pixelSize">In Mm.</param>
    public static Resolution Measure(
        Layers layers,
        IReadOnlyList<double> profile,
        double[] alongX,
        double[] alongY,
        double pixelSize
    )
    {
        int n = alongX.Length;
        double[] offsets = [.. Enumerable.Range(0, n).Select(i => (i - n / 2) * pixelSize)];
        double Across(double[] cut) =>
            Fwhm(offsets, [.. Enumerable.Range(0, n).Select(i => cut[Planes.Wrap(i - n / 2, n)])]);
        return new(MeanDepth(layers, profile), (Across(alongX) + Across(alongY)) / 2, Fwhm(layers.Heights, profile));
    }

    /// <summary>
    /// Of the positive part alone: a faint negative lobe far down would move a signed mean even out of the box.
    /// </summary>
    public static double MeanDepth(Layers layers, IReadOnlyList<double> profile)
    {
        double[] shares = [.. profile.Zip(layers.Thickness, (f, dz) => Math.Max(f, 0) * dz)];
        return shares.Sum() > 0
            ? 0 - shares.Zip(layers.Heights, (share, z) => share * z).Sum() / shares.Sum()
            : double.NaN;
    }

    /// <summary>The span of the middle 76 % of the positive part, which for a Gaussian is its FWHM.</summary>
    public static double MiddleSpan(Layers layers, IReadOnlyList<double> profile)
    {
        const double Beyond = 0.1195;
        IReadOnlyList<double> z = layers.Heights;
        double[] parts =
        [
            .. z.Skip(1)
                .Select((next, i) => Math.Abs(next - z[i]) * (Math.Max(profile[i], 0) + Math.Max(profile[i + 1], 0))),
        ];
        double Height(double share)
        {
            (double left, int i) = (share * parts.Sum(), 0);
            for (; i < parts.Length - 1 && left > parts[i]; i++)
            {
                left -= parts[i];
            }

            return double.Lerp(z[i], z[i + 1], left / parts[i]);
        }

        return parts.Sum() > 0 ? Math.Abs(Height(1 - Beyond) - Height(Beyond)) : double.NaN;
    }

    /// <summary>
    /// Between the outermost crossings of half the peak, so that a second lobe counts. The ends of the axis stand in
    /// for crossings beyond it.
    /// </summary>
    private static double Fwhm(IReadOnlyList<double> axis, IReadOnlyList<double> values)
    {
        double half = values.Max() / 2;
        if (values.Count == 1 || !(half > 0))
        {
            return double.NaN;
        }

        double Crossing(int inside, int outside) =>
            outside < 0 || outside == values.Count
                ? axis[inside]
                : double.Lerp(
                    axis[inside],
                    axis[outside],
                    (values[inside] - half) / (values[inside] - values[outside])
                );

        int[] above = [.. Enumerable.Range(0, values.Count).Where(i => values[i] >= half)];
        return Math.Abs(Crossing(above[^1], above[^1] + 1) - Crossing(above[0], above[0] - 1));
    }
}
