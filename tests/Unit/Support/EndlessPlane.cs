using Sola.Data;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Support;

/// <summary>The figures of any weights on a plane that never wraps, by the defining sums in real space.</summary>
internal sealed class EndlessPlane
{
    private readonly RandomProblem problem;
    private readonly (int A, int Y, int X, double Value)[] weights;

    public EndlessPlane(RandomProblem problem, InversionResult result)
    {
        this.problem = problem;
        int n = result.GridSize;
        weights =
        [
            .. result
                .Weights.ToArray()
                .Select((value, i) => (A: i / (n * n), Y: i / n % n - n / 2, X: i % n - n / 2, Value: value))
                .Where(weight => weight.Value != 0),
        ];
        (ProblemShape shape, Box box) = (problem.Shape, problem.Shape.KernelBox);
        Side = 2 * n + 1;
        Kernel = new double[shape.Quantities, shape.Layers, Side, Side];
        foreach ((int a, int y, int x, double weight) in weights)
        {
            for (int plane = 0; plane < shape.Quantities * shape.Layers; plane++)
            {
                (int q, int z) = Math.DivRem(plane, shape.Layers);
                for (int i = 0; i < box.Area; i++)
                {
                    (int v, int u) = Math.DivRem(i, box.Width);
                    Kernel[q, z, n + y + v - box.CentreY, n + x + u - box.CentreX] += weight * problem.K[a, q, z, v, u];
                }
            }
        }
    }

    public int Side { get; }

    /// <summary>The averaging kernel, [quantity, z, y, x], with zero offset at Side div 2.</summary>
    public double[,,,] Kernel { get; }

    /// <summary>Of the farthest weight that is not zero, in pixels.</summary>
    public double Radius => weights.Max(weight => double.Hypot(weight.X, weight.Y));

    public double Noise()
    {
        Box box = problem.Shape.NoiseBox;
        var known = weights.ToDictionary(weight => (weight.A, weight.Y, weight.X), weight => weight.Value);
        double variance = 0;
        foreach ((int a, int y, int x, double weight) in weights)
        {
            foreach ((int b, int i) in Pairs(problem.Shape.Measurements, box.Area))
            {
                (int v, int u) = Math.DivRem(i, box.Width);
                variance +=
                    weight
                    * problem.Lambda[a, b, v, u]
                    * known.GetValueOrDefault((b, y - v + box.CentreY, x - u + box.CentreX));
            }
        }

        return Math.Sqrt(variance);
    }

    public double Integral(int quantity) => Sum((q, z, y, x) => q == quantity ? Kernel[q, z, y, x] : 0);

    /// <summary>For a Gaussian target.</summary>
    public (double Misfit, double CrossTalk, double Power) Misfit(Target target)
    {
        int own = IndexOf(target.Quantity);
        static double Bell(double offset, double fwhm) => Math.Pow(2, -4 * offset * offset / (fwhm * fwhm));
        double Shape(int q, int z, int y, int x) =>
            q != own
                ? 0
                : Bell(problem.Heights[z] + target.Depth!.Value, target.DepthFwhm!.Value)
                    * Bell(Pixel * double.Hypot(y - Side / 2, x - Side / 2), target.Fwhm!.Value);
        double integral = Sum(Shape);
        return (
            Sum((q, z, y, x) => Math.Pow(Kernel[q, z, y, x] - Shape(q, z, y, x) / integral, 2)),
            Sum((q, z, y, x) => q == own ? 0 : Math.Pow(Kernel[q, z, y, x], 2)),
            Sum((q, z, y, x) => Math.Pow(Shape(q, z, y, x) / integral, 2))
        );
    }

    private double Sum(Func<int, int, int, int, double> value)
    {
        double[] thickness = BruteForce.Thickness(problem.Heights);
        double sum = 0;
        foreach ((int q, int z) in Pairs(problem.Shape.Quantities, thickness.Length))
        {
            for (int i = 0; i < Side * Side; i++)
            {
                sum += Pixel * Pixel * thickness[z] * value(q, z, i / Side, i % Side);
            }
        }

        return sum;
    }
}
