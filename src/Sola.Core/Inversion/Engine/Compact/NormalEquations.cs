using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The matrices G and Λ of one group of targets, as they act on compact weights: a transform to wave vectors, a small
/// product at each, and the transform back. Where every search has the same fixed μ, only G + μΛ is held.
/// </summary>
internal sealed unsafe class NormalEquations : IDisposable
{
    /// <summary>With fewer measurements the transforms take most of a step, and floats would gain little.</summary>
    private const int LeastForFloats = 64;

    private readonly SystemSweep sweep;
    private readonly WavePlan plan;
    private readonly int group,
        size;
    private readonly Owner owned;
    private readonly WeightSpace space;
    private readonly AveragedPairs? onLags;

    // How much of G and of Λ is in each matrix that a step multiplies by.
    private readonly (double Signal, double Noise)[] terms;

    // Those of every wave vector. Null where they do not fit, and are formed anew for each product.
    private NativeBuffer? kept;

    /// <param name="common">The μ that every search has, and the one that its preconditioner is made for.</param>
    public NormalEquations(CompactLayout layout, SystemSweep sweep, int group, (double Mu, double Rounded)? common)
    {
        (plan, this.sweep, this.group, size) = (layout.Plan, sweep, group, layout.Measurements);
        int n = plan.Problem.GridSize;
        terms = common is null ? [(1, 0), (0, 1)] : [(1, common.Value.Mu)];
        double? rounded = layout.Lags is null ? common?.Rounded : null;
        UsesFloats = rounded is not null && size >= LeastForFloats;
        PackedTerms packing = new(size, plan.Parts, rounded is null ? 2 : 1);
        FoldedWaves grid = FoldedWaves.OfGrid(plan.Waves, n);
        using Owner owner = new();
        Blocks = owner.Add<IModeBlocks>(
            plan.Symmetry is null
                ? AveragedPairs.OverModes(layout.Basis, n, grid.Side - 1, packing)
                : new MirroredBlocks(plan.Symmetry.Data, layout.Basis, n, grid.Side - 1, packing)
        );
        onLags = layout.Lags is int lags ? owner.Add(AveragedPairs.OverLags(lags, n, packing)) : null;
        space = layout.Lags is int most
            ? new GeneralSpace(layout.Basis, [.. WaveVectors.HalfPlane(2 * most + 1)], 2 * most + 1, size)
            : layout.Space;
        kept = layout.KeepsMatrices ? owner.Add(new NativeBuffer(plan.Waves.Length * Length, clear: false)) : null;

        using NativeBuffer held = new((long)layout.HeldWaves * packing.Length, clear: false);
        for (int first = 0, end = 0; first < grid.Side; first = end)
        {
            while (end < grid.Side && grid.Start(end + 1) - grid.Start(first) <= layout.HeldWaves)
            {
                end++;
            }

            int start = grid.Start(first);
            void Form(PosedSystem posed, Arena arena)
            {
                Sums sums = SumsOf(posed, arena);
                double* packed = held.Pointer + (long)(posed.Wave - start) * packing.Length;
                packing.Pack(sums(1, rounded ?? 0), 0, packed);
                if (rounded is null)
                {
                    packing.Pack(sums(0, 1), 1, packed);
                }

                if (kept is not null)
                {
                    Fill(kept.Pointer + posed.Wave * Length, sums, arena);
                }
            }

            Selection columns = new()
            {
                FirstWave = start,
                EndWave = grid.Start(end),
                Group = group,
            };
            sweep.Run("Forming the equations", Form, columns);
            Blocks.Add(grid, first, end, held.Pointer, sweep.Context);
            onLags?.Add(grid, first, end, held.Pointer, sweep.Context);
        }

        owned = owner.Keep();
    }

    /// <summary>The upper triangle of signal G + noise Λ at one wave vector.</summary>
    private delegate ComplexMatrix Sums(double signal, double noise);

    /// <summary>The diagonal blocks, one for each mode.</summary>
    public IModeBlocks Blocks { get; }

    /// <summary>Whether the products are in single precision. The figures never are.</summary>
    public bool UsesFloats { get; private set; }

    /// <summary>The doubles in the matrices of one wave vector.</summary>
    private long Length =>
        terms.Length * (UsesFloats ? HermitianMatrix<float>.Length(size) : HermitianMatrix<double>.Length(size));

