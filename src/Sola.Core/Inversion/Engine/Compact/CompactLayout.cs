using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The sizes of a search for compact weights, and how its memory is shared out. None changes a result.
/// </summary>
internal sealed unsafe class CompactLayout
{
    /// <summary>Searches that run together share each pass over the matrices. More than this gains nothing.</summary>
    private const int MostSearches = 64;

    private const int MostFactorSets = 8,
        MostColumns = 4;

    public CompactLayout(WavePlan plan, int reach, Needs needs)
    {
        bool oneMu = !needs.Curves && needs.TradeOffs?.DistinctBy(each => each.Mu).Count() == 1;
        Problem problem = (Plan = plan).Problem;
        int n = problem.GridSize,
            band = plan.Waves[^1].X;
        Measurements = problem.Kernels.Names.Count;
        Basis = new(reach, n, band, problem.Settings.Tolerance);
        Space = plan.Symmetry is null
            ? new GeneralSpace(Basis, plan.Waves, n, Measurements)
            : new MirroredSpace(plan, Basis);
        Lags = plan.Symmetry is null && band == n / 2 && 4 * reach + 1 < 0.8 * n ? 2 * reach : null;

        PackedTerms packing = new(Measurements, plan.Parts, 2);
        double pair = sizeof(double) * (double)packing.Length,
            vector = 8.0 * VectorLength;
        double factorSet =
            Space.Modes.Length * 8.0 * (plan.Parts * Simd.Pad(Measurements) + 20 - 4 * plan.Parts) * Measurements
            + 4 * vector;
        int vectors = needs.Curves ? LevelDescent.Vectors : ConjugateGradients.Vectors;
        double search = vectors * vector + (needs.Curves ? 16.0 : 8.0) * Space.SpectrumLength;
        int column = plan.Parts * band + 1;
        double kept = 16.0 * Simd.Pad(Measurements) * Basis.Modes.Length;
        double least =
            (
                plan.Symmetry is null
                    ? AveragedPairs.Bytes(Basis.Count, packing)
                    : MirroredBlocks.Bytes(Basis.Count, packing)
            )
            + (Lags is int lags ? AveragedPairs.Bytes(lags + 1, packing) : 0)
            + (needs.Curves ? (double)CurveChunk.BytesPerWaveVector(plan) * Leading(plan) : 0)
            + problem.Targets.Count * (vector + kept)
            + 4 * vector
            + 2 * GeneralSpace.ScratchBytes(Basis.Count, band + 1)
            + factorSet
            + search
            + column * pair;
        problem.CheckRoom(least + SystemSweep.LeastBytes(plan));

        // Keeping the matrices saves the most, then running many searches at once. The spectra get what is left.
        double free = problem.MemoryLimit - least - SystemSweep.LeastBytes(plan),
            spare = free;
        int More(double each, double share, int most)
        {
            int count = (int)Math.Clamp(spare * share / each, 0, most - 1);
            spare -= count * each;
            return count + 1;
        }

        double matrices = 8.0 * (oneMu ? 1 : 2) * HermitianMatrix<double>.Length(Measurements) * plan.Waves.Length;
        KeepsMatrices = Lags is null && matrices <= 0.7 * free;
        spare -= KeepsMatrices ? matrices : 0;
        HeldWaves = Math.Min(plan.Waves.Length, More(column * pair, 0.1, MostColumns) * column);
        Searches = More(search, 0.5, (int)Math.Clamp(2 * MemoryBudget.Batch / search, 1, MostSearches));
        FactorSets = More(factorSet, 0.2, MostFactorSets);
        ReservedBytes = least + free - spare;
    }

    public WavePlan Plan { get; }

    public int Measurements { get; }

    public ModeBasis Basis { get; }

    /// <summary>On the plan's wave vectors.</summary>
    public WeightSpace Space { get; }

    /// <summary>The doubles in one set of weights.</summary>
    public int VectorLength => Space.VectorLength;

    /// <summary>
    /// Set where the weights are so short that products are quicker on a grid that just holds their lags.
    /// </summary>
    public int? Lags { get; }

    public bool KeepsMatrices { get; }

    /// <summary>The wave vectors whose matrices are averaged at once.</summary>
    public int HeldWaves { get; }

    /// <summary>How many searches run together.</summary>
    public int Searches { get; }

    /// <summary>For how many values of μ the preconditioner is kept.</summary>
    public int FactorSets { get; }

    /// <summary>All but the sweep's own.</summary>
    public double ReservedBytes { get; }

    /// <summary>A target's ĝ at a wave vector, or zero where it is under some share of ĝ(0).</summary>
    public double Amplitude(int target, int wave, double least) =>
        Plan.Amplitude(target, Plan.Waves[wave]) is var amplitude
        && Math.Abs(amplitude) >= least * Plan.Amplitude(target, default)
            ? amplitude
            : 0;

    /// <summary>Writes into spectra what a system gave for its targets' depth profiles, a column for each.</summary>
    /// <param name="least">As in <see cref="Amplitude"/>.</param>
    [MethodImpl(Simd.Hot)]
    public void ScatterTargets(
        ComplexMatrix columns,
        WeightVector[] spectra,
        SpectrumRow[] rows,
        int wave,
        double least,
        Arena arena
    )
    {
        ComplexMatrix all = arena.Adjoint(columns),
            wanted = arena.Matrix(rows.Length, all.Columns);
        for (int i = 0; i < rows.Length; i++)
        {
            double scale = Space.Scale(wave) * Amplitude(rows[i].Target, wave, least);
            Elementwise.ScaleRows(all.RowRange(Plan.ColumnOf[rows[i].Target], 1), &scale, wanted.RowRange(i, 1));
        }

        Space.ScatterWave(wanted, spectra, rows, wave);
    }

    private static int Leading(WavePlan plan) => Enumerable.Range(0, plan.Waves.Length).Count(plan.Leads);
}
