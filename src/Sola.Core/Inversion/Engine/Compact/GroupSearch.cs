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
    private readonly CompactLayout layout;
    private readonly WavePlan plan;
    private readonly SystemSweep sweep;
    private readonly Precision precision;
    private readonly Owner owned;
    private readonly NormalEquations matrices;
    private readonly BlockPreconditioner preconditioner;
    private readonly Dictionary<int, TargetEquations> equations = [];
    private readonly NativeBuffer spectra,
        vectors;
    private readonly int group,
        capacity,
        vectorsEach;

    /// <param name="searches">How many there will be.</param>
    /// <param name="seeksLevels">Whether any of them has a noise level.</param>
    public GroupSearch(
        CompactLayout layout,
        SystemSweep sweep,
        int group,
        Precision precision,
        int searches,
        bool seeksLevels
    )
    {
        (this.layout, plan, this.sweep, this.group) = (layout, layout.Plan, sweep, group);
        this.precision = precision;
        int batches = (searches + layout.Searches - 1) / layout.Searches;
        capacity = (searches + batches - 1) / batches;
        vectorsEach = seeksLevels ? LevelDescent.Vectors : ConjugateGradients.Vectors;
        using Owner owner = new();
        using (sweep.Context.Stage("Forming the equations"))
        {
            matrices = owner.Add(new NormalEquations(layout, sweep, group));
        }

        preconditioner = owner.Add(new BlockPreconditioner(layout, matrices.Blocks, sweep.Constraints, sweep.Context));
        spectra = owner.Add(new NativeBuffer((seeksLevels ? 2 : 1) * capacity * layout.Space.SpectrumLength));
        vectors = owner.Add(new NativeBuffer((long)capacity * vectorsEach * layout.VectorLength, clear: false));
        owned = owner.Keep();
    }

    public bool WasSingular => preconditioner.WasSingular;

    /// <summary>Counted over the whole Fourier plane.</summary>
    public int Lifted { get; private set; }

    /// <param name="oneMu">Whether every search of the inversion has the same fixed μ.</param>
    public Found[] Run((int Target, Aim Aim)[] wanted, bool weights, bool oneMu)
    {
        using (sweep.Context.Stage("Projecting the targets"))
        {
            foreach (int[] targets in wanted.Select(each => each.Target).Distinct().Chunk(capacity))
            {
                Project(targets);
            }
        }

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
                Iterate(searches, oneMu, part);
            }

            sweep.Context.Tell($"The longest search took {searches.Max(each => each.Steps)} steps.");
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

    private nint Spectrum(int slot) => (nint)(spectra.Pointer + slot * layout.Space.SpectrumLength);

    /// <summary>Finds the right-hand side of some targets.</summary>
    private void Project(int[] targets)
    {
        nint[] slots = [.. targets.Select((_, slot) => Spectrum(slot))];
        SpectrumRow[] rows = layout.Space.Rows(targets);
        double[][] chunks = sweep.Run(
            "Projecting the targets",
            _ => new double[targets.Length],
            (double[] powers, PosedSystem posed, Arena arena) => Project(posed, slots, rows, powers, arena),
            new() { Group = group }
        );
        double[][] rights = [.. targets.Select(_ => GC.AllocateUninitializedArray<double>(layout.VectorLength, true))];
        layout.Space.ToModes(slots, [.. rights.Select(LongVector.Address)], targets, sweep.Context);
        foreach ((int slot, int target) in targets.Index())
        {
            equations[target] = new(target, rights[slot], chunks.Sum(powers => powers[slot]), Integrals(target));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Project(PosedSystem posed, nint[] slots, SpectrumRow[] rows, double[] powers, Arena arena)
    {
        BlockSystem system = posed.Cost(arena);
        ComplexMatrix all = arena.Adjoint(system.Project(system.Adjoint, arena)),
            wanted = arena.Matrix(rows.Length, all.Columns);
        double* squares = Elementwise.ColumnDots(system.Targets, system.WeightedTargets, arena);
        for (int i = 0; i < rows.Length; i++)
        {
            (int slot, int target, _) = rows[i];
            double scale = layout.Space.Scale(posed.Wave) * plan.Amplitude(target, posed.Vector);
            Elementwise.ScaleRows(all.RowRange(plan.ColumnOf[target], 1), &scale, wanted.RowRange(i, 1));
            powers[slot] +=
                plan.Share(target, posed.Vector)
                * squares[plan.ColumnOf[target]]
                * (plan.Twin(target) == target ? 1 : 0.5);
        }

        layout.Space.ScatterWave(wanted, slots, rows, posed.Wave);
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
        int length = layout.VectorLength;
        double* room = vectors.Pointer + (long)slot * vectorsEach * length;
        System.Runtime.InteropServices.NativeMemory.Clear(room, (nuint)vectorsEach * (nuint)length * sizeof(double));
        return aim.Level is not null
            ? new LevelDescent(equations[target], aim, precision, room, length)
            {
                Spectrum = Spectrum(slot),
                NoiseSpectrum = Spectrum(capacity + slot),
            }
            : new ConjugateGradients(equations[target], aim.Mu, precision, room, length) { Spectrum = Spectrum(slot) };
    }

    private void Iterate(Descent[] searches, bool oneMu, string part)
    {
        for (Descent[] open = searches; open.Length > 0; open = Array.FindAll(open, search => !search.IsDone))
        {
            preconditioner.Apply(open);
            matrices.Multiply(open, oneMu, InvariantText.Of($"Seeking the weights{part}, step {open[0].Steps + 1}"));
            sweep.Context.ForEach("", open.Length, i => open[i].Step());
        }
    }

    private Found[] Appraise(Descent[] searches, bool weights)
    {
        int[] targets = [.. searches.Select(search => search.Target)];
        nint[] slots = [.. searches.Select(search => search.Spectrum)];
        SpectrumRow[] all = layout.Space.Rows(targets);
        layout.Space.ToWaves([.. searches.Select(search => search.Weights)], slots, targets, sweep.Context);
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
        foreach (SpectrumRow row in all)
        {
            Descent search = searches[row.Set];
            CompactWeights? kept = weights
                ? new(layout.Basis, layout.Space.Keep(search.Weights, row), layout.Measurements, plan.Problem.GridSize)
                : null;
            found[row.Set] = row.IsImage
                ? found[row.Set] with
                {
                    TwinWeights = kept,
                }
                : new(search.Mu, scores[row.Set], findings?[row.Set], kept, search.HasConverged);
        }

        return found;
    }
}
