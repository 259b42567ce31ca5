using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The figures of some sets of weights, from the tally of every chunk of wave vectors.</summary>
/// <param name="targets">The target of each set.</param>
internal sealed class Appraisal(WavePlan plan, int[] targets, IReadOnlyList<Tally> tallies)
{
    private readonly int[] twins = plan.Twins(targets);

    /// <summary>The spectra of some sets of weights at one wave vector, as [measurement, set].</summary>
    public delegate ComplexMatrix WeightsAt(int wave, int[] sets, Arena arena);

    /// <summary>Counted over the whole Fourier plane.</summary>
    public int Lifted => (int)tallies.Sum(tally => tally.Counts[0]);

    public bool WasSingular => tallies.Any(tally => tally.Counts[1] > 0);

    public Score[] Scores => [.. targets.Select((target, set) => Sum(set, plan.SkippedMisfit(target)))];

    /// <summary>Appraises weights however they were found, in one sweep.</summary>
    /// <param name="targets">The target of each set.</param>
    /// <param name="resolve">Whether <see cref="Findings"/> will be asked for.</param>
    public static unsafe Appraisal Of(WavePlan plan, SystemSweep sweep, int[] targets, WeightsAt weights, bool resolve)
    {
        int[][] setsOf =
        [
            .. plan.Groups.Select(group =>
                Enumerable.Range(0, targets.Length).Where(set => group.Contains(targets[set])).ToArray()
            ),
        ];
        int[] used = [.. Enumerable.Range(0, setsOf.Length).Where(group => setsOf[group].Length > 0)];
        void Add(Tally tally, PosedSystem posed, Arena arena)
        {
            tally.Counts[0] += posed.Lifted && posed.Group == used[0] ? posed.Vector.Multiplicity : 0;
            if (setsOf[posed.Group] is { Length: > 0 } sets)
            {
                ComplexMatrix w = weights(posed.Wave, sets, arena),
                    covariance = posed.White.Covariance;
                Elementwise.MirrorUpper(covariance);
                double* variances = Elementwise.ColumnDots(w, arena.Product(covariance, w), arena);
                Fit fit = new(w, arena.Product(posed.White.Adjoint.H, w), variances);
                tally.Add(posed, sets, Wanted(posed, targets, sets, arena), fit, arena);
            }
        }

        Tally[] tallies = sweep.Run(
            "Measuring misfit and noise",
            chunk => new Tally(plan, chunk, targets, resolve, unitAmplitude: false),
            Add,
            new() { Group = used.Length == 1 ? used[0] : null }
        );
        return new(plan, targets, tallies);
    }

    public Findings[] Findings() =>
        [
            .. targets.Select(
                (_, set) =>
                    new Findings(
                        Reached(set),
                        tallies[0].VariancesOfMean[set],
                        Expected(set),
                        NoiseCorrelation.Of(plan.Problem.GridSize, Variances(set))
                    )
            ),
        ];

    [MethodImpl(Simd.Hot)]
    private static unsafe ComplexMatrix Wanted(PosedSystem posed, int[] targets, int[] sets, Arena arena)
    {
        ComplexMatrix all = posed.White.Targets,
            wanted = arena.Matrix(all.Rows, sets.Length);
        double* amplitudes = arena.Zeros(sets.Length);
        int* columns = (int*)arena.Zeros(sets.Length);
        for (int column = 0; column < sets.Length; column++)
        {
            amplitudes[column] = posed.Plan.Amplitude(targets[sets[column]], posed.Vector);
            columns[column] = posed.Plan.ColumnOf[targets[sets[column]]];
        }

        for (int part = 0, padded = Simd.Pad(sets.Length); part < all.Parts; part++)
        {
            double* from = all.Part(part),
                to = wanted.Part(part);
            for (int row = 0; row < all.Rows; row++, from += all.Stride, to += wanted.Stride)
            {
                for (nint column = 0; column < padded; column++)
                {
                    to[column] = amplitudes[column] * from[columns[column]];
                }
            }
        }

        return wanted;
    }

