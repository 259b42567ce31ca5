using Sola.Data;

namespace Sola.Tests.Support;

/// <summary>
/// The sizes of a <see cref="RandomProblem"/>. The default boxes are rectangular and off-centre, and fit a grid of 7.
/// </summary>
internal sealed record ProblemShape
{
    public int Measurements { get; init; } = 4;

    public int Quantities { get; init; } = 2;

    public int Layers { get; init; } = 3;

    public Box KernelBox { get; init; } = new(4, 3, 1, 2);

    public Box NoiseBox { get; init; } = new(4, 3, 2, 1);

    public bool HeightsFall { get; init; }

    /// <summary>Cuts a wider covariance down to the box, which makes its spectrum indefinite.</summary>
    public bool CutNoise { get; init; }
}

/// <summary>
/// Seeded kernels and noise with no symmetry, on uneven heights: as plain arrays, and as the product's objects.
/// </summary>
internal sealed class RandomProblem
{
    public const double Pixel = 1.3;

    private static readonly string[] QuantityNames = ["vx", "vy", "vz", "c2"];

    // Each measurement's noise is a sum of white sources seen through these patterns [a, source, y, x], plus a white
    // floor.
    private readonly double[,,,] patterns;
    private readonly double floor;

    public RandomProblem(int seed, ProblemShape? shape = null)
    {
        Shape = shape ??= new();
        Random random = new(seed);
        double z = 0.3;
        double[] falling = [.. Enumerable.Range(0, shape.Layers).Select(_ => z -= 0.4 + random.NextDouble())];
        Heights = shape.HeightsFall ? falling : [.. falling.Reverse()];

        K = new double[
            shape.Measurements,
            shape.Quantities,
            shape.Layers,
            shape.KernelBox.Height,
            shape.KernelBox.Width
        ];
        Fill(K, () => 0.1 * (Gaussian(random) + 0.2));

        Box box = shape.NoiseBox;
        int reachX = Math.Min(box.CentreX, box.Width - 1 - box.CentreX),
            reachY = Math.Min(box.CentreY, box.Height - 1 - box.CentreY);
        int extra = shape.CutNoise ? 3 : 1;
        patterns = new double[shape.Measurements, shape.Measurements, reachY + extra, reachX + extra];
        Fill(patterns, () => 0.3 * (Gaussian(random) + (shape.CutNoise ? 1 : 0)));
        floor = shape.CutNoise ? 0 : 0.2;
        Lambda = new double[shape.Measurements, shape.Measurements, box.Height, box.Width];
        foreach ((int a, int b) in Pairs(shape.Measurements, shape.Measurements))
        {
            foreach ((int y, int x) in Pairs(box.Height, box.Width))
            {
                Lambda[a, b, y, x] = Covariance(a, b, y - box.CentreY, x - box.CentreX);
            }
        }
    }

    public ProblemShape Shape { get; }

    public double[] Heights { get; }

    /// <summary>[measurement, quantity, z, y, x]. A test may change it before it reads <see cref="Kernels"/>.</summary>
    public double[,,,,] K { get; }

    /// <summary>[a, b, y, x]. A test may change it before it reads <see cref="Noise"/>.</summary>
    public double[,,,] Lambda { get; }

    public KernelSet Kernels =>
        new(
            new MemoryPlanes([.. K.Cast<double>()], Shape.KernelBox.Height, Shape.KernelBox.Width),
            Names,
            [.. QuantityNames.Take(Shape.Quantities).Select(PhysicalQuantity.Named)],
            new Layers(Heights, "the kernels"),
            Pixel,
            Shape.KernelBox,
            "s"
        );

    public NoiseCovariance Noise =>
        new(
            new MemoryPlanes([.. Lambda.Cast<double>()], Shape.NoiseBox.Height, Shape.NoiseBox.Width),
            Names,
            Pixel,
            Shape.NoiseBox,
            "s"
        );

    public MeasurementNames Names =>
        MeasurementNames.Of(Enumerable.Range(0, Shape.Measurements).Select(a => $"tau{a}"));

    public static IEnumerable<(int First, int Second)> Pairs(int first, int second) =>
        Enumerable.Range(0, first * second).Select(i => (i / second, i % second));

    public static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>sums(r) += factor × plane(r + shift), on a periodic grid.</summary>
    public static void AddShifted(
        Span<double> sums,
        double factor,
        ReadOnlySpan<double> plane,
        int columns,
        (int Y, int X) shift
    )
    {
        for (int y = 0, rows = sums.Length / columns; y < rows; y++)
        {
            ReadOnlySpan<double> line = plane.Slice(BruteForce.Wrap(y + shift.Y, rows) * columns, columns);
            for (
                int x = 0, from = BruteForce.Wrap(shift.X, columns);
                x < columns;
                x++, from = from + 1 == columns ? 0 : from + 1
            )
            {
                sums[y * columns + x] += factor * line[from];
            }
        }
    }

