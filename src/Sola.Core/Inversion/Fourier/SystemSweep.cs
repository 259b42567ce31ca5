using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion.Fourier;

/// <summary>
/// One group of targets at one wave vector, ready to solve. <paramref name="Constrained"/> is set at k = 0.
/// </summary>
internal readonly record struct PosedSystem(
    int Wave,
    int Group,
    BlockSystem Whole,
    ConstrainedSystem? Constrained,
    bool Lifted
)
{
    public BlockSystem Free => Constrained?.Free ?? Whole;
}

/// <summary>
/// Poses the systems of a range of chunks, on every core, from spectra that are made in batches to fit in memory.
/// </summary>
internal sealed unsafe class SystemSweep : IDisposable
{
    private readonly FourierPlan plan;
    private readonly RunContext context;
    private readonly (int First, int End) chunks;
    private readonly int batchLength;
    private readonly KernelSpectra kernels;
    private readonly NoiseSpectra noise;
    private readonly Arena shared = new();
    private readonly double* roots;
    private readonly (ComplexMatrix Targets, (int, int)[] Rows, nint Emphasis)[] groups;

    // Kept from one sweep to the next: the lifts, NaN until known, and the batch that the spectra hold.
    private readonly double[] lifts;
    private int filled = -1;

    /// <param name="plan">The wave vectors.</param>
    /// <param name="chunks">Those to sweep.</param>
    /// <param name="resultBytes">What the caller will keep for each wave vector.</param>
    /// <param name="context">Fewer threads are used if their scratch would not fit.</param>
    public SystemSweep(FourierPlan plan, (int First, int End) chunks, long resultBytes, RunContext context)
    {
        (this.plan, this.chunks) = (plan, chunks);
        Problem problem = plan.Problem;
        int waves = plan.Start(chunks.End) - plan.Start(chunks.First);
        (int threads, batchLength) = Fit(plan, chunks.End - chunks.First, resultBytes * waves, context.Threads);
        this.context = context with { Threads = threads };
        lifts = [.. Enumerable.Repeat(double.NaN, plan.Waves.Length)];
        kernels = new(problem.Kernels, problem.GridSize, Math.Min(waves, batchLength * plan.ChunkLength));
        noise = new(problem.Noise, problem.GridSize, Math.Min(waves, batchLength * plan.ChunkLength));

        int layers = problem.Kernels.Layers.Count;
        roots = shared.Zeros(problem.Kernels.PlanesPerMeasurement);
        for (int row = 0; row < problem.Kernels.PlanesPerMeasurement; row++)
        {
            roots[row] = problem.Kernels.PixelSize * Math.Sqrt(problem.Kernels.Layers.Thickness[row % layers]);
        }

        groups = [.. plan.Groups.Select(Describe)];
    }

    /// <summary>Known once k = 0 has been swept, unless the problem has none.</summary>
    public Constraints? Constraints { get; private set; }

    /// <summary>
    /// Makes a result for each chunk with <paramref name="start"/>, and hands it the systems of the chunk's wanted wave
    /// vectors in order.
    /// </summary>
    public TChunk[] Run<TChunk>(
        string step,
        Func<int, TChunk> start,
        Action<TChunk, PosedSystem, Arena> visit,
        Func<int, bool>? wanted = null
    )
    {
        var results = new TChunk[chunks.End - chunks.First];
        int batches = (results.Length + batchLength - 1) / batchLength;
        for (int batch = 0; batch < batches; batch++)
        {
            int first = chunks.First + batch * batchLength,
                end = Math.Min(first + batchLength, chunks.End);
            string part = batches > 1 ? InvariantText.Of($" (batch {batch + 1} of {batches})") : "";
            if (filled != batch)
            {
                filled = -1;
                kernels.Fill(
                    plan.Waves.AsSpan(plan.Start(first)..plan.Start(end)),
                    context,
                    "Transforming the kernels" + part
                );
                noise.Fill(
                    plan.Waves.AsSpan(plan.Start(first)..plan.Start(end)),
                    context,
                    "Transforming the noise" + part
                );
                filled = batch;
            }

            context.ForEach(
                step + part,
                end - first,
                () => new Arena(),
                (index, arena) =>
                {
                    TChunk result = results[first + index - chunks.First] = start(first + index);
                    for (int wave = plan.Start(first + index); wave < plan.Start(first + index + 1); wave++)
                    {
                        if (wanted?.Invoke(wave) != false)
                        {
                            Pose(wave, wave - plan.Start(first), arena, result, visit);
                        }
                    }
                }
            );
        }

        return results;
    }

    public void Dispose()
    {
        kernels.Dispose();
        noise.Dispose();
        shared.Dispose();
    }

