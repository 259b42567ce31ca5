using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Forward;

/// <summary>
/// Draws Gaussian noise with a covariance's lifted spectrum, the one that inversions use. At each wave vector, white
/// noise is multiplied by the spectrum's Cholesky factor.
/// </summary>
internal sealed unsafe class NoiseSampler
{
    private const int WavesPerItem = 32;

    private readonly NoiseCovariance noise;
    private readonly int rows,
        columns,
        area,
        count;
    private readonly double[] variances;

    // A map smaller than the box is cut from a larger one, since wrapping the lags round would change the variance.
    private NoiseSampler(NoiseCovariance noise, int width, int height)
    {
        (this.noise, rows, columns, count) = (
            noise,
            Math.Max(height, noise.Box.Span),
            Math.Max(width, noise.Box.Span),
            noise.Names.Count
        );
        area = rows * columns;
        variances = new double[count];
    }

    private bool IsWhite => noise.Box.Span == 1;

    /// <summary>[realisation][measurement][pixel]</summary>
    public static double[][][] Draw(
        NoiseCovariance noise,
        int width,
        int height,
        int seed,
        int realisations,
        RunContext context
    ) => new NoiseSampler(noise, width, height).Draw(width, height, seed, realisations, context);

    private double[][][] Draw(int width, int height, int seed, int realisations, RunContext context)
    {
        Xoshiro256StarStar random = new(seed, threadSafe: false);
        var fields = new double[realisations * count][];
        var drawn = new double[Math.Min(2 * area, 1 << 20)];
        for (int i = 0; i < fields.Length; i++)
        {
            fields[i] = new double[2 * area];
            for (int start = 0; start < 2 * area; start += drawn.Length)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                Normal.Samples(random, drawn, 0, 1);
                drawn.AsSpan(0, Math.Min(drawn.Length, 2 * area - start)).CopyTo(fields[i].AsSpan(start));
            }
        }

        List<int> halfPlane = new(area / 2 + columns);
        for (int row = 0; row <= rows / 2; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            halfPlane.AddRange(Enumerable.Range(row * columns, columns).Where(wave => wave <= Opposite(wave)));
        }

        foreach (
            int[] waves in halfPlane.Chunk(
                IsWhite ? area : (int)Math.Max(1, MemoryBudget.Batch / (8L * count * (count + 1)))
            )
        )
        {
            double[]?[] spectrum = Spectrum(IsWhite ? [0] : waves, context);
            context.ForEach(
                "Drawing noise",
                (waves.Length + WavesPerItem - 1) / WavesPerItem,
                () => new Arena(),
                (item, arena) => Colour(spectrum, waves, item * WavesPerItem, fields, arena)
            );
        }

