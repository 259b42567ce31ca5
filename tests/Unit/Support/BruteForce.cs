using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using static Sola.Tests.Support.RandomProblem;
using Complex = System.Numerics.Complex;

namespace Sola.Tests.Support;

/// <param name="Weights">Flat [measurement, y, x], with zero offset at n div 2.</param>
/// <param name="AveragingKernel">Flat [quantity, z, y, x], with zero offset at n div 2.</param>
internal sealed record BruteSolution(
    double[] Weights,
    double[] AveragingKernel,
    double Misfit,
    double RelativeMisfit,
    double CrossTalk,
    double Noise
);

/// <summary>
/// SOLA from its definition on a periodic n × n grid, with explicit matrices and none of the product's arithmetic.
/// The work grows as (measurements × n²)³, so keep that product under about 500.
/// </summary>
internal sealed class BruteForce
{
    private readonly RandomProblem problem;
    private readonly int n;
    private readonly (int A, int Y, int X)[] unknowns;

    /// <param name="shifts">Null lets the weights cover the grid.</param>
    /// <param name="lift">Lifts an indefinite noise spectrum, which alone takes sums over wave vectors.</param>
    public BruteForce(RandomProblem problem, int n, int? shifts = null, bool lift = false)
    {
        (this.problem, this.n) = (problem, n);
        ProblemShape shape = problem.Shape;
        int[] reach = [.. Enumerable.Range(-(n / 2), n).Where(offset => Math.Abs(offset) <= (shifts ?? n))];
        unknowns =
        [
            .. from a in Enumerable.Range(0, shape.Measurements) from y in reach from x in reach select (a, y, x),
        ];

        Box box = shape.KernelBox;
        Shifted = Matrix<double>.Build.Dense(unknowns.Length, shape.Quantities * shape.Layers * n * n);
        foreach ((int i, int plane) in Pairs(unknowns.Length, shape.Quantities * shape.Layers))
        {
            (int a, int y, int x) = unknowns[i];
            foreach ((int v, int u) in Pairs(box.Height, box.Width))
            {
                Shifted[i, Cell(plane, y + v - box.CentreY, x + u - box.CentreX)] += problem.K[
                    a,
                    plane / shape.Layers,
                    plane % shape.Layers,
                    v,
                    u
                ];
            }
        }

        double[,,,] lambda = CovarianceOnGrid();
        LiftedWaveVectors = lift ? Lift(lambda) : 0;
        Matrix<double> covariance = Matrix<double>.Build.Dense(unknowns.Length, unknowns.Length, (i, j) =>
            lambda[
                unknowns[i].A,
                unknowns[j].A,
                Wrap(unknowns[i].Y - unknowns[j].Y, n),
                Wrap(unknowns[i].X - unknowns[j].X, n)
            ]
        );
        Covariance = (covariance + covariance.Transpose()) / 2;
        double[] thickness = Thickness(problem.Heights);
        Volume = Vector<double>.Build.Dense(Shifted.ColumnCount, cell =>
            Pixel * Pixel * thickness[cell / (n * n) % shape.Layers]
        );
    }

    /// <summary>A row for each (measurement, shift), and a column for each cell (quantity, z, y, x).</summary>
    public Matrix<double> Shifted { get; }

    /// <summary>Between every two (measurement, shift).</summary>
    public Matrix<double> Covariance { get; }

    /// <summary>Of each cell.</summary>
    public Vector<double> Volume { get; }

    public int LiftedWaveVectors { get; }

    public static int Wrap(int offset, int n) => (offset % n + n) % n;

    public static double[] Thickness(double[] z) =>
        z.Length == 1
            ? [1]
            : [.. z.Select((_, i) => Math.Abs(z[Math.Min(i + 1, z.Length - 1)] - z[Math.Max(i - 1, 0)]) / 2)];

    /// <summary>The flat index of an offset in a stack of n × n planes with zero offset at n div 2.</summary>
    public int Cell(int plane, int y, int x) => (plane * n + Wrap(y + n / 2, n)) * n + Wrap(x + n / 2, n);

    /// <param name="settings">Only its cross-talk weight, spread weight and Unconstrained count.</param>
    /// <param name="singular">
    /// Solves by pseudo-inverse, which gives the smallest weights among those of least cost. Slower.
    /// </param>
    public BruteSolution Solve(Target target, double mu, InversionSettings? settings = null, bool singular = false)
    {
        settings ??= new();
        int own = IndexOf(target.Quantity),
            count = unknowns.Length,
            constraints = settings.Unconstrained ? 0 : problem.Shape.Quantities;
        double[] wanted = Sample(target);
        Matrix<double> weighted = Shifted.MapIndexed(
            (_, cell, k) => k * Volume[cell] * (QuantityOf(cell) == own ? 1 : settings.CrossTalkWeight)
        );
        Matrix<double> system = Matrix<double>.Build.Dense(count + constraints, count + constraints);
        system.SetSubMatrix(
            0,
            0,
            weighted.TransposeAndMultiply(Shifted)
                + mu * Covariance
                + settings.SpreadWeight * Matrix<double>.Build.DenseIdentity(count)
        );
        var right = CreateVector.Dense<double>(count + constraints);
        right.SetSubVector(0, count, weighted * CreateVector.Dense(wanted));
        for (int quantity = 0; quantity < constraints; quantity++)
        {
            var integrals = Shifted * Volume.MapIndexed((cell, volume) => QuantityOf(cell) == quantity ? volume : 0);
            system.SetColumn(count + quantity, 0, count, integrals);
            system.SetRow(count + quantity, 0, count, integrals);
            right[count + quantity] = quantity == own ? 1 : 0;
        }

        return Describe([.. (singular ? PseudoInverse(system) * right : system.Solve(right)).Take(count)], wanted, own);
    }

