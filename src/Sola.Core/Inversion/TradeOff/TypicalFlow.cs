using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// A rough picture of the supergranulation, good to a factor of two. It decides only what is warned of, and how much
/// noise a flow map gets when the user names none.
/// </summary>
internal static class TypicalFlow
{
    /// <summary>The rms of one horizontal component at the surface, in m/s.</summary>
    private const double SurfaceSpeed = 200;

    /// <summary>Rotation's bands and the meridional flow keep this much at any depth and width, in m/s.</summary>
    private const double LeastSpeed = 10;

    /// <summary>The peak and the standard deviation of the spectrum, in rad/Mm: cells are about 36 Mm across.</summary>
    private const double Wavenumber = 0.17,
        Spread = 0.06;

    /// <summary>The speed falls by e over this depth, in Mm.</summary>
    private const double ScaleDepth = 5;

    /// <summary>In the outer 20 Mm, the density is close to the cube of the distance from this height, in Mm.</summary>
    private const double PolytropeTop = 0.65;

    /// <summary>The power at a wavenumber in rad/Mm, over that at the peak.</summary>
    public static double Power(double k) => Math.Exp(-0.5 * Math.Pow((k - Wavenumber) / Spread, 2));

    /// <summary>The horizontal speed at a depth, over that at the surface.</summary>
    public static double Profile(double depth) => Math.Exp(-Math.Max(0, depth) / ScaleDepth);

    /// <summary>
    /// vz over the horizontal divergence at the surface, in Mm: ∫ ρ Profile dz above this depth, over ρ.
    /// </summary>
    public static double Rise(double depth)
    {
        const int Steps = 32;
        double span = Math.Max(0, depth + PolytropeTop);
        return Enumerable
            .Range(0, Steps)
            .Select(step => (step + 0.5) / Steps)
            .Sum(share => Math.Pow(share, 3) * Profile(share * span - PolytropeTop) * span / Steps);
    }

    /// <summary>The rms flow under a target, in m/s. Null unless it is a map of vx, vy or vz in that unit.</summary>
    public static double? Under(Problem problem, int index)
    {
        Target target = problem.Targets[index];
        PhysicalQuantity quantity = problem.Kernels.PhysicalQuantities[problem.Quantities[index]];
        if (!quantity.IsFlow || quantity.Unit != "m/s" || problem.GridSize == 1 || target.Fwhm is not double fwhm)
        {
            return null;
        }

        double depth = target.Depth!.Value;
        double speed = SurfaceSpeed * Math.Exp(-0.5 * Math.Pow(Wavenumber * fwhm / TargetPlanes.FwhmPerSigma, 2));
        return quantity.Is("vz")
            ? Math.Max(LeastSpeed / 10, speed * Math.Sqrt(2) * Wavenumber * Rise(depth))
            : Math.Max(LeastSpeed, speed * Profile(depth));
    }
}
