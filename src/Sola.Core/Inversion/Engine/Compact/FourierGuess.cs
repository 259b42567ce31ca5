using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// Periodic weights, cut to the modes, as one direction of a search. They are solved for more noise than there is, so
/// that they die away sooner and lose less by the cut. It saves most of the steps where the misfit is weighted by the
/// signal, and many for kernels that differ from one wave vector to the next. Elsewhere the search takes little of it.
/// </summary>
/// <param name="balance">The μ at which G and Λ have equal traces.</param>
/// <param name="noiseLevel">The mean of Λ̂'s diagonal over the band, in units of each measurement's variance.</param>
internal sealed unsafe class FourierGuess(
    CompactLayout layout,
    SystemSweep sweep,
    int group,
    double balance,
    double noiseLevel
)
{
    /// <summary>μ is raised by this share of the balance, and Λ̂ by this share of its level as white noise.</summary>
    private const double MoreMu = 0.01,
        MoreNoise = 0.03;

    /// <summary>Where a target's relative amplitude is less, the guess is zero.</summary>
    private const double LeastAmplitude = 1e-2;

    private readonly WavePlan plan = layout.Plan;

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
        layout.Space.ToModes(spectra, [.. searches.Select(search => search.Direction)], sweep.Context);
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
        NoiseLift.Add(covariance, system.Variances, MoreNoise * noiseLevel);
        return system with { Covariance = covariance, NoiseFactor = null };
    }
}
