using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion.Fourier;

/// <summary>
/// What a chunk of wave vectors adds to a solution. Its numbers are all in <see cref="Arrays"/>, for shards to store.
/// </summary>
internal sealed unsafe class SolvedChunk
{
    private const int LiftedCount = 0,
        SingularCount = 1;

    private readonly FourierPlan plan;
    private readonly int first,
        targets,
        measurements,
        layers;
    private readonly double[] counts = new double[2],
        sums,
        weights,
        profiles,
        columns,
        varianceOfMean;

    public SolvedChunk(FourierPlan plan, int chunk, int points, bool keepWeights)
    {
        this.plan = plan;
        first = plan.Start(chunk);
        (targets, measurements, layers) = (
            plan.Problem.Targets.Count,
            plan.Problem.Kernels.Names.Count,
            plan.Problem.Kernels.Layers.Count
        );
        int kept = keepWeights ? targets : 0,
            waves = plan.Start(chunk + 1) - first;
        sums = new double[points * targets * 3];
        weights = GC.AllocateUninitializedArray<double>(checked(waves * kept * 2 * measurements));
        profiles = new double[kept * layers];
        columns = new double[waves * kept * 2];
        varianceOfMean = new double[kept];
    }

    public IEnumerable<double[]> Arrays => [counts, sums, weights, profiles, columns, varianceOfMean];

    /// <summary>Counted over the whole Fourier plane.</summary>
    public int Lifted => (int)counts[LiftedCount];

    public bool WasSingular => counts[SingularCount] > 0;

    public IReadOnlyList<double> VarianceOfMean => varianceOfMean;

    public static long BytesPerWaveVector(FourierPlan plan) =>
        16L
        * plan.Problem.Targets.Count
        * (plan.Problem.Kernels.Names.Count + 1 + plan.Problem.Kernels.Layers.Count / plan.ChunkLength);

    public Figures Sums(int point, int target)
    {
        int at = (point * targets + target) * 3;
        return new(sums[at], sums[at + 1], sums[at + 2]);
    }

    /// <summary>
    /// The real parts of every measurement's weight, and then the imaginary parts, before scaling by ĝ.
    /// </summary>
    public Span<double> Weights(int wave, int target) =>
        weights.AsSpan(((wave - first) * targets + target) * 2 * measurements, 2 * measurements);

    /// <summary>This chunk's part of Σ_r g 𝒦 at each height, times the root of the layer's thickness.</summary>
    public Span<double> Profile(int target) => profiles.AsSpan(target * layers, layers);

    /// <summary>The transform of ∫ 𝒦 dz, real and imaginary, before scaling by ĝ.</summary>
    public Span<double> Column(int wave, int target) => columns.AsSpan(((wave - first) * targets + target) * 2, 2);

    /// <summary>Solves one system at every point.</summary>
    /// <param name="posed">The system.</param>
    /// <param name="mu">[point][column of the group]</param>
    /// <param name="distinct">The different values in <paramref name="mu"/>.</param>
    /// <param name="arena">Scratch.</param>
    /// <param name="change">Another form to solve it in than its own.</param>
    public void Add(
        in PosedSystem posed,
        double[][] mu,
        double[] distinct,
        Arena arena,
        IChangeOfVariables? change = null
    )
    {
        change ??= posed.Constrained;
        BlockSolver solver = BlockSolver.For(change?.Free ?? posed.Whole, distinct, mu.Length, arena);
        for (int point = 0; point < mu.Length; point++)
        {
            using Arena.Mark scope = arena.Scope();
            Fit fit = solver.Solve(mu[point], weights.Length > 0 || change is not null);
            fit = change?.Restore(fit) ?? fit;
            AddFigures(posed, point, fit, arena);
            if (weights.Length > 0)
            {
                Keep(posed, fit, arena);
            }
        }

        counts[LiftedCount] += posed is { Lifted: true, Group: 0 } ? plan.Waves[posed.Wave].Multiplicity : 0;
        counts[SingularCount] += solver.WasSingular ? 1 : 0;
    }

    [MethodImpl(Simd.Hot)]
    private void AddFigures(in PosedSystem posed, int point, in Fit fit, Arena arena)
    {
        int[] group = plan.Groups[posed.Group];
        double* shares = arena.Doubles(group.Length);
        for (int column = 0; column < group.Length; column++)
        {
            shares[column] = plan.Share(group[column], plan.Waves[posed.Wave]);
            sums[(point * targets + group[column]) * 3 + 2] += shares[column] * fit.Variances[column];
        }

        for (int quantity = 0; quantity * layers < fit.Response.Rows; quantity++)
        {
            double* squares = Elementwise.ColumnDistances(
                fit.Response.RowRange(quantity * layers, layers),
                posed.Whole.Targets.RowRange(quantity * layers, layers),
                arena
            );
            for (int column = 0; column < group.Length; column++)
            {
                int at = (point * targets + group[column]) * 3;
                sums[at] += shares[column] * squares[column];
                sums[at + 1] +=
                    quantity == plan.Problem.Quantities[group[column]] ? 0 : shares[column] * squares[column];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Keep(in PosedSystem posed, in Fit fit, Arena arena)
    {
        int[] group = plan.Groups[posed.Group];
        double* roots = arena.Doubles(layers);
        for (int z = 0; z < layers; z++)
        {
            roots[z] = Math.Sqrt(plan.Problem.Kernels.Layers.Thickness[z]);
        }

        double* rows = arena.Doubles(2L * measurements * group.Length);
        Planes.Transpose(fit.Weights.Re, fit.Weights.Stride, rows, 2 * measurements, measurements, group.Length);
        Planes.Transpose(
            fit.Weights.Im,
            fit.Weights.Stride,
            rows + measurements,
            2 * measurements,
            measurements,
            group.Length
        );
        for (int column = 0; column < group.Length; column++)
        {
            int target = group[column];
            new Span<double>(rows + 2L * measurements * column, 2 * measurements).CopyTo(Weights(posed.Wave, target));
            double share = plan.Share(target, plan.Waves[posed.Wave]),
                re = 0,
                im = 0;
            Span<double> profile = Profile(target);
            nint at = plan.Problem.Quantities[target] * layers * fit.Response.Stride + column;
            for (int z = 0; z < profile.Length; z++, at += fit.Response.Stride)
            {
                profile[z] += share * fit.Response.Re[at];
                re += roots[z] * fit.Response.Re[at];
                im += roots[z] * fit.Response.Im[at];
            }

            (Column(posed.Wave, target)[0], Column(posed.Wave, target)[1]) = (re, im);
            varianceOfMean[target] += posed.Wave == 0 ? share * fit.Variances[column] : 0;
        }
    }
}