    private Score Sum(int set, double skipped)
    {
        Score sum = new(skipped, 0, 0);
        foreach (Tally tally in tallies)
        {
            double Part(int figure) => (tally.Sums[3 * set + figure] + tally.Sums[3 * twins[set] + figure]) / 2;
            sum = new(sum.Misfit + Part(0), sum.CrossTalk + Part(1), sum.Variance + Part(2));
        }

        return sum;
    }

    private SignalMoments Expected(int set)
    {
        double Moment(int which) =>
            tallies.Sum(tally => (tally.Moments[2 * set + which] + tally.Moments[2 * twins[set] + which]) / 2);
        return plan.Problem.Sun is null || double.IsNaN(Moment(0))
            ? SignalMoments.Unknown
            : new(plan.Problem.SignalPower(targets[set]), Moment(0), Moment(1));
    }

    [MethodImpl(Simd.Hot)]
    private List<(int X, int Y, double Variance)> Variances(int set)
    {
        List<(int, int, double)> terms = new(2 * plan.Waves.Length);
        for (int index = 0; index < plan.Waves.Length; index++)
        {
            (int chunk, int place) = Math.DivRem(index, plan.ChunkLength);
            (WaveVector wave, double[] variances) = (plan.Waves[index], tallies[chunk].Variances);
            terms.Add((wave.X, wave.Y, variances[place * targets.Length + set]));
            if (plan.Symmetry?.Data.Exchange is not null)
            {
                terms.Add((wave.Y, wave.X, variances[place * targets.Length + twins[set]]));
            }
        }

        return terms;
    }

    [MethodImpl(Simd.Hot)]
    private Resolution Reached(int set)
    {
        int n = plan.Problem.GridSize;
        Layers layers = plan.Problem.Kernels.Layers;
        double[] profile = new double[layers.Count];
        double[] xRe = new double[n],
            xIm = new double[n],
            yRe = new double[n],
            yIm = new double[n];
        for (int chunk = 0; chunk < tallies.Count; chunk++)
        {
            Tally tally = tallies[chunk];
            for (int z = 0; z < profile.Length; z++)
            {
                double both =
                    tally.Profiles[set * profile.Length + z] + tally.Profiles[twins[set] * profile.Length + z];
                profile[z] += both / 2 / plan.RootThickness[z];
            }

            // A cut along one axis has the spectrum summed over the other.
            for (int index = plan.Start(chunk); index < plan.Start(chunk + 1); index++)
            {
                WaveVector wave = plan.Waves[index];
                int at = ((index - plan.Start(chunk)) * targets.Length + set) * 2,
                    y = Planes.Wrap(wave.Y, n);
                double factor = wave.Multiplicity * tally.Scale(set, wave);
                xRe[wave.X] += factor * tally.Columns[at];
                xIm[wave.X] += factor * tally.Columns[at + 1];
                yRe[y] += factor * tally.Columns[at];
                yIm[y] += factor * tally.Columns[at + 1];
                if (plan.Symmetry?.Data.Exchange is not null)
                {
                    // The twin's is this set's across the diagonal. That doubles the cuts, whose scale does not matter.
                    double image = factor * tally.Columns[at + 2 * (twins[set] - set)];
                    xRe[wave.Y] += image;
                    yRe[wave.X] += image;
                }
            }
        }

        Fft.Inverse<double>(xRe, xIm, 1, n);
        Fft.Inverse<double>(yRe, yIm, 1, n);
        (Problem problem, SoughtQuantity own) = (plan.Problem, plan.Problem.QuantityOf(targets[set]));
        if (problem.OwnTerms.Changes(own))
        {
            // The kernel is known but for a constant, and is zero far away.
            Vectors.Add(xRe, -xRe[n / 2]);
            Vectors.Add(yRe, -yRe[n / 2]);
        }

        Resolution reached = ResolutionMeter.Measure(layers, profile, xRe, yRe, problem.Kernels.PixelSize);

        // Nothing holds such a kernel down where its quantity is weak, and a thin spike there would set the half peak.
        bool leans = problem.Settings.Signal is not null || (problem.OwnTerms.Changes(own) && own.Flow is null);
        return leans ? reached with { DepthFwhm = ResolutionMeter.MiddleSpan(layers, profile) } : reached;
    }
}
