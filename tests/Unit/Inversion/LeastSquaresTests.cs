using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

/// <summary>
/// Against the dense normal equations for the whole model, (AᵀΛ⁻¹A + μR) q = AᵀΛ⁻¹τ, which the product never forms.
/// </summary>
public class LeastSquaresTests
{
    private static readonly ProblemShape Small = new() { KernelBox = new(3, 2, 1, 0), NoiseBox = new(3, 3, 1, 1) };

    [Theory]
    [InlineData(5, 4, 3, 0, 0)]
    [InlineData(6, 3, 4, 1.7, 0)]
    [InlineData(5, 3, 3, 0, 2.1)]
    [InlineData(4, 11, 2, 0.6, 1.2)]
    [InlineData(4, 11, 3, 0, 0)]
    [InlineData(5, 2, 1, 3, 1)]
    [InlineData(4, 5, 5, 300, 0)]
    [InlineData(5, 4, 3, 0, 0, 0.02)]
    [InlineData(4, 11, 2, 0.6, 1.2, 0.005)]
    public void Maps_weights_kernels_and_noise_equal_the_dense_solution(
        int n,
        int measurements,
        int layers,
        double depthSmoothing,
        double horizontalSmoothing,
        double spread = 0
    )
    {
        RandomProblem problem = new(
            n + measurements,
            Small with
            {
                Measurements = measurements,
                Layers = layers,
                HeightsFall = layers % 2 == 0,
            }
        );
        BruteForce brute = new(problem, n);
        InversionSettings settings = new()
        {
            GridSize = n,
            DepthSmoothing = depthSmoothing,
            HorizontalSmoothing = horizontalSmoothing,
            SpreadWeight = spread,
        };
        Matrix<double> estimator = Estimator(problem, brute, 0.04, settings);
        double[] times = problem.DrawNoise(new(n), n, n),
            model = [.. estimator * CreateVector.Dense(times)];

        IReadOnlyList<SolarMap> maps = MapMaker.Apply(
            LeastSquares.Invert(problem.Kernels, problem.Noise, 0.04, settings: settings),
            problem.TravelTimes(times, n, n),
            periodic: true
        );

        Assert.Equal(
            from z in problem.Heights.OrderDescending()
            from name in problem.Kernels.Quantities
            select (name, -z),
            maps.Select(map => (map.Quantity, map.Depth))
        );
        foreach (SolarMap map in maps)
        {
            int own = IndexOf(map.Quantity),
                plane = own * layers + Array.IndexOf(problem.Heights, -map.Depth),
                cell = brute.Cell(plane, 0, 0);
            double[] point = [.. brute.Volume.Select((volume, i) => i == cell ? 1 / volume : 0)];
            Agreement.Close(model[(plane * n * n)..((plane + 1) * n * n)], map.Values.ToArray());
            Agreement.Solution(brute.Describe([.. estimator.Row(cell)], point, own), map.Inversion!);
        }
    }

    [Fact]
    public void Indefinite_noise_is_lifted_as_for_SOLA()
    {
        RandomProblem problem = new(1, Small with { CutNoise = true });
        BruteForce brute = new(problem, 5, lift: true);

        InversionResult result = LeastSquares.Invert(
            problem.Kernels,
            problem.Noise,
            0.1,
            ["vx"],
            [-problem.Heights[1]],
            new() { GridSize = 5 }
        )[0];

        Assert.InRange(result.LiftedWaveVectors, 1, 24);
        Agreement.Close(
            [.. Estimator(problem, brute, 0.1, result.Settings).Row(brute.Cell(1, 0, 0))],
            result.Weights.ToArray(),
            3e-4
        );
    }

