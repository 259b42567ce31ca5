using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The weights of a chunk of wave vectors, and what they add to the figures.</summary>
internal sealed unsafe class SolvedChunk
{
    private readonly int first,
        targets,
        measurements,
        length;
    private readonly double[] weights;

    /// <param name="sets">The target of each (point, target).</param>
    public SolvedChunk(WavePlan plan, int chunk, int[] sets, bool keepWeights)
    {
        first = plan.Start(chunk);
        (targets, measurements) = (plan.Problem.Targets.Count, plan.Problem.Kernels.Names.Count);
        length = plan.Parts * measurements;
        int waves = keepWeights ? plan.Start(chunk + 1) - first : 0;
        weights = GC.AllocateUninitializedArray<double>(checked(waves * targets * length));
        Tally = new(plan, chunk, sets, keepWeights, unitAmplitude: true);
    }

    public Tally Tally { get; }

    /// <summary>All its numbers, for shards to store.</summary>
    public double[][] Arrays =>
        [
            Tally.Counts,
            Tally.Sums,
            weights,
            Tally.Profiles,
            Tally.Columns,
            Tally.VariancesOfMean,
            Tally.Moments,
            Tally.Variances,
        ];

    public static long BytesPerWaveVector(WavePlan plan) =>
        8L
        * plan.Problem.Targets.Count
        * (
            plan.Parts * plan.Problem.Kernels.Names.Count
            + 3
            + 2 * (plan.Problem.Kernels.Layers.Count / plan.ChunkLength)
        );

    /// <summary>
    /// The real parts of every measurement's weight, and then any imaginary parts, before scaling by ĝ.
    /// </summary>
    public Span<double> Weights(int wave, int target) =>
        weights.AsSpan(((wave - first) * targets + target) * length, length);

    /// <summary>Solves one system at every point.</summary>
    /// <param name="mu">[point][column of the group]</param>
    /// <param name="distinct">The different values in <paramref name="mu"/>.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(PosedSystem posed, double[][] mu, double[] distinct, Arena arena)
    {
        BlockSystem cost = posed.Cost(arena);
        ConstrainedSystem? change = posed.Constrain(cost, arena);
        BlockSolver solver = BlockSolver.For(change?.Free ?? cost, distinct, mu.Length, arena);
        int[] group = posed.Targets;
        Span<int> sets = new(arena.Doubles(group.Length), group.Length);
        for (int point = 0; point < mu.Length; point++)
        {
            using Arena.Mark scope = arena.Scope();
            Fit fit = solver.Solve(
                mu[point],
                weights.Length > 0 || change is not null || !posed.Plan.Problem.Metric.IsWhite
            );
            fit = posed.Unweigh(change?.Restore(fit) ?? fit, arena);
            for (int column = 0; column < group.Length; column++)
            {
                sets[column] = point * targets + group[column];
            }

            Tally.Add(posed, sets, posed.White.Targets, fit, arena);
            if (weights.Length > 0)
            {
                Keep(posed, fit.Weights, arena);
            }
        }

        Tally.Counts[0] += posed is { Lifted: true, Group: 0 } ? posed.Vector.Multiplicity : 0;
        Tally.Counts[1] += solver.WasSingular ? 1 : 0;
    }

    [MethodImpl(Simd.Hot)]
    private void Keep(PosedSystem posed, in ComplexMatrix w, Arena arena)
    {
        int[] group = posed.Targets;

        double* rows = arena.Doubles((long)length * group.Length);
        for (int part = 0; part < w.Parts; part++)
        {
            Planes.Transpose(w.Part(part), w.Stride, rows + part * measurements, length, measurements, group.Length);
        }

        for (int column = 0; column < group.Length; column++)
        {
            new Span<double>(rows + (long)length * column, length).CopyTo(Weights(posed.Wave, group[column]));
        }
    }
}
