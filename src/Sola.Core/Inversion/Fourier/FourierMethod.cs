using Sola.Numerics;

namespace Sola.Inversion.Fourier;

/// <summary>SOLA in horizontal Fourier space, where each wave vector has a small system of its own.</summary>
/// <param name="plan">The wave vectors.</param>
/// <param name="context">Cancellation, progress and threads.</param>
/// <param name="searches">Whether memory must be kept for the curves.</param>
/// <param name="weights">The same for the weights.</param>
/// <param name="chunks">A shard's part of the wave vectors. Null is all of them.</param>
internal sealed class FourierMethod(
    FourierPlan plan,
    RunContext context,
    bool searches,
    bool weights,
    (int First, int End)? chunks = null
) : IInversionMethod
{
    private readonly SystemSweep sweep = new(
        plan,
        chunks ?? (0, plan.ChunkCount),
        (searches ? CurveChunk.BytesPerWaveVector(plan) : 0) + (weights ? SolvedChunk.BytesPerWaveVector(plan) : 0),
        context
    );

    /// <summary>Known once k = 0 has been solved.</summary>
    public string[] ConstraintWarnings =>
        [
            .. plan
                .Problem.Quantities.Distinct()
                .Select(quantity => sweep.Constraints?.Warning(quantity))
                .OfType<string>(),
        ];

    public ITradeOffCurves Curves() => new FourierCurves(plan, ReduceChunks(), context);

    public Solution Solve(double[][] mu, bool weights)
    {
        SolvedChunk[] solved = SolveChunks(mu, weights);
        return FourierSolution.Assemble(plan, solved, mu.Length, weights, ConstraintWarnings);
    }

    public CurveChunk[] ReduceChunks() =>
        sweep.Run(
            "Reducing the wave vectors",
            _ => new CurveChunk(plan),
            (chunk, posed, arena) => chunk.Add(posed, arena),
            plan.Leads
        );

    public SolvedChunk[] SolveChunks(double[][] mu, bool weights)
    {
        double[][][] byGroup =
        [
            .. plan.Groups.Select(group =>
                mu.Select(point => group.Select(target => point[target]).ToArray()).ToArray()
            ),
        ];
        double[][] distinct = [.. byGroup.Select(points => points.SelectMany(point => point).Distinct().ToArray())];
        return sweep.Run(
            "Solving the wave vectors",
            chunk => new SolvedChunk(plan, chunk, mu.Length, weights),
            (SolvedChunk chunk, PosedSystem posed, Arena arena) =>
                chunk.Add(posed, byGroup[posed.Group], distinct[posed.Group], arena)
        );
    }

    public void Dispose() => sweep.Dispose();
}