    /// <summary>The figures of any weights, given for each row of <see cref="Shifted"/>.</summary>
    public BruteSolution Describe(double[] rowWeights, double[] wanted, int own)
    {
        var w = CreateVector.Dense(rowWeights);
        double[] averaging = [.. Shifted.TransposeThisAndMultiply(w)],
            weights = new double[problem.Shape.Measurements * n * n];
        for (int i = 0; i < unknowns.Length; i++)
        {
            weights[Cell(unknowns[i].A, unknowns[i].Y, unknowns[i].X)] = w[i];
        }

        double[] squared = [.. averaging.Select((value, cell) => Math.Pow(value - wanted[cell], 2) * Volume[cell])];
        return new(
            weights,
            averaging,
            squared.Sum(),
            squared.Sum() / wanted.Select((value, cell) => value * value * Volume[cell]).Sum(),
            squared.Where((_, cell) => QuantityOf(cell) != own).Sum(),
            Math.Sqrt(w * (Covariance * w))
        );
    }

    /// <summary>The target in every cell, with unit integral.</summary>
    public double[] Sample(Target target)
    {
        ProblemShape shape = problem.Shape;
        int own = IndexOf(target.Quantity);
        static double Bell(double offset, double fwhm) => Math.Pow(2, -4 * offset * offset / (fwhm * fwhm));
        double Profile(int z) =>
            target.Shape switch
            {
                TargetShape.Gaussian => Bell(problem.Heights[z] + target.Depth!.Value, target.DepthFwhm!.Value),
                TargetShape.Custom => target.Function!(-problem.Heights[z]),
                _ => Enumerable
                    .Range(0, shape.Measurements)
                    .Sum(a =>
                        Pairs(shape.KernelBox.Height, shape.KernelBox.Width)
                            .Sum(pixel => problem.K[a, own, z, pixel.First, pixel.Second])
                    ),
            };

        var wanted = new double[Volume.Count];
        foreach ((int z, int pixel) in Pairs(shape.Layers, n * n))
        {
            wanted[(own * shape.Layers + z) * n * n + pixel] =
                Profile(z) * Bell(Pixel * double.Hypot(pixel / n - n / 2, pixel % n - n / 2), target.Fwhm ?? 1);
        }

        double integral = CreateVector.Dense(wanted) * Volume;
        return [.. wanted.Select(value => value / integral)];
    }

    private static Matrix<double> PseudoInverse(Matrix<double> matrix)
    {
        var svd = matrix.Svd();
        double[] inverse = [.. svd.S.Select(value => value > 1e-11 * svd.S[0] ? 1 / value : 0)];
        return svd.VT.TransposeThisAndMultiply(
            svd.U.MapIndexed((_, j, value) => value * inverse[j], Zeros.Include).Transpose()
        );
    }

    private int QuantityOf(int cell) => cell / (problem.Shape.Layers * n * n);

    private double[,,,] CovarianceOnGrid()
    {
        (int count, Box box) = (problem.Shape.Measurements, problem.Shape.NoiseBox);
        var lambda = new double[count, count, n, n];
        foreach ((int a, int b) in Pairs(count, count))
        {
            foreach ((int y, int x) in Pairs(box.Height, box.Width))
            {
                lambda[a, b, Wrap(y - box.CentreY, n), Wrap(x - box.CentreX, n)] += problem.Lambda[a, b, y, x];
            }
        }

        return lambda;
    }

    /// <summary>
    /// Adds 2 max(0, −λ) V at each wave vector, where λ is the lowest eigenvalue of the spectrum scaled by the
    /// variances V.
    /// </summary>
    private int Lift(double[,,,] lambda)
    {
        int count = problem.Shape.Measurements;
        double[] variance = [.. Enumerable.Range(0, count).Select(a => lambda[a, a, 0, 0])];
        Complex Wave((int Y, int X) k, (int Y, int X) r) =>
            Complex.FromPolarCoordinates(1, -2 * Math.PI * (k.Y * r.Y + k.X * r.X) / n);
        double LiftAt((int, int) k)
        {
            Matrix<Complex> spectrum = Matrix<Complex>.Build.Dense(count, count, (a, b) =>
                Pairs(n, n).Aggregate(Complex.Zero, (sum, r) => sum + lambda[a, b, r.First, r.Second] * Wave(k, r))
                / Math.Sqrt(variance[a] * variance[b])
            );
            return 2
                * Math.Max(
                    0,
                    -((spectrum + spectrum.ConjugateTranspose()) / 2)
                        .Evd(Symmetricity.Hermitian)
                        .EigenValues.Min(value => value.Real)
                );
        }

        ((int, int) K, double Lift)[] lifts = [.. Pairs(n, n).Select(k => (k, LiftAt(k)))];
        foreach ((int y, int x) in Pairs(n, n))
        {
            double added = lifts.Sum(each => each.Lift * Wave(each.K, (y, x)).Real) / (n * n);
            for (int a = 0; a < count; a++)
            {
                lambda[a, a, y, x] += added * variance[a];
            }
        }

        return lifts.Count(each => each.Lift > 0);
    }
}