    [Fact]
    public void A_depth_between_layers_interpolates_the_model()
    {
        RandomProblem problem = new(2);
        double upper = -problem.Heights[1],
            lower = -problem.Heights[0];

        double[][] weights =
        [
            .. LeastSquares
                .Invert(
                    problem.Kernels,
                    problem.Noise,
                    0.1,
                    ["VY"],
                    [upper, double.Lerp(upper, lower, 0.3), lower],
                    new() { DepthSmoothing = 1, GridSize = 10 }
                )
                .Select(result => result.Weights.ToArray()),
        ];

        Agreement.Close([.. weights[0].Zip(weights[2], (above, below) => double.Lerp(above, below, 0.3))], weights[1]);
    }

    [Fact]
    public void Bad_requests_are_refused_by_cause()
    {
        RandomProblem problem = new(4);
        string Refusal(double mu = 1, string quantity = "vx", double depth = 1, InversionSettings? settings = null) =>
            Assert
                .Throws<SolaException>(() =>
                    LeastSquares.Invert(problem.Kernels, problem.Noise, mu, [quantity], [depth], settings)
                )
                .Id;

        Assert.Equal("NotPositive", Refusal(mu: 0));
        Assert.Equal("UnknownQuantity", Refusal(quantity: "c2"));
        Assert.Equal("DepthOutsideBox", Refusal(depth: 40));
        Assert.Equal("BadDepth", Refusal(depth: double.NaN));
        Assert.Equal("Negative", Refusal(settings: new() { DepthSmoothing = -1 }));
        Assert.Equal("BadMethod", Refusal(settings: new() { CrossTalkWeight = 2 }));
        Assert.Equal("OutOfMemory", Refusal(settings: new() { MemoryLimit = 1000 }));
        Assert.Equal(
            "BadMethod",
            Assert
                .Throws<SolaException>(() =>
                    Solver.Invert(
                        problem.Kernels,
                        problem.Noise,
                        [problem.Target()],
                        TradeOff.FromMu(1),
                        new() { DepthSmoothing = 1 }
                    )
                )
                .Id
        );
    }

    /// <summary>The matrix from the travel times of every measurement and pixel to the model in every cell.</summary>
    private static Matrix<double> Estimator(
        RandomProblem problem,
        BruteForce brute,
        double mu,
        InversionSettings settings
    )
    {
        Matrix<double> forward = brute.Shifted.MapIndexed((_, cell, k) => k * brute.Volume[cell]);
        Matrix<double> white = settings.SpreadWeight / mu * CreateMatrix.DenseIdentity<double>(forward.RowCount);
        Matrix<double> weighted = (brute.Covariance + white).Solve(forward).Transpose();
        return (weighted * forward + mu * Penalty(problem, brute, settings)).Solve(weighted);
    }

    /// <summary>R, between every two cells.</summary>
    internal static Matrix<double> Penalty(RandomProblem problem, BruteForce brute, InversionSettings settings)
    {
        (int n, int layers) = (settings.GridSize!.Value, problem.Shape.Layers);
        Matrix<double> penalty = CreateMatrix.DenseOfDiagonalVector(brute.Volume);
        void AddSlope(int from, int to, double weight)
        {
            penalty[from, from] += weight;
            penalty[to, to] += weight;
            penalty[from, to] -= weight;
            penalty[to, from] -= weight;
        }

        foreach ((int plane, int pixel) in Pairs(problem.Shape.Quantities * layers, n * n))
        {
            (int y, int x, int z) = (pixel / n, pixel % n, plane % layers);
            int cell = brute.Cell(plane, y, x);
            AddSlope(
                cell,
                brute.Cell(plane, y + 1, x),
                brute.Volume[cell] * Math.Pow(settings.HorizontalSmoothing / Pixel, 2)
            );
            AddSlope(
                cell,
                brute.Cell(plane, y, x + 1),
                brute.Volume[cell] * Math.Pow(settings.HorizontalSmoothing / Pixel, 2)
            );
            if (z + 1 < layers)
            {
                double step = Math.Abs(problem.Heights[z + 1] - problem.Heights[z]);
                AddSlope(
                    cell,
                    brute.Cell(plane + 1, y, x),
                    Pixel * Pixel * step * Math.Pow(settings.DepthSmoothing / step, 2)
                );
            }
        }

        return penalty;
    }
}
