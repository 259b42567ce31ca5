using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The functions along one axis of which compact weights are made. They are zero beyond the reach, and all but
/// <see cref="MostLeak"/> of their power lies within a band of wave vectors (Slepian's sequences). So the weights end
/// exactly, and yet the band alone gives their figures.
/// </summary>
/// <remarks>
/// They are orthonormal, and come as a cosine and a sine of each frequency, as nearly as the space allows. Mode 0 has
/// no sine. A translation-invariant matrix then hardly couples one frequency to another, which is what makes
/// <see cref="BlockPreconditioner"/> work.
/// </remarks>
internal sealed class ModeBasis
{
    /// <summary>
    /// The share of a function's power that may lie outside the band. Under the least, rounding hides it.
    /// </summary>
    public const double MostLeak = 1e-8,
        LeastLeak = 1e-13;

    /// <summary>So small a leak costs about this many modes, of those that the reach and the band would hold.</summary>
    public const double Margin = 4;

    // The cosines and the sines, as [offset + reach, mode].
    private readonly Factors[] functions;

    /// <param name="band">The highest wave vector of a grid of <paramref name="n"/>, in cycles across it.</param>
    public ModeBasis(int reach, int n, int band, double tolerance)
        : this(band >= n / 2 ? Waves(reach) : Slepians(reach, n, band, Math.Clamp(tolerance, LeastLeak, MostLeak))) { }

    /// <param name="functions">As <see cref="Functions"/> gave them.</param>
    public ModeBasis(Factors[] functions)
    {
        this.functions = functions;
        Modes = [.. WaveVectors.HalfPlane(2 * Count - 1)];
    }

    public int Reach => functions[0].Rows / 2;

    /// <summary>The frequencies along one axis, with zero.</summary>
    public int Count => functions[0].Columns;

    /// <summary>One of each pair ±(x, y) of frequencies. Weights are kept as a complex amplitude for each.</summary>
    public WaveVector[] Modes { get; }

    /// <summary>[offset + reach, mode]: the cosines for parity 0, and the sines for 1.</summary>
    public Factors Functions(int parity) => functions[parity];

    /// <summary>[k, mode]: each cosine's sum with cos kx, or each sine's with sin kx, on a grid of n.</summary>
    public Factors Spectra(int parity, int n, int band)
    {
        Matrix<double> sums = Phases(parity, Reach, n, band) * ToMatrix(functions[parity]);
        return Factors.Of(band + 1, Count, sums.At);
    }

    /// <summary>[mode, mode]: multiplying the cosines or the sines by an even function of the offset.</summary>
    public Factors Windowed(int parity, Func<int, double> window)
    {
        Matrix<double> table = ToMatrix(functions[parity]);
        Matrix<double> sums = table.TransposeThisAndMultiply(
            table.MapIndexed((x, _, value) => window(x - Reach) * value)
        );
        return Factors.Of(Count, Count, sums.At);
    }

    private static Matrix<double> ToMatrix(Factors table) =>
        Matrix<double>.Build.Dense(table.Rows, table.Columns, (row, column) => table[row, column]);

    private static double Phase(int parity, double halfTurns) =>
        parity == 0 ? double.CosPi(halfTurns) : double.SinPi(halfTurns);

    /// <summary>[k, offset + reach]</summary>
    private static Matrix<double> Phases(int parity, int reach, int n, int band) =>
        Matrix<double>.Build.Dense(band + 1, 2 * reach + 1, (k, x) => Phase(parity, 2.0 * k * (x - reach) / n));

    /// <summary>
    /// With every wave vector in the band, any weights are allowed: plain cosines and sines span them.
    /// </summary>
    private static Factors[] Waves(int reach)
    {
        double side = 2 * reach + 1;
        Factors Of(int parity) =>
            Factors.Of((int)side, reach + 1, (x, mode) =>
                Math.Sqrt((mode == 0 ? 1 : 2) / side) * Phase(parity, 2.0 * mode * (x - reach) / side)
            );
        return [Of(0), Of(1)];
    }

    private static Factors[] Slepians(int reach, int n, int band, double leak)
    {
        // Columns in order of falling concentration, and how many are concentrated enough.
        (Matrix<double> Functions, int Count) Concentrated(int parity)
        {
            Matrix<double> pairs = Matrix<double>.Build.Dense(2 * reach + 1, reach + 1 - parity, (x, j) => Math.Abs(
                    x - reach
                )
                != j + parity
                    ? 0
                : x == reach ? 1
                : Math.Sqrt(0.5) * (parity == 1 && x < reach ? -1 : 1));
            Matrix<double> spectra = (Phases(parity, reach, n, band) * pairs).MapIndexed(
                (k, _, value) => value * Math.Sqrt((k == 0 ? 1.0 : 2) / n)
            );
            var evd = spectra.TransposeThisAndMultiply(spectra).Evd(Symmetricity.Symmetric);
            Matrix<double> falling = Matrix<double>.Build.DenseOfColumns(evd.EigenVectors.ToColumnArrays().Reverse());
            return (pairs * falling, evd.EigenValues.Count(share => 1 - share.Real < leak));
        }

        var (even, odd) = (Concentrated(0), Concentrated(1));
        int count = Math.Max(2, Math.Min(even.Count, odd.Count + 1)),
            side = 2 * reach + 1;
        Matrix<double> cosines = even.Functions.SubMatrix(0, side, 0, count);
        Matrix<double> sines = odd.Functions.SubMatrix(0, side, 0, count - 1);

        // The singular vectors of a slope pair each cosine with the sine of its own frequency.
        Matrix<double> slopes = (Phases(1, reach, n, band) * sines).MapIndexed(
            (k, _, value) => value * double.SinPi(k / (2.0 * band + 1))
        );
        var svd = (Phases(0, reach, n, band) * cosines).TransposeThisAndMultiply(slopes).Svd();
        (cosines, sines) = (cosines * svd.U, sines.TransposeAndMultiply(svd.VT));
        return
        [
            Factors.Of(side, count, (x, mode) => cosines[x, count - 1 - mode]),
            Factors.Of(side, count, (x, mode) => mode == 0 ? 0 : sines[x, count - 1 - mode]),
        ];
    }
}
