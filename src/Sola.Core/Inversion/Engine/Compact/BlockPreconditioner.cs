using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Solves the equations for compact weights as if no mode were coupled to another, and within the constraints. For
/// weights that are short beside their reach this is nearly exact. The periodic solution would not do: it builds on
/// single wave vectors that seem free of noise, which compact weights cannot pick out.
/// </summary>
/// <remarks>
/// The blocks know nothing of the edge, where a weight has fewer neighbours to cancel its errors, and would move the
/// weights there too far. So the solve has a taper on either side, which halves the steps of a hard search.
/// </remarks>
internal sealed unsafe class BlockPreconditioner : IDisposable
{
    /// <summary>μ is rounded to these steps of a power of ten, so that searches share their factors.</summary>
    private const int RungsPerPower = 2,
        LowestRung = -28,
        HighestRung = 60;

    /// <summary>The taper is a cosine arch on this floor, which lets the outermost weights move too.</summary>
    private const double TaperFloor = 0.1;

    private readonly CompactLayout layout;
    private readonly IModeBlocks blocks;
    private readonly RunContext context;
    private readonly double balance;

    // Targets of one parity have the same. Without symmetry, all count as even.
    private readonly Dictionary<Parity, double[][]> conditions;

    // One target of each parity.
    private readonly int[] examples;

    // The one that was used last is at the end.
    private readonly List<FactorSet> sets = [];

    public BlockPreconditioner(CompactLayout layout, IModeBlocks blocks, Constraints? constraints, RunContext context)
    {
        (this.layout, this.blocks, this.context) = (layout, blocks, context);
        var traces = layout.Space.Modes.Select(mode => blocks.Traces(mode, layout.Plan.Problem.Variances)).ToArray();
        double ratio = traces.Sum(trace => trace.Signal) / traces.Sum(trace => trace.Noise);
        balance = ratio > 0 && double.IsFinite(ratio) ? ratio : 1;
        examples = [.. Enumerable.Range(0, layout.Plan.Problem.Targets.Count).DistinctBy(ParityOf)];
        conditions = examples.ToDictionary(ParityOf, target =>
            constraints is null
                ? []
                : Array.ConvertAll(layout.Space.Conditions(constraints, target), layout.Space.Uniform)
        );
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
            Solve(
                set,
                [.. alike.Select(search => search.Residual)],
                [.. alike.Select(search => search.Direction)],
                [.. alike.Select(search => search.Target)]
            );
            Descent[] bound = Array.FindAll(alike, search => conditions[ParityOf(search.Target)].Length > 0);
            context.ForEach("", bound.Length, i => Constrain(set, bound[i]));
        }
    }

    public void Dispose() => sets.ForEach(set => set.Dispose());

    private Parity ParityOf(int target) => layout.Plan.Symmetry?.Targets[target] ?? Parity.Even;

    private void Constrain(FactorSet set, Descent search)
    {
        double[][] own = conditions[ParityOf(search.Target)];
        (double[][] responses, double[][] schurInverse) = set.Constrained[ParityOf(search.Target)];
        Span<double> direction = new((double*)search.Direction, layout.VectorLength);

        // A second pass mends what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            var shortfall = new double[own.Length];
            for (int j = 0; j < shortfall.Length; j++)
            {
                shortfall[j] = (search.Integrals?[j] ?? 0) - Vectors.Dot(own[j], direction);
            }

            for (int j = 0; j < shortfall.Length; j++)
            {
                LongVector.Combine(direction, 1, Vectors.Dot(schurInverse[j], shortfall), responses[j]);
            }
        }
    }

    private void Solve(FactorSet set, nint[] rights, nint[] results, int[] targets)
    {
        layout.Space.Window(set.Taper, rights, results, targets, context);
        context.ForEach("", set.Blocks.Length, layout.Plan.NewArena, (mode, arena) =>
        {
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix columns = arena.Adjoint(layout.Space.GatherMode(results, mode, arena));
            set.Blocks[mode].Solve(columns, columns);
            layout.Space.ScatterMode(arena.Adjoint(columns), results, mode);
        });
        layout.Space.Window(set.Taper, results, results, targets, context);
    }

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

        double ratio = Math.Pow(10, (double)rung / RungsPerPower);
        FactorSet set = new(rung, Taper(ratio), layout.Plan, layout.Space.Modes.Length, context.Threads);
        sets.Add(set);
        Factorise(set, balance * ratio);
        Dictionary<Parity, double[][]> responses = conditions.ToDictionary(
            each => each.Key,
            each => Array.ConvertAll(each.Value, _ => GC.AllocateArray<double>(layout.VectorLength, pinned: true))
        );
        nint[] Addresses(Dictionary<Parity, double[][]> vectors) =>
            [.. examples.SelectMany(target => vectors[ParityOf(target)]).Select(LongVector.Address)];
        if (Addresses(conditions) is { Length: > 0 } rights)
        {
            int[] targets = [.. examples.SelectMany(target => conditions[ParityOf(target)], (target, _) => target)];
            Solve(set, rights, Addresses(responses), targets);
        }

        foreach ((Parity parity, double[][] own) in conditions.Where(each => each.Value.Length > 0))
        {
            Matrix<double> schur = CreateMatrix.Dense(own.Length, own.Length, (i, j) =>
                Vectors.Dot(own[i], responses[parity][j])
            );
            set.Constrained[parity] = (responses[parity], schur.Inverse().ToRowArrays());
        }

        return set;
    }

    /// <summary>It fades as noise takes over, since weights then cancel little, and spread to the edge.</summary>
    /// <param name="ratio">μ over the value that balances the traces.</param>
    private Factors[] Taper(double ratio)
    {
        double arch = (1 - TaperFloor) / (1 + ratio);
        double Window(int offset) => 1 - arch + arch * double.CosPi(offset / (2.0 * layout.Basis.Reach + 1));
        return [layout.Basis.Windowed(0, Window), layout.Basis.Windowed(1, Window)];
    }

    private void Factorise(FactorSet set, double mu) =>
        context.ForEach("", set.Homes.Length, layout.Plan.NewArena, (home, arena) =>
        {
            for (int mode = home; mode < set.Blocks.Length; mode += set.Homes.Length)
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix block = blocks.Sum(layout.Space.Modes[mode], mu, arena);
                set.Blocks[mode] = Cholesky.FactorSemidefinite(block, set.Homes[home], out double ridge);
                if (ridge > 0)
                {
                    WasSingular = true;
                }
            }
        });

    /// <summary>
    /// The factors at one μ. With B the blocks and C the conditions, it also has B⁻¹C and (CᵀB⁻¹C)⁻¹.
    /// </summary>
    private sealed class FactorSet(int rung, Factors[] taper, WavePlan plan, int modes, int threads) : IDisposable
    {
        public int Rung => rung;

        public Factors[] Taper => taper;

        public Cholesky[] Blocks { get; } = new Cholesky[modes];

        /// <summary>Where the factors live: one for each thread that makes them.</summary>
        public Arena[] Homes { get; } =
        [.. Enumerable.Range(0, Math.Clamp(threads, 1, modes)).Select(_ => plan.NewArena())];

        public Dictionary<Parity, (double[][] Responses, double[][] SchurInverse)> Constrained { get; } = [];

        public void Dispose() => Array.ForEach(Homes, home => home.Dispose());
    }
}
