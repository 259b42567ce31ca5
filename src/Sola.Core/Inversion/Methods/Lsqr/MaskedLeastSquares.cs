using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// The cost of <see cref="LeastSquares"/>, with χ² taken over the pixels that remain and weighted by the inverse of
/// their own covariance. If L Lᴴ is the covariance of whole maps, noise and model together, the least cost belongs to
/// the shortest z for which L z equals the travel times in those pixels. LSQR finds z, and the model is the
/// multichannel estimate from L z.
/// </summary>
public static class MaskedLeastSquares
{
    /// <summary>
    /// One map for each depth and quantity, the quantity varying fastest. Each has its error bars in
    /// <see cref="SolarMap.PixelNoise"/>. Its other figures and its inversion hold far from gaps and edges.
    /// </summary>
    /// <param name="kernels">The model holds all their quantities and layers.</param>
    /// <param name="noise">Weights χ², lifted where it is indefinite.</param>
    /// <param name="travelTimes">NaN pixels are left out.</param>
    /// <param name="mu">Above zero. Null takes the settings' signal as the prior, or else the typical one.</param>
    /// <param name="quantities">Those to report. Null is all.</param>
    /// <param name="depths">In Mm. Null is every layer, from the top down.</param>
    /// <param name="settings">As for <see cref="LeastSquares"/>. The grid must hold the map and its margin.</param>
    /// <param name="options">The mask, the edges and the noise realisations.</param>
    /// <param name="context">Cancellation, progress and threads.</param>
    public static IReadOnlyList<SolarMap> Invert(
        KernelSet kernels,
        NoiseCovariance noise,
        TravelTimeMaps travelTimes,
        double? mu,
        IReadOnlyList<string>? quantities = null,
        IReadOnlyList<double>? depths = null,
        InversionSettings? settings = null,
        LsqrOptions? options = null,
        RunContext? context = null
    )
    {
        ArgumentNullException.ThrowIfNull(kernels);
        ArgumentNullException.ThrowIfNull(noise);
        ArgumentNullException.ThrowIfNull(travelTimes);
        (options, context) = (options ?? new(), context ?? RunContext.Default);
        (settings, double weight) = LeastSquares.Prior(mu, settings, kernels);
        if (options.Realizations < LsqrOptions.LeastRealizations)
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Realizations is {options.Realizations}, too few for an error bar. "
                    + $"Give at least {LsqrOptions.LeastRealizations}."
            );
        }

        settings = Assumptions.WithContinuity(settings, kernels);
        MapGrid grid = MapGrid.For(travelTimes, kernels, noise, settings, options.Periodic);
        Problem problem = LeastSquares.Pose(
            kernels,
            noise,
            quantities,
            depths,
            settings with
            {
                GridSize = grid.Size,
            },
            context
        );
        MaskedTimes times = MaskedTimes.Read(
            travelTimes,
            Match(problem, travelTimes, context),
            options.Mask,
            grid,
            context
        );
        if (problem.Targets.Count == 0)
        {
            return [];
        }

        PlaneSource[] coverage = LsqrCoverage.Of(problem, weight, times.Gaps, grid, options.Periodic, context);
        return Invert(problem, weight, grid, travelTimes, times, coverage, options, context);
    }

    private static int[] Match(Problem problem, TravelTimeMaps travelTimes, RunContext context)
    {
        KernelSet kernels = problem.Kernels;
        string? unit = kernels.MeasurementUnit ?? problem.Noise.MeasurementUnit;
        int[] places = MapMaker.Match(kernels.Names, kernels.PixelSize, unit, kernels.Label, travelTimes);
        MapMaker.WarnOfOtherSettings([kernels.Names.Knowing(problem.Noise.Names)], travelTimes, context);
        return places;
    }

    private static SolarMap[] Invert(
        Problem problem,
        double mu,
        MapGrid grid,
        TravelTimeMaps travelTimes,
        MaskedTimes times,
        PlaneSource[] coverage,
        LsqrOptions options,
        RunContext context
    )
    {
        (Gaps gaps, int count, int targets) = (times.Gaps, times.Planes.Length, problem.Targets.Count);
        double working = Math.Max(
            Spectra<double>.Bytes(grid, Lsqr<double>.Vectors * count + targets),
            gaps.IsEmpty ? 0 : NoiseRealizations.Bytes(grid, count, targets)
        );
        context.Tell($"LSQR: {gaps.Kept} values count, on a grid of {grid.Columns} x {grid.Rows}.");
        using WholeMapSystem system = new(problem, mu, grid, drawsNoise: !gaps.IsEmpty, working, context);
        double[][] values,
            deviations;
        using (context.Stage("Solving by LSQR"))
        {
            values = Fit(system, times, options, context);
        }

        using (context.Stage("Finding the error bars"))
        {
            deviations = gaps.IsEmpty
                ?
                [
                    .. system.Variances.Select(variance =>
                        Enumerable.Repeat(Math.Sqrt(variance), grid.Width * grid.Height).ToArray()
                    ),
                ]
                : NoiseRealizations.Of(system, gaps, options, context);
        }

        double forHours = MapErrorBars.ForHours(problem.Noise.Names, travelTimes);
        deviations = [.. deviations.Select(plane => Array.ConvertAll(plane, deviation => forHours * deviation))];
        double[] fingerprints = [.. DataOverlap.Fingerprints(travelTimes)];
        int[] seen = [.. Enumerable.Range(0, grid.Width * grid.Height).Where(gaps.Sees)];
        SolarMap MapOf(InversionResult inversion, int target)
        {
            Estimate estimate = inversion.Estimate with
            {
                Settings = inversion.Settings with
                {
                    Method = InversionMethod.Lsqr,
                    Realizations = gaps.IsEmpty ? null : options.Realizations,
                },
                Noise = Math.Sqrt(seen.Average(pixel => deviations[target][pixel] * deviations[target][pixel])),
            };
            MemoryPlanes plane = new(values[target], grid.Height, grid.Width);
            return new(estimate, plane, coverage[target], travelTimes.Coordinates, options.Periodic, travelTimes.Source)
            {
                Inversion = inversion,
                Fingerprints = fingerprints,
                PixelNoise = new(new MemoryPlanes(deviations[target], grid.Height, grid.Width)),
            };
        }

        return [.. system.Inversions.Select(MapOf).Select(MapErrorBars.MatchedToScatter)];
    }

    /// <summary>For each target, the model's values [y, x].</summary>
    private static double[][] Fit(WholeMapSystem system, MaskedTimes times, LsqrOptions options, RunContext context)
    {
        MapGrid grid = system.Grid;
        using Lsqr<double> lsqr = new(new(grid, times.Gaps, system.Factors), capacity: 1);
        Spectra<double>[] right = lsqr.RightSides,
            solution = lsqr.Solutions;
        context.ForEach("Transforming the travel times", times.Planes.Length, a =>
            grid.Forward<double>(times.Planes[a], grid.Height, right[0].Re(a), right[0].Im(a))
        );
        system.Factors.Apply(TriangleStep.Solve, right, right, context);
        void Report(double share) => context.Progress?.Invoke("Solving by LSQR", share);
        int steps = lsqr.Solve(1, options.Tolerance, options.MostSteps, Report, context);
        context.Tell($"LSQR's steps: {steps}.");

        using Spectra<double> maps = new(grid, system.Inversions.Length);
        system.Factors.Apply(TriangleStep.Multiply, solution, solution, context);
        system.Estimate(solution, [maps], context);
        var values = new double[maps.Count][];
        context.ForEach("Finishing the maps", values.Length, target =>
        {
            var plane = new double[grid.Columns * grid.Height];
            grid.Inverse<double>(maps.Re(target), maps.Im(target), plane);
            values[target] = [.. Enumerable.Range(0, grid.Width * grid.Height).Select(i => plane[grid.InPlane(i)])];
        });
        return values;
    }
}
