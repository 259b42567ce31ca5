using Sola.Numerics;

namespace Sola.Data;

/// <summary>A sampled target on an n × n grid, [z, y, x], with zero offset at n div 2.</summary>
internal sealed class TargetPlanes(Target target, int n, double pixelSize)
    : PlaneSource(target.Profile!.Values.Count, n, n)
{
    public static readonly double FwhmPerSigma = 2 * Math.Sqrt(2 * Math.Log(2));

    public static double Gaussian(double offset, double fwhm) =>
        Math.Exp(-0.5 * Math.Pow(offset * FwhmPerSigma / fwhm, 2));

    /// <summary>
    /// One axis of the horizontal factor, zero offset first: g(x, y) = line[x] line[y] has unit integral.
    /// </summary>
    public static double[] Line(double? fwhm, int n, double pixelSize)
    {
        double[] line =
        [
            .. Enumerable
                .Range(0, n)
                .Select(i =>
                    fwhm is double width ? Gaussian(Planes.Signed(i, n) * pixelSize, width)
                    : i == 0 ? 1
                    : 0
                ),
        ];
        double integral = line.Sum() * pixelSize;
        return Array.ConvertAll(line, value => value / integral);
    }

    /// <summary>g alone, as one plane.</summary>
    public static PlaneSource Horizontal(Target target, int n, double pixelSize) =>
        new TargetPlanes(
            new(target.Shape, null, null, target.Fwhm, null) { Profile = new(new([0], "a plane"), [1]) },
            n,
            pixelSize
        );

    public override PlaneReader Open()
    {
        double[] line = Line(target.Fwhm, Rows, pixelSize);
        return new Reader(
            target.Profile!.Values,
            [.. Enumerable.Range(0, Rows).Select(i => line[Planes.Wrap(i - Rows / 2, Rows)])]
        );
    }

    private sealed class Reader(IReadOnlyList<double> profile, double[] line) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            for (int row = 0, n = line.Length; row * n < planes.Length; row++)
            {
                double factor = profile[(int)first + row / n] * line[row % n];
                for (int x = 0; x < n; x++)
                {
                    planes[row * n + x] = factor * line[x];
                }
            }
        }
    }
}
