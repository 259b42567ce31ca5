using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>Which systems a sweep visits. The default is all of them.</summary>
internal sealed record Selection
{
    public static Selection All { get; } = new();

    public int FirstWave { get; init; }

    public int EndWave { get; init; } = int.MaxValue;

    public Func<int, bool>? Wanted { get; init; }

    public int? Group { get; init; }
}

/// <summary>
/// The engine under every method: it poses the system of each wave vector, on every core, from spectra that are made
/// in batches to fit in memory.
/// </summary>
internal sealed unsafe class SystemSweep : IDisposable
{
    private readonly WavePlan plan;
    private readonly (int First, int End) chunks;
    private readonly int batchLength;
    private readonly Owner owned;
    private readonly ISystemSpectra spectra;
    private readonly double* roots;
    private readonly (TargetVectors Targets, (int, int)[]? Rows, nint Emphasis)[] groups;

    // Kept from one sweep to the next: the lifts, NaN until known, and the batch that the spectra hold.
    private readonly double[] lifts;
    private int filled = -1;

    /// <param name="reservedBytes">What the caller will keep.</param>
    /// <param name="context">Fewer threads are used if their scratch would not fit.</param>
    /// <param name="chunks">A shard's part of the wave vectors. Null is all of them.</param>
    public SystemSweep(WavePlan plan, double reservedBytes, RunContext context, (int First, int End)? chunks = null)
    {
        (this.plan, this.chunks) = (plan, chunks ?? (0, plan.ChunkCount));
        Problem problem = plan.Problem;
        int waves = plan.Start(this.chunks.End) - plan.Start(this.chunks.First);
        (int threads, batchLength) = Fit(plan, this.chunks.End - this.chunks.First, reservedBytes, context);
        context.Tell($"Wave vectors: {plan.SolvedCount} of {(long)problem.GridSize * problem.GridSize} are solved.");
        Context = context with { Threads = threads };
        lifts = [.. Enumerable.Repeat(double.NaN, plan.Waves.Length)];

        using Owner owner = new();
        int capacity = Math.Min(waves, batchLength * plan.ChunkLength);
        spectra = owner.Add<ISystemSpectra>(
            plan.Symmetry is null
                ? new SystemSpectra(problem.Kernels, problem.Noise, problem.GridSize, capacity)
                : new MirroredSpectra(problem.Kernels, problem.Noise, plan.Symmetry.Data, problem.GridSize, capacity)
        );
        Arena shared = owner.Add(plan.NewArena());
        roots = problem.RootVolumes(shared);
        groups = [.. plan.Groups.Select(group => Describe(group, shared))];
        owned = owner.Keep();
    }

    /// <summary>The caller's, with no more threads than there is memory for.</summary>
    public RunContext Context { get; }

    /// <summary>Known once k = 0 has been swept, unless the problem has none.</summary>
    public Constraints? Constraints { get; private set; }

    public IReadOnlyList<string> ConstraintWarnings => Constraints?.Warnings ?? [];

    /// <summary>The least memory that a sweep can work in.</summary>
    public static double LeastBytes(WavePlan plan) =>
        ScratchBytes(plan) + (double)plan.ChunkLength * plan.BytesPerWaveVector;

