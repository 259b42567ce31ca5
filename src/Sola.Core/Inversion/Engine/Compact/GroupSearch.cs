using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>What a search found.</summary>
/// <param name="Weights">Null, like the findings, unless they were asked for.</param>
internal sealed record Found(double Mu, Score Score, Findings? Findings, CompactWeights? Weights, bool HasConverged)
{
    /// <summary>Where its target has another for a twin: the weights of that, whose figures are the same.</summary>
    public CompactWeights? TwinWeights { get; init; }
}

/// <summary>
/// Runs the searches of one group of targets, which share their equations, and appraises the results.
/// </summary>
internal sealed unsafe class GroupSearch : IDisposable
{
    /// <summary>Floats serve while no pivot of the blocks is under this share of its diagonal element.</summary>
    private const double LeastPivotForFloats = 1e-4;

    private readonly CompactLayout layout;
    private readonly WavePlan plan;
    private readonly SystemSweep sweep;
    private readonly Precision precision;
    private readonly Owner owned;
    private readonly NormalEquations matrices;
    private readonly BlockPreconditioner preconditioner;
    private readonly FourierGuess guess;
    private readonly (int Target, Aim Aim)[] wanted;
    private readonly Dictionary<int, TargetEquations> equations = [];
    private readonly NativeBuffer spectra,
        vectors;
    private readonly int group,
        capacity,
        vectorsEach;

    /// <param name="commonMu">Set where every search of the inversion has the same fixed μ.</param>
    public GroupSearch(
        CompactLayout layout,
        SystemSweep sweep,
        int group,
        Precision precision,
        (int Target, Aim Aim)[] wanted,
        double? commonMu
    )
    {
        (this.layout, plan, this.sweep, this.group) = (layout, layout.Plan, sweep, group);
        (this.precision, this.wanted) = (precision, wanted);
        int batches = (wanted.Length + layout.Searches - 1) / layout.Searches;
        capacity = (wanted.Length + batches - 1) / batches;
        bool levels = wanted.Any(each => each.Aim.Level is not null);
        vectorsEach = levels ? LevelDescent.Vectors : ConjugateGradients.Vectors;
        using Owner owner = new();
        spectra = owner.Add(new NativeBuffer((levels ? 2L : 1) * capacity * layout.Space.SpectrumLength));
        vectors = owner.Add(new NativeBuffer((long)capacity * vectorsEach * layout.VectorLength, clear: false));
        Arena rights = owner.Add(new Arena());
        BandSums band = new(0);
        using (sweep.Context.Stage("Projecting the targets"))
        {
            foreach (int[] targets in wanted.Select(each => each.Target).Distinct().Chunk(capacity))
            {
                band = Project(targets, rights);
            }
        }

        double balance = band.Signal / band.Noise is > 0 and < double.PositiveInfinity and double ratio ? ratio : 1;
        guess = new(layout, sweep, group, balance, band.MeanNoise!);
        using (sweep.Context.Stage("Forming the equations"))
        {
            (double, double)? common = commonMu is double mu ? (mu, BlockPreconditioner.Rounded(mu, balance)) : null;
            matrices = owner.Add(new NormalEquations(layout, sweep, group, common));
            preconditioner = owner.Add(new BlockPreconditioner(layout, matrices.Blocks, balance, sweep));
            if (matrices.UsesFloats && !(preconditioner.LeastPivot(commonMu!.Value) >= LeastPivotForFloats))
            {
                matrices.UseDoubles();
            }
        }

        owned = owner.Keep();
    }

    public bool WasSingular => preconditioner.WasSingular;

    /// <summary>Counted over the whole Fourier plane.</summary>
    public int Lifted { get; private set; }

    public Found[] Run(bool weights)
    {
        // Searches with like values of μ go together, so that few sets of factors are needed at once.
        var found = new Found[wanted.Length];
        int[][] batches =
        [
            .. Enumerable
                .Range(0, wanted.Length)
                .OrderBy(i => wanted[i].Aim.Mu)
                .GroupBy(i => wanted[i].Aim.Level is null)
                .SelectMany(alike => alike.Chunk(capacity)),
        ];
        foreach ((int number, int[] batch) in batches.Index())
        {
            string part = batches.Length > 1 ? InvariantText.Of($" (part {number + 1} of {batches.Length})") : "";
            Descent[] searches = [.. batch.Select((i, slot) => Begin(wanted[i].Target, wanted[i].Aim, slot))];
            using (sweep.Context.Stage("Seeking the weights" + part))
            {
                Iterate(searches, part);
            }

            string kind = matrices.UsesFloats ? "single" : "double";
            sweep.Context.Tell(
                $"The longest search took {searches.Max(each => each.Steps)} steps, in {kind} precision."
            );
            using (sweep.Context.Stage("Measuring misfit and noise" + part))
            {
                Found[] results = Appraise(searches, weights);
                foreach ((int i, Found result) in batch.Zip(results))
                {
                    found[i] = result;
                }
            }
        }

        return found;
    }

    public void Dispose() => owned.Dispose();

    private WeightVector Spectrum(int slot, int target) =>
        new WeightVector(spectra.Pointer, layout.Space.SpectrumLength, target).After(slot);