    /// <summary>For equations that turn out too near to singular for floats.</summary>
    public void UseDoubles()
    {
        UsesFloats = false;
        if (kept is not null)
        {
            kept.Dispose();
            kept = new(plan.Waves.Length * Length, clear: false);
            sweep.Run(
                "Forming the equations",
                (posed, arena) => Fill(kept.Pointer + posed.Wave * Length, SumsOf(posed, arena), arena),
                new() { Group = group }
            );
        }
    }

    /// <summary>Gives each search the products of its direction.</summary>
    public void Multiply(Descent[] searches, string step)
    {
        WeightVector[] spectra = [.. searches.Select(search => search.Spectrum)],
            noises = [.. searches.OfType<LevelDescent>().Select(search => search.NoiseSpectrum)];
        SpectrumRow[] sets = space.Rows(spectra);
        void Apply(int wave, double* matrices, Arena arena)
        {
            ComplexMatrix rows = space.GatherWave(spectra, sets, wave, arena);
            ComplexMatrix product = UsesFloats
                ? new HermitianMatrix<float>(matrices, size).Multiply(rows, arena)
                : new HermitianMatrix<double>(matrices, size).Multiply(rows, arena);
            if (terms.Length > 1)
            {
                ComplexMatrix noise = new HermitianMatrix<double>(matrices + Length / 2, size).Multiply(rows, arena);
                if (noises.Length > 0)
                {
                    space.ScatterWave(noise, noises, sets, wave);
                }

                for (int row = 0; row < rows.Rows && noises.Length == 0; row++)
                {
                    ComplexMatrix sum = product.RowRange(row, 1);
                    Elementwise.Add(sum, searches[sets[row].Set].Mu, noise.RowRange(row, 1), sum);
                }
            }

            space.ScatterWave(product, spectra, sets, wave);
        }

        space.ToWaves([.. searches.Select(search => search.Direction)], spectra, sweep.Context);
        ForEachWave(step, Apply);
        space.ToModes(spectra, [.. searches.Select(search => search.Product)], sweep.Context);
        space.ToModes(noises, [.. searches.OfType<LevelDescent>().Select(each => each.NoiseProduct)], sweep.Context);
    }

    public void Dispose()
    {
        kept?.Dispose();
        owned.Dispose();
    }

    private static Sums SumsOf(PosedSystem posed, Arena arena)
    {
        BlockSystem system = posed.Cost(arena);
        ComplexMatrix gram = system.Gram(arena),
            sum = arena.Matrix(gram.Rows, gram.Rows);
        return (signal, noise) =>
        {
            if (signal == 0 || noise == 0)
            {
                return signal == 0 ? system.Covariance : gram;
            }

            Elementwise.Add(gram, noise, system.Covariance, sum, upper: true);
            return sum;
        };
    }

    private void Fill(double* matrices, Sums sums, Arena arena)
    {
        foreach ((double signal, double noise) in terms)
        {
            if (UsesFloats)
            {
                new HermitianMatrix<float>(matrices, size).Fill(sums(signal, noise), arena);
            }
            else
            {
                new HermitianMatrix<double>(matrices, size).Fill(sums(signal, noise), arena);
            }

            matrices += Length / terms.Length;
        }
    }

    private delegate void Visit(int wave, double* matrices, Arena arena);

    private void ForEachWave(string step, Visit visit)
    {
        const int Run = 8;
        double* Formed(Sums sums, Arena arena)
        {
            double* matrices = arena.Doubles(Length);
            Fill(matrices, sums, arena);
            return matrices;
        }

        if (kept is null && onLags is null)
        {
            sweep.Run(
                step,
                (posed, arena) => visit(posed.Wave, Formed(SumsOf(posed, arena), arena), arena),
                new() { Group = group }
            );
            return;
        }

        WaveVector[] waves = space.Waves;
        sweep.Context.ForEach(step, (waves.Length + Run - 1) / Run, plan.NewArena, (run, arena) =>
        {
            for (int wave = run * Run; wave < Math.Min(waves.Length, (run + 1) * Run); wave++)
            {
                using Arena.Mark scope = arena.Scope();
                WaveVector at = waves[wave];
                double* matrices = onLags is null
                    ? kept!.Pointer + wave * Length
                    : Formed((signal, noise) => onLags.Sum(at, signal, noise, arena), arena);
                visit(wave, matrices, arena);
            }
        });
    }
}
