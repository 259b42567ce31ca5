using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The real-space equations with the spread in place of the misfit. The target's place is in the matrix, so no two
/// targets share a factorisation.
/// </summary>
internal sealed class ClassicalSolver : WeightSolver
{
    private readonly Problem problem;
    private readonly RunContext context;
    private readonly ShiftGrid grid;
    private readonly WavePlan plan;
    private readonly Owner owned;
    private readonly SystemSweep sweep;
    private readonly Overlaps overlaps;
    private readonly DenseSystem system;

    // Each target's constraints, and the weights that meet them with the least noise.
    private readonly double[][] integrals,
        quietest;

    // Those of the first targets, as far as there is room to keep them from the search for μ to the solution.
    private readonly SpreadMatrix?[] kept;

    public ClassicalSolver(Problem problem, ShiftGrid grid, Needs needs, RunContext context)
    {
        (this.problem, this.grid, this.context) = (problem, grid, context);
        double each = SpreadMatrix.Bytes(problem, grid),
            bytes = DenseSolver.Bytes(problem, grid, needs) + SpreadTable.Bytes(problem, grid) + each;
        problem.CheckRoom(bytes, "Use fewer -Shifts or fewer measurements, or -Method Fourier.");
        int spare = needs.Curves ? (int)Math.Min((problem.MemoryLimit - bytes) / 4 / each, problem.Targets.Count) : 0;
        kept = new SpreadMatrix[problem.Targets.Count == 1 ? 1 : spare];

        using Owner owner = new();
        plan = new(problem);
        sweep = owner.Add(new SystemSweep(plan, bytes + spare * each, context));
        overlaps = owner.Add(new Overlaps(plan, grid, sweep, context));
        system = owner.Add(new DenseSystem(grid, overlaps, sweep.Constraints, context));
        integrals = [.. problem.Quantities.Select(Integrals)];
        system.Factor(Noise(1));
        quietest = [.. integrals.Select((_, target) => Weights(target))];
        owned = owner.Keep();
    }

    public override ITradeOffCurves Curves() =>
        new ProjectedCurves([.. problem.Targets.Select((_, target) => Trace(target))], context);

    public override Solution Solve(double[][] mu, bool weights)
    {
        Score[][] scores = [.. mu.Select(point => new Score[point.Length])];
        var found = new double[problem.Targets.Count][];
        bool singular = false;
        for (int target = 0; target < found.Length; target++)
        {
            SpreadMatrix matrix = MatrixOf(target);
            double widest = Math.Max(matrix.Of(quietest[target]).Spread, double.Epsilon);
            for (int point = 0; point < mu.Length; point++)
            {
                singular |= system.Factor(Noise(mu[point][target]), matrix.AddTo);
                double[] w = Weights(target);
                (double spread, double crossTalk) = matrix.Of(w);
                double variance = Vectors.Dot(w, overlaps.Noise.Multiply(w, context));
                scores[point][target] = new(spread, crossTalk, variance) { Reference = widest };
                found[target] = overlaps.ToWeights(w);
            }
        }

        Appraisal? appraisal = weights ? DenseSolver.Appraise(plan, sweep, grid, found, resolve: true) : null;
        return new(scores)
        {
            SolvedWaveVectors = plan.SolvedCount,
            LiftedWaveVectors = appraisal?.Lifted ?? 0,
            Warnings = singular ? [.. sweep.ConstraintWarnings, Solution.SingularWarning] : sweep.ConstraintWarnings,
            Weights = weights ? [.. found.Select(each => DenseSolver.OnGrid(grid, each))] : null,
            Findings = appraisal?.Findings(),
        };
    }

    public override void Dispose() => owned.Dispose();

    private double[] Integrals(int quantity) =>
        sweep.Constraints!.Particular(quantity).Any(sum => sum != 0)
            ? system.Integrals(quantity, problem.Kernels.PixelSize)
            : throw SolaException.Argument(
                "BadMethod",
                $"-Method Classical holds the averaging kernel to unit integral, but no measurement has an integral "
                    + $"for {SoughtQuantity.All(problem.Kernels)[quantity].Name} that has settled within the kernels' "
                    + $"box. Leave out -Method, and give the target widths."
            );

    private LagMatrix Noise(double mu) => new LagMatrix(grid).Plus(mu, overlaps.Noise);

    /// <summary>For the present factor.</summary>
    private double[] Weights(int target) => system.Solve(new double[grid.Unknowns], integrals[target]);

    private SpreadMatrix MatrixOf(int target)
    {
        SpreadMatrix Build() => new(problem, grid, target, overlaps.Sigmas, context);
        return target < kept.Length ? kept[target] ??= Build() : Build();
    }

    private (ProjectedCurve Curve, double Scale) Trace(int target)
    {
        // The curve outlives this call, and must not keep the matrix alive.
        SpreadMatrix? matrix = MatrixOf(target);
        double noise = grid.Area * Enumerable.Range(0, grid.Measurements).Sum(a => overlaps.Noise.Diagonal(a)),
            scale = matrix.Trace / noise is > 0 and < double.PositiveInfinity and double ratio ? ratio : 1;
        ProjectedCurve curve = new(
            system,
            (w, _) => matrix!.Multiply(w),
            overlaps.Noise,
            new double[grid.Unknowns],
            integrals[target],
            0
        );
        foreach (int power in ProjectedCurves.Powers)
        {
            system.Factor(Noise(scale * Math.Pow(10, power)), matrix.AddTo);
            curve.Extend(context with { Progress = null });
        }

        matrix = null;
        return (curve, scale);
    }
}