    /// <summary>The threads, and the chunks in a batch, that fit the memory limit.</summary>
    private static (int Threads, int BatchLength) Fit(FourierPlan plan, int chunkCount, double resultBytes, int threads)
    {
        Problem problem = plan.Problem;
        double m = problem.Kernels.Names.Count,
            rows = problem.Kernels.PlanesPerMeasurement,
            targets = Simd.Pad(problem.Targets.Count);
        double solving = 16 * (12 * m * m + 6 * m * rows + 10 * (m + rows) * targets);
        double scratch =
            (4 << 20)
            + Math.Max(
                solving,
                Math.Max(
                    PlaneSpectra.ScratchBytes(problem.Kernels.Box, problem.GridSize),
                    PlaneSpectra.ScratchBytes(problem.Noise.Box, problem.GridSize)
                )
            );
        double limit = MemoryBudget.Of(problem.Settings.MemoryLimit),
            chunkBytes = (double)plan.ChunkLength * plan.BytesPerWaveVector,
            room = limit - resultBytes;
        if (room < scratch + chunkBytes)
        {
            string source = problem.Settings.MemoryLimit is null ? "can be spared" : "is allowed by -MemoryLimit";
            throw SolaException.Limit(
                "OutOfMemory",
                $"This inversion needs at least {MemoryBudget.Describe(resultBytes + scratch + chunkBytes)}, and "
                    + $"{MemoryBudget.Describe(limit)} {source}. Raise -MemoryLimit, or use fewer targets, a smaller "
                    + $"-GridSize or a larger -Tolerance."
            );
        }

        threads = (int)Math.Clamp(room / (scratch + chunkBytes), 1, Math.Max(1, threads));
        int batches = (int)Math.Ceiling(chunkCount / Math.Floor((room - threads * scratch) / chunkBytes));
        return (threads, Math.Max(1, (chunkCount + batches - 1) / Math.Max(1, batches)));
    }

    private (ComplexMatrix Targets, (int, int)[] Rows, nint Emphasis) Describe(int[] group)
    {
        Problem problem = plan.Problem;
        int rows = problem.Kernels.PlanesPerMeasurement,
            layers = problem.Kernels.Layers.Count;
        ComplexMatrix targets = shared.Matrix(rows, group.Length);
        Elementwise.Clear(targets);
        double* emphasis = shared.Zeros(rows);
        for (int row = 0; row < rows; row++)
        {
            emphasis[row] = row / layers == problem.Quantities[group[0]] ? 1 : problem.Settings.CrossTalkWeight;
            for (int column = 0; column < group.Length; column++)
            {
                bool own = row / layers == problem.Quantities[group[column]];
                targets[row, column] = own
                    ? roots[row] * problem.Targets[group[column]].Profile!.Values[row % layers]
                    : 0;
            }
        }

        (int, int) Span(int[] strip) =>
            (
                problem.Quantities[strip[0]] * layers,
                (problem.Quantities[strip[^1]] - problem.Quantities[strip[0]] + 1) * layers
            );
        return (targets, [.. group.Chunk(Simd.Alignment).Select(Span)], (nint)emphasis);
    }

    [MethodImpl(Simd.Hot)]
    private void Pose<TChunk>(int wave, int slot, Arena arena, TChunk result, Action<TChunk, PosedSystem, Arena> visit)
    {
        using Arena.Mark waveScope = arena.Scope();
        Problem problem = plan.Problem;
        ComplexMatrix spectrum = kernels.At(slot),
            adjoint = arena.Matrix(spectrum.Rows, spectrum.Columns),
            covariance = noise.At(slot, arena);
        Elementwise.ScaleColumns(spectrum, roots, adjoint, conjugate: true);
        Cholesky? noiseFactor = null;
        if (double.IsNaN(lifts[wave]))
        {
            lifts[wave] = NoiseLift.Apply(covariance, problem.Variances, arena, out noiseFactor);
        }
        else
        {
            NoiseLift.Add(covariance, problem.Variances, lifts[wave]);
        }

        Constraints? constraints =
            wave == 0 && !problem.Settings.Unconstrained ? Constraints ??= FindConstraints() : null;
        for (int group = 0; group < groups.Length; group++)
        {
            using Arena.Mark groupScope = arena.Scope();
            BlockSystem system = new()
            {
                Adjoint = adjoint,
                Targets = groups[group].Targets,
                WeightedTargets = groups[group].Targets,
                TargetRows = groups[group].Rows,
                EmphasisAddress = groups[group].Emphasis,
                Covariance = covariance,
                NoiseFactor = noiseFactor,
                Spread = problem.Settings.SpreadWeight,
                Variances = problem.Variances,
            };
            ConstrainedSystem? constrained =
                constraints?.Rank > 0
                    ? new(
                        system,
                        constraints,
                        [.. plan.Groups[group].Select(target => problem.Quantities[target])],
                        arena
                    )
                    : null;
            visit(result, new(wave, group, system, constrained, lifts[wave] > 0), arena);
        }
    }

    /// <summary>
    /// The pixel's area is left out of the integrals, as it is out of the amplitude that scales the weights.
    /// </summary>
    private Constraints FindConstraints()
    {
        KernelSet set = plan.Problem.Kernels;
        ComplexMatrix sums = kernels.At(0);
        double[,] integrals = new double[set.PhysicalQuantities.Count, sums.Rows],
            magnitudes = (double[,])integrals.Clone();
        for (int row = 0; row < sums.Columns; row++)
        {
            (int quantity, int z) = Math.DivRem(row, set.Layers.Count);
            for (int a = 0; a < sums.Rows; a++)
            {
                integrals[quantity, a] += set.Layers.Thickness[z] * sums[a, row].Real;
                magnitudes[quantity, a] += set.Layers.Thickness[z] * kernels.Magnitude(a, row);
            }
        }

        return new(plan.Problem, integrals, magnitudes);
    }
}
