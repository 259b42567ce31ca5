using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Inversion;
using Sola.Numerics;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

public class MassConservationTests
{
    private static readonly ProblemShape Flows = new() { Quantities = 3, Measurements = 5 };

    [Theory]
    [Trait("Category", "Numerics")]
    [InlineData(false)]
    [InlineData(true)]
    public void The_projection_is_that_onto_the_flows_of_the_definition(bool heightsFall)
    {
        RandomProblem problem = new(
            1,
            new()
            {
                Quantities = 4,
                Layers = 6,
                HeightsFall = heightsFall,
            }
        );
        const int N = 11,
            Columns = 9;
        WaveVector wave = new(2, -3, 2);
        Random random = new(2);
        Matrix<Complex> flows = Matrix<Complex>.Build.Dense(24, Columns, (_, _) =>
            new(Gaussian(random), Gaussian(random))
        );
        using Arena arena = new();
        ComplexMatrix projected = arena.Matrix(24, Columns);
        Elementwise.Clear(projected);
        foreach ((int row, int column) in Pairs(24, Columns))
        {
            projected[row, column] = flows[row, column];
        }

        projected = MassConservation
            .For(problem.Kernels, Conserving(problem))!
            .Weigh(projected, new(wave, N, Pixel), arena);

        Matrix<Complex> basis = Basis(problem, wave.X, wave.Y, N)
            .QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Thin)
            .Q;
        Matrix<Complex> expected = basis * basis.ConjugateTransposeThisAndMultiply(flows);
        Assert.All(Pairs(24, Columns), at =>
            Assert.Equal(0, (expected[at.First, at.Second] - projected[at.First, at.Second]).Magnitude, 1e-11)
        );
    }

    /// <summary>Each wave vector's least-squares problem, on a basis of the flows that conserve mass.</summary>
    [Theory]
    [InlineData(2, 0.0)]
    [InlineData(0, 0.0)]
    [InlineData(2, 1.5)]
    public void Least_squares_fits_the_best_flow_that_conserves_mass(int quantity, double smoothing)
    {
        const int N = 7,
            Layer = 1;
        const double Mu = 0.2;
        RandomProblem problem = new(3, Flows);
        InversionSettings settings = Conserving(problem) with { GridSize = N, DepthSmoothing = smoothing };
        double[] dz = BruteForce.Thickness(problem.Heights);

        double[] weights = LeastSquares
            .Invert(
                problem.Kernels,
                problem.Noise,
                Mu,
                [problem.Kernels.Quantities[quantity]],
                [-problem.Heights[Layer]],
                settings
            )[0]
            .Weights.ToArray();

        // The penalty on flows scaled by the root of their layer's thickness.
        Matrix<Complex> slopes = Matrix<Complex>.Build.Dense(6, 9, (i, j) =>
            j / 3 == i / 2 && (j % 3 - i % 2) is 0 or 1
                ? (j % 3 == i % 2 ? -1 : 1)
                    * smoothing
                    / Math.Sqrt(dz[j % 3] * Math.Abs(problem.Heights[i % 2 + 1] - problem.Heights[i % 2]))
                : 0
        );
        Matrix<Complex> penalty =
            Matrix<Complex>.Build.DenseIdentity(9) + slopes.ConjugateTransposeThisAndMultiply(slopes);
        foreach ((int kx, int ky) in new[] { (1, 2), (3, -1), (0, 0) })
        {
            Complex Spectrum(Box box, Func<int, int, double> value) =>
                Pairs(box.Height, box.Width)
                    .Aggregate(Complex.Zero, (sum, at) =>
                        sum
                        + value(at.First, at.Second)
                            * Complex.FromPolarCoordinates(
                                1,
                                -2 * Math.PI * (ky * (at.First - box.CentreY) + kx * (at.Second - box.CentreX)) / N
                            )
                    );
            Matrix<Complex> k = Matrix<Complex>.Build.Dense(9, 5, (row, a) =>
                Pixel
                * Math.Sqrt(dz[row % 3])
                * Spectrum(Flows.KernelBox, (y, x) => problem.K[a, row / 3, row % 3, y, x])
            );
            Matrix<Complex> noise = Matrix<Complex>.Build.Dense(5, 5, (a, b) =>
                Spectrum(Flows.NoiseBox, (y, x) => problem.Lambda[a, b, y, x])
            );
            Matrix<Complex> basis = Basis(problem, kx, ky, N);
            Matrix<Complex> prior =
                basis * basis.ConjugateTransposeThisAndMultiply(penalty * basis).Solve(basis.ConjugateTranspose());
            var expected = (k.ConjugateTranspose() * prior * k + Mu * noise).Solve(
                (k.ConjugateTranspose() * prior).Column(3 * quantity + Layer) / (Pixel * Math.Sqrt(dz[Layer]))
            );

            Assert.All(Enumerable.Range(0, 5), a =>
                Assert.Equal(
                    0,
                    (expected[a] - Spectrum(Box.Centred(N, N), (y, x) => weights[(a * N + y) * N + x])).Magnitude,
                    1e-9
                )
            );
        }
    }

    /// <summary>
    /// With ρ = e^(−z/H), the horizontal flow e^(z/H) sin(k·r) has ρ vz = (top − z) k·e cos(k·r), and trapezoids are
    /// exact.
    /// </summary>
    [Theory]
    [InlineData(2, null, InversionMethod.Fourier)]
    [InlineData(1, null, InversionMethod.Fourier)]
    [InlineData(2, 12, InversionMethod.Fourier)]
    [InlineData(2, 12, InversionMethod.RealSpace)]
    public void A_flow_that_conserves_mass_is_mapped_as_the_reported_kernel_sees_it(
        int quantity,
        int? grid,
        InversionMethod method
    )
    {
        RandomProblem problem = new(4, Flows);
        InversionSettings settings = Conserving(problem) with
        {
            GridSize = grid,
            Method = method,
            Shifts = method == InversionMethod.RealSpace ? 3 : null,
        };
        InversionResult inversion = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target(quantity, 0.7, 5)],
            TradeOff.FromMu(0.01),
            settings
        )[0];
        int n = inversion.GridSize;
        (double kx, double ky, double ex, double ey) = (
            2 * Math.PI / (n * Pixel),
            -4 * Math.PI / (n * Pixel),
            0.8,
            0.3
        );
        double[] dz = BruteForce.Thickness(problem.Heights),
            field = new double[9 * n * n];
        for (int i = 0; i < field.Length; i++)
        {
            (int q, double z) = (i / (3 * n * n), problem.Heights[i / (n * n) % 3]);
            double phase = Pixel * (kx * (i % n) + ky * (i / n % n)) + 0.4;
            field[i] =
                (
                    q == 2
                        ? (problem.Heights.Max() - z) * (kx * ex + ky * ey) * Math.Cos(phase)
                        : (q == 0 ? ex : ey) * Math.Sin(phase)
                ) / Density(z);
        }

        SolarMap map = MapMaker.Apply(
            [inversion],
            problem.TravelTimes(problem.Forward(field, n, n), n, n),
            periodic: true
        )[0];

        AveragingKernel kernel = AveragingKernels.Of(inversion);
        double[] values = kernel.Values.ToArray(),
            target = kernel.TargetValues.ToArray();
        double Volume(int i) => Pixel * Pixel * dz[i / (n * n) % 3];
        Agreement.Close(values.Select((value, i) => Volume(i) * value * field[i]).Sum(), map.Values[n / 2, n / 2]);

        // The constant that a kernel for vz leaves open does not count.
        double Mean(int z) => quantity == 2 ? values.AsSpan((6 + z) * n * n, n * n).ToArray().Average() : 0;
        double[] profile =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(z =>
                    Enumerable.Range(0, n * n).Sum(i => target[i] * (values[(3 * quantity + z) * n * n + i] - Mean(z)))
                ),
        ];
        Agreement.Close(ResolutionMeter.MeanDepth(problem.Kernels.Layers, profile), inversion.ReachedDepth, 1e-6);
        // Restated for vz, the kernel no longer says what it makes of a uniform flow.
        Assert.All(quantity == 2 ? [] : (int[])[0, 1], q =>
            Assert.Equal(
                q == quantity ? 1 : 0,
                Enumerable.Range(3 * q * n * n, 3 * n * n).Sum(i => Volume(i) * values[i]),
                1e-9
            )
        );
    }

    [Fact]
    public void Zero_weights_have_a_relative_misfit_of_one()
    {
        RandomProblem problem = new(5, Flows);

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target(2)],
            TradeOff.FromMu(1e14),
            Conserving(problem)
        )[0];

        Agreement.Close(1, result.RelativeMisfit, 1e-8);
    }

    [Fact]
    public void Periodic_weights_that_end_have_the_same_figures_on_any_map()
    {
        RandomProblem problem = new(6, Flows);
        InversionSettings settings = Conserving(problem) with
        {
            GridSize = 60,
            Method = InversionMethod.RealSpace,
            Shifts = 2,
        };

        InversionResult result = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            [problem.Target(2)],
            TradeOff.FromMu(0.01),
            settings
        )[0];

        Agreement.Close(
            [result.RelativeMisfit, result.CrossTalk],
            [result.MapRelativeMisfit, result.MapCrossTalk],
            1e-4
        );
    }

    [Theory]
    [InlineData(2, 3, true, "NoFlowKernels")]
    [InlineData(3, 1, true, "SingleLayer")]
    [InlineData(3, 3, false, "BadDensity")]
    public void Inputs_that_cannot_conserve_mass_are_refused(int quantities, int layers, bool density, string id)
    {
        RandomProblem problem = new(1, new() { Quantities = quantities, Layers = layers });
        InversionSettings settings = density ? Conserving(problem) : new() { MassConserving = true, Density = [1, 2] };

        Assert.Equal(
            id,
            Assert
                .Throws<SolaException>(() =>
                    Solver.Invert(problem.Kernels, problem.Noise, [problem.Target()], TradeOff.FromMu(1), settings)
                )
                .Id
        );
    }

    private static double Density(double height) => Math.Exp(-height / 1.3);

    private static InversionSettings Conserving(RandomProblem problem) =>
        new() { MassConserving = true, Density = [.. problem.Heights.Select(Density)] };

    /// <summary>
    /// A column for each quantity but vz and each layer, with the vz of ρ vz = ∫ ρ i k·v dz from z to the top.
    /// </summary>
    private static Matrix<Complex> Basis(RandomProblem problem, int x, int y, int n)
    {
        (double[] z, int layers) = (problem.Heights, problem.Shape.Layers);
        double[] dz = BruteForce.Thickness(z),
            k = [2 * Math.PI * x / (n * Pixel), 2 * Math.PI * y / (n * Pixel)];
        int[] free = [.. Enumerable.Range(0, problem.Shape.Quantities * layers).Where(row => row / layers != 2)];
        Complex Element(int row, int source)
        {
            (int at, int from) = (row % layers, source % layers);
            double[] above = [.. z.Where(height => height >= z[at])];
            return row / layers != 2 || source / layers > 1 ? (row == source ? 1 : 0)
                : z[from] < z[at] || above.Length == 1 ? 0
                : new Complex(
                    0,
                    k[source / layers]
                        * BruteForce.Thickness(above)[Array.IndexOf(above, z[from])]
                        * Density(z[from])
                        / Density(z[at])
                );
        }

        return Matrix<Complex>.Build.Dense(problem.Shape.Quantities * layers, free.Length, (row, j) =>
            Math.Sqrt(dz[row % layers]) * Element(row, free[j])
        );
    }
}
