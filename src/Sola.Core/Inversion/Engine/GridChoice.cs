using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>Chooses the grid, and how far compact weights reach in space and in wavenumber.</summary>
internal static class GridChoice
{
    public const int LargestGrid = 4096;

    /// <summary>
    /// A Gaussian is under 1e-10 at the edge of a grid this many of its widths across, so its spectrum does not ring.
    /// </summary>
    private const double GridPerFwhm = 6;

    /// <summary>
    /// Weights reach beyond the kernels by this many of the target's widths, where it is down to 2e-4.
    /// </summary>
    private const double ReachPerFwhm = 1.75;

    private const int LeastReach = 4;

    /// <summary>
    /// Weights reach twice as far as the kernels only up to this, in Mm. Beyond it they gain under 1 % of the misfit,
    /// and leave no pixel of a usual patch clear of its edges.
    /// </summary>
    private const double AmpleReach = 150;

    /// <summary>
    /// The settings of a result with compact weights keep their grid, so that it can be repeated. It only grows if the
    /// targets need more.
    /// </summary>
    public static WeightGrid Choose(
        InversionSettings settings,
        Method method,
        KernelSet kernels,
        NoiseCovariance noise,
        IReadOnlyList<Target> targets,
        RunContext context
    )
    {
        int span = Math.Max(kernels.Box.Span, noise.Box.Span);
        double pixel = kernels.PixelSize,
            widest = (targets.Max(target => target.Fwhm) ?? 0) / pixel;
        int? given = settings.PeriodicSize;
        bool flat = given is null && span == 1 && settings.Shifts is null or 0;
        if ((given > 1 || (given is null && !flat)) && method.NeedsWidth)
        {
            CheckWidths(targets);
        }

        if (given is not null || flat)
        {
            CheckGrid(given ?? 1, kernels, noise, widest, context);
            context.Tell($"Grid: {given ?? 1} x {given ?? 1} pixels, periodic.");
            return new(given ?? 1);
        }

        WeightGrid? earlier = settings.Grid is { IsCompact: true } ? settings.Grid : null;
        double wanted = Math.Ceiling(GridPerFwhm * widest);
        CheckSize(Math.Max(wanted, span));
        int reach = settings.Shifts ?? Math.Max(earlier?.Reach ?? 0, Reach(kernels, widest, context));

        // Nothing wraps where the grid holds the averaging kernel, and the noise's lags between any two weights.
        wanted = Math.Max(wanted, 2.0 * reach + Math.Max(kernels.Box.Span, noise.Box.Span / 2 + 1));
        wanted = Math.Max(wanted, settings.Shifts is null ? span : Math.Max(2.0 * span, 2.0 * reach + span));
        CheckSize(wanted);
        int n = Math.Max(earlier?.Size ?? 0, Fft.FastSize((int)wanted));
        int band = Math.Min(n / 2, Math.Max(earlier?.Band ?? 0, Band(targets, settings.Tolerance, n, reach, pixel)));
        context.Tell(
            $"Grid: {n} x {n} pixels, on which nothing wraps. The weights reach {reach} pixels "
                + $"({reach * pixel:G4} Mm) along x and y."
        );
        return new(n, reach, band);
    }

    /// <summary>From the kernels' own extent and not their box, so that a larger box gives the same weights.</summary>
    private static int Reach(KernelSet kernels, double widest, RunContext context)
    {
        int extent = KernelExtent.Reach(kernels, context);
        int doubled = (int)Math.Min(2 * extent, AmpleReach / kernels.PixelSize);
        return Math.Max(LeastReach, Math.Max(doubled, extent + (int)Math.Ceiling(ReachPerFwhm * widest)));
    }

    /// <summary>The highest wave vector along an axis, in cycles across the grid.</summary>
    private static int Band(IReadOnlyList<Target> targets, double tolerance, int n, int reach, double pixel)
    {
        if (tolerance < ModeBasis.LeastLeak || targets.Count == 0 || targets.Any(target => target.Fwhm is null))
        {
            return n / 2;
        }

        // What the weights cannot follow adds only the square of this amplitude to the misfit.
        double amplitude = Math.Max(tolerance, Math.Min(1e-3, 1e5 * tolerance));
        double[] line = TargetPowers.LineSpectrum(targets.Min(target => target.Fwhm), n, pixel);
        int followed = Array.FindLastIndex(line, value => Math.Abs(value) >= amplitude * line[0]);
        return followed + (int)Math.Ceiling(ModeBasis.Margin * n / (2 * reach + 1.0));
    }

    private static void CheckWidths(IReadOnlyList<Target> targets)
    {
        if (targets.FirstOrDefault(target => target.Fwhm is null) is Target bare)
        {
            throw SolaException.Argument(
                "MissingFwhm",
                $"The target, {bare}, has no horizontal width, which only a 1 x 1 box can do without. "
                    + $"Give New-SolaTarget -Fwhm, in Mm."
            );
        }
    }

    private static void CheckSize(double pixels)
    {
        if (pixels > LargestGrid)
        {
            throw SolaException.Limit(
                "GridTooLarge",
                $"The grid would be {pixels} pixels across, and the limit is {LargestGrid}. "
                    + $"Check that -Fwhm and the pixel size are in Mm, or give a smaller -GridSize."
            );
        }
    }

    private static void CheckGrid(int n, KernelSet kernels, NoiseCovariance noise, double widest, RunContext context)
    {
        (Box kernel, Box lags) = (kernels.Box, noise.Box);
        CheckSize(Math.Max(n, Math.Max(kernel.Span, lags.Span)));
        int least = Math.Max(Math.Max(kernel.Width, kernel.Height), Math.Max(lags.Width, lags.Height));
        if (n < least)
        {
            throw SolaException.Argument(
                "GridTooSmall",
                $"-GridSize {n} cannot hold {kernels.Label}, of {kernel}, and {noise.Label}, of {lags}. "
                    + $"Give at least {least}, or leave it out."
            );
        }

        if (n > 1 && 2 * widest > n)
        {
            context.Warn(
                $"A target of -Fwhm {widest * kernels.PixelSize:G4} Mm is cut off by a grid "
                    + $"{n * kernels.PixelSize:G4} Mm across. Raise -GridSize, or leave it out."
            );
        }
    }
}
