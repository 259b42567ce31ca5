using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The matrices G and Λ of one group of targets, as they act on compact weights: a transform to wave vectors, a small
/// product at each, and the transform back.
/// </summary>
internal sealed unsafe class NormalEquations : IDisposable
{
    private readonly SystemSweep sweep;
    private readonly int group,
        size;
    private readonly Owner owned;
    private readonly ModeTransform transform;
    private readonly AveragedPairs? onLags;

    // The matrices of every wave vector. Null where they do not fit, and are formed anew for each product.
    private readonly NativeBuffer? kept;

    public NormalEquations(CompactLayout layout, SystemSweep sweep, int group)
    {
        (this.sweep, this.group, size) = (sweep, group, layout.Measurements);
        (FoldedWaves grid, int n) = (layout.Transform.Grid, layout.Plan.Problem.GridSize);
        using Owner owner = new();
        Blocks = owner.Add(AveragedPairs.OverModes(layout.Basis, n, grid.Side - 1, size));
        onLags = layout.Lags is int lags ? owner.Add(AveragedPairs.OverLags(lags, n, size)) : null;
        transform = layout.Lags is int most
            ? new(layout.Basis, [.. WaveVectors.HalfPlane(2 * most + 1)], 2 * most + 1, size)
            : layout.Transform;

        using Owner passing = new();
        long length = MatrixPair.Length(size);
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
    public AveragedPairs Blocks { get; }

    /// <summary>Gives each search the products of its direction.</summary>
    /// <param name="oneMu">Whether every search of the inversion has the same fixed μ, which halves the work.</param>
    public void Multiply(Descent[] searches, bool oneMu, string step)
    {
        nint[] spectra = [.. searches.Select(search => search.Spectrum)];
        nint[] noises = [.. searches.Select(search => search.NoiseSpectrum)];
        bool apart = searches[0].NoiseProduct != 0;
        void Apply(int wave, MatrixPair pair, Arena arena)
        {
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix rows = SpectrumRows.Gather(spectra, wave, size, arena);
            ComplexMatrix product = pair.Multiply(rows, 1, oneMu ? searches[0].Mu : 0, arena);
            if (apart)
            {
                SpectrumRows.Scatter(pair.Multiply(rows, 0, 1, arena), noises, wave);
            }
            else if (!oneMu)
            {
                ComplexMatrix noise = pair.Multiply(rows, 0, 1, arena);
                for (int row = 0; row < rows.Rows; row++)
                {
                    Elementwise.Add(
                        product.RowRange(row, 1),
                        searches[row].Mu,
                        noise.RowRange(row, 1),
                        product.RowRange(row, 1)
                    );
                }
            }

            SpectrumRows.Scatter(product, spectra, wave);
        }

        transform.ToWaves([.. searches.Select(search => search.Direction)], spectra, sweep.Context);
        ForEachPair(step, Apply);
        transform.ToModes(spectra, [.. searches.Select(search => search.Product)], sweep.Context);
        if (apart)
        {
            transform.ToModes(noises, [.. searches.Select(search => search.NoiseProduct)], sweep.Context);
        }
    }

    public void Dispose() => owned.Dispose();

    private MatrixPair Form(PosedSystem posed, double* room, Arena arena)
    {
        MatrixPair pair = new(room, size);
        pair.Fill(posed.Restated(arena)?.Free ?? posed.Whole, arena);
        return pair;
    }

    private void ForEachPair(string step, Action<int, MatrixPair, Arena> visit)
    {
        const int Run = 8;
        long length = MatrixPair.Length(size);
        if (kept is null && onLags is null)
        {
            sweep.Run(
                step,
                (posed, arena) => visit(posed.Wave, Form(posed, arena.Doubles(length), arena), arena),
                new() { Group = group }
            );
            return;
        }

        WaveVector[] waves = transform.Grid.Waves;
        sweep.Context.ForEach(
            step,
            (waves.Length + Run - 1) / Run,
            () => new Arena(),
            (run, arena) =>
            {
                for (int wave = run * Run; wave < Math.Min(waves.Length, (run + 1) * Run); wave++)
                {
                    visit(wave, onLags?.At(waves[wave]) ?? new(kept!.Pointer + wave * length, size), arena);
                }
            }
        );
    }
}
