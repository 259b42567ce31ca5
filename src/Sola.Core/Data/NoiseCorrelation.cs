using Sola.Numerics;

namespace Sola.Data;

/// <summary>
/// How the pixels of a map share their noise: the share of its variance at each wave vector of a periodic grid. Mirror
/// images count together, which is exact for the mean over any rectangle.
/// </summary>
internal sealed class NoiseCorrelation
{
    /// <summary>The share of the variance, at the highest wave vectors, that is not worth keeping.</summary>
    private const double Negligible = 1e-6;

    private readonly double[] shares;

    private NoiseCorrelation(int gridSize, double[] shares) => (GridSize, this.shares) = (gridSize, shares);

    /// <summary>That of pixels which share nothing.</summary>
    public static NoiseCorrelation None { get; } = new(1, [1]);

    public int GridSize { get; }

    /// <summary>[|ky|, |kx|], a square that ends where the rest is negligible.</summary>
    public IReadOnlyList<double> Shares => shares;

    private int Side => (int)Math.Sqrt(shares.Length);

    /// <summary>Null where there is no noise.</summary>
    /// <param name="variances">What each wave vector adds, with its images, at any scale. They may repeat.</param>
    public static NoiseCorrelation? Of(int gridSize, IEnumerable<(int X, int Y, double Variance)> variances)
    {
        (int X, int Y, double Variance)[] all =
        [
            .. variances.Select(at => (Math.Abs(at.X), Math.Abs(at.Y), at.Variance)),
        ];
        var rims = new double[gridSize / 2 + 1];
        Array.ForEach(all, at => rims[Math.Max(at.X, at.Y)] += Math.Abs(at.Variance));
        double total = all.Sum(at => at.Variance);
        if (!(total > 0 && double.IsFinite(total)))
        {
            return null;
        }

        int side = rims.Length;
        for (double dropped = rims[^1]; dropped < Negligible * total; dropped += rims[side - 1])
        {
            side--;
        }

        var shares = new double[side * side];
        foreach ((int x, int y, double variance) in all.Where(at => Math.Max(at.X, at.Y) < side))
        {
            shares[y * side + x] += variance / total;
        }

        return new(gridSize, shares);
    }

    /// <summary>From <see cref="GridSize"/> and <see cref="Shares"/>. Null where they do not belong together.</summary>
    public static NoiseCorrelation? Restore(int gridSize, double[] shares) =>
        (int)Math.Sqrt(shares.Length) is var side
        && gridSize is >= 1 and <= 4096
        && side * side == shares.Length
        && side <= gridSize / 2 + 1
        && Math.Abs(shares.Sum() - 1) < 0.01
            ? new(gridSize, shares)
            : null;

    /// <summary>That of a sum of independent maps.</summary>
    public static NoiseCorrelation? OfSum(IReadOnlyList<(double Variance, NoiseCorrelation Correlation)> parts)
    {
        int n = parts.Max(part => part.Correlation.GridSize);
        IEnumerable<(int, int, double)> Spectrum(double variance, NoiseCorrelation correlation)
        {
            int side = correlation.Side;
            return correlation.GridSize == n
                ? correlation.shares.Select((share, i) => (i % side, i / side, variance * share))
                : correlation
                    .Power(n, n)
                    .Select((power, i) => (i % (n / 2 + 1), Planes.Signed(i / (n / 2 + 1), n), power))
                    .Select(at => (at.Item1, at.Item2, variance * at.power * WaveVectors.Images(at.Item1, n) / n / n));
        }

        return Of(n, parts.SelectMany(part => Spectrum(part.Variance, part.Correlation)));
    }

    /// <summary>With x and y exchanged.</summary>
    public NoiseCorrelation Transposed() =>
        new(GridSize, [.. shares.Select((_, i) => shares[i % Side * Side + i / Side])]);

    /// <summary>The highest wave vector that has a share, in cycles across a grid that is no smaller.</summary>
    public int HighestCycles(int gridSize) => Math.Min(gridSize / 2, Side * gridSize / GridSize);

