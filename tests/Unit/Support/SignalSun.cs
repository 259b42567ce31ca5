using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Numerics;
using static Sola.Tests.Support.RandomProblem;
using Complex = System.Numerics.Complex;

namespace Sola.Tests.Support;

/// <summary>
/// A signal from its definition, on a periodic grid of odd side and a problem's heights. Fields are flat
/// [quantity, z, y, x] over vx, vy, vz and c2.
/// </summary>
internal sealed class SignalSun(RandomProblem problem, SolarSignal signal, int n, bool conservesMass = true)
{
    private readonly double[] z = problem.Heights;

    /// <summary>Uneven, with a slope in k that differs between the parts.</summary>
    public static SolarSignal Signal { get; } =
        new([.. SolarSignal.Knots.Select(k => new SignalPowers(40 * (0.2 + k), 9 * (1 - k), 5 / (0.3 + k)))], 3, 1.1);

    private int Rows => problem.Shape.Quantities * z.Length;

    public static double Density(double height) => Math.Exp(-height / 1.3);

    /// <summary>Between every two cells.</summary>
    public Matrix<double> Covariance()
    {
        var lags = new double[Rows, Rows, n * n];
        foreach ((int ky, int kx) in Pairs(n, n))
        {
            Matrix<Complex> root = Root(kx, ky),
                spectrum = root.ConjugateTransposeAndMultiply(root);
            foreach ((int y, int x) in Pairs(n, n))
            {
                Complex wave = Complex.FromPolarCoordinates(1, 2 * Math.PI * (kx * x + ky * y) / n);
                foreach ((int i, int j) in Pairs(Rows, Rows))
                {
                    lags[i, j, y * n + x] += (spectrum[i, j] * wave).Real;
                }
            }
        }

        return Matrix<double>.Build.Dense(Rows * n * n, Rows * n * n, (i, j) =>
            lags[i / (n * n), j / (n * n), BruteForce.Wrap(i / n - j / n, n) * n + BruteForce.Wrap(i - j, n)]
        );
    }

    /// <summary>Fields, without end.</summary>
    public IEnumerable<double[]> Draw(Random random)
    {
        Complex[][][] roots = [.. Pairs(n, n).Select(k => Root(k.Second, k.First).ToRowArrays())];
        while (true)
        {
            double[] re = new double[Rows * n * n],
                im = new double[re.Length];
            foreach ((int k, Complex[][] root) in roots.Index())
            {
                Complex[] amplitudes = [.. root[0].Select(_ => new Complex(Gaussian(random), Gaussian(random)))];
                for (int row = 0; row < Rows; row++)
                {
                    Complex sum = 0;
                    for (int j = 0; j < amplitudes.Length; j++)
                    {
                        sum += root[row][j] * amplitudes[j];
                    }

                    (re[row * n * n + k], im[row * n * n + k]) = (sum.Real, sum.Imaginary);
                }
            }

            for (int row = 0; row < Rows; row++)
            {
                Fft.Inverse(re.AsSpan(row * n * n, n * n), im.AsSpan(row * n * n, n * n), n, n);
            }

            yield return re;
        }
    }

