using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;

namespace Sola.Observed.Signal;

/// <summary>
/// The few fixed sums of the measurements in which the signal stands highest above the noise. A fit to them is as
/// unbiased as one to all, and takes the same time however many measurements there are.
/// </summary>
internal sealed class Channels
{
    public const int Most = 40;

    /// <summary>A sum with less noise than this share of the noisiest is one of measurements that repeat.</summary>
    private const double LeastNoise = 1e-10;

    /// <summary>[measurement, channel]</summary>
    private readonly ComplexMatrix weights;

    /// <param name="signal">Its covariance, summed over wave vectors.</param>
    /// <param name="noise">The same.</param>
    /// <param name="home">Where the weights live.</param>
    public Channels(Matrix<double> signal, Matrix<double> noise, Arena home)
    {
        Matrix<double> scales = CreateMatrix.DiagonalOfDiagonalVector(
            noise.Diagonal().Map(variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0)
        );
        var modes = (scales * noise * scales).Evd(Symmetricity.Symmetric);
        double[] variances = [.. modes.EigenValues.Select(value => value.Real)];
        Matrix<double> white =
            scales
            * CreateMatrix.DenseOfColumnVectors(
                from mode in Enumerable.Range(0, variances.Length)
                where variances[mode] > LeastNoise * variances[^1]
                select modes.EigenVectors.Column(mode) / Math.Sqrt(variances[mode])
            );

        // The eigenvalues rise, so the best sums come last.
        Matrix<double> ranked = white * (white.Transpose() * signal * white).Evd(Symmetricity.Symmetric).EigenVectors;
        weights = home.Matrix(ranked.RowCount, Math.Min(Most, ranked.ColumnCount));
        Elementwise.Clear(weights);
        for (int a = 0; a < weights.Rows; a++)
        {
            for (int channel = 0; channel < Count; channel++)
            {
                weights[a, channel] = ranked[a, ranked.ColumnCount - 1 - channel];
            }
        }
    }

    public int Count => weights.Columns;

    /// <summary>From a column for each measurement to one for each channel.</summary>
    public ComplexMatrix OfColumns(ComplexMatrix matrix, Arena arena) => arena.Product(matrix, weights);

    public ComplexMatrix OfCovariance(ComplexMatrix matrix, Arena arena) =>
        arena.Product(weights.H, OfColumns(matrix, arena));
}
