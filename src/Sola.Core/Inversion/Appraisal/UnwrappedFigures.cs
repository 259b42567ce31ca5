using System.Numerics;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The figures of periodic weights on a map that does not repeat as their grid does. There they are cut off at the
/// grid's edge, and if they have not died away by then, noise and signal that cancelled around the grid get through.
/// These are the same sums once more, on a grid so much larger that nothing wraps. They cost several solves, so they
/// wait until asked, and are then done for all the targets.
/// </summary>
/// <param name="threads">The inversion's own limit, which holds for this later work too.</param>
internal sealed unsafe class UnwrappedFigures(Problem problem, IReadOnlyList<PlaneSource> weights, int threads)
{
    private const string Step = "Checking the edge of the weights";

    private readonly Lock gate = new();
    private (double[]? Variances, double[]? Misfits)? sums;

    /// <summary>Writes one wave vector's terms, from the conjugate of its weights as [measurement, target].</summary>
    private delegate void Terms(int slot, WaveVector wave, ComplexMatrix conjugates, Span<double> terms, Arena arena);

    private int Count => weights.Count;

    /// <summary>
    /// The noise is never less than the periodic one, which includes the lift: the sum here is over the covariance as
    /// given. All are NaN while the inputs cannot be read, and the next call tries again.
    /// </summary>
    public MapFigures Of(int target, Estimate periodic, RunContext context)
    {
        lock (gate)
        {
            try
            {
                RunContext limited = context with { Threads = Math.Min(threads, context.Threads) };

                // A box of one pixel cannot wrap, and a spread is always that of the endless plane.
                sums ??= (
                    problem.Noise.Box.Span > 1 ? Variances(limited) : null,
                    problem.Kernels.Box.Span > 1 && !problem.Method.MinimisesSpread ? Misfits(limited) : null
                );
            }
            catch (SolaException error)
            {
                context.Warn(
                    $"The figures could not be checked for maps that are not periodic on the inversion's grid. "
                        + $"{error.Message}"
                );
                return MapFigures.Unknown;
            }
        }

        (double[]? variances, double[]? misfits) = sums.Value;
        double noise = Math.Max(periodic.Noise, Math.Sqrt(Math.Max(0, variances?[target] ?? 0)));
        return misfits is null
            ? new(noise, periodic.Misfit, periodic.RelativeMisfit, periodic.CrossTalk)
            : new(noise, misfits[target], misfits[target] / problem.TargetPower(target), misfits[Count + target]);
    }

    private double[] Variances(RunContext context)
    {
        int n = problem.GridSize + problem.Noise.Box.Span / 2;
        int batch = BatchLength(n, NoiseSpectra.BytesPerWaveVector(problem.Noise));
        using NoiseSpectra covariances = new(problem.Noise, n, batch);
        void Write(int slot, WaveVector wave, ComplexMatrix w, Span<double> terms, Arena arena)
        {
            // The form of the conjugates is the same number, and needs no more copies.
            ComplexMatrix matrix = covariances.At(slot, arena);
            Elementwise.MirrorUpper(matrix);
            Operand conjugate = new(matrix.Re, matrix.Im, matrix.Stride, 1, matrix.Rows, matrix.Rows, conjugate: true);
            new Span<double>(Elementwise.ColumnDots(w, arena.Product(conjugate, w), arena), Count).CopyTo(terms);
        }

        return Sum(n, batch, [covariances], Count, context, Write);
    }

