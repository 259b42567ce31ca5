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
    private readonly Dictionary<Parity, WeightVector[]> conditions;
    private readonly Arena home = new();

    // The one that was used last is at the end.
    private readonly List<FactorSet> sets = [];

    /// <param name="balance">The μ at which G and Λ have equal traces.</param>
    public BlockPreconditioner(CompactLayout layout, IModeBlocks blocks, double balance, SystemSweep sweep)
    {
        (this.layout, this.blocks, this.balance, context) = (layout, blocks, balance, sweep.Context);
        WeightVector Uniform(double[] factors, int target)
        {
            WeightVector condition = WeightVector.Zeros(layout.VectorLength, target, home);
            layout.Space.AddUniform(factors, condition);
            return condition;
        }

        conditions = Enumerable
            .Range(0, layout.Plan.Problem.Targets.Count)
            .DistinctBy(ParityOf)
            .ToDictionary(ParityOf, target =>
                sweep.Constraints is null
                    ? []
                    : Array.ConvertAll(layout.Space.Conditions(sweep.Constraints, target), each =>
                        Uniform(each, target)
                    )
            );
    }

    public bool WasSingular { get; private set; }

    /// <summary>The μ of the factors that serve a search.</summary>
    public static double Rounded(double mu, double balance) =>
        balance
        * Math.Pow(
            10,
            Math.Clamp(Math.Round(RungsPerPower * Math.Log10(mu / balance)), LowestRung, HighestRung) / RungsPerPower
        );

    /// <summary>The least share of a diagonal element that is left as its pivot, in any block.</summary>
    public double LeastPivot(double mu) => Factors(Rounded(mu, balance)).Pivots.Min();

    /// <summary>
    /// Turns each search's residual into its next direction. One that is guessing has its direction already.
    /// </summary>
    public void Apply(Descent[] searches)
    {
        foreach (Descent[] alike in searches.GroupBy(each => Rounded(each.Mu, balance), (_, each) => each.ToArray()))
        {
            FactorSet set = Factors(Rounded(alike[0].Mu, balance));
            if (!alike[0].IsGuessing)
            {
                Solve(set, [.. alike.Select(each => each.Residual)], [.. alike.Select(each => each.Direction)]);
            }

            Descent[] bound = Array.FindAll(alike, search => conditions[ParityOf(search.Target)].Length > 0);
            context.ForEach("", bound.Length, i => Constrain(set, bound[i]));
        }
    }

    public void Dispose()
    {
        sets.ForEach(set => set.Dispose());
        home.Dispose();
    }

    private Parity ParityOf(int target) => layout.Plan.Symmetry?.Targets[target] ?? Parity.Even;

    private void Constrain(FactorSet set, Descent search)
    {
        WeightVector[] own = conditions[ParityOf(search.Target)];
        (WeightVector[] responses, double[][] schurInverse) = set.Constrained[ParityOf(search.Target)];

        // A second pass mends what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            var shortfall = new double[own.Length];
            for (int j = 0; j < shortfall.Length; j++)
            {
                shortfall[j] = (search.Integrals?[j] ?? 0) - own[j].Dot(search.Direction);
            }

            for (int j = 0; j < shortfall.Length; j++)
            {
                search.Direction.Combine(1, Vectors.Dot(schurInverse[j], shortfall), responses[j]);
            }
        }
    }

    private void Solve(FactorSet set, WeightVector[] rights, WeightVector[] results)
    {
        layout.Space.Window(set.Taper, rights, results, context);
        context.ForEach("", set.Blocks.Length, layout.Plan.NewArena, (mode, arena) =>
        {
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix columns = arena.Adjoint(layout.Space.GatherMode(results, mode, arena));
            set.Blocks[mode].Solve(columns, columns);
            layout.Space.ScatterMode(arena.Adjoint(columns), results, mode);
        });
        layout.Space.Window(set.Taper, results, results, context);
    }

    private FactorSet Factors(double mu)
    {
        if (sets.Find(known => known.Mu == mu) is FactorSet found)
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

        FactorSet set = new(mu, Taper(mu / balance), layout.Plan, layout.Space.Modes.Length, context.Threads);
        sets.Add(set);
        Factorise(set);
        foreach ((Parity parity, WeightVector[] own) in conditions.Where(each => each.Value.Length > 0))
        {
            WeightVector[] responses = Array.ConvertAll(own, each =>
                WeightVector.Zeros(layout.VectorLength, each.Target, set.Homes[0])
            );
            Solve(set, own, responses);
            Matrix<double> schur = CreateMatrix.Dense(own.Length, own.Length, (i, j) => own[i].Dot(responses[j]));
            set.Constrained[parity] = (responses, schur.Inverse().ToRowArrays());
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

    private void Factorise(FactorSet set) =>
        context.ForEach("", set.Homes.Length, layout.Plan.NewArena, (part, arena) =>
        {
            for (int mode = part; mode < set.Blocks.Length; mode += set.Homes.Length)
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix block = blocks.Sum(layout.Space.Modes[mode], set.Mu, arena);
                set.Blocks[mode] = Cholesky.FactorSemidefinite(block, set.Homes[part], out double ridge);
                set.Pivots[mode] = set.Blocks[mode].LeastPivot(block);
                if (ridge > 0)
                {
                    WasSingular = true;
                }
            }
        });

    /// <summary>
    /// The factors at one μ. With B the blocks and C the conditions, it also has B⁻¹C and (CᵀB⁻¹C)⁻¹.
    /// </summary>
    private sealed class FactorSet(double mu, Factors[] taper, WavePlan plan, int modes, int threads) : IDisposable
    {
        public double Mu => mu;

        public Factors[] Taper => taper;

        public Cholesky[] Blocks { get; } = new Cholesky[modes];

        public double[] Pivots { get; } = new double[modes];

        /// <summary>Where the factors live: one for each thread that makes them.</summary>
        public Arena[] Homes { get; } =
        [.. Enumerable.Range(0, Math.Clamp(threads, 1, modes)).Select(_ => plan.NewArena())];

        public Dictionary<Parity, (WeightVector[] Responses, double[][] SchurInverse)> Constrained { get; } = [];

        public void Dispose() => Array.ForEach(Homes, home => home.Dispose());
    }
}