    /// <summary>
    /// Makes a result for each chunk with <paramref name="start"/>, and hands it the chunk's systems in order. Chunks
    /// outside the selected wave vectors have none.
    /// </summary>
    public TChunk[] Run<TChunk>(
        string step,
        Func<int, TChunk> start,
        Action<TChunk, PosedSystem, Arena> visit,
        Selection? selection = null
    )
    {
        selection ??= Selection.All;
        int endWave = Math.Min(selection.EndWave, plan.Waves.Length);
        int firstChunk = Math.Max(chunks.First, selection.FirstWave / plan.ChunkLength);
        int endChunk = Math.Min(chunks.End, (endWave + plan.ChunkLength - 1) / plan.ChunkLength);
        var results = new TChunk[endChunk - firstChunk];
        int batches = (chunks.End - chunks.First + batchLength - 1) / batchLength;
        for (int first = firstChunk, end; first < endChunk; first = end)
        {
            int batch = (first - chunks.First) / batchLength,
                batchStart = chunks.First + batch * batchLength;
            string part = batches > 1 ? InvariantText.Of($" (batch {batch + 1} of {batches})") : "";
            end = Math.Min(batchStart + batchLength, endChunk);
            Fill(batch, batchStart, part);
            Context.ForEach(step + part, end - first, plan.NewArena, (index, arena) =>
            {
                int chunk = first + index,
                    last = Math.Min(plan.Start(chunk + 1), endWave);
                TChunk result = results[chunk - firstChunk] = start(chunk);
                for (int wave = Math.Max(plan.Start(chunk), selection.FirstWave); wave < last; wave++)
                {
                    if (selection.Wanted?.Invoke(wave) != false)
                    {
                        Pose(wave, wave - plan.Start(batchStart), selection.Group, arena, result, visit);
                    }
                }
            });
        }

        return results;
    }

    /// <summary>The same, for work that keeps nothing for a chunk.</summary>
    public void Run(string step, Action<PosedSystem, Arena> visit, Selection? selection = null) =>
        Run(step, _ => 0, (_, posed, arena) => visit(posed, arena), selection);

    public void Dispose() => owned.Dispose();

    private static double ScratchBytes(WavePlan plan)
    {
        Problem problem = plan.Problem;
        double m = problem.Kernels.Names.Count,
            rows = problem.Kernels.PlanesPerMeasurement;
        double solving = 16 * (12 * m * m + 6 * m * rows + 10 * (m + rows) * Simd.Pad(problem.Targets.Count));
        long Transforming(Box box) =>
            plan.Symmetry is null
                ? PlaneSpectra.ScratchBytes(box, problem.GridSize)
                : QuadrantSpectra.ScratchBytes(box, problem.GridSize, plan.Waves.Length);
        return (4 << 20)
            + Math.Max(solving, Math.Max(Transforming(problem.Kernels.Box), Transforming(problem.Noise.Box)));
    }

    /// <summary>The threads, and the chunks in a batch, that fit the memory limit.</summary>
    private static (int Threads, int BatchLength) Fit(
        WavePlan plan,
        int chunkCount,
        double reservedBytes,
        RunContext context
    )
    {
        Problem problem = plan.Problem;
        problem.CheckRoom(reservedBytes + LeastBytes(plan));
        double scratch = ScratchBytes(plan),
            chunkBytes = (double)plan.ChunkLength * plan.BytesPerWaveVector;
        double room = problem.MemoryLimit - reservedBytes;
        int threads = (int)Math.Clamp(room / (scratch + chunkBytes), 1, Math.Max(1, context.Threads));
        double fitting = Math.Max(1, Math.Floor((room - threads * scratch) / chunkBytes));
        int batches = Math.Max(1, (int)Math.Ceiling(chunkCount / fitting));
        int batchLength = Math.Max(1, (chunkCount + batches - 1) / batches);
        context.Tell(
            $"Memory: {MemoryBudget.Describe(batchLength * chunkBytes)} for the spectra, in {batches} "
                + $"{(batches == 1 ? "batch" : "batches")}, and {MemoryBudget.Describe(reservedBytes)} for the rest, "
                + $"of {MemoryBudget.Describe(problem.MemoryLimit)}. Threads: {threads}."
        );
        return (threads, batchLength);
    }

    private void Fill(int batch, int firstChunk, string part)
    {
        if (filled == batch)
        {
            return;
        }

        filled = -1;
        Range waves = plan.Start(firstChunk)..plan.Start(Math.Min(firstChunk + batchLength, chunks.End));
        using (Context.Stage("Transforming the kernels and the noise" + part))
        {
            spectra.Fill(plan.Waves[waves], Context, part);
        }

        filled = batch;
        if (firstChunk == 0 && !plan.Problem.Settings.Unconstrained)
        {
            Constraints ??= FindConstraints();
        }
    }

