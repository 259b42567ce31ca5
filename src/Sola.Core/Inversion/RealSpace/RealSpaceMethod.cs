using Sola.Data;
using Sola.Inversion.Fourier;
using Sola.Numerics;

namespace Sola.Inversion.RealSpace;

/// <summary>
/// SOLA as one dense system over the weights of every measurement and shift (Jackiewicz et al. 2012, section 4).
/// </summary>
internal sealed class RealSpaceMethod : IInversionMethod
{
    private readonly Problem problem;
    private readonly RunContext context;
    private readonly ShiftGrid grid;
    private readonly FourierPlan plan;
    private readonly SystemSweep sweep;
    private Overlaps? overlaps;
    private DenseSystem? system;

    public RealSpaceMethod(Problem problem, RunContext context, bool searches)
    {
        (this.problem, this.context, grid) = (problem, context, ShiftGrid.Of(problem));
        double bytes = Bytes(grid, searches),
            limit = MemoryBudget.Of(problem.Settings.MemoryLimit);
        if (bytes > limit)
        {
            throw TooLarge(bytes, limit, searches);
        }

        plan = new(problem);
        sweep = new(plan, (0, plan.ChunkCount), (long)(bytes / plan.Waves.Length), context);
    }

    private Overlaps Overlaps => overlaps ??= new(plan, grid, sweep, context);

    /// <summary>The overlaps come first, since their sweep finds the constraints.</summary>
    private DenseSystem Equations => system ??= new(grid, Overlaps, sweep.Constraints, context);

    public ITradeOffCurves Curves() => new ProjectedCurves(plan, Overlaps, Equations, context);

    public Solution Solve(double[][] mu, bool weights)
    {
        int[] targets = [.. Enumerable.Range(0, problem.Targets.Count)];
        double[][][] solved = [.. mu.Select(_ => new double[targets.Length][])];
        bool singular = false;
        foreach ((int group, int[] members) in plan.Groups.Index())
        {
            foreach (
                var sharing in mu.SelectMany((_, point) => members.Select(target => (Point: point, Target: target)))
                    .GroupBy(each => mu[each.Point][each.Target])
            )
            {
                bool ridged = Equations.Factor(group, sharing.Key);
                singular |= ridged;
                (int Point, int Target)[] wanted = [.. sharing];
                context.ForEach("Solving for the weights", wanted.Length, i =>
                    solved[wanted[i].Point][wanted[i].Target] = Weights(
                        group,
                        wanted[i].Target,
                        sharing.Key,
                        refine: weights && !ridged
                    )
                );
            }
        }

        Appraisal? last = null;
        Figures[][] figures = Array.ConvertAll(solved, point =>
            Array.ConvertAll(targets, (last = new(plan, grid, sweep, point, context)).Figures)
        );
        string[] warnings =
        [
            .. problem.Quantities.Distinct().Select(quantity => sweep.Constraints?.Warning(quantity)).OfType<string>(),
        ];
        return new(figures)
        {
            SolvedWaveVectors = grid.GridSize * grid.GridSize,
            LiftedWaveVectors = last!.Lifted,
            Warnings = singular ? [.. warnings, Solution.SingularWarning] : warnings,
            Weights = weights ? [.. solved[^1].Select(each => OnGrid(grid, each))] : null,
            Reached = weights ? Array.ConvertAll(targets, last.Reached) : null,
            VarianceOfMean = last.VarianceOfMean,
        };
    }

    public void Dispose()
    {
        system?.Dispose();
        overlaps?.Dispose();
        sweep.Dispose();
    }

    private static ComputedPlanes OnGrid(ShiftGrid grid, double[] weights) =>
        new(grid.Measurements, grid.GridSize, grid.GridSize, (a, plane) =>
            grid.Place(weights, a, grid.GridSize / 2, plane)
        );

    /// <summary>Refining mends only weights at wave vectors of almost no power, which no figure feels.</summary>
    private double[] Weights(int group, int target, double mu, bool refine)
    {
        double[] w = Equations.Solve(
            Overlaps.Targets[target],
            Equations.Integrals(problem.Quantities[target], problem.Kernels.PixelSize)
        );
        if (refine)
        {
            using Refinement refinement = new(plan, grid, Overlaps, Equations);
            refinement.Improve(w, group, target, mu);
        }

        return Overlaps.ToWeights(w);
    }

    /// <summary>
    /// The matrix, the tables that it is built from and their spectra. The sweep fits its batches into what is left.
    /// </summary>
    private double Bytes(ShiftGrid shifts, bool searches)
    {
        int groups = problem.Settings.CrossTalkWeight == 1 ? 1 : problem.Quantities.Distinct().Count();

        // The weights' own spectra are held beside the overlaps'.
        double planes = Overlaps.PlaneCount(problem, groups) + (double)problem.Targets.Count * shifts.Measurements;
        double spectra = sizeof(double) * planes * (Math.Pow(shifts.GridSize, 2) + 4);
        return DenseCholesky.Bytes(shifts.Unknowns)
            + (groups + 2) * LagMatrix.Bytes(shifts)
            + spectra
            + (searches ? problem.Targets.Count * ProjectedCurves.BytesPerTarget(shifts) : 0);
    }

    private SolaException TooLarge(double bytes, double limit, bool searches)
    {
        int most = Enumerable
            .Range(0, grid.Side / 2)
            .LastOrDefault(shifts => Bytes(grid with { Side = 2 * shifts + 1 }, searches) < 0.9 * limit, -1);
        string source = problem.Settings.MemoryLimit is null ? "can be spared" : "is allowed by -MemoryLimit";
        string remedy = most < 0 ? "fewer measurements" : InvariantText.Of($"-Shifts {most} or less");
        return SolaException.Limit(
            "OutOfMemory",
            $"-Shifts {problem.Settings.Shifts ?? 0} makes a {grid.Unknowns} x {grid.Unknowns} matrix, and the "
                + $"inversion would need {MemoryBudget.Describe(bytes)} where {MemoryBudget.Describe(limit)} {source}. "
                + $"Use {remedy}, or -Method Fourier, which takes in every shift."
        );
    }
}
