using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Solves the equations for compact weights as if no mode were coupled to another, and within the constraints. For
/// weights that are short beside their reach this is nearly exact. The periodic solution would not do: it builds on
/// single wave vectors that seem free of noise, which compact weights cannot pick out.
/// </summary>
internal sealed unsafe class BlockPreconditioner : IDisposable
{
    /// <summary>μ is rounded to these steps of a power of ten, so that searches share their factors.</summary>
    private const int RungsPerPower = 2,
        LowestRung = -28,
        HighestRung = 60;

    private readonly CompactLayout layout;
    private readonly AveragedPairs blocks;
    private readonly RunContext context;
    private readonly double balance;
    private readonly double[][] conditions;

    // The one that was used last is at the end.
    private readonly List<FactorSet> sets = [];

    public BlockPreconditioner(CompactLayout layout, AveragedPairs blocks, Constraints? constraints, RunContext context)
    {
        (this.layout, this.blocks, this.context) = (layout, blocks, context with { Progress = null });
        var traces = layout.Basis.Modes.Select(mode => blocks.At(mode).Traces(layout.Plan.Problem.Variances)).ToArray();
        double ratio = traces.Sum(trace => trace.Signal) / traces.Sum(trace => trace.Noise);
        balance = ratio > 0 && double.IsFinite(ratio) ? ratio : 1;
        conditions = [.. Enumerable.Range(0, constraints?.Rank ?? 0).Select(j => Uniform(constraints!.Condition(j)))];
    }

    public bool WasSingular { get; private set; }

    public int Rung(double mu) =>
        (int)Math.Clamp(Math.Round(RungsPerPower * Math.Log10(mu / balance)), LowestRung, HighestRung);

    /// <summary>Turns each search's residual into its next direction.</summary>
    public void Apply(Descent[] searches)
    {
        foreach (Descent[] alike in searches.GroupBy(search => Rung(search.Mu), (_, each) => each.ToArray()))
        {
            FactorSet set = Factors(Rung(alike[0].Mu));
            Solve(set, [.. alike.Select(search => search.Residual)], [.. alike.Select(search => search.Direction)]);
            context.ForEach("", conditions.Length > 0 ? alike.Length : 0, i => Constrain(set, alike[i]));
        }
    }

    public void Dispose() => sets.ForEach(set => set.Dispose());

    /// <summary>The weights whose product with any others is Σ_a factor_a Σ_r w_a(r).</summary>
    private double[] Uniform(double[] factors)
    {
        Factors sums = layout.Basis.Spectra(0, 1, 0);
        FoldedWaves modes = FoldedWaves.OfModes(layout.Basis);
        double[] weights = GC.AllocateArray<double>(layout.VectorLength, pinned: true);
        foreach ((int index, WaveVector mode) in modes.Waves.Index())
        {
            double sum = modes.Scales[index] * sums[0, mode.X] * sums[0, Math.Abs(mode.Y)];
            Vectors.AddMultiple(weights.AsSpan(2 * index * layout.Transform.Width), sum, factors);
        }

        return weights;
    }

    private void Constrain(FactorSet set, Descent search)
    {
        Span<double> direction = new((double*)search.Direction, layout.VectorLength);

        // A second pass mends what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            var shortfall = new double[conditions.Length];
            for (int j = 0; j < shortfall.Length; j++)
            {
                shortfall[j] = (search.Integrals?[j] ?? 0) - Vectors.Dot(conditions[j], direction);
            }

            for (int j = 0; j < shortfall.Length; j++)
            {
                LongVector.Combine(direction, 1, Vectors.Dot(set.SchurInverse[j], shortfall), set.Responses[j]);
            }
        }
    }

    private void Solve(FactorSet set, nint[] rights, nint[] results) =>
        context.ForEach(
            "",
            set.Blocks.Length,
            () => new Arena(),
            (mode, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix columns = arena.Adjoint(SpectrumRows.Gather(rights, mode, layout.Measurements, arena));
                set.Blocks[mode].Solve(columns, columns);
                SpectrumRows.Scatter(arena.Adjoint(columns), results, mode);
            }
        );

    private FactorSet Factors(int rung)
    {
        if (sets.Find(known => known.Rung == rung) is FactorSet found)
        {
            sets.Remove(found);
            sets.Add(found);
            return found;
        }

        if (sets.Count == layout.FactorSets)
        {
            sets[0].Dispose();
            sets.RemoveAt(0);
        }

        FactorSet set = new(rung, layout.Basis.Modes.Length, context.Threads);
        sets.Add(set);
        Factorise(set, balance * Math.Pow(10, (double)rung / RungsPerPower));
        if (conditions.Length > 0)
        {
            set.Responses = [.. conditions.Select(_ => GC.AllocateArray<double>(layout.VectorLength, pinned: true))];
            Solve(set, [.. conditions.Select(LongVector.Address)], [.. set.Responses.Select(LongVector.Address)]);
            set.SchurInverse = CreateMatrix
                .Dense(conditions.Length, conditions.Length, (i, j) => Vectors.Dot(conditions[i], set.Responses[j]))
                .Inverse()
                .ToRowArrays();
        }

        return set;
    }

    private void Factorise(FactorSet set, double mu) =>
        context.ForEach(
            "",
            set.Homes.Length,
            () => new Arena(),
            (home, arena) =>
            {
                for (int mode = home; mode < set.Blocks.Length; mode += set.Homes.Length)
                {
                    using Arena.Mark scope = arena.Scope();
                    ComplexMatrix block = blocks.At(layout.Basis.Modes[mode]).Sum(1, mu, arena);
                    set.Blocks[mode] = Cholesky.FactorSemidefinite(block, set.Homes[home], out double ridge);
                    if (ridge > 0)
                    {
                        WasSingular = true;
                    }
                }
            }
        );

    /// <summary>
    /// The factors at one μ. With B the blocks and C the conditions, it also has B⁻¹C and (CᵀB⁻¹C)⁻¹.
    /// </summary>
    private sealed class FactorSet(int rung, int modes, int threads) : IDisposable
    {
        public int Rung => rung;

        public Cholesky[] Blocks { get; } = new Cholesky[modes];

        /// <summary>Where the factors live: one for each thread that makes them.</summary>
        public Arena[] Homes { get; } =
        [.. Enumerable.Range(0, Math.Clamp(threads, 1, modes)).Select(_ => new Arena())];

        public double[][] Responses { get; set; } = [];

        public double[][] SchurInverse { get; set; } = [];

        public void Dispose() => Array.ForEach(Homes, home => home.Dispose());
    }
}
