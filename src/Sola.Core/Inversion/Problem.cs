using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>An inversion's inputs, checked against each other, with the grid chosen and the targets sampled.</summary>
internal sealed class Problem
{
    public const int LargestGrid = 4096;

    /// <summary>
    /// A Gaussian is under 1e-10 at the edge of a grid this many of its widths across, so its spectrum does not ring.
    /// </summary>
    private const double GridPerFwhm = 6;

    public Problem(
        KernelSet kernels,
        NoiseCovariance noise,
        IReadOnlyList<Target> targets,
        InversionSettings? settings,
        RunContext context
    )
    {
        settings ??= new();
        Check(settings);
        Kernels = kernels;
        Noise = noise.MatchedTo(kernels);
        Targets = [.. targets.Select(target => TargetSampling.Sample(target, kernels, context))];
        Quantities = [.. Targets.Select(target => kernels.IndexOfQuantity(target.Quantity))];

        // Only the Fourier method of SOLA can skip wave vectors.
        Settings = settings with
        {
            GridSize = ChooseGrid(settings, context),
            Tolerance = settings.Method == InversionMethod.Fourier ? settings.Tolerance : 0,
        };
        Variances = NoiseSpectra.Variances(Noise, context);
    }

    public KernelSet Kernels { get; }

    /// <summary>In the order of the kernels' measurements.</summary>
    public NoiseCovariance Noise { get; }

    /// <summary>Λ_aa(0)</summary>
    public double[] Variances { get; }

    public IReadOnlyList<Target> Targets { get; }

    /// <summary>The index of each target's quantity.</summary>
    public IReadOnlyList<int> Quantities { get; }

    public InversionSettings Settings { get; }

    public int GridSize => Settings.GridSize!.Value;

    /// <summary>Σ Δz f²</summary>
    public double ProfilePower(int target) =>
        Targets[target].Profile!.Values.Zip(Kernels.Layers.Thickness, (f, dz) => f * f * dz).Sum();

    /// <summary>h² Σ Δz T², the misfit of zero weights.</summary>
    public double TargetPower(int target) =>
        ProfilePower(target)
        * Math.Pow(
            Kernels.PixelSize * TargetPlanes.Line(Targets[target].Fwhm, GridSize, Kernels.PixelSize).Sum(g => g * g),
            2
        );

    public Estimate Describe(int target, double mu, Figures figures) =>
        new()
        {
            Target = Targets[target],
            Unit = Kernels.Units[Quantities[target]],
            Settings = Settings with { MemoryLimit = null },
            Mu = mu,
            Misfit = figures.Misfit,
            RelativeMisfit = figures.Misfit / TargetPower(target),
            CrossTalk = figures.CrossTalk,
            Noise = double.IsFinite(figures.Misfit + figures.Variance)
                ? Math.Sqrt(Math.Max(0, figures.Variance))
                : throw SolaException.BadData(
                    "Overflow",
                    $"The figures of {Targets[target]} overflow. Rescale the kernels, the noise or -Mu to ordinary "
                        + $"magnitudes."
                ),
            KernelSource = Kernels.Source,
            NoiseSource = Noise.Source,
        };

    private static void Check(InversionSettings settings)
    {
        Checks.NotNegative(settings.CrossTalkWeight, "-CrossTalkWeight");
        Checks.NotNegative(settings.SpreadWeight, "-SpreadWeight");
        Checks.Positive(settings.MemoryLimit ?? 1, "-MemoryLimit");
        if (!(settings.Tolerance is >= 0 and < 1))
        {
            throw SolaException.Argument(
                "BadTolerance",
                $"-Tolerance is {settings.Tolerance}. Give a number from 0, which solves every wave vector, to under 1."
            );
        }

        if (
            settings.Method != InversionMethod.LeastSquares
            && settings is not { DepthSmoothing: 0, HorizontalSmoothing: 0 }
        )
        {
            throw SolaException.Argument(
                "BadMethod",
                $"Smoothing belongs to least squares. SOLA is smoothed by its target's widths."
            );
        }

        if (settings.Shifts is not null && settings.Method != InversionMethod.RealSpace)
        {
            throw SolaException.Argument(
                "BadShifts",
                $"-Shifts belongs to the real-space method. Add -Method RealSpace, or leave -Shifts out."
            );
        }
    }

    private int ChooseGrid(InversionSettings settings, RunContext context)
    {
        Box kernel = Kernels.Box,
            noise = Noise.Box;
        int span = Math.Max(kernel.Span, noise.Span),
            least = Math.Max(Math.Max(kernel.Width, kernel.Height), Math.Max(noise.Width, noise.Height));
        double widest = Targets.Max(target => target.Fwhm) ?? 0;
        double wanted =
            span == 1 && settings.Shifts is null or 0
                ? 1
                : Math.Max(
                    Math.Max(2.0 * span, 2.0 * (settings.Shifts ?? 0) + span),
                    Math.Ceiling(GridPerFwhm * widest / Kernels.PixelSize)
                );
        if ((settings.GridSize ?? wanted) > LargestGrid || span > LargestGrid)
        {
            throw SolaException.Limit(
                "GridTooLarge",
                $"The grid would be {Math.Max(settings.GridSize ?? wanted, span)} pixels across, and the limit is "
                    + $"{LargestGrid}. Check that -Fwhm and the pixel size are in Mm, or give a smaller -GridSize."
            );
        }

        int n = settings.GridSize ?? Fft2D.FastSize((int)wanted);
        if (n < least)
        {
            throw SolaException.Argument(
                "GridTooSmall",
                $"-GridSize {n} cannot hold {Kernels.Label}, of {kernel}, and {Noise.Label}, of {noise}. "
                    + $"Give at least {least}, or leave it out."
            );
        }

        if (
            n > 1
            && settings.Method != InversionMethod.LeastSquares
            && Targets.FirstOrDefault(target => target.Fwhm is null) is Target bare
        )
        {
            throw SolaException.Argument(
                "MissingFwhm",
                $"The target, {bare}, has no horizontal width, which only a 1 x 1 box can do without. "
                    + $"Give New-SolaTarget -Fwhm, in Mm."
            );
        }

        if (n > 1 && 2 * widest > n * Kernels.PixelSize)
        {
            context.Warn(
                $"A target of -Fwhm {widest:G4} Mm is cut off by a grid {n * Kernels.PixelSize:G4} Mm across. "
                    + $"Raise -GridSize, or leave it out."
            );
        }

        return n;
    }
}
