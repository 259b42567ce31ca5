using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The blocks of <see cref="AveragedPairs.OverModes"/> for a problem with symmetry, where they are real. A mirror
/// changes the sign of the elements that are odd along its axis, so those are averaged with other weights than the even
/// ones.
/// </summary>
internal sealed unsafe class MirroredBlocks : IModeBlocks
{
    /// <summary>Doubles of each matrix in one piece of work.</summary>
    private const int Slice = 64;

    private readonly Exchange? exchange;
    private readonly int side,
        size,
        length;
    private readonly PackedTerms packing;

    // For even and for odd elements, as [mode, k].
    private readonly Factors[] weights;

    // Laid out as the terms: 1 for the elements that are odd, and else 0.
    private readonly double[] oddInX,
        oddInY;
    private readonly NativeBuffer values;

    public MirroredBlocks(Symmetry symmetry, ModeBasis basis, int n, int band, PackedTerms packing)
    {
        (exchange, side, size) = (symmetry.Exchange, basis.Count, symmetry.Measurements.Length);
        (this.packing, length) = (packing, packing.Length);
        (Factors cosines, Factors sines) = (basis.Spectra(0, n, band), basis.Spectra(1, n, band));
        Factors Weights(Func<double, double, double> power) =>
            Factors.Of(side, band + 1, (mode, k) =>
                WaveVectors.Images(k, n) * power(cosines[k, mode], sines[k, mode]) / (mode == 0 ? n : 2 * n)
            );
        weights = [Weights((cos, sin) => cos * cos + sin * sin), Weights((cos, sin) => 2 * cos * sin)];

        (oddInX, oddInY) = (new double[length], new double[length]);
        for (int a = 0, at = 0; a < size; a++)
        {
            for (int b = a; b < size; b++, at++)
            {
                Parity parity = symmetry.Measurements[a] ^ symmetry.Measurements[b];
                oddInX[at] = oddInX[at + length - packing.Triangle] = parity.AlongX();
                oddInY[at] = oddInY[at + length - packing.Triangle] = parity.AlongY();
            }
        }

        values = new((long)side * side * length, clear: false);
    }

    public static double Bytes(int side, PackedTerms packing) => sizeof(double) * (side * side + 2.0) * packing.Length;

    public void Add(FoldedWaves grid, int first, int end, double* pairs, RunContext context)
    {
        // [(even, odd), q][Y]. On a wedge this is half of the sum, and the diagonal belongs to both halves.
        Factors AlongY(int x) =>
            Factors.Of(2 * side, grid.Start(x + 1) - grid.Start(x), (row, y) =>
                weights[row / side][row % side, y] * (exchange is not null && y == x ? 0.5 : 1)
            );
        Factors[] alongY = [.. Enumerable.Range(first, end - first).Select(AlongY)];
        Factors alongX = Factors.Of(side, 2 * alongY.Length, (p, i) => weights[i % 2][p, first + i / 2]);
        context.ForEach(
            "Averaging the equations",
            (length + Slice - 1) / Slice,
            () => new Arena(),
            (slice, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                int start = slice * Slice,
                    count = Math.Min(Slice, length - start);

                // [q, X, (even in x, odd in x), slice]
                nint stride = 2 * alongY.Length * count + Simd.Alignment;
                double* sums = arena.Doubles(side * stride),
                    both = arena.Doubles(2 * side * count);
                for (int x = 0; x < alongY.Length; x++)
                {
                    double* source = pairs + (long)(grid.Start(first + x) - grid.Start(first)) * length + start;
                    RealProducts.Multiply(alongY[x], source, length, both, count, count);
                    Sort(both, start, count, sums + 2 * x * count, stride);
                }

                for (int q = 0; q < side; q++)
                {
                    double* to = values.Pointer + (long)q * length + start;
                    RealProducts.Multiply(alongX, sums + q * stride, count, to, (nint)side * length, count, first > 0);
                }
            }
        );
    }

    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Sum(WaveVector mode, double mu, Arena arena)
    {
        ComplexMatrix sum = At(mode.X, mode.Y, mu, arena);
        if (exchange is not (int[] partners, double[] signs, _))
        {
            return sum;
        }

        // The wedge's image brings what the wedge itself brought to the mode across the diagonal.
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix image = At(mode.Y, mode.X, mu, arena);
        Elementwise.MirrorUpper(image);
        for (int a = 0; a < size; a++)
        {
            double* to = sum.Re + a * sum.Stride,
                from = image.Re + partners[a] * image.Stride;
            double sign = signs[a];
            for (int b = a; b < partners.Length; b++)
            {
                to[b] += sign * signs[b] * from[partners[b]];
            }
        }

        return sum;
    }

    public void Dispose() => values.Dispose();

    private ComplexMatrix At(int p, int q, double mu, Arena arena) =>
        packing.Sum(values.Pointer + ((long)p * side + q) * length, 1, mu, arena);

    /// <summary>
    /// Takes each element's own average along y, and sets those that are odd in x apart from the rest.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Sort(double* both, int start, int count, double* sums, nint stride)
    {
        for (int i = 0; i < count; i += Vector<double>.Count)
        {
            Vector<long> alongX = Vector.Equals(new(oddInX, start + i), Vector<double>.One);
            Vector<long> alongY = Vector.Equals(new(oddInY, start + i), Vector<double>.One);
            for (int q = 0; q < side; q++)
            {
                Vector<double> own = Vector.ConditionalSelect(
                    alongY,
                    Vector.Load(both + (side + q) * count + i),
                    Vector.Load(both + q * count + i)
                );
                Vector.ConditionalSelect(alongX, Vector<double>.Zero, own).Store(sums + q * stride + i);
                Vector.ConditionalSelect(alongX, own, Vector<double>.Zero).Store(sums + q * stride + count + i);
            }
        }
    }
}