    /// <summary>Each target's misfit, and then each one's cross-talk.</summary>
    private double[] Misfits(RunContext context)
    {
        KernelSet kernels = problem.Kernels;
        int n = problem.GridSize + kernels.Box.Span - 1;
        int batch = BatchLength(n, KernelSpectra.BytesPerWaveVector(kernels));
        using KernelSpectra spectra = new(kernels, n, batch);
        using StackSpectra shapes = new(
            [.. problem.Targets.Select(target => TargetPlanes.Horizontal(target, problem.GridSize, kernels.PixelSize))],
            n,
            batch
        );
        using Arena shared = new();
        TargetVectors targets = new(problem, [.. Enumerable.Range(0, Count)], shared);
        double* roots = problem.RootVolumes(shared);
        void Write(int slot, WaveVector wave, ComplexMatrix w, Span<double> terms, Arena arena)
        {
            // Everything here is conjugated, which makes it the problem at the opposite wave vector.
            GridWave opposite = problem.At(new(-wave.X, -wave.Y, 1), n);
            ComplexMatrix response = arena.Product(spectra.At(slot).H, w),
                wanted = arena.Copy(targets.At(opposite, arena));
            Elementwise.ScaleRows(response, roots, response);
            ScaleByShapes(wanted, shapes.At(slot), arena);
            Elementwise.Add(response, -1, wanted, response);
            Misfits misfits = problem.Metric.Measure(response, targets.Quantities, opposite, arena);
            new Span<double>(misfits.Whole, Count).CopyTo(terms);
            new Span<double>(misfits.CrossTalk, Count).CopyTo(terms[Count..]);
        }

        return Sum(n, batch, [spectra, shapes], 2 * Count, context, Write);
    }

    /// <summary>Multiplies each column by the conjugate of its target's horizontal spectrum.</summary>
    private static void ScaleByShapes(ComplexMatrix profiles, ComplexMatrix shapes, Arena arena)
    {
        double* re = arena.Zeros(shapes.Rows),
            im = arena.Zeros(shapes.Rows);
        for (int target = 0; target < shapes.Rows; target++)
        {
            (re[target], im[target]) = (shapes[target, 0].Real, -shapes[target, 0].Imaginary);
        }

        for (int row = 0; row < profiles.Rows; row++)
        {
            for (nint x = 0, at = row * profiles.Stride; x < profiles.Columns; x += Vector<double>.Count)
            {
                (Vector<double> a, Vector<double> b) = (
                    Vector.Load(profiles.Re + at + x),
                    Vector.Load(profiles.Im + at + x)
                );
                (a * Vector.Load(re + x) - b * Vector.Load(im + x)).Store(profiles.Re + at + x);
                (a * Vector.Load(im + x) + b * Vector.Load(re + x)).Store(profiles.Im + at + x);
            }
        }
    }

    private int BatchLength(int n, long inputBytes)
    {
        long room = Math.Min(2 * MemoryBudget.Batch, MemoryBudget.Of(problem.Settings.MemoryLimit) / 2);
        long each = inputBytes + 16L * Count * (weights[0].Count + 2);
        return (int)Math.Clamp(room / each, 1, WaveVectors.HalfPlane(n).Count());
    }

    /// <summary>
    /// Parseval's sum of some terms over every wave vector of a grid of n, in an order that no thread or batch changes.
    /// </summary>
    private double[] Sum(int n, int batch, PlaneSpectra[] inputs, int count, RunContext context, Terms write)
    {
        using StackSpectra spectra = new(weights, n, batch);
        double[] totals = new double[count],
            terms = new double[batch * count];
        foreach (WaveVector[] part in WaveVectors.HalfPlane(n).Chunk(batch))
        {
            Array.ForEach([spectra, .. inputs], input => input.Fill(part, context, Step));
            context.ForEach(
                Step,
                part.Length,
                () => new Arena(),
                (slot, arena) =>
                {
                    using Arena.Mark scope = arena.Scope();
                    write(slot, part[slot], arena.Adjoint(spectra.At(slot)), terms.AsSpan(slot * count, count), arena);
                }
            );
            for (int i = 0; i < part.Length * count; i++)
            {
                totals[i % count] += part[i / count].Multiplicity * terms[i] / n / n;
            }
        }

        return totals;
    }

    /// <summary>Of some planes for each target, with zero offset in their middle.</summary>
    private sealed class StackSpectra(IReadOnlyList<PlaneSource> parts, int gridSize, int capacity)
        : PlaneSpectra(
            new StackedPlanes(parts),
            Box.Centred(parts[0].Columns, parts[0].Rows),
            (int)(parts.Count * parts[0].Count),
            gridSize,
            capacity
        )
    {
        /// <summary>[target, plane]</summary>
        public ComplexMatrix At(int slot) =>
            new(Real(slot), Imaginary(slot), (int)parts[0].Count, parts.Count, (int)parts[0].Count);

        protected override SolaException NotFinite(int plane) =>
            SolaException.BadData("Overflow", $"The weights overflow. Rescale the kernels or the noise.");
    }
}
