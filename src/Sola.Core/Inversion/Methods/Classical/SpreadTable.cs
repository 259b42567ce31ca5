using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The integrals behind the spread of an averaging kernel about a place at distance d: 12 ∫ d² 𝒦² dz in depth alone,
/// and (56π/9) ∫ d⁴ 𝒦² dV in space, where with d² a kernel could lower it by growing wider. The factors give a uniform
/// slab or ball its own width.
/// </summary>
/// <remarks>
/// For a kernel shifted by s, with u measured from its centre, d² = (u² + Δz²) + 2 u·s + s². So d² 𝒦 is a sum of four
/// moments of the kernels, and the overlaps of those depend on the difference of two shifts alone.
/// </remarks>
internal sealed unsafe class SpreadTable : IDisposable
{
    private const string Step = "Integrating the spread";

    private readonly ShiftGrid grid;
    private readonly double pixel;
    private readonly int moments,
        size,
        stride;

    // [lag y, lag x, (moment, measurement), (moment, measurement)]
    private readonly NativeBuffer table;

    /// <param name="quantities">The parts of the averaging kernel that count.</param>
    /// <param name="sigmas">The unit of each measurement.</param>
    public SpreadTable(
        Problem problem,
        ShiftGrid grid,
        double depth,
        int[] quantities,
        double[] sigmas,
        RunContext context
    )
    {
        (this.grid, pixel, moments) = (grid, problem.Kernels.PixelSize, MomentCount(problem));
        size = moments * grid.Measurements;
        stride = Simd.Pad(checked(size * size));
        using Owner owner = new();
        table = owner.Add(new NativeBuffer((long)grid.Lags * grid.Lags * stride));
        Integrate(problem, Moments(problem.Kernels, depth, quantities, sigmas), context);
        owner.Keep();
    }

    /// <summary>The least side that holds an averaging kernel.</summary>
    public static int LeastGrid(KernelSet kernels, ShiftGrid grid) => kernels.Box.Span + grid.Side / 2 * 2;

    /// <summary>The table, a column of wave vectors' overlaps, and the spectra.</summary>
    public static double Bytes(Problem problem, ShiftGrid grid)
    {
        double size = MomentCount(problem) * grid.Measurements,
            n = Fft.FastSize(LeastGrid(problem.Kernels, grid)),
            column = 16 * n * size * problem.Kernels.PlanesPerMeasurement;
        return sizeof(double) * size * size * (grid.Lags * (grid.Lags + 2.0) + 2 * n)
            + Math.Clamp(SpectraBytes(problem), column, column * (n / 2 + 1));
    }

    /// <summary>The start of one row of the spread's matrix over (measurement, shift).</summary>
    [MethodImpl(Simd.Hot)]
    public void Row(int index, Span<double> row)
    {
        (int a, int s) = Math.DivRem(index, grid.Area);
        (int side, int count) = (grid.Side, grid.Measurements);
        Span<double> left = stackalloc double[4],
            right = stackalloc double[4];
        var sums = new double[size];
        Coefficients(s, left);
        for (int t = 0; t < grid.Area; t++)
        {
            long lag = (s / side - t / side + side - 1) * grid.Lags + s % side - t % side + side - 1;
            Array.Clear(sums);
            for (int moment = 0; moment < moments; moment++)
            {
                Vectors.AddMultiple(sums, left[moment], table.Slice(lag * stride + (moment * count + a) * size, size));
            }

            Coefficients(t, right);
            for (int b = 0, at = t; at < row.Length; b++, at += grid.Area)
            {
                row[at] = 0;
                for (int moment = 0; moment < moments; moment++)
                {
                    row[at] += right[moment] * sums[moment * count + b];
                }
            }
        }
    }

    public void Dispose() => table.Dispose();

    private static int MomentCount(Problem problem) => problem.GridSize == 1 ? 1 : 4;

    private static long SpectraBytes(Problem problem) => Math.Min(MemoryBudget.Batch / 2, problem.MemoryLimit / 8);

    /// <summary>The factor of each moment at a shift.</summary>
    private void Coefficients(int shift, Span<double> factors)
    {
        double x = pixel * (shift % grid.Side - grid.Side / 2),
            y = pixel * (shift / grid.Side - grid.Side / 2);
        (factors[0], factors[1], factors[2], factors[3]) = (1, 2 * x, 2 * y, x * x + y * y);
    }