    private (TargetVectors Targets, (int, int)[]? Rows, nint Emphasis) Describe(int[] group, Arena shared)
    {
        Problem problem = plan.Problem;
        int rows = problem.Kernels.PlanesPerMeasurement,
            layers = problem.Kernels.Layers.Count;
        double* emphasis = shared.Zeros(rows);
        for (int row = 0; row < rows; row++)
        {
            emphasis[row] = problem.QuantityOf(group[0]).Holds(row / layers) ? 1 : problem.Settings.CrossTalkWeight;
        }

        (int, int) RowsOf(int[] strip)
        {
            (int first, int last) = (problem.Quantities[strip[0]], problem.Quantities[strip[^1]]);
            return (first * layers, (last - first + 1) * layers);
        }

        TargetVectors targets = new(problem, group, shared);
        return (targets, targets.AreUniform ? [.. group.Chunk(Simd.Alignment).Select(RowsOf)] : null, (nint)emphasis);
    }

    [MethodImpl(Simd.Hot)]
    private void Pose<TChunk>(
        int wave,
        int slot,
        int? only,
        Arena arena,
        TChunk result,
        Action<TChunk, PosedSystem, Arena> visit
    )
    {
        using Arena.Mark waveScope = arena.Scope();
        Problem problem = plan.Problem;
        ComplexMatrix spectrum = spectra.Kernels(slot),
            adjoint = arena.Matrix(spectrum.Rows, spectrum.Columns);
        Elementwise.ScaleColumns(spectrum, roots, adjoint, conjugate: true);
        ComplexMatrix covariance = spectra.Noise(slot, arena);
        Cholesky? noiseFactor = null;
        if (double.IsNaN(lifts[wave]))
        {
            lifts[wave] = NoiseLift.Apply(covariance, problem.Variances, arena, out noiseFactor);
        }
        else
        {
            NoiseLift.Add(covariance, problem.Variances, lifts[wave]);
        }

        for (int group = only ?? 0; group < (only + 1 ?? groups.Length); group++)
        {
            using Arena.Mark groupScope = arena.Scope();
            (TargetVectors vectors, (int, int)[]? rows, nint emphasis) = groups[group];
            ComplexMatrix targets = vectors.At(problem.At(plan.Waves[wave]), arena);
            BlockSystem system = new()
            {
                Adjoint = adjoint,
                Targets = targets,
                WeightedTargets = targets,
                TargetRows = rows,
                EmphasisAddress = emphasis,
                Covariance = covariance,
                NoiseFactor = noiseFactor,
                Spread = problem.Settings.SpreadWeight,
                Variances = problem.Variances,
            };
            Constraints? constraints = wave == 0 ? Constraints : null;
            visit(result, new(plan, wave, group, system, constraints, lifts[wave]), arena);
        }
    }

    /// <summary>
    /// The pixel's area is left out of the integrals, as it is out of the amplitude that scales the weights.
    /// </summary>
    private Constraints FindConstraints()
    {
        KernelSet set = plan.Problem.Kernels;
        ComplexMatrix sums = spectra.Kernels(0);
        var integrals = new double[set.PhysicalQuantities.Count, sums.Rows];
        var magnitudes = new double[set.PhysicalQuantities.Count, sums.Rows];
        for (int row = 0; row < sums.Columns; row++)
        {
            (int quantity, int z) = Math.DivRem(row, set.Layers.Count);
            for (int a = 0; a < sums.Rows; a++)
            {
                integrals[quantity, a] += set.Layers.Thickness[z] * sums[a, row].Real;
                magnitudes[quantity, a] += set.Layers.Thickness[z] * spectra.Magnitude(a, row);
            }
        }

        return new(plan.Problem, integrals, magnitudes, Context);
    }
}
