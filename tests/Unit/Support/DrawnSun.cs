using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Tests.Support;

/// <summary>
/// Periodic fields drawn from a signal by its definition, and their travel times by the defining sum.
/// </summary>
internal static class DrawnSun
{
    /// <summary>
    /// Random kernels of vx, vy, vz and c2, under which a typical Sun stands a few times above the noise.
    /// </summary>
    public static RandomProblem Problem(int seed, int measurements, int layers = 5)
    {
        RandomProblem problem = new(
            seed,
            new()
            {
                Measurements = measurements,
                Quantities = 4,
                Layers = layers,
            }
        );
        foreach ((int a, int plane) in RandomProblem.Pairs(measurements, 4 * layers))
        {
            foreach ((int y, int x) in RandomProblem.Pairs(problem.K.GetLength(3), problem.K.GetLength(4)))
            {
                problem.K[a, plane / layers, plane % layers, y, x] *= plane / layers == 3 ? 10 : 0.002;
            }
        }

        return problem;
    }

    /// <summary>[vx vy vz c2][z][y, x], on heights that rise.</summary>
    public static double[][][] Fields(SolarSignal signal, double[] heights, int side, Random random)
    {
        double[] depths = [.. heights.Select(z => Math.Max(0, -z))];
        Matrix<double> root = CreateMatrix
            .Dense(depths.Length, depths.Length, (i, j) =>
                Math.Exp(
                    -(depths[i] + depths[j]) / signal.Decay
                        - 0.5 * Math.Pow((depths[i] - depths[j]) / signal.Coherence, 2)
                ) + (i == j ? 1e-10 : 0)
            )
            .Cholesky()
            .Factor;
        double[][] White() =>
            (
                root * CreateMatrix.Dense(depths.Length, side * side, (_, _) => RandomProblem.Gaussian(random))
            ).ToRowArrays();
        double K(int index) =>
            Math.Tau
            * (
                2 * index > side ? index - side
                : 2 * index == side ? 0
                : index
            )
            / (side * RandomProblem.Pixel);

        // Multiplies the spectrum by a function of k, and by i if the function is odd.
        double[][] Filter(double[][] planes, SignalPart part, bool odd, Func<double, double, double, double> shape)
        {
            double[] gains =
            [
                .. from y in Enumerable.Range(0, side)
                from x in Enumerable.Range(0, side)
                let k = double.Hypot(K(x), K(y))
                select k == 0 || 2 * x == side || 2 * y == side
                    ? 0
                    : shape(K(x) / k, K(y) / k, k) * Math.Sqrt(signal.At(k)[part]) / RandomProblem.Pixel / side / side,
            ];
            return Array.ConvertAll(planes, plane =>
            {
                double[] re = [.. plane],
                    im = new double[re.Length];
                Fft.Forward<double>(re, im, side, side);
                for (int i = 0; i < re.Length; i++)
                {
                    (re[i], im[i]) = odd ? (-gains[i] * im[i], gains[i] * re[i]) : (gains[i] * re[i], gains[i] * im[i]);
                }

                Fft.Inverse<double>(re, im, side, side);
                return re;
            });
        }

        static double[][] Sum(double[][] first, double[][] second) =>
            [.. first.Zip(second, (a, b) => a.Zip(b, (x, y) => x + y).ToArray())];
        (double[][] potential, double[][] stream) = (White(), White());
        double[][] divergence = Filter(potential, SignalPart.Diverging, false, (_, _, k) => -k),
            vz = [.. heights.Select(_ => new double[side * side])];
        double[] density = [.. heights.Select(SolarModel.BuiltIn.Density)];
        for (int z = heights.Length - 2; z >= 0; z--)
        {
            for (int i = 0; i < side * side; i++)
            {
                double lost =
                    (heights[z + 1] - heights[z])
                    * (density[z] * divergence[z][i] + density[z + 1] * divergence[z + 1][i])
                    / 2;
                vz[z][i] = (density[z + 1] * vz[z + 1][i] + lost) / density[z];
            }
        }

        return
        [
            Sum(
                Filter(potential, SignalPart.Diverging, true, (cos, _, _) => cos),
                Filter(stream, SignalPart.Swirling, true, (_, sin, _) => -sin)
            ),
            Sum(
                Filter(potential, SignalPart.Diverging, true, (_, sin, _) => sin),
                Filter(stream, SignalPart.Swirling, true, (cos, _, _) => cos)
            ),
            vz,
            Filter(White(), SignalPart.SoundSpeed, false, (_, _, _) => 1),
        ];
    }

    /// <summary>[measurement, y, x], with noise.</summary>
    public static double[] Times(RandomProblem problem, double[][][] fields, int side, Random random)
    {
        double[] times = problem.DrawNoise(random, side, side),
            thickness = BruteForce.Thickness(problem.Heights),
            shifted = new double[side * side];
        Box box = problem.Shape.KernelBox;
        foreach ((int quantity, int z) in RandomProblem.Pairs(fields.Length, thickness.Length))
        {
            foreach ((int v, int u) in RandomProblem.Pairs(box.Height, box.Width))
            {
                int right = BruteForce.Wrap(u - box.CentreX, side);
                for (int y = 0; y < side; y++)
                {
                    Span<double> row = fields[quantity]
                        [z]
                        .AsSpan(BruteForce.Wrap(y + v - box.CentreY, side) * side, side);
                    row[right..].CopyTo(shifted.AsSpan(y * side));
                    row[..right].CopyTo(shifted.AsSpan((y + 1) * side - right));
                }

                for (int a = 0; a < problem.Shape.Measurements; a++)
                {
                    double weight =
                        RandomProblem.Pixel * RandomProblem.Pixel * thickness[z] * problem.K[a, quantity, z, v, u];
                    Vectors.AddMultiple(times.AsSpan(a * side * side, side * side), weight, shifted);
                }
            }
        }

        return times;
    }
}
