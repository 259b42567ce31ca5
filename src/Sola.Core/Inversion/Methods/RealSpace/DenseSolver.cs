using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The real-space equations as one dense system over the weights of every measurement and shift.</summary>
internal sealed class DenseSolver : WeightSolver
{
    private readonly Problem problem;
    private readonly RunContext context;
    private readonly ShiftGrid grid;
    private readonly WavePlan plan;
    private readonly SystemSweep sweep;
    private Overlaps? overlaps;
    private DenseSystem? system;

    public DenseSolver(Problem problem, ShiftGrid grid, Needs needs, RunContext context)
    {
        (this.problem, this.grid, this.context) = (problem, grid, context);
        double bytes = Bytes(problem, grid, needs);
        problem.CheckRoom(bytes, "Use fewer -Shifts, or -Method Fourier, which takes in every shift.");
        plan = new(problem);
        sweep = new(plan, bytes, context);
    }

    private Overlaps Overlaps => overlaps ??= new(plan, grid, sweep, context);

    /// <summary>The overlaps come first, since their sweep finds the constraints.</summary>
    private DenseSystem Equations => system ??= new(grid, Overlaps, sweep.Constraints, context);

    /// <summary>A tenth of the memory is left for the sweep.</summary>
    public static bool Fits(Problem problem, ShiftGrid grid, Needs needs) =>
        Bytes(problem, grid, needs) <= 0.9 * problem.MemoryLimit;

    public override ITradeOffCurves Curves() => ProjectedCurves.Trace(plan, Overlaps, Equations, context);

    public override Solution Solve(double[][] mu, bool weights)
    {
        int count = problem.Targets.Count;
        double[][][] solved = [.. mu.Select(_ => new double[count][])];
        bool singular = false;
        foreach ((int group, int[] members) in plan.Groups.Index())
        {
            var systems = mu.SelectMany((_, point) => members.Select(target => (Point: point, Target: target)));
            foreach (var sharing in systems.GroupBy(each => mu[each.Point][each.Target]))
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

        Appraisal[] appraisals = Array.ConvertAll(solved, point => Appraise(plan, sweep, grid, point, weights));
        return new([.. appraisals.Select(appraisal => appraisal.Scores)])
        {
            SolvedWaveVectors = plan.SolvedCount,
            LiftedWaveVectors = appraisals[0].Lifted,
            Warnings = singular ? [.. sweep.ConstraintWarnings, Solution.SingularWarning] : sweep.ConstraintWarnings,
            Weights = weights ? [.. solved[0].Select(each => OnGrid(grid, each))] : null,
            Findings = weights ? appraisals[0].Findings() : null,
        };
    }

    public override void Dispose()
    {
        system?.Dispose();
        overlaps?.Dispose();
        sweep.Dispose();
    }

    public static ComputedPlanes OnGrid(ShiftGrid grid, double[] weights) =>
        new(grid.Measurements, grid.GridSize, grid.GridSize, (a, plane) =>
            grid.Place(weights, a, grid.GridSize / 2, plane)
        );

    /// <summary>The matrix, the tables that it is built from, and the spectra of those and of the weights.</summary>
    public static double Bytes(Problem problem, ShiftGrid grid, Needs needs)
    {
        int groups = problem.Settings.CrossTalkWeight == 1 ? 1 : problem.Quantities.Distinct().Count();
        double planes = Overlaps.PlaneCount(problem, groups) + (double)problem.Targets.Count * grid.Measurements;
        return DenseCholesky.Bytes(grid.Unknowns)
            + (groups + 2) * LagMatrix.Bytes(grid)
            + sizeof(double) * planes * (Math.Pow(grid.GridSize, 2) + 4)
            + (needs.Curves ? problem.Targets.Count * ProjectedCurves.BytesPerTarget(grid) : 0);
    }

    /// <summary>Refining mends only weights at wave vectors of almost no power, which no figure feels.</summary>
    private double[] Weights(int group, int target, double mu, bool refine)
    {
        double[] integrals = Equations.Integrals(problem.Quantities[target], problem.Kernels.PixelSize);
        double[] w = Equations.Solve(Overlaps.Targets[target], integrals);
        if (refine)
        {
            using Refinement refinement = new(plan, grid, Overlaps, Equations);
            refinement.Improve(w, group, target, mu);
        }

        return Overlaps.ToWeights(w);
    }

    /// <param name="weights">For each target, [measurement, shift].</param>
    public static Appraisal Appraise(WavePlan plan, SystemSweep sweep, ShiftGrid grid, double[][] weights, bool resolve)
    {
        int count = grid.Measurements,
            planes = weights.Length * count;
        using NativeBuffer spectra = new(2L * planes * plan.Waves.Length, clear: false);
        sweep.Context.ForEach(
            "Transforming the weights",
            planes,
            () => new HalfPlaneTransform(plan),
            (plane, transform) =>
            {
                grid.Place(weights[plane / count], plane % count, 0, transform.Plane);
                transform.Forward(spectra, plane, planes);
            }
        );
        ComplexMatrix At(int wave, int[] targets, Arena arena)
        {
            ComplexMatrix w = arena.Matrix(count, targets.Length);
            Elementwise.Clear(w);
            var values = HalfPlaneTransform.Slot(spectra, wave, planes);
            for (int i = 0; i < count * targets.Length; i++)
            {
                w[i % count, i / count] = values[targets[i / count] * count + i % count];
            }

            return w;
        }

        return Appraisal.Of(plan, sweep, [.. Enumerable.Range(0, weights.Length)], At, resolve);
    }
}
