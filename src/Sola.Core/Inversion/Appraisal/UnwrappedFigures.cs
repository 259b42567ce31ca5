using System.Numerics;
using System.Runtime.CompilerServices;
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
    private const long MostBytes = 8 * MemoryBudget.Batch;

    private readonly Lock gate = new();

    // [figure, target]
    private double[]? sums;

    private enum Figure
    {
        Variance,
        Misfit,
        CrossTalk,
        Target,
        Shared,
        Response,
        Count,
    }

    /// <summary>
    /// The noise is never less than the periodic one, which includes the lift: the sum here is over the covariance as
    /// given. All are NaN while the inputs cannot be read, and the next call tries again.
    /// </summary>
    public MapFigures Of(int target, Estimate periodic, RunContext context)
    {
        MapFigures same = new(periodic.Noise, periodic.Misfit, periodic.RelativeMisfit, periodic.CrossTalk)
        {
            Expected = periodic.Expected,
        };
        if (problem.Kernels.Box.Span == 1 && problem.Noise.Box.Span == 1)
        {
            return same;
        }

        lock (gate)
        {
            try
            {
                sums ??= Sum(context with { Threads = Math.Min(threads, context.Threads) });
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

        double Total(Figure figure) => sums[(int)figure * weights.Count + target];

        // A box of one pixel cannot wrap, and a spread is always that of the endless plane.
        double variance = problem.Noise.Box.Span > 1 ? Math.Max(0, Total(Figure.Variance)) : 0,
            noise = Math.Max(periodic.Noise, Math.Sqrt(variance)),
            misfit = Total(Figure.Misfit);
        SignalMoments moments = new(Total(Figure.Target), Total(Figure.Shared), Total(Figure.Response));
        MapFigures figures =
            problem.Kernels.Box.Span > 1 && !problem.Method.MinimisesSpread
                ? new(noise, misfit, misfit / problem.TargetPower(target), Total(Figure.CrossTalk))
                : same with
                {
                    Noise = noise,
                };
        return figures with { Expected = problem.Sun is null ? SignalMoments.Unknown : moments };
    }

    /// <summary>Parseval's sums over every wave vector, in an order that no thread or batch changes.</summary>
    private double[] Sum(RunContext context)
    {
        var totals = new double[(int)Figure.Count * weights.Count];
        (KernelSet kernels, NoiseCovariance noise) = (problem.Kernels, problem.Noise);
        int n = problem.GridSize + Math.Max(kernels.Box.Span - 1, noise.Box.Span / 2);
        MirroredWeights[] mirrored = [.. weights.OfType<MirroredWeights>()];
        ProblemSymmetry? symmetry = mirrored.FirstOrDefault()?.Plan.Symmetry;
        WaveVector[] waves = [.. symmetry?.Waves(n) ?? WaveVectors.HalfPlane(n)];
        long each = symmetry is null
            ? KernelSpectra.BytesPerWaveVector(kernels)
                + NoiseSpectra.BytesPerWaveVector(noise)
                + 16 * weights.Count * weights[0].Count
            : MirroredSpectra.BytesPerWaveVector(symmetry.Data) + 8 * CutWeights.SlotLength(mirrored);

        // Each batch reads the inputs again, so they are as large as they may be.
        long room = Math.Min(MostBytes, MemoryBudget.Of(problem.Settings.MemoryLimit) / 2);
        int batch = (int)Math.Clamp(room / (each + 8 * (totals.Length + 24)), 1, waves.Length);
        using ISystemSpectra spectra = symmetry is null
            ? new SystemSpectra(kernels, noise, n, batch)
            : new MirroredSpectra(kernels, noise, symmetry.Data, n, batch);
        using StackSpectra? whole = symmetry is null ? new(weights, n, batch) : null;
        using CutWeights? pieces = symmetry is null ? null : new(mirrored, n, batch);
        using Arena shared = new() { IsReal = symmetry is not null };
        int[] targets = [.. Enumerable.Range(0, weights.Count)];
        int count = symmetry is null ? 1 : CutWeights.Pieces(problem.GridSize);
        TargetVectors vectors = new(problem, [.. Enumerable.Repeat(targets, count).SelectMany(all => all)], shared);
        Complex[][] lines = [.. problem.Targets.Select(target => Line(target, n))];
        double* roots = problem.RootVolumes(shared);
        var terms = new double[batch * totals.Length];
        void Write(WaveVector wave, int slot, Arena arena)
        {
            // Complex numbers are all conjugated here, which makes it the problem at the opposite wave vector.
            using Arena.Mark scope = arena.Scope();
            GridWave at = problem.At(symmetry is null ? new(-wave.X, -wave.Y, 1) : wave, n);
            ComplexMatrix w = arena.Adjoint(whole?.At(slot) ?? pieces!.At(slot)),
                response = arena.Product(spectra.Kernels(slot).H, w),
                wanted = arena.Copy(vectors.At(at, arena));
            Elementwise.ScaleRows(response, roots, response);
            ScaleByShapes(wanted, lines, wave, symmetry, arena);
            ComplexMatrix covariance = spectra.Noise(slot, arena);
            Add(terms.AsSpan(slot * totals.Length, totals.Length), covariance, w, response, wanted, vectors, at, arena);
        }

        foreach (WaveVector[] part in waves.Chunk(batch))
        {
            spectra.Fill(part, context, " for the edge of the weights");
            whole?.Fill(part, context, Step);
            pieces?.Fill(part, context, Step);
            Array.Clear(terms);
            context.ForEach(
                Step,
                part.Length,
                () => new Arena { IsReal = shared.IsReal },
                (slot, arena) => Write(part[slot], slot, arena)
            );
            for (int i = 0; i < part.Length * totals.Length; i++)
            {
                totals[i % totals.Length] += part[i / totals.Length].Multiplicity * terms[i] / n / n;
            }
        }

        int Twin(int i) => i - i % weights.Count + (symmetry?.Twin(i % weights.Count) ?? i % weights.Count);
        return [.. totals.Select((total, i) => (total + totals[Twin(i)]) / 2)];
    }

    /// <summary>Adds up one wave vector's terms. The columns run through the targets, once for each piece.</summary>
    [MethodImpl(Simd.Hot)]
    private void Add(
        Span<double> terms,
        ComplexMatrix noise,
        ComplexMatrix w,
        ComplexMatrix response,
        ComplexMatrix wanted,
        TargetVectors vectors,
        GridWave wave,
        Arena arena
    )
    {
        void Add(Span<double> terms, Figure figure, double* values)
        {
            for (int column = 0; column < w.Columns; column++)
            {
                terms[(int)figure * weights.Count + column % weights.Count] += values[column];
            }
        }

        Elementwise.MirrorUpper(noise);
        Operand conjugate = new(noise.Re, noise.Im, noise.Stride, 1, noise.Rows, noise.Rows, conjugate: true);
        Add(terms, Figure.Variance, Elementwise.ColumnDots(w, arena.Product(conjugate, w), arena));
        if (problem.Sun is SignalMetric sun)
        {
            (ComplexMatrix seen, ComplexMatrix aim) = (
                sun.Weigh(response, wave, arena),
                sun.Weigh(wanted, wave, arena)
            );
            Add(terms, Figure.Target, Elementwise.ColumnDots(aim, aim, arena));
            Add(terms, Figure.Shared, Elementwise.ColumnDots(seen, aim, arena));
            Add(terms, Figure.Response, Elementwise.ColumnDots(seen, seen, arena));
        }

        Elementwise.Add(response, -1, wanted, response);
        Misfits misfits = problem.Metric.Measure(response, vectors.Quantities, wave, arena);
        Add(terms, Figure.Misfit, misfits.Whole);
        Add(terms, Figure.CrossTalk, misfits.CrossTalk);
    }

    /// <summary>Σ g(x) e^(ikx) along one axis of a target, at each k of a grid of n.</summary>
    private Complex[] Line(Target target, int n)
    {
        double[] line = TargetPlanes.Line(target.Fwhm, problem.GridSize, problem.Kernels.PixelSize),
            re = new double[n],
            im = new double[n];
        foreach ((int i, double value) in line.Index())
        {
            re[Planes.Wrap(Planes.Signed(i, line.Length), n)] = value;
        }

        Fft.Forward<double>(re, im, 1, n);
        return [.. re.Zip(im, (cosines, sines) => new Complex(cosines, -sines))];
    }

    /// <summary>Multiplies each column by the conjugate of its target's horizontal spectrum, or by its piece.</summary>
    [MethodImpl(Simd.Hot)]
    private static void ScaleByShapes(
        ComplexMatrix columns,
        Complex[][] lines,
        WaveVector wave,
        ProblemSymmetry? symmetry,
        Arena arena
    )
    {
        double* re = arena.Zeros(columns.Columns),
            im = arena.Zeros(columns.Columns);
        for (int column = 0; column < columns.Columns; column++)
        {
            (int target, Parity piece) = (column % lines.Length, (Parity)(column / lines.Length));
            (Complex x, Complex y) = (lines[target][wave.X], lines[target][Planes.Wrap(wave.Y, lines[0].Length)]);
            Complex shape = symmetry is null
                ? x * y
                : Parities.Sign(symmetry.Targets[target] ^ piece, symmetry.Targets[target])
                    * (piece.AlongX() == 0 ? x.Real : x.Imaginary)
                    * (piece.AlongY() == 0 ? y.Real : y.Imaginary);
            (re[column], im[column]) = (shape.Real, shape.Imaginary);
        }

        for (int row = 0; row < columns.Rows; row++)
        {
            for (nint x = 0, at = row * columns.Stride; x < columns.Columns; x += Vector<double>.Count)
            {
                // In this order, a real matrix keeps the real parts.
                Vector<double> a = Vector.Load(columns.Re + at + x),
                    b = Vector.Load(columns.Im + at + x);
                (a * Vector.Load(im + x) + b * Vector.Load(re + x)).Store(columns.Im + at + x);
                (a * Vector.Load(re + x) - b * Vector.Load(im + x)).Store(columns.Re + at + x);
            }
        }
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