    /// <summary>A Gaussian target in every cell, about the grid's middle. For div or curl, minus a slope.</summary>
    public double[] Wanted(Target target)
    {
        static double Bell(double offset, double fwhm) => Math.Pow(2, -4 * offset * offset / (fwhm * fwhm));
        double[] line = [.. Enumerable.Range(-(n / 2), n).Select(i => Bell(Pixel * i, target.Fwhm!.Value))],
            profile = [.. z.Select(height => Bell(height + target.Depth!.Value, target.DepthFwhm!.Value))];
        double integral =
            Math.Pow(Pixel * line.Sum(), 2) * profile.Zip(BruteForce.Thickness(z), (f, dz) => f * dz).Sum();

        // The slope, per metre, of the waves that pass through the line's values.
        double[] slope =
        [
            .. line.Select(
                (_, x) =>
                    Pairs(n, n)
                        .Sum(at =>
                            -1e-6
                            * Wavenumber(at.First)
                            * line[at.Second]
                            * Math.Sin(Wavenumber(at.First) * Pixel * (x - at.Second))
                            / n
                        )
            ),
        ];
        double Across(int quantity, int y, int x) =>
            (target.Quantity, quantity) switch
            {
                ("div", 0) or ("curl", 1) => -slope[x] * line[y],
                ("div", 1) => -line[x] * slope[y],
                ("curl", 0) => line[x] * slope[y],
                _ => IndexOf(target.Quantity) == quantity ? line[x] * line[y] : 0,
            };
        return
        [
            .. Enumerable
                .Range(0, Rows * n * n)
                .Select(i =>
                    profile[i / (n * n) % z.Length] * Across(i / (n * n * z.Length), i / n % n, i % n) / integral
                ),
        ];
    }

    /// <summary>A field as a target sees it, [y, x].</summary>
    public double[] Seen(double[] wanted, double[] field)
    {
        double[] dz = BruteForce.Thickness(z),
            seen = new double[n * n];
        double least = 1e-3 * wanted.Max(Math.Abs);
        foreach ((int cell, double value) in wanted.Index().Where(at => Math.Abs(at.Item) > least))
        {
            int row = cell / (n * n);
            double weight = Pixel * Pixel * dz[row % z.Length] * value;
            AddShifted(seen, weight, field.AsSpan(row * n * n, n * n), n, (cell / n % n - n / 2, cell % n - n / 2));
        }

        return seen;
    }

    private double Wavenumber(int cycles) => 2 * Math.PI * (cycles > n / 2 ? cycles - n : cycles) / (n * Pixel);

    /// <summary>[(quantity, z), (part, z)]: S, where S Sᴴ is one wave vector's share of the covariance.</summary>
    private Matrix<Complex> Root(int x, int y)
    {
        (double kx, double ky, int layers) = (Wavenumber(x), Wavenumber(y), z.Length);
        double k = double.Hypot(kx, ky);
        SignalPowers power = signal.At(k);
        Matrix<double> modes = Matrix<double>
            .Build.Dense(layers, layers, (i, j) =>
                Math.Exp((z[i] + z[j]) / signal.Decay - Math.Pow((z[i] - z[j]) / signal.Coherence, 2) / 2)
            )
            .Cholesky()
            .Factor;
        Func<double, double> density = conservesMass ? Density : Sola.Forward.SolarModel.BuiltIn.Density;
        double Rise(int at, int mode)
        {
            int[] above = [.. Enumerable.Range(0, layers).Where(layer => z[layer] >= z[at])];
            double[] dz = above.Length == 1 ? [0] : BruteForce.Thickness([.. above.Select(layer => z[layer])]);
            return above.Select((layer, i) => dz[i] * density(z[layer]) * modes[layer, mode]).Sum() / density(z[at]);
        }

        (double outward, double around) = (Math.Sqrt(power.Diverging), Math.Sqrt(power.Swirling));
        return Matrix<Complex>.Build.Dense(Rows, 4 * layers, (row, column) =>
        {
            (int quantity, int at, int part, int mode) = (row / layers, row % layers, column / layers, column % layers);
            Complex value = (quantity, part) switch
            {
                (< 2, < 2) when k == 0 => quantity == part
                    ? double.Hypot(outward, around) / Math.Sqrt(2) * modes[at, mode]
                    : 0,
                (< 2, 0) => new Complex(0, (quantity == 0 ? kx : ky) / k * outward * modes[at, mode]),
                (< 2, 1) => new Complex(0, (quantity == 0 ? -ky : kx) / k * around * modes[at, mode]),
                (2, _) when part == (conservesMass ? 0 : 2) => -k * outward * Rise(at, mode),
                (3, 3) => Math.Sqrt(power.SoundSpeed) * modes[at, mode],
                _ => 0,
            };
            return value / (n * Pixel);
        });
    }
}
