using System.Runtime.CompilerServices;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>Which wave vectors a problem needs, and how they and its targets are grouped for solving.</summary>
internal sealed class WavePlan
{
    private const int LongestChunk = 32;
    private const long LargestChunkBytes = 32 << 20;

    /// <summary>
    /// Wave vectors under this relative amplitude hold about its square of a target's power, too little to move a
    /// choice of μ.
    /// </summary>
    private const double LeadingAmplitude = 1e-4;

    private readonly double[][] spectra,
        lines;
    private readonly Lazy<double[]> skipped;

    public WavePlan(Problem problem, ProblemSymmetry? symmetry = null)
    {
        (Problem, Symmetry) = (problem, symmetry);
        int n = problem.GridSize;
        double[] widths = [.. problem.Targets.Select(target => target.Fwhm ?? 0).Distinct()];
        int[] widthOf = [.. problem.Targets.Select(target => Array.IndexOf(widths, target.Fwhm ?? 0))];
        spectra =
        [
            .. widths.Select(width =>
                TargetPowers.LineSpectrum(width > 0 ? width : null, n, problem.Kernels.PixelSize)
            ),
        ];
        Waves = [.. (Symmetry?.Waves(n) ?? WaveVectors.HalfPlane(n)).Where(IsSolved)];
        lines = [.. widthOf.Select(width => spectra[width])];
        skipped = new(() => TargetPowers.Of(problem, problem.Metric, wave => !IsSolved(wave)));

        BytesPerWaveVector = symmetry is not null
            ? MirroredSpectra.BytesPerWaveVector(symmetry.Data)
            : KernelSpectra.BytesPerWaveVector(problem.Kernels) + NoiseSpectra.BytesPerWaveVector(problem.Noise);
        ChunkLength = (int)
            Math.Clamp(Math.Min(Waves.Length / 128, LargestChunkBytes / BytesPerWaveVector), 1, LongestChunk);

        // The cross-talk weight makes the matrix depend on the target's quantity. Sorting by quantity lets a product
        // skip the rows in which a run of targets is zero.
        Groups =
        [
            .. Enumerable
                .Range(0, problem.Targets.Count)
                .OrderBy(target => problem.Quantities[target])
                .GroupBy(target => problem.Settings.CrossTalkWeight == 1 ? 0 : problem.Quantities[target])
                .Select(group => group.ToArray()),
        ];
        QuantityOf = [.. problem.Quantities];
        ColumnOf = new int[QuantityOf.Length];
        foreach ((int column, int target) in Groups.SelectMany(group => group.Index()))
        {
            ColumnOf[target] = column;
        }

        RootThickness = [.. problem.Kernels.Layers.Thickness.Select(Math.Sqrt)];
        SolvedCount = Waves.Sum(wave => wave.Multiplicity);
    }

    public Problem Problem { get; }

    /// <summary>Where it is set, the systems are real and the waves are only those that stand for the others.</summary>
    public ProblemSymmetry? Symmetry { get; }

    /// <summary>The doubles in one number of a system.</summary>
    public int Parts => Symmetry is null ? 2 : 1;

    public WaveVector[] Waves { get; }

    /// <summary>Targets that share a matrix.</summary>
    public int[][] Groups { get; }

    /// <summary>Each target's quantity.</summary>
    public int[] QuantityOf { get; }

    /// <summary>Each target's place in its group.</summary>
    public int[] ColumnOf { get; }

    public double[] RootThickness { get; }

    /// <summary>The wave vectors, counted over the whole Fourier plane.</summary>
    public int SolvedCount { get; }

    public long BytesPerWaveVector { get; }

    /// <summary>
    /// Sums are taken within fixed chunks of wave vectors and then over the chunks in order,
    /// so that no result depends on threads, memory or shards.
    /// </summary>
    public int ChunkLength { get; }

    public int ChunkCount => (Waves.Length + ChunkLength - 1) / ChunkLength;

    /// <summary>The index of a chunk's first wave vector, or the count of them for the chunk after the last.</summary>
    public int Start(int chunk) => Math.Min(chunk * ChunkLength, Waves.Length);

    /// <summary>Scratch whose matrices are of the systems' kind.</summary>
    public Arena NewArena() => new() { IsReal = Symmetry is not null };

    /// <summary>
    /// The target that, on the wave vectors solved, is what this one is on their images across the diagonal. A sum over
    /// the whole plane is the mean of theirs.
    /// </summary>
    public int Twin(int target) => Symmetry?.Twin(target) ?? target;

    /// <summary>In a list of targets, the place of each one's <see cref="Twin"/>.</summary>
    public int[] Twins(int[] targets) => Symmetry?.Twins(targets) ?? [.. Enumerable.Range(0, targets.Length)];

    /// <summary>Whether a wave vector takes part in the search for μ.</summary>
    public bool Leads(int wave) => Reaches(Waves[wave], LeadingAmplitude);

    /// <summary>ĝ(k). Systems are solved for the depth profile alone, and scaled by this afterwards.</summary>
    [MethodImpl(Simd.Inline)]
    public double Amplitude(int target, WaveVector wave) => lines[target][wave.X] * lines[target][Math.Abs(wave.Y)];

    /// <summary>What a square at one wave vector adds to a sum over the grid, by Parseval's theorem.</summary>
    [MethodImpl(Simd.Inline)]
    public double Share(WaveVector wave) => wave.Multiplicity / ((double)Problem.GridSize * Problem.GridSize);

    /// <summary>The same for a square that is still to be scaled by ĝ².</summary>
    [MethodImpl(Simd.Inline)]
    public double Share(int target, WaveVector wave)
    {
        double amplitude = Amplitude(target, wave) / Problem.GridSize;
        return wave.Multiplicity * amplitude * amplitude;
    }

    /// <summary>The misfit at the wave vectors that get no weight.</summary>
    public double SkippedMisfit(int target) => skipped.Value[target];

    [MethodImpl(Simd.Inline)]
    private bool Reaches(WaveVector wave, double amplitude)
    {
        bool reaches = false;
        foreach (double[] line in spectra)
        {
            reaches |= Math.Abs(line[wave.X] * line[Math.Abs(wave.Y)]) >= amplitude * line[0] * line[0];
        }

        return reaches;
    }

    [MethodImpl(Simd.Hot)]
    private bool IsSolved(WaveVector wave) =>
        Problem.Grid.Band is int band
            ? wave.X <= band && Math.Abs(wave.Y) <= band
            : Reaches(wave, Problem.Settings.Tolerance);
}