    /// <summary>The moments as kernels of their own, scaled so that a plain sum of squares is the spread.</summary>
    private KernelSet Moments(KernelSet kernels, double depth, int[] quantities, double[] sigmas)
    {
        (Box box, Layers layers) = (kernels.Box, kernels.Layers);
        int rows = quantities.Length * layers.Count;

        // In depth alone, the kernel is that of one pixel times its area.
        double factor = moments == 1 ? 12 * Math.Pow(pixel, 4) : 56 * Math.PI / 9 * pixel * pixel;
        void Fill(int index, Span<double> plane)
        {
            (int moment, int a) = Math.DivRem(index / rows, grid.Measurements);
            (int quantity, int z) = Math.DivRem(index % rows, layers.Count);
            using PlaneReader reader = kernels.Values.Planes.Open();
            reader.Read((long)a * kernels.PlanesPerMeasurement + quantities[quantity] * layers.Count + z, plane);
            double scale = Math.Sqrt(factor * layers.Thickness[z]) / sigmas[a];
            Weigh(plane, box, moment, layers.Heights[z] + depth, scale);
        }

        return new(
            new ComputedPlanes((long)size * rows, box.Height, box.Width, Fill),
            MeasurementNames.Unnamed(size),
            [.. quantities.Select(quantity => kernels.PhysicalQuantities[quantity])],
            layers,
            pixel,
            box
        );
    }

    /// <param name="above">The plane's height over the place.</param>
    [MethodImpl(Simd.Hot)]
    private void Weigh(Span<double> plane, Box box, int moment, double above, double scale)
    {
        for (int row = 0, at = 0; row < box.Height; row++)
        {
            for (int column = 0; column < box.Width; column++, at++)
            {
                double x = pixel * (column - box.CentreX),
                    y = pixel * (row - box.CentreY);
                double arm = moment switch
                {
                    0 when moments == 1 => above,
                    0 => x * x + y * y + above * above,
                    1 => x,
                    2 => y,
                    _ => 1,
                };
                plane[at] *= scale * arm;
            }
        }
    }

    /// <summary>Few lags are needed, so each column of wave vectors is summed straight into them.</summary>
    private void Integrate(Problem problem, KernelSet weighted, RunContext context)
    {
        int n = Fft.FastSize(LeastGrid(weighted, grid));
        long fitting = SpectraBytes(problem) / (n * KernelSpectra.BytesPerWaveVector(weighted));
        int batch = (int)Math.Clamp(fitting, 1, n / 2 + 1);
        using KernelSpectra spectra = new(weighted, n, batch * n);
        using Arena arena = new();
        RunContext quiet = context with { Progress = null };
        foreach (var columns in WaveVectors.HalfPlane(n).GroupBy(wave => wave.X).Chunk(batch))
        {
            spectra.Fill([.. columns.SelectMany(column => column)], quiet, Step);
            int first = 0;
            foreach (WaveVector[] waves in columns.Select(column => column.ToArray()))
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix overlaps = arena.Matrix(waves.Length, size * size);
                Elementwise.Clear(overlaps);
                quiet.ForEach(
                    Step,
                    waves.Length,
                    () => new Arena(),
                    (i, scratch) => Overlap(spectra.At(first + i), overlaps.RowRange(i, 1), scratch)
                );
                AddColumn(waves, n, overlaps, arena);
                first += waves.Length;
                context.Progress?.Invoke(Step, (waves[0].X + 1.0) / (n / 2 + 1));
            }
        }
    }

    /// <summary>Writes Σ K̂ᵢ K̂ⱼ* over the quantities and layers, as one long row.</summary>
    private void Overlap(ComplexMatrix spectrum, ComplexMatrix row, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix gram = arena.Matrix(size, size);
        Products.MultiplyUpper(spectrum, arena.Adjoint(spectrum), gram);
        Elementwise.MirrorUpper(gram);
        for (int i = 0; i < size; i++)
        {
            new Span<double>(gram.Re + i * gram.Stride, size).CopyTo(new(row.Re + i * size, size));
            new Span<double>(gram.Im + i * gram.Stride, size).CopyTo(new(row.Im + i * size, size));
        }
    }

    private void AddColumn(WaveVector[] waves, int n, ComplexMatrix overlaps, Arena arena)
    {
        (double Sin, double Cos) Turn(int cycles, int lag) => double.SinCosPi(2.0 * cycles * (lag - grid.Side + 1) / n);
        ComplexMatrix phases = arena.Matrix(grid.Lags, waves.Length);
        for (int lag = 0; lag < grid.Lags; lag++)
        {
            foreach ((int i, WaveVector wave) in waves.Index())
            {
                (double sin, double cos) = Turn(wave.Y, lag);
                double share = wave.Multiplicity / ((double)n * n);
                phases[lag, i] = new(share * cos, -share * sin);
            }
        }

        // Only the real part is kept, so along x the real and imaginary parts are two rows of a real product.
        ComplexMatrix alongY = arena.Product(phases, overlaps);
        Factors alongX = Factors.Of(grid.Lags, 2, (lag, part) =>
            part == 0 ? Turn(waves[0].X, lag).Cos : Turn(waves[0].X, lag).Sin
        );
        for (int lag = 0; lag < grid.Lags; lag++)
        {
            double* sums = table.Pointer + (long)lag * grid.Lags * stride;
            RealProducts.Multiply(
                alongX,
                alongY.Re + lag * alongY.Stride,
                (nint)(alongY.Im - alongY.Re),
                sums,
                stride,
                stride,
                add: true
            );
        }
    }
}
