using System.Numerics;
using Sola.Numerics;

namespace Sola.Tests.Numerics;

[Trait("Category", "Numerics")]
public class FftTests
{
    private const double Untouched = 77;

    /// <summary>Every radix, both sides of each vector width, and primes that take the chirp.</summary>
    public static TheoryData<int, int> Sizes { get; } =
        new()
        {
            { 1, 1 },
            { 1, 7 },
            { 2, 1 },
            { 12, 10 },
            { 32, 9 },
            { 30, 49 },
            { 17, 26 },
            { 25, 64 },
            { 3, 251 },
            { 202, 5 },
        };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Complex_planes_equal_the_definition(int rows, int columns)
    {
        CheckComplex<double>(rows, columns, 1e-15);
        CheckComplex<float>(rows, columns, 5e-7);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Real_planes_equal_the_definition_whole_or_cut_to_a_band(int rows, int columns)
    {
        foreach (int kept in (int[])[columns / 2 + 1, columns / 5 + 1])
        {
            CheckReal<double>(rows, columns, kept, 1e-15);
            CheckReal<float>(rows, columns, kept, 5e-7);
        }
    }

    [Fact]
    public void Batches_of_any_layout_equal_the_definition_and_leave_the_gaps_alone()
    {
        Random random = new(5);
        for (int trial = 0; trial < 150; trial++)
        {
            CheckBatch<double>(random, 2e-15);
            CheckBatch<float>(random, 1e-6);
        }
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(2039)]
    public void Long_series_lose_no_accuracy(int length)
    {
        double[] re = Noise<double>(new(length), length),
            im = Noise<double>(new(1), length);
        Complex[] expected = Join<double>(re, im);
        if (BitOperations.IsPow2(length))
        {
            FftSharp.FFT.Forward(expected);
        }
        else
        {
            expected = Definition(expected, 1, length, -1);
        }

        Fft.Forward<double>(re, im, Lines.Rows(1, length));
        Close(expected, Join<double>(re, im), 1e-11);
    }

    /// <summary>
    /// A geometric series has a closed form, with power at every frequency. Short lengths have every mix of radices.
    /// </summary>
    [Fact]
    public void Lengths_of_every_kind_transform_a_damped_wave_to_its_closed_form()
    {
        foreach (int n in Enumerable.Range(1, 260).Concat(Enumerable.Range(0, 40).Select(i => 261 + 101 * i)))
        {
            Complex Power(double j) => Complex.Exp(new Complex(-2, 1.1 * n) * j / n);
            double[] re = [.. Enumerable.Range(0, n).Select(j => Power(j).Real)],
                im = [.. Enumerable.Range(0, n).Select(j => Power(j).Imaginary)];
            Complex Sum(int k) =>
                (1 - Power(n)) / (1 - Power(1) * Complex.FromPolarCoordinates(1, -2 * Math.PI * k / n));

            Fft.Forward<double>(re, im, Lines.Rows(1, n));

            Close([.. Enumerable.Range(0, n).Select(Sum)], Join<double>(re, im), 1e-15 * n * (n + 10));
        }
    }

    [Fact]
    public void Arrays_that_are_too_short_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Fft.Forward<double>(new double[12], new double[11], 3, 4));
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            Fft.RealForward<float>(new float[12], 3, 4, new float[8], new float[9])
        );
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            Fft.RealInverse<float>(new float[12], new float[12], 3, 4, new float[12], kept: 4)
        );
    }

    private static void CheckComplex<T>(int rows, int columns, double rounding)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Random random = new(rows * 100 + columns);
        T[] re = Noise<T>(random, rows * columns),
            im = Noise<T>(random, rows * columns);
        Complex[] input = Join<T>(re, im);

        Fft.Forward<T>(re, im, rows, columns);
        Close(Definition(input, rows, columns, -1), Join<T>(re, im), rounding * (input.Length + 8));
        Fft.Inverse<T>(re, im, rows, columns);
        Close([.. input.Select(z => z * input.Length)], Join<T>(re, im), 4 * rounding * input.Length);
    }

    private static void CheckReal<T>(int rows, int columns, int kept, double rounding)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] plane = Noise<T>(new(rows * 100 + columns), rows * columns),
            re = new T[rows * kept],
            im = new T[rows * kept];
        Complex[] whole = Definition(Join<T>(plane, new T[plane.Length]), rows, columns, -1);

        Fft.RealForward<T>(plane, rows, columns, re, im, kept);
        Close([.. whole.Where((_, k) => k % columns < kept)], Join<T>(re, im), rounding * (plane.Length + 8));
        Fft.RealInverse<T>(re, im, rows, columns, plane, kept);
        Complex[] band = [.. whole.Select((z, k) => Math.Abs(Planes.Signed(k % columns, columns)) < kept ? z : 0)];
        Close(Definition(band, rows, columns, 1), Join<T>(plane, new T[plane.Length]), 8 * rounding * plane.Length);
    }

    private static void CheckBatch<T>(Random random, double rounding)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int length = random.Next(1, 24),
            count = random.Next(1, 70),
            kept = random.Next(length / 2 + 1) + 1;
        Lines Any(int n) =>
            random.Next(2) == 0
                ? Lines.Rows(count, n, n + random.Next(3))
                : Lines.Columns(n, count, count + random.Next(3));
        static int[] Places(Lines lines, int line) =>
            [.. Enumerable.Range(0, lines.Length).Select(j => line * lines.Stride + j * lines.Step)];
        static T[] Blank(Lines lines) => [.. Enumerable.Repeat(T.CreateChecked(Untouched), (int)lines.Extent)];
        (Lines lines, Lines spectra) = (Any(length), Any(kept));
        T[] values = Noise<T>(random, (int)lines.Extent),
            re = Blank(spectra),
            im = Blank(spectra),
            back = Blank(lines);
        T[] complexRe = [.. values],
            complexIm = Noise<T>(random, values.Length);
        Complex[] half = Join<T>(re, im),
            real = Join<T>(back, new T[back.Length]),
            full = Join<T>(complexRe, complexIm);
        for (int line = 0; line < count; line++)
        {
            int[] places = Places(lines, line),
                frequencies = Places(spectra, line);
            Complex[] own = Definition([.. places.Select(i => new Complex(full[i].Real, 0))], 1, length, -1);
            Complex[] band = Definition(
                [.. own.Select((z, k) => Math.Abs(Planes.Signed(k, length)) < kept ? z : 0)],
                1,
                length,
                1
            );
            Complex[] both = Definition([.. places.Select(i => full[i])], 1, length, -1);
            for (int j = 0; j < length; j++)
            {
                (real[places[j]], full[places[j]]) = (band[j], both[j]);
            }

            for (int k = 0; k < kept; k++)
            {
                half[frequencies[k]] = own[k];
            }
        }

        Fft.RealForward<T>(values, lines, re, im, spectra);
        Fft.RealInverse<T>(re, im, spectra, back, lines);
        Fft.Forward<T>(complexRe, complexIm, lines);
        Close(half, Join<T>(re, im), rounding * length);
        Close(real, Join<T>(back, new T[back.Length]), 4 * rounding * length);
        Close(full, Join<T>(complexRe, complexIm), rounding * length);
    }

    /// <summary>Σ f(r) e^(± i k·r), one axis at a time.</summary>
    private static Complex[] Definition(Complex[] plane, int rows, int columns, int sign)
    {
        Complex[] Roots(int n) =>
            [
                .. Enumerable
                    .Range(0, n)
                    .Select(j => new Complex(double.CosPi(2.0 * j / n), sign * double.SinPi(2.0 * j / n))),
            ];
        static Complex Sum(Complex[] values, int first, int step, Complex[] roots, int k)
        {
            Complex sum = 0;
            for (int j = 0; j < roots.Length; j++)
            {
                sum += values[first + j * step] * roots[j * k % roots.Length];
            }

            return sum;
        }

        (Complex[] alongX, Complex[] alongY) = (Roots(columns), Roots(rows));
        Complex[] across = [.. plane.Select((_, i) => Sum(plane, i / columns * columns, 1, alongX, i % columns))];
        return [.. plane.Select((_, i) => Sum(across, i % columns, columns, alongY, i / columns))];
    }

    private static T[] Noise<T>(Random random, int count)
        where T : IFloatingPointIeee754<T> =>
        [.. Enumerable.Range(0, count).Select(_ => T.CreateChecked(random.NextDouble() - 0.3))];

    private static Complex[] Join<T>(T[] re, T[] im)
        where T : IFloatingPointIeee754<T> =>
        [.. re.Zip(im, (a, b) => new Complex(double.CreateChecked(a), double.CreateChecked(b)))];

    private static void Close(Complex[] expected, Complex[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.InRange(expected.Zip(actual, (a, b) => (a - b).Magnitude).Aggregate(Math.Max), 0, tolerance);
    }
}