    /// <summary>Finds the right-hand sides of some targets.</summary>
    private BandSums Project(int[] targets, Arena home)
    {
        WeightVector[] slots = [.. targets.Select((target, slot) => Spectrum(slot, target))],
            rights = [.. targets.Select(target => WeightVector.Zeros(layout.VectorLength, target, home))];
        SpectrumRow[] rows = layout.Space.Rows(slots);
        BandSums[] chunks = sweep.Run(
            "Projecting the targets",
            _ => new BandSums(targets.Length),
            (BandSums sums, PosedSystem posed, Arena arena) => Project(posed, slots, rows, sums, arena),
            new() { Group = group }
        );
        layout.Space.ToModes(slots, rights, sweep.Context);
        foreach ((int slot, int target) in targets.Index())
        {
            equations[target] = new(rights[slot], chunks.Sum(sums => sums.Powers[slot]), Integrals(target));
        }

        BandSums band = new(0) { MeanNoise = new double[layout.Measurements * layout.Measurements] };
        foreach (BandSums sums in chunks)
        {
            (band.Signal, band.Noise) = (band.Signal + sums.Signal, band.Noise + sums.Noise);
            Vectors.AddMultiple(band.MeanNoise, 1, sums.MeanNoise);
        }

        return band;
    }

    [MethodImpl(Simd.Hot)]
    private void Project(PosedSystem posed, WeightVector[] slots, SpectrumRow[] rows, BandSums sums, Arena arena)
    {
        BlockSystem system = posed.Cost(arena);
        layout.ScatterTargets(system.Project(system.Adjoint, arena), slots, rows, posed.Wave, 0, arena);
        double* squares = Elementwise.ColumnDots(system.Targets, system.WeightedTargets, arena);
        foreach ((int slot, int target, _) in rows)
        {
            double share = plan.Share(target, posed.Vector) * (plan.Twin(target) == target ? 1 : 0.5);
            sums.Powers[slot] += share * squares[plan.ColumnOf[target]];
        }

        // The lift is left out, since it grows with the number of measurements that are alike.
        (double signal, double noise) = system.Traces();
        sums.Signal += posed.Vector.Multiplicity * signal;
        sums.Noise += posed.Vector.Multiplicity * (noise - posed.Lift * system.Variances.Count(each => each > 0));
        FourierGuess.AddNoise(posed, ref sums.MeanNoise);
    }

    private double[]? Integrals(int target)
    {
        double[]? sums = sweep.Constraints?.Particular(plan.QuantityOf[target]);
        if (sums is null || sums.All(sum => sum == 0))
        {
            return null;
        }

        double area = Math.Pow(plan.Problem.Kernels.PixelSize, 2);
        return
        [
            .. layout
                .Space.Conditions(sweep.Constraints!, target)
                .Select(condition => Vectors.Dot(condition, sums) / area),
        ];
    }

    private Descent Begin(int target, Aim aim, int slot)
    {
        WeightVector room = new WeightVector(vectors.Pointer, layout.VectorLength, target).After(slot * vectorsEach);
        for (int vector = 0; vector < vectorsEach; vector++)
        {
            room.After(vector).Values.Clear();
        }

        return aim.Level is not null
            ? new LevelDescent(equations[target], aim, precision, room)
            {
                Spectrum = Spectrum(slot, target),
                NoiseSpectrum = Spectrum(capacity + slot, target),
            }
            : new ConjugateGradients(equations[target], aim.Mu, precision, room) { Spectrum = Spectrum(slot, target) };
    }

    private void Iterate(Descent[] searches, string part)
    {
        for (Descent[] open = searches; open.Length > 0; open = Array.FindAll(open, search => !search.IsDone))
        {
            if (open[0].IsGuessing)
            {
                guess.Apply(open);
                Array.ForEach(open, search => search.Direction.Combine(1, -1, search.Constrained));
            }

            preconditioner.Apply(open);
            matrices.Multiply(open, InvariantText.Of($"Seeking the weights{part}, step {open[0].Steps + 1}"));
            sweep.Context.ForEach("", open.Length, i => open[i].Step());
        }
    }

    private Found[] Appraise(Descent[] searches, bool weights)
    {
        WeightVector[] slots = [.. searches.Select(search => search.Spectrum)];
        SpectrumRow[] all = layout.Space.Rows(slots);
        layout.Space.ToWaves([.. searches.Select(search => search.Weights)], slots, sweep.Context);
        ComplexMatrix At(int wave, int[] sets, Arena arena)
        {
            ComplexMatrix rows = layout.Space.GatherWave(slots, all, wave, arena);
            double* scales = arena.Doubles(sets.Length);
            new Span<double>(scales, sets.Length).Fill(1 / layout.Space.Scale(wave));
            Elementwise.ScaleRows(rows, scales, rows);
            return arena.Adjoint(rows);
        }

        Appraisal appraisal = Appraisal.Of(plan, sweep, [.. all.Select(row => row.Target)], At, weights);
        (Score[] scores, Findings[]? findings) = (appraisal.Scores, weights ? appraisal.Findings() : null);
        Lifted = appraisal.Lifted;
        var found = new Found[searches.Length];
        var keptOf = new CompactWeights?[all.Length];
        sweep.Context.ForEach("", weights ? all.Length : 0, i =>
        {
            double[] amplitudes = layout.Space.Keep(searches[all[i].Set].Weights, all[i]);
            keptOf[i] = new(layout.Basis, amplitudes, layout.Measurements, plan.Problem.GridSize);
        });
        foreach ((SpectrumRow row, CompactWeights? kept) in all.Zip(keptOf))
        {
            Descent search = searches[row.Set];
            found[row.Set] = row.IsImage
                ? found[row.Set] with
                {
                    TwinWeights = kept,
                }
                : new(search.Mu, scores[row.Set], findings?[row.Set], kept, search.HasConverged);
        }

        return found;
    }

    /// <summary>Over some wave vectors: each target's power, the traces of G and Λ, and the guess's noise.</summary>
    private sealed class BandSums(int targets)
    {
        public readonly double[] Powers = new double[targets];
        public double Signal,
            Noise;
        public double[]? MeanNoise;
    }
}
