using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Periodic weights, tapered to the reach, as one direction of a search. They are solved for more noise than there is,
/// so that they die away sooner. That saves half the steps where the misfit is weighted by the signal, and some for
/// kernels that change quickly with the wave vector. Elsewhere the search takes little of it.
/// </summary>
/// <param name="balance">The μ at which G and Λ have equal traces.</param>
/// <param name="meanNoise">The sum of what <see cref="AddNoise"/> gave.</param>
internal sealed unsafe class FourierGuess(
    CompactLayout layout,
    SystemSweep sweep,
    int group,
    double balance,
    double[] meanNoise
)
{
    /// <summary>μ is raised by this share of the balance, and Λ̂ by this share of its mean.</summary>
    private const double MoreMu = 0.01,
        MoreNoise = 0.06;

    /// <summary>Keeps rounding out of the directions that nothing weighs, where the search would magnify it.</summary>
    private const double Ridge = 1e-6;

    /// <summary>Where a target's relative amplitude is less, the guess is zero.</summary>
    private const double LeastAmplitude = 1e-2;

    private readonly WavePlan plan = layout.Plan;

    /// <summary>
    /// Adds a wave vector's part of the mean of Λ̂ along the band's diagonals, as [a, b]. That is white noise which
    /// links the measurements as their own does, so the guess is the same however they are combined or repeated.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void AddNoise(PosedSystem posed, ref double[]? sums)
    {
        (WaveVector wave, ComplexMatrix noise) = (posed.Vector, posed.White.Covariance);
        if (wave.X != Math.Abs(wave.Y))
        {
            return;
        }

        // Over the four mirror images, what links two parities cancels.
        Parity[]? parities = posed.Plan.Symmetry?.Data.Measurements;
        double share = wave.Multiplicity / (4.0 * posed.Plan.Waves[^1].X + 1);
        sums ??= new double[noise.Rows * noise.Rows];
        for (int a = 0; a < noise.Rows; a++)
        {
            for (int b = a; b < noise.Rows; b++)
            {
                sums[a * noise.Rows + b] += parities?[a] == parities?[b] ? share * noise.Re[a * noise.Stride + b] : 0;
            }
        }
    }

    /// <summary>Writes each search's direction.</summary>
    public void Apply(Descent[] searches)
    {
        WeightVector[] spectra = [.. searches.Select(search => search.Spectrum)];
        sweep.Context.ForEach("", spectra.Length, i => spectra[i].Values.Clear());

        // One solve takes a μ for each target, and an L-curve has many searches for the same.
        (SpectrumRow[] Rows, double[] Mu)[] solves =
        [
            .. layout
                .Space.Rows(spectra)
                .GroupBy(row => row.Target)
                .SelectMany(rows => rows.Index())
                .GroupBy(each => each.Index, each => each.Item)
                .Select(rows => (rows.ToArray(), Raised([.. rows], searches))),
        ];
        double[] distinct = [.. solves.SelectMany(solve => solve.Mu).Distinct()];
        int[] targets = [.. searches.Select(search => search.Target).Distinct()];
        void Solve(PosedSystem posed, Arena arena)
        {
            BlockSystem system = WithMoreNoise(posed.Cost(arena), arena);
            BlockSolver solver = BlockSolver.For(system, distinct, solves.Length, arena);
            foreach ((SpectrumRow[] rows, double[] mu) in solves)
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix weights = solver.Solve(mu, weights: true).Weights;
                layout.ScatterTargets(weights, spectra, rows, posed.Wave, LeastAmplitude, arena);
            }
        }

        sweep.Run(
            "Solving the wave vectors",
            Solve,
            new() { Group = group, Wanted = wave => Array.Exists(targets, target => Follows(target, wave)) }
        );
        WeightVector[] guesses = [.. searches.Select(search => search.Direction)];
        layout.Space.ToModes(spectra, guesses, sweep.Context);

        // Skirts that hardly change the cost would stay to the end, and narrow a map's trusted region.
        double Taper(int offset) => 1 - Math.Pow(Math.Abs(offset) / (layout.Basis.Reach + 1.0), 3);
        Factors[] taper = [layout.Basis.Windowed(0, Taper), layout.Basis.Windowed(1, Taper)];
        layout.Space.Window(taper, guesses, guesses, sweep.Context);
    }

    private bool Follows(int target, int wave) => layout.Amplitude(target, wave, LeastAmplitude) != 0;

    private double[] Raised(SpectrumRow[] rows, Descent[] searches)
    {
        double Of(SpectrumRow row) => searches[row.Set].Mu + MoreMu * balance;
        double[] mu = [.. plan.Groups[group].Select(_ => Of(rows[0]))];
        Array.ForEach(rows, row => mu[plan.ColumnOf[row.Target]] = Of(row));
        return mu;
    }

    private BlockSystem WithMoreNoise(BlockSystem system, Arena arena)
    {
        ComplexMatrix covariance = arena.Copy(system.Covariance);
        for (int a = 0, size = covariance.Rows; a < size; a++)
        {
            Span<double> row = new(covariance.Re + a * (covariance.Stride + 1), size - a);
            Vectors.AddMultiple(row, MoreNoise, meanNoise.AsSpan(a * (size + 1), size - a));
            row[0] += Ridge * meanNoise[a * (size + 1)];
        }

        return system with
        {
            Covariance = covariance,
            NoiseFactor = null,
        };
    }
}