        // Each wave vector stands for its opposite too, so the map is the real part.
        context.ForEach("Transforming the noise", fields.Length, index =>
        {
            double[] field = fields[index];
            Fft.Inverse(field.AsSpan(0, area), field.AsSpan(area), rows, columns);
            fields[index] = new double[width * height];
            for (int y = 0; y < height; y++)
            {
                field.AsSpan(y * columns, width).CopyTo(fields[index].AsSpan(y * width));
            }
        });
        return [.. fields.Chunk(count)];
    }

    private int Opposite(int wave) =>
        Planes.Wrap(-(wave / columns), rows) * columns + Planes.Wrap(-(wave % columns), columns);

    /// <summary>
    /// The upper triangle of the spectrum's Hermitian part: [a × count + b][2 × wave, and + 1 for the imaginary part].
    /// Null is zero.
    /// </summary>
    private double[]?[] Spectrum(int[] waves, RunContext context)
    {
        Box box = noise.Box;
        int[] places = Places(1),
            opposites = Places(-1);
        var spectrum = new double[]?[count * count];
        context.ForEach("Transforming the covariance", count, a =>
        {
            double[] plane = new double[box.Area],
                grid = new double[IsWhite ? 1 : area],
                half = new double[IsWhite ? 0 : 2 * rows * (columns / 2 + 1)];
            using PlaneReader reader = noise.Values.Planes.Open();
            bool AddHalf(long index, int[] to)
            {
                reader.Read(index, plane);
                if (!Vectors.AllFinite(plane))
                {
                    throw noise.NotFinite(index);
                }

                for (int i = 0; i < plane.Length; i++)
                {
                    grid[to[i]] += 0.5 * plane[i];
                }

                return plane.AsSpan().ContainsAnyExcept(0.0);
            }

            for (int b = a; b < count; b++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (AddHalf((long)a * count + b, places) | AddHalf((long)b * count + a, opposites))
                {
                    variances[a] = a == b ? grid[0] : variances[a];
                    spectrum[a * count + b] = IsWhite ? [grid[0], 0] : Transform(grid, waves, half);
                    Array.Clear(grid);
                }
            }
        });
        return spectrum;
    }

    /// <summary>Where each pixel of the box falls on the grid, once its offset is multiplied by a sign.</summary>
    private int[] Places(int sign)
    {
        Box box = noise.Box;
        return
        [
            .. from y in Enumerable.Range(-box.CentreY, box.Height)
            from x in Enumerable.Range(-box.CentreX, box.Width)
            select Planes.Wrap(sign * y, rows) * columns + Planes.Wrap(sign * x, columns),
        ];
    }

    [MethodImpl(Simd.Hot)]
    private double[] Transform(double[] grid, int[] waves, Span<double> scratch)
    {
        int kept = columns / 2 + 1;
        Span<double> re = scratch[..(rows * kept)],
            im = scratch[(rows * kept)..];
        Fft.RealForward<double>(grid, rows, columns, re, im);
        var values = new double[2 * waves.Length];
        for (int i = 0; i < waves.Length; i++)
        {
            (int y, int x) = Math.DivRem(waves[i], columns);
            int at = x < kept ? y * kept + x : (y == 0 ? 0 : rows - y) * kept + columns - x;
            (values[2 * i], values[2 * i + 1]) = (re[at], x < kept ? im[at] : -im[at]);
        }

        return values;
    }

    private void Colour(double[]?[] spectrum, int[] waves, int first, double[][] fields, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix? same = IsWhite ? Factor(spectrum, 0, arena) : null;
        for (int slot = first; slot < Math.Min(waves.Length, first + WavesPerItem); slot++)
        {
            RunContext.Checkpoint();
            using Arena.Mark inner = arena.Scope();
            Apply(same ?? Factor(spectrum, slot, arena), waves[slot], fields);
        }
    }

    /// <summary>The U of Uᴴ U.</summary>
    [MethodImpl(Simd.Hot)]
    private ComplexMatrix Factor(double[]?[] spectrum, int slot, Arena arena)
    {
        ComplexMatrix matrix = arena.Matrix(count, count);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < count; b++)
            {
                matrix[a, b] = spectrum[a * count + b] is double[] values
                    ? new Complex(values[2 * slot], a == b ? 0 : values[2 * slot + 1])
                    : 0;
            }
        }

        NoiseLift.Apply(matrix, variances, arena, out Cholesky? definite);
        if (definite is Cholesky factor)
        {
            return factor.Upper;
        }

        // The factorisation puts 1 where the diagonal is zero, but a measurement with no power here must get no noise.
        int[] silent = [.. Enumerable.Range(0, count).Where(a => matrix.Diagonal(a) <= 0)];
        ComplexMatrix upper = Cholesky.FactorSemidefinite(matrix, arena, out _).Upper;
        Array.ForEach(silent, a => upper.Diagonal(a) = 0);
        return upper;
    }

    [MethodImpl(Simd.Hot)]
    private void Apply(ComplexMatrix upper, int wave, double[][] fields)
    {
        int opposite = Opposite(wave);
        double scale = Math.Sqrt((opposite == wave ? 1.0 : 2.0) / area);
        var sums = new Complex[count];
        for (int first = 0; first < fields.Length; first += count)
        {
            Array.Clear(sums);
            for (int b = 0; b < count; b++)
            {
                Complex white = scale * new Complex(fields[first + b][wave], fields[first + b][area + wave]);
                for (int a = b; a < count; a++)
                {
                    sums[a] += Complex.Conjugate(upper[b, a]) * white;
                }
            }

            for (int a = 0; a < count; a++)
            {
                double[] field = fields[first + a];
                (field[opposite], field[area + opposite]) = (0, 0);
                (field[wave], field[area + wave]) = (sums[a].Real, sums[a].Imaginary);
            }
        }
    }
}
