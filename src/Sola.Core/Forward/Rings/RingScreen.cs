using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Holds a tile's fits to one another. Their kernels overlap, so a flow that is smooth in depth, fitted to all the
/// others, predicts each of them.
/// </summary>
internal sealed class RingScreen
{
    /// <summary>In standard deviations. Chance takes one fit that far in about thirty of HMI's tiles.</summary>
    private const double MostDeviation = 4;

    /// <summary>Fewer fits cannot outvote one.</summary>
    private const int FewestFits = 10;

    /// <summary>Between the flow's bumps, in the logarithm of the depth below <see cref="Top"/>.</summary>
    private const double Spacing = 0.2;

    /// <summary>In Mm above the model's highest layer.</summary>
    private const double Top = 1;

    /// <summary>In m/s: the size that a bump may have, and that of the flow common to all depths.</summary>
    private const double BumpSpeed = 100,
        CommonSpeed = 3000;

    private const int Rounds = 20;

    /// <summary>What each mode sees of each bump, and of the common flow.</summary>
    private readonly double[][] seen;

    /// <param name="kernels">With unit integral.</param>
    public RingScreen(Layers layers, IReadOnlyList<double[]> kernels)
    {
        double[] place = [.. layers.Heights.Select(z => Math.Log(1 + (layers.Heights[^1] - z) / Top) / Spacing)];
        double[][] flows =
        [
            [.. layers.Thickness.Select(dz => dz * CommonSpeed)],
            .. Enumerable
                .Range(0, (int)place[0] + 2)
                .Select(bump =>
                    place
                        .Zip(layers.Thickness, (at, dz) => dz * BumpSpeed * Math.Exp(-0.5 * (at - bump) * (at - bump)))
                        .ToArray()
                ),
        ];
        seen = [.. kernels.Select(kernel => Array.ConvertAll(flows, flow => Vectors.Dot(kernel, flow)))];
    }

    /// <summary>
    /// Marks the fits of one component that the others contradict. Where all scatter widely, only those count that
    /// stand out even from that.
    /// </summary>
    public bool[] Outliers(double[] velocities, double[] errors)
    {
        double[] trust = [.. velocities.Select(_ => 1.0)],
            deviations = new double[trust.Length];
        double scale = 1;
        for (int round = 0; round < Rounds && trust.Length >= FewestFits; round++)
        {
            deviations = Fit(velocities, errors, scale, trust).Deviations;
            if (round == 0 && deviations.Max() < MostDeviation)
            {
                break;
            }

            // Cauchy's weights take the pull from wild fits, also where several of them agree.
            double wider = Math.Max(1 / scale, 1.4826 * deviations.Median());
            (scale, deviations) = (scale * wider, Array.ConvertAll(deviations, each => each / wider));
            trust = Array.ConvertAll(deviations, each => 1 / (1 + each * each / MostDeviation));
        }

        return Array.ConvertAll(deviations, each => each > MostDeviation);
    }

    /// <summary>The scatter of the fits over their errors, where it is clearly more than 1. Otherwise 1.</summary>
    /// <param name="outliers">They are left out.</param>
    public double ErrorScale(double[] velocities, double[] errors, bool[] outliers)
    {
        double[] trust = Array.ConvertAll(outliers, isOut => isOut ? 0.0 : 1);
        double scale = 1;
        for (int round = 0; round < 3 && trust.Sum() >= FewestFits; round++)
        {
            (_, double squares, double freedom) = Fit(velocities, errors, scale, trust);
            if (round == 0 && squares < freedom + 2 * Math.Sqrt(2 * freedom))
            {
                break;
            }

            scale = Math.Max(1, scale * Math.Sqrt(squares / freedom));
        }

        return scale;
    }

    /// <summary>
    /// How far each fit is from what the others predict, in standard deviations of that difference; and χ² with its
    /// degrees of freedom.
    /// </summary>
    private (double[] Deviations, double Squares, double Freedom) Fit(
        double[] velocities,
        double[] errors,
        double scale,
        double[] trust
    )
    {
        int size = seen[0].Length;
        (double[] normal, double[] sums) = (new double[size * size], new double[size]);
        foreach ((int mode, double[] row) in seen.Index())
        {
            double weight = trust[mode] / Math.Pow(scale * errors[mode], 2);
            Vectors.AddMultiple(sums, weight * velocities[mode], row);
            for (int i = 0; i < size; i++)
            {
                Vectors.AddMultiple(normal.AsSpan(i * size, size), weight * row[i], row);
            }
        }

        // The bumps' own size holds them back. Where the errors are minute, more is needed to outweigh rounding.
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(size);
        double[][] covariance = (CreateMatrix.Dense(size, size, normal) + (1 + 1e-12 * normal[0]) * identity)
            .Inverse()
            .ToRowArrays();
        double[] Times(double[] vector) => Array.ConvertAll(covariance, row => Vectors.Dot(row, vector));
        double[] flow = Times(sums);
        (var deviations, double squares, double freedom) = (new double[trust.Length], 0, 0);
        foreach ((int mode, double[] row) in seen.Index())
        {
            // The variance of the flow as this mode sees it, and the share of that which the others settle.
            double error = scale * errors[mode],
                residual = (velocities[mode] - Vectors.Dot(row, flow)) / error,
                variance = Math.Max(0, Vectors.Dot(row, Times(row))) / (error * error),
                others = Math.Max(1e-12, 1 - trust[mode] * variance);
            deviations[mode] = Math.Abs(residual) / Math.Sqrt(others * (others + variance));
            squares += trust[mode] * residual * residual;
            freedom += trust[mode] * others;
        }

        return (deviations, squares, freedom);
    }
}
