using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>Weights that fill a periodic grid, where each wave vector is solved alone.</summary>
internal sealed class PeriodicSolver : WeightSolver
{
    private readonly WavePlan plan;
    private readonly SystemSweep sweep;

    /// <param name="chunks">A shard's part of the wave vectors. Null is all of them.</param>
    public PeriodicSolver(WavePlan plan, Needs needs, RunContext context, (int First, int End)? chunks = null)
    {
        this.plan = plan;
        (int first, int end) = chunks ?? (0, plan.ChunkCount);
        double each =
            (needs.Curves ? CurveChunk.BytesPerWaveVector(plan) : 0)
            + (needs.Weights ? SolvedChunk.BytesPerWaveVector(plan) : 0);
        sweep = new(plan, each * (plan.Start(end) - plan.Start(first)), context, chunks);
    }

    /// <summary>Known once k = 0 has been solved.</summary>
    public IReadOnlyList<string> ConstraintWarnings => sweep.ConstraintWarnings;

    /// <summary>The target of each (point, target).</summary>
    public static int[] Sets(WavePlan plan, int points) =>
        [.. Enumerable.Range(0, points * plan.Problem.Targets.Count).Select(set => set % plan.Problem.Targets.Count)];

    /// <summary>Puts the chunks of all the wave vectors together.</summary>
    public static Solution Assemble(
        WavePlan plan,
        SolvedChunk[] chunks,
        int points,
        bool weights,
        IReadOnlyList<string> warnings
    )
    {
        PlaneSource Weights(int target) =>
            plan.Symmetry is null
                ? new SpectralWeights(plan, chunks, target)
                : new MirroredWeights(plan, chunks, target);

        Appraisal appraisal = new(plan, Sets(plan, points), [.. chunks.Select(chunk => chunk.Tally)]);
        return new([.. appraisal.Scores.Chunk(plan.Problem.Targets.Count)])
        {
            SolvedWaveVectors = plan.SolvedCount,
            LiftedWaveVectors = appraisal.Lifted,
            Warnings = appraisal.WasSingular ? [.. warnings, Solution.SingularWarning] : warnings,
            Weights = weights ? [.. Sets(plan, 1).Select(Weights)] : null,
            Findings = weights ? appraisal.Findings() : null,
        };
    }

    public override ITradeOffCurves Curves() => new PeriodicCurves(plan, ReduceChunks(), sweep.Context);

    public override Solution Solve(double[][] mu, bool weights) =>
        Assemble(plan, SolveChunks(mu, weights), mu.Length, weights, ConstraintWarnings);

    public CurveChunk[] ReduceChunks() => CurveChunk.Reduce(plan, sweep);

    public SolvedChunk[] SolveChunks(double[][] mu, bool weights)
    {
        double[][][] byGroup =
        [
            .. plan.Groups.Select(group =>
                mu.Select(point => group.Select(target => point[target]).ToArray()).ToArray()
            ),
        ];
        double[][] distinct = [.. byGroup.Select(points => points.SelectMany(point => point).Distinct().ToArray())];
        int[] sets = Sets(plan, mu.Length);
        return sweep.Run(
            "Solving the wave vectors",
            chunk => new SolvedChunk(plan, chunk, sets, weights),
            (SolvedChunk chunk, PosedSystem posed, Arena arena) =>
                chunk.Add(posed, byGroup[posed.Group], distinct[posed.Group], arena)
        );
    }

    public override void Dispose() => sweep.Dispose();
}
