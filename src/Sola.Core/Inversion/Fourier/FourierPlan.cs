using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion.Fourier;

/// <summary>Which wave vectors a problem needs, and how they and its targets are grouped for solving.</summary>
internal sealed class FourierPlan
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
    private readonly double[] skippedPower;

    public FourierPlan(Problem problem)
    {
        Problem = problem;
        int n = problem.GridSize;
        double[] widths = [.. problem.Targets.Select(target => target.Fwhm ?? 0).Distinct()];
        int[] widthOf = [.. problem.Targets.Select(target => Array.IndexOf(widths, target.Fwhm ?? 0))];
        spectra =
        [
            .. widths.Select(width =>
                LineSpectrum(TargetPlanes.Line(width > 0 ? width : null, n, problem.Kernels.PixelSize))
            ),
        ];
        var skipped = new double[widths.Length];
        Waves = Keep(n, problem.Settings.Tolerance, skipped);
        lines = [.. widthOf.Select(width => spectra[width])];
        skippedPower = [.. widthOf.Select(width => skipped[width])];

        BytesPerWaveVector =
            KernelSpectra.BytesPerWaveVector(problem.Kernels) + NoiseSpectra.BytesPerWaveVector(problem.Noise);
        ChunkLength = (int)
            Math.Clamp(Math.Min(Waves.Length / 128, LargestChunkBytes / BytesPerWaveVector), 1, LongestChunk);

        // The cross-talk weight makes the matrix depend on the target's quantity. The order keeps the targets' zeros in
        // blocks.
        Groups =
        [
            .. Enumerable
                .Range(0, problem.Targets.Count)
                .OrderBy(target => problem.Quantities[target])
                .GroupBy(target => problem.Settings.CrossTalkWeight == 1 ? 0 : problem.Quantities[target])
                .Select(group => group.ToArray()),
        ];
    }

    public Problem Problem { get; }

    public WaveVector[] Waves { get; }

    /// <summary>Targets that share a matrix.</summary>
    public int[][] Groups { get; }

    public long BytesPerWaveVector { get; }

    /// <summary>
    /// Sums are taken within fixed chunks of wave vectors and then over the chunks in order,
    /// so that no result depends on threads, memory or shards.
    /// </summary>
    public int ChunkLength { get; }

    public int ChunkCount => (Waves.Length + ChunkLength - 1) / ChunkLength;

    /// <summary>The index of a chunk's first wave vector, or the count of them for the chunk after the last.</summary>
    public int Start(int chunk) => Math.Min(chunk * ChunkLength, Waves.Length);

    /// <summary>Whether a wave vector takes part in the search for μ.</summary>
    public bool Leads(int wave) => Reaches(Waves[wave], LeadingAmplitude);

    /// <summary>ĝ(k). Systems are solved for the depth profile alone, and scaled by this afterwards.</summary>
    [MethodImpl(Simd.Inline)]
    public double Amplitude(int target, WaveVector wave) => lines[target][wave.X] * lines[target][Math.Abs(wave.Y)];

    /// <summary>What a square at one wave vector adds to a sum over the grid, by Parseval's theorem.</summary>
    [MethodImpl(Simd.Inline)]
    public double Share(int target, WaveVector wave)
    {
        double amplitude = Amplitude(target, wave) / Problem.GridSize;
        return wave.Multiplicity * amplitude * amplitude;
    }

    /// <summary>The misfit at the wave vectors that get no weight.</summary>
    public double SkippedMisfit(int target) =>
        skippedPower[target] * Math.Pow(Problem.Kernels.PixelSize / Problem.GridSize, 2) * Problem.ProfilePower(target);

    private static double[] LineSpectrum(double[] line)
    {
        int n = line.Length;
        double[] cosines = [.. Enumerable.Range(0, n).Select(i => double.CosPi(2.0 * i / n))];
        return
        [
            .. Enumerable.Range(0, n / 2 + 1).Select(k => line.Select((value, x) => value * cosines[k * x % n]).Sum()),
        ];
    }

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
    private WaveVector[] Keep(int n, double tolerance, double[] skipped)
    {
        List<WaveVector> kept = [];
        foreach (WaveVector wave in WaveVectors.HalfPlane(n))
        {
            bool wanted = Reaches(wave, tolerance);
            if (wanted)
            {
                kept.Add(wave);
            }

            for (int i = 0; i < spectra.Length && !wanted; i++)
            {
                double amplitude = spectra[i][wave.X] * spectra[i][Math.Abs(wave.Y)];
                skipped[i] += wave.Multiplicity * amplitude * amplitude;
            }
        }

        return [.. kept];
    }
}