    /// <summary>The correlation of two pixels that lie so far apart.</summary>
    public double At(int x, int y)
    {
        double Wave(int cycles, int lag) => double.CosPi(2.0 * cycles * lag / GridSize);
        int side = Side;
        return 2 * Math.Max(x, y) > GridSize
            ? 0
            : shares.Select((share, i) => share * Wave(i % side, x) * Wave(i / side, y)).Sum();
    }

    /// <summary>
    /// A function that takes weights [y, x], and gives the covariance of each pixel with the sum that they make, for
    /// noise of unit variance. The noise is taken as white data under a filter. As in the map, the data end where the
    /// coverage is a half, and count as their mean beyond: that changes the error of a broad mean by up to a tenth.
    /// </summary>
    public Func<double[], double[]> Covariance(double[] coverage, int width, bool periodic)
    {
        int Padded(int length) => periodic ? length : Fft.FastSize(length + GridSize / 2);
        int height = coverage.Length / width;
        (int rows, int columns) = (Padded(height), Padded(width));
        double[] plane = new double[rows * columns],
            filter = [.. Power(rows, columns).Select(power => Math.Sqrt(Math.Max(0, power)) / plane.Length)],
            re = new double[filter.Length],
            im = new double[filter.Length];
        void Filter()
        {
            Fft.RealForward<double>(plane, rows, columns, re, im);
            for (int i = 0; i < filter.Length; i++)
            {
                (re[i], im[i]) = (filter[i] * re[i], filter[i] * im[i]);
            }

            Fft.RealInverse<double>(re, im, rows, columns, plane);
        }

        // Beyond a map that is trusted up to its rim, the data went on.
        static int Nearest(int at, int length, int padded) =>
            at < length ? at
            : 2 * at < length + padded ? length - 1
            : 0;
        var isData = new bool[plane.Length];
        for (int i = 0; i < isData.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, columns);
            isData[i] =
                coverage[Nearest(y, height, rows) * width + Nearest(x, width, columns)]
                >= (y < height && x < width ? 0.5 : SolarMap.TrustedCoverage);
        }

        int count = isData.Count(each => each);
        return weights =>
        {
            Array.Clear(plane);
            for (int y = 0; y < height; y++)
            {
                Array.Copy(weights, y * width, plane, y * columns, width);
            }

            Filter();
            double outside = 0,
                mean = Vectors.Total(plane) / count;
            for (int i = 0; i < plane.Length; i++)
            {
                outside += isData[i] ? 0 : plane[i];
            }

            for (int i = 0; i < plane.Length; i++)
            {
                plane[i] = isData[i] ? plane[i] + outside / count : mean;
            }

            Filter();
            var result = new double[weights.Length];
            for (int y = 0; y < height; y++)
            {
                Array.Copy(plane, y * columns, result, y * width, width);
            }

            return result;
        };
    }

    /// <summary>The transform, with kx ≥ 0, of the correlation once it is wrapped on another grid.</summary>
    private double[] Power(int rows, int columns)
    {
        (int n, int side, int half) = (GridSize, Side, GridSize / 2 + 1);
        double[] re = new double[n * half],
            lags = new double[n * n],
            wrapped = new double[rows * columns];
        for (int i = 0; i < shares.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, side);
            re[y * half + x] = re[(n - y) % n * half + x] =
                shares[i] / (WaveVectors.Images(x, n) * WaveVectors.Images(y, n));
        }

        Fft.RealInverse<double>(re, new double[re.Length], n, n, lags);

        // The lag of half the grid is its own opposite, so each side gets half of it.
        double Share(int lag) => 2 * Math.Abs(lag) == n ? 0.5 : 1;
        for (int y = -n / 2; y <= n / 2; y++)
        {
            for (int x = -n / 2; x <= n / 2; x++)
            {
                wrapped[Planes.Wrap(y, rows) * columns + Planes.Wrap(x, columns)] +=
                    Share(x) * Share(y) * lags[Math.Abs(y) * n + Math.Abs(x)];
            }
        }

        var power = new double[rows * (columns / 2 + 1)];
        Fft.RealForward<double>(wrapped, rows, columns, power, new double[power.Length]);
        return power;
    }
}

/// <summary>The variance of a pixel, and how pixels share it.</summary>
internal sealed record MapNoise(double Variance, NoiseCorrelation? Correlation)
{
    public static MapNoise Unknown { get; } = new(double.NaN, null);
}
