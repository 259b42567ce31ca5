using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The multichannel problem on a map's grid, from one sweep of the engine: its weights and figures, and at each wave
/// vector the factor L of KᴴP⁻¹K + μΛ + ε, which is the travel times' covariance if the penalty is the model's prior.
/// </summary>
internal sealed unsafe class WholeMapSystem : IDisposable
{
    /// <summary>A pivot that keeps less of its diagonal element than this is lost in single precision.</summary>
    private const double LeastSinglePivot = 1e-7;

    private readonly WavePlan plan;
    private readonly double mu;
    private readonly SolvedChunk[] chunks;
    private readonly Owner owned;

    // For each place in a spectrum, the index of the engine's wave vector, or its complement for the opposite one.
    private readonly int[] waves;

    /// <param name="drawsNoise">Whether <see cref="NoiseFactors"/> are wanted.</param>
    /// <param name="reservedBytes">What the caller will need beside this.</param>
    public WholeMapSystem(
        Problem problem,
        double mu,
        MapGrid grid,
        bool drawsNoise,
        double reservedBytes,
        RunContext context
    )
    {
        (plan, this.mu, Grid, waves) = (new(problem), mu, grid, new int[grid.Waves]);
        int count = problem.Kernels.Names.Count;
        double kept =
            (double)SolvedChunk.BytesPerWaveVector(plan) * plan.Waves.Length
            + Triangles<double>.Bytes(grid, count)
            + (drawsNoise ? Triangles<float>.Bytes(grid, count) : 0);
        problem.CheckRoom(
            kept + Math.Max(reservedBytes, SystemSweep.LeastBytes(plan)),
            InvariantText.Of(
                $"LSQR holds the weights of {problem.Targets.Count} maps and the equations of {count} measurements on "
                    + $"a grid of {grid.Size}. Report fewer with -Depth and -Quantity, use fewer measurements or a "
                    + $"smaller map, or raise -MemoryLimit."
            )
        );

        using Owner owner = new();
        Factors = owner.Add(new Triangles<double>(grid, count));
        NoiseFactors = drawsNoise ? owner.Add(new Triangles<float>(grid, count)) : null;
        (chunks, SolvedChunk[]? own) = Sweep(kept, context);

        Solution solution = PeriodicSolver.Assemble(plan, chunks, 1, weights: true, []);
        Score[] scores = (own is null ? solution : PeriodicSolver.Assemble(plan, own, 1, weights: false, [])).Scores[0];
        Variances = [.. scores.Select(score => score.Variance * grid.Size * grid.Size / grid.Area)];
        MuChoice choice = new(
            problem,
            [.. problem.Targets.Select(_ => TradeOff.FromMu(mu))],
            [.. problem.Targets.Select(_ => new ChosenMu(mu, ""))]
        );
        Inversions = [.. Outcome.Collect(problem, choice, solution, context).Select(outcome => outcome.Result!)];
        owned = owner.Keep();
    }

    public MapGrid Grid { get; }

    public Triangles<double> Factors { get; }

    /// <summary>
    /// Turn white noise into the measurements' noise, whitened by L and divided by <see cref="NoiseScale"/>.
    /// </summary>
    public Triangles<float>? NoiseFactors { get; }

    public double NoiseScale => 1 / Math.Sqrt(mu);

    public bool SuitsSingles { get; private set; } = true;

    public InversionResult[] Inversions { get; }

    /// <summary>Each map's noise variance, were the whole grid observed.</summary>
    public double[] Variances { get; }

    public int Measurements => plan.Problem.Kernels.Names.Count;

    /// <summary>
    /// The spectrum of each target's map, from each of some spectra of travel times that fill the grid.
    /// </summary>
    public void Estimate<T>(Spectra<T>[] times, Spectra<T>[] maps, RunContext context)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        context.ForEach(
            "Applying the weights",
            Grid.Half,
            () => new Arena(),
            (x, arena) => Estimate(x * Grid.Rows, times, maps, arena)
        );

    public void Dispose() => owned.Dispose();

    /// <returns>The chunks, and the same for the grid's own wave vectors alone where it lacks some.</returns>
    private (SolvedChunk[] All, SolvedChunk[]? Own) Sweep(double kept, RunContext context)
    {
        int[] sets = PeriodicSolver.Sets(plan, 1);
        double[][] values =
        [
            [.. sets.Select(_ => mu)],
        ];
        bool partial = Grid.Rows != Grid.Size || Grid.Columns != Grid.Size;
        using SystemSweep sweep = new(plan, kept, context);
        (SolvedChunk All, SolvedChunk? Own)[] solved = sweep.Run(
            "Solving the wave vectors",
            chunk =>
                (
                    All: new SolvedChunk(plan, chunk, sets, keepWeights: true),
                    Own: partial ? new SolvedChunk(plan, chunk, sets, keepWeights: false) : null
                ),
            (chunk, posed, arena) =>
            {
                if (Grid.Find(posed.Vector) is (>= 0 and int place, int opposite))
                {
                    Factor(posed, place, opposite, arena);
                    chunk.Own?.Add(posed, values, [mu], arena);
                }

                chunk.All.Add(posed, values, [mu], arena);
            }
        );
        return ([.. solved.Select(chunk => chunk.All)], partial ? [.. solved.Select(chunk => chunk.Own!)] : null);
    }