    public static int IndexOf(string? quantity) => quantity is null ? 0 : Array.IndexOf(QuantityNames, quantity);

    /// <summary>A Gaussian target at a share (0 to 1) of the way down the box.</summary>
    public Target Target(int quantity = 0, double share = 0.4, double fwhm = 3.1, double depthFwhm = 1.7) =>
        Sola.Data.Target.Gaussian(
            QuantityNames[quantity],
            -(Heights.Max() + share * (Heights.Min() - Heights.Max())),
            fwhm,
            depthFwhm
        );

    /// <summary>Changes the unit of one measurement, in its kernels and its noise.</summary>
    public void Scale(int measurement, double factor) => Replace(measurement, measurement, factor);

    /// <summary>Makes one measurement a second copy of another, noise and all.</summary>
    public void Repeat(int from, int to) => Replace(to, from, 1);

    /// <summary>Wraps maps given as a flat [measurement, y, x].</summary>
    public TravelTimeMaps TravelTimes(double[] values, int rows, int columns) =>
        new(new MemoryPlanes(values, rows, columns), Names, MapCoordinates.Centred(Pixel, columns, rows), "s");

    /// <summary>
    /// The travel times [measurement, y, x] of a periodic field [quantity, z, y, x], both flat, by the defining sum.
    /// </summary>
    public double[] Forward(double[] field, int rows, int columns)
    {
        Box box = Shape.KernelBox;
        double[] thickness = BruteForce.Thickness(Heights),
            times = new double[Shape.Measurements * rows * columns];
        foreach ((int a, int plane) in Pairs(Shape.Measurements, Shape.Quantities * Shape.Layers))
        {
            (int quantity, int z) = Math.DivRem(plane, Shape.Layers);
            foreach ((int v, int u) in Pairs(box.Height, box.Width))
            {
                AddShifted(
                    times.AsSpan(a * rows * columns, rows * columns),
                    Pixel * Pixel * thickness[z] * K[a, quantity, z, v, u],
                    field.AsSpan(plane * rows * columns, rows * columns),
                    columns,
                    (v - box.CentreY, u - box.CentreX)
                );
            }
        }

        return times;
    }

    /// <summary>One periodic realisation of the (uncut) noise, as a flat [measurement, y, x].</summary>
    public double[] DrawNoise(Random random, int rows, int columns)
    {
        int count = Shape.Measurements;
        double[] white = [.. Enumerable.Range(0, count * rows * columns).Select(_ => Gaussian(random))],
            noise = new double[white.Length];
        for (int i = 0; i < noise.Length; i++)
        {
            (int a, int y, int x) = (i / (rows * columns), i / columns % rows, i % columns);
            noise[i] = Math.Sqrt(floor) * Gaussian(random);
            for (int source = 0; source < count; source++)
            {
                for (int v = 0; v < patterns.GetLength(2); v++)
                {
                    for (int u = 0; u < patterns.GetLength(3); u++)
                    {
                        noise[i] +=
                            patterns[a, source, v, u]
                            * white[
                                (source * rows + BruteForce.Wrap(y - v, rows)) * columns
                                    + BruteForce.Wrap(x - u, columns)
                            ];
                    }
                }
            }
        }

        return noise;
    }

    private static void Fill(Array array, Func<double> next)
    {
        double[] values = [.. Enumerable.Range(0, array.Length).Select(_ => next())];
        Buffer.BlockCopy(values, 0, array, 0, values.Length * sizeof(double));
    }

    private void Replace(int to, int from, double factor)
    {
        foreach ((int quantity, int z) in Pairs(Shape.Quantities, Shape.Layers))
        {
            foreach ((int y, int x) in Pairs(Shape.KernelBox.Height, Shape.KernelBox.Width))
            {
                K[to, quantity, z, y, x] = factor * K[from, quantity, z, y, x];
            }
        }

        var old = (double[,,,])Lambda.Clone();
        foreach ((int a, int b) in Pairs(Shape.Measurements, Shape.Measurements))
        {
            foreach ((int y, int x) in Pairs(Shape.NoiseBox.Height, Shape.NoiseBox.Width))
            {
                Lambda[a, b, y, x] =
                    (a == to ? factor : 1) * (b == to ? factor : 1) * old[a == to ? from : a, b == to ? from : b, y, x];
            }
        }
    }

    private double Covariance(int a, int b, int dy, int dx)
    {
        int rows = patterns.GetLength(2),
            columns = patterns.GetLength(3);
        double sum = a == b && dy == 0 && dx == 0 ? floor : 0;
        foreach ((int v, int u) in Pairs(rows, columns))
        {
            for (
                int source = 0;
                source < Shape.Measurements && v + dy >= 0 && v + dy < rows && u + dx >= 0 && u + dx < columns;
                source++
            )
            {
                sum += patterns[a, source, v + dy, u + dx] * patterns[b, source, v, u];
            }
        }

        return sum;
    }
}
