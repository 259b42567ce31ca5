using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The matrices G and Λ of one group of targets, as they act on compact weights: a transform to wave vectors, a small
/// product at each, and the transform back.
/// </summary>
internal sealed unsafe class NormalEquations : IDisposable
{
    private readonly SystemSweep sweep;
    private readonly WavePlan plan;
    private readonly int group,
        size;
    private readonly Owner owned;
    private readonly WeightSpace space;
    private readonly AveragedPairs? onLags;

    // The matrices of every wave vector. Null where they do not fit, and are formed anew for each product.
    private readonly NativeBuffer? kept;

    public NormalEquations(CompactLayout layout, SystemSweep sweep, int group)
    {
        (plan, this.sweep, this.group, size) = (layout.Plan, sweep, group, layout.Measurements);
        int n = plan.Problem.GridSize;
        FoldedWaves grid = FoldedWaves.OfGrid(plan.Waves, n);
        using Owner owner = new();
        Blocks = owner.Add<IModeBlocks>(
            plan.Symmetry is null
                ? AveragedPairs.OverModes(layout.Basis, n, grid.Side - 1, size)
                : new MirroredBlocks(plan.Symmetry.Data, layout.Basis, n, grid.Side - 1)
        );
        onLags = layout.Lags is int lags ? owner.Add(AveragedPairs.OverLags(lags, n, size)) : null;
        space = layout.Lags is int most
            ? new GeneralSpace(layout.Basis, [.. WaveVectors.HalfPlane(2 * most + 1)], 2 * most + 1, size)
            : layout.Space;

        using Owner passing = new();
        long length = MatrixPair.Length(size, plan.Parts);
        NativeBuffer pairs = (layout.KeepsMatrices ? owner : passing).Add(
            new NativeBuffer(layout.HeldWaves * length, clear: false)
        );
        kept = layout.KeepsMatrices ? pairs : null;
        for (int first = 0, end = 0; first < grid.Side; first = end)
        {
            while (end < grid.Side && grid.Start(end + 1) - grid.Start(first) <= layout.HeldWaves)
            {
                end++;
            }

            int start = grid.Start(first);
            sweep.Run(
                "Forming the equations",
                (posed, arena) => Form(posed, pairs.Pointer + (posed.Wave - start) * length, arena),
                new()
                {
                    FirstWave = start,
                    EndWave = grid.Start(end),
                    Group = group,
                }
            );
            Blocks.Add(grid, first, end, pairs.Pointer, sweep.Context);
            onLags?.Add(grid, first, end, pairs.Pointer, sweep.Context);
        }

        owned = owner.Keep();
    }

    /// <summary>The diagonal blocks, one for each mode.</summary>
    public IModeBlocks Blocks { get; }

    /// <summary>Gives each search the products of its direction.</summary>
    /// <param name="oneMu">Whether every search of the inversion has the same fixed μ, which halves the work.</param>
    public void Multiply(Descent[] searches, bool oneMu, string step)
    {
        nint[] spectra = [.. searches.Select(search => search.Spectrum)];
        nint[] noises = [.. searches.Select(search => search.NoiseSpectrum)];
        int[] targets = [.. searches.Select(search => search.Target)];
        SpectrumRow[] sets = space.Rows(targets);
        bool apart = searches[0].NoiseProduct != 0;
        void Apply(int wave, MatrixPair pair, Arena arena)
        {
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix rows = space.GatherWave(spectra, sets, wave, arena);
            ComplexMatrix product = pair.Multiply(rows, 1, oneMu ? searches[0].Mu : 0, arena);
            if (apart)
            {
                space.ScatterWave(pair.Multiply(rows, 0, 1, arena), noises, sets, wave);
            }
            else if (!oneMu)
            {
                ComplexMatrix noise = pair.Multiply(rows, 0, 1, arena);
                for (int row = 0; row < rows.Rows; row++)
                {
                    Elementwise.Add(
                        product.RowRange(row, 1),
                        searches[sets[row].Set].Mu,
                        noise.RowRange(row, 1),
                        product.RowRange(row, 1)
                    );
                }
            }

            space.ScatterWave(product, spectra, sets, wave);
        }

        space.ToWaves([.. searches.Select(search => search.Direction)], spectra, targets, sweep.Context);
        ForEachPair(step, Apply);
        space.ToModes(spectra, [.. searches.Select(search => search.Product)], targets, sweep.Context);
        if (apart)
        {
            space.ToModes(noises, [.. searches.Select(search => search.NoiseProduct)], targets, sweep.Context);
        }
    }

    public void Dispose() => owned.Dispose();

    private MatrixPair Form(PosedSystem posed, double* room, Arena arena)
    {
        MatrixPair pair = new(room, size, plan.Parts);
        pair.Fill(posed.Cost(arena), arena);
        return pair;
    }

    private void ForEachPair(string step, Action<int, MatrixPair, Arena> visit)
    {
        const int Run = 8;
        long length = MatrixPair.Length(size, plan.Parts);
        if (kept is null && onLags is null)
        {
            sweep.Run(
                step,
                (posed, arena) => visit(posed.Wave, Form(posed, arena.Doubles(length), arena), arena),
                new() { Group = group }
            );
            return;
        }

        WaveVector[] waves = space.Waves;
        sweep.Context.ForEach(step, (waves.Length + Run - 1) / Run, plan.NewArena, (run, arena) =>
        {
            for (int wave = run * Run; wave < Math.Min(waves.Length, (run + 1) * Run); wave++)
            {
                visit(wave, onLags?.At(waves[wave]) ?? new(kept!.Pointer + wave * length, size, plan.Parts), arena);
            }
        });
    }
}
