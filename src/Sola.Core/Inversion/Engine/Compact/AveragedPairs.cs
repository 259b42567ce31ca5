using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The matrices of every wave vector, averaged onto a smaller square of frequencies: A(p, q) = Σ_k W(p, kx) W(q, ky)
/// A(k), over the whole plane. The sum is the same to the last bit however its wave vectors are handed in.
/// </summary>
internal sealed unsafe class AveragedPairs : IModeBlocks
{
    /// <summary>Doubles of each matrix in one piece of work.</summary>
    private const int Slice = 64;

    private readonly int side,
        length;
    private readonly PackedTerms packing;
    private readonly Func<int, int, double> weight;
    private readonly NativeBuffer values;

    /// <param name="side">The frequencies from zero up, along one axis.</param>
    /// <param name="weight">
    /// W of a signed frequency and a signed wave vector. Changing both signs must not change it.
    /// </param>
    public AveragedPairs(int side, PackedTerms packing, Func<int, int, double> weight)
    {
        (this.side, this.packing, this.weight, length) = (side, packing, weight, packing.Length);
        values = new((long)side * (2 * side - 1) * length, clear: false);
    }

    public static double Bytes(int side, PackedTerms packing) =>
        sizeof(double) * side * (2.0 * side - 1) * packing.Length;

    /// <summary>
    /// Over each mode's own spectrum, which gives the diagonal blocks of the equations for compact weights.
    /// </summary>
    public static AveragedPairs OverModes(ModeBasis basis, int n, int band, PackedTerms packing)
    {
        (Factors cosines, Factors sines) = (basis.Spectra(0, n, band), basis.Spectra(1, n, band));
        double Power(int mode, int k)
        {
            (int row, int column) = (Math.Abs(k), Math.Abs(mode));
            double amplitude = cosines[row, column] + Math.Sign(k) * Math.Sign(mode) * sines[row, column];
            return amplitude * amplitude / (mode == 0 ? n : 2 * n);
        }

        return new(basis.Count, packing, Power);
    }

    /// <summary>
    /// On the smallest periodic grid that has the same matrices at lags up to <paramref name="lags"/>, which are all
    /// that weights of half that reach can feel.
    /// </summary>
    public static AveragedPairs OverLags(int lags, int n, PackedTerms packing) =>
        new(lags + 1, packing, (q, k) =>
            Enumerable.Range(-lags, 2 * lags + 1).Sum(lag => double.CosPi(2.0 * lag * k / n - lag * q / (lags + 0.5)))
            / n
        );

    public ComplexMatrix Sum(WaveVector mode, double mu, Arena arena) => Sum(mode, 1, mu, arena);

    /// <inheritdoc cref="PackedTerms.Sum"/>
    public ComplexMatrix Sum(WaveVector at, double signal, double noise, Arena arena) =>
        packing.Sum(values.Pointer + ((long)at.X * (2 * side - 1) + at.Y + side - 1) * length, signal, noise, arena);

    public void Add(FoldedWaves grid, int first, int end, double* pairs, RunContext context)
    {
        int all = 2 * side - 1,
            half = length / 2,
            slices = (half + Slice - 1) / Slice;

        // Each wave vector stands for its opposite too, whose matrix is the conjugate.
        Factors[] alongY =
        [
            .. Enumerable
                .Range(first, end - first)
                .Select(x => grid.Waves[grid.Start(x)..grid.Start(x + 1)])
                .Select(waves =>
                    Factors.Of(all, waves.Length, (q, i) =>
                        waves[i].Multiplicity * weight(q - side + 1, waves[i].Y) / 2
                    )
                ),
        ];
        Factors AlongX(double sign) =>
            Factors.Of(side, 2 * alongY.Length, (p, i) =>
                i % 2 == 0 ? weight(p, first + i / 2) : sign * weight(p, -(first + i / 2))
            );
        Factors[] alongX = [AlongX(1), AlongX(-1)];
        context.ForEach(
            "Averaging the equations",
            2 * slices,
            () => new Arena(),
            (item, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                (int part, int slice) = Math.DivRem(item, slices);
                int start = part * half + slice * Slice,
                    count = Math.Min(Slice, half - slice * Slice);

                // [q, X, (its own sum, that of −q), slice]
                nint stride = 2 * alongY.Length * count + Simd.Alignment;
                double* sums = arena.Doubles(all * stride);
                for (int x = 0; x < alongY.Length; x++)
                {
                    double* source = pairs + (long)(grid.Start(first + x) - grid.Start(first)) * length + start;
                    double* own = sums + 2 * x * count;
                    RealProducts.Multiply(alongY[x], source, length, own, stride, count);
                    for (int q = 0; q < all; q++)
                    {
                        new Span<double>(own + (all - 1 - q) * stride, count).CopyTo(
                            new(own + q * stride + count, count)
                        );
                    }
                }

                for (int q = 0; q < all; q++)
                {
                    double* to = values.Pointer + (long)q * length + start;
                    RealProducts.Multiply(
                        alongX[part],
                        sums + q * stride,
                        count,
                        to,
                        (nint)all * length,
                        count,
                        first > 0
                    );
                }
            }
        );
    }

    public void Dispose() => values.Dispose();
}