    private void Factor(PosedSystem posed, int place, int opposite, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        BlockSystem system = posed.Cost(arena);
        ComplexMatrix covariance = system.Gram(arena);
        Elementwise.Add(covariance, mu, system.Covariance, covariance);
        Cholesky factor = Cholesky.FactorSemidefinite(covariance, arena, out _);
        ComplexMatrix lower = Lower(factor, arena);
        for (int a = 0; a < lower.Rows; a++)
        {
            if (lower.Diagonal(a) * lower.Diagonal(a) < LeastSinglePivot * covariance.Diagonal(a))
            {
                SuitsSingles = false;
            }
        }

        ComplexMatrix noise = NoiseFactors is null ? default : WhitenedNoise(system, factor, arena);
        foreach (bool conjugate in (ReadOnlySpan<bool>)[false, true])
        {
            if ((conjugate ? opposite : place) is >= 0 and int at)
            {
                waves[at] = conjugate ? ~posed.Wave : posed.Wave;
                Factors.Set(at, lower, conjugate);
                NoiseFactors?.Set(at, noise, conjugate);
            }
        }
    }

    private ComplexMatrix WhitenedNoise(BlockSystem system, Cholesky factor, Arena arena)
    {
        ComplexMatrix lower = Lower(
            system.NoiseFactor ?? Cholesky.FactorSemidefinite(arena.Copy(system.Covariance), arena, out _),
            arena
        );

        // The factor gives a measurement that has no noise a 1.
        double* scales = arena.Zeros(lower.Rows);
        for (int a = 0; a < lower.Rows; a++)
        {
            scales[a] = system.Covariance.Diagonal(a) > 0 ? 1 / NoiseScale : 0;
        }

        Elementwise.ScaleRows(lower, scales, lower);
        factor.SolveLower(lower, lower);
        return lower;
    }

    private static ComplexMatrix Lower(Cholesky factor, Arena arena)
    {
        ComplexMatrix lower = arena.Adjoint(factor.Upper);
        for (int a = 0; a < lower.Rows; a++)
        {
            new Span<double>(lower.Re + a * lower.Stride + a + 1, lower.Rows - a - 1).Clear();
            new Span<double>(lower.Im + a * lower.Stride + a, lower.Rows - a).Clear();
        }

        return lower;
    }

    [MethodImpl(Simd.Hot)]
    private void Estimate<T>(int first, Spectra<T>[] times, Spectra<T>[] maps, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using Arena.Mark scope = arena.Scope();
        (int count, int targets, nint half) = (Measurements, Inversions.Length, times[0].Stride);
        ComplexMatrix weights = arena.Matrix(targets, count),
            given = arena.Matrix(count, times.Length),
            found = arena.Matrix(targets, times.Length);
        Elementwise.Clear(given);
        for (int place = first; place < first + Grid.Rows; place++)
        {
            int wave = Math.Max(waves[place], ~waves[place]);
            for (int target = 0; target < targets; target++)
            {
                Span<double> both = chunks[wave / plan.ChunkLength].Weights(wave, target);
                both[..count].CopyTo(new(weights.Re + target * weights.Stride, count));
                both[count..].CopyTo(new(weights.Im + target * weights.Stride, count));
            }

            for (int v = 0; v < times.Length; v++)
            {
                T* from = times[v].Pointer + place;
                for (int a = 0; a < count; a++, from += 2 * half)
                {
                    given[a, v] = new(double.CreateTruncating(from[0]), double.CreateTruncating(from[half]));
                }
            }

            // A map is the correlation with the weights, which conjugates them; the opposite wave vector undoes that.
            Operand rows = new(weights.Re, weights.Im, weights.Stride, 1, targets, count, waves[place] >= 0);
            Products.Multiply(rows, given, found);
            for (int target = 0; target < targets; target++)
            {
                double factor = plan.Amplitude(target, plan.Waves[wave]) / Grid.Area;
                for (int v = 0; v < maps.Length; v++)
                {
                    T* to = maps[v].Pointer + 2 * target * half + place;
                    to[0] = T.CreateTruncating(factor * found.Re[target * found.Stride + v]);
                    to[half] = T.CreateTruncating(factor * found.Im[target * found.Stride + v]);
                }
            }
        }
    }
}
