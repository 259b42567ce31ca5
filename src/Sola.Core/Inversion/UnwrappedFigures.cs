using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The figures of weights on a map that does not repeat as their grid does. There they are cut off at the grid's edge,
/// and if they have not died away by then, noise and signal that cancelled around the periodic grid get through. These
/// are the same sums once more, on a grid so much larger that nothing wraps. They cost several solves, so they wait
/// until asked, and are then done for all the targets.
/// </summary>
internal sealed unsafe class UnwrappedFigures(Problem problem, IReadOnlyList<PlaneSource> weights)
{
    private const string Step = "Checking the edge of the weights";
    private const long LargestBatch = 1L << 30;

    private readonly Lock gate = new();
    private (double[]? Variances, double[]? Misfits)? sums;

    /// <summary>Writes one wave vector's terms, from the conjugate of its weights as [measurement, target].</summary>
    private delegate void Terms(int slot, ComplexMatrix conjugateWeights, Span<double> terms, Arena arena);

    private int Count => weights.Count;

    /// <summary>
    /// The noise is never less than the periodic one, which includes the lift: the sum here is over the covariance as
    /// given. All are NaN if the inputs can no longer be read.
    /// </summary>
    public MapFigures Of(int target, Estimate periodic, RunContext context)
    {
        (double[]? variances, double[]? misfits) = Sums(context);
        double noise = Math.Max(periodic.Noise, Math.Sqrt(Math.Max(0, variances?[target] ?? 0)));
        return misfits is null
            ? new(noise, periodic.Misfit, periodic.RelativeMisfit, periodic.CrossTalk)
            : new(noise, misfits[target], misfits[target] / problem.TargetPower(target), misfits[Count + target]);
    }

    /// <summary>Null for a box of one pixel, which cannot wrap.</summary>
    private (double[]? Variances, double[]? Misfits) Sums(RunContext context)
    {
        lock (gate)
        {
            try
            {
                sums ??= (
                    problem.Noise.Box.Span > 1 ? Variances(context) : null,
                    problem.Kernels.Box.Span > 1 ? Misfits(context) : null
                );
            }
            catch (SolaException error)
            {
                context.Warn(
                    $"The figures could not be checked for maps that are not periodic on the inversion's grid. "
                        + $"{error.Message}"
                );
                double[] unknown = [.. Enumerable.Repeat(double.NaN, 2 * Count)];
                sums = (unknown, unknown);
            }

            return sums.Value;
        }
    }

    private double[] Variances(RunContext context)
    {
        int n = problem.GridSize + problem.Noise.Box.Span / 2,
            batch = BatchLength(n, NoiseSpectra.BytesPerWaveVector(problem.Noise));
        using NoiseSpectra covariances = new(problem.Noise, n, batch);
        return Sum(n, batch, [covariances], Count, context, (slot, w, terms, arena) =>
        {
            // The form of the conjugates is the same number, and needs no more copies.
            ComplexMatrix covariance = covariances.At(slot, arena);
            Elementwise.MirrorUpper(covariance);
            Operand conjugate = new(
                covariance.Re,
                covariance.Im,
                covariance.Stride,
                1,
                covariance.Rows,
                covariance.Rows,
                conjugate: true
            );
            new Span<double>(Elementwise.ColumnDots(w, arena.Product(conjugate, w), arena), Count).CopyTo(terms);
        });
    }

    /// <summary>Each target's misfit, and then each one's cross-talk.</summary>
    private double[] Misfits(RunContext context)
    {
        KernelSet kernels = problem.Kernels;
        int n = problem.GridSize + kernels.Box.Span - 1,
            batch = BatchLength(n, KernelSpectra.BytesPerWaveVector(kernels));
        using KernelSpectra spectra = new(kernels, n, batch);
        using StackSpectra shapes = new(
            [.. problem.Targets.Select(target => TargetPlanes.Horizontal(target, problem.GridSize, kernels.PixelSize))],
            n,
            batch
        );
        double[][] profiles = [.. problem.Targets.Select(target => target.Profile!.Values.ToArray())];
        double[] volumes = [.. kernels.Layers.Thickness.Select(dz => kernels.PixelSize * kernels.PixelSize * dz)];
        return Sum(n, batch, [spectra, shapes], 2 * Count, context, (slot, w, terms, arena) =>
            AddMisfits(arena.Product(spectra.At(slot).H, w), shapes.At(slot), profiles, volumes, terms)
        );
    }

    [MethodImpl(Simd.Hot)]
    private void AddMisfits(
        ComplexMatrix conjugateResponse,
        ComplexMatrix shapes,
        double[][] profiles,
        double[] volumes,
        Span<double> terms
    )
    {
        for (int target = 0; target < profiles.Length; target++)
        {
            (Complex shape, int first) = (
                Complex.Conjugate(shapes[target, 0]),
                problem.Quantities[target] * volumes.Length
            );
            double own = 0,
                others = 0;
            for (int start = 0; start < conjugateResponse.Rows; start += volumes.Length)
            {
                double sum = 0;
                for (int z = 0; z < volumes.Length; z++)
                {
                    nint at = (start + z) * conjugateResponse.Stride + target;
                    double wanted = start == first ? profiles[target][z] : 0;
                    double re = conjugateResponse.Re[at] - wanted * shape.Real,
                        im = conjugateResponse.Im[at] - wanted * shape.Imaginary;
                    sum += volumes[z] * (re * re + im * im);
                }

                (own, others) = start == first ? (sum, others) : (own, others + sum);
            }

            (terms[target], terms[profiles.Length + target]) = (own + others, others);
        }
    }

    private int BatchLength(int n, long inputBytes)
    {
        long room = Math.Min(LargestBatch, MemoryBudget.Of(problem.Settings.MemoryLimit) / 2);
        return (int)
            Math.Clamp(room / (inputBytes + 16L * Count * (weights[0].Count + 2)), 1, WaveVectors.HalfPlane(n).Count());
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
                    write(slot, arena.Adjoint(spectra.At(slot)), terms.AsSpan(slot * count, count), arena);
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
