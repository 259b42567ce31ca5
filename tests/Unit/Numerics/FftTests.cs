using System.Numerics;
using Sola.Numerics;

namespace Sola.Tests.Numerics;

public class FftTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 7)]
    [InlineData(12, 10)]
    [InlineData(32, 9)]
    [InlineData(30, 49)]
    [InlineData(17, 26)]
    public void Transforms_equal_the_definition(int rows, int columns)
    {
        Random random = new(rows * 100 + columns);
        Complex[] input =
        [
            .. Enumerable
                .Range(0, rows * columns)
                .Select(_ => new Complex(random.NextDouble(), random.NextDouble() - 0.5)),
        ];
        double[] re = [.. input.Select(z => z.Real)],
            im = [.. input.Select(z => z.Imaginary)];
        using Fft2D fft = new(rows, columns);

        fft.Forward(re, im);
        for (int k = 0; k < input.Length; k++)
        {
            Complex expected = 0;
            for (int r = 0; r < input.Length; r++)
            {
                double turns =
                    (double)(k / columns * (r / columns) % rows) / rows
                    + (double)(k % columns * (r % columns) % columns) / columns;
                expected += input[r] * Complex.FromPolarCoordinates(1, -2 * Math.PI * turns);
            }

            Assert.InRange((expected - new Complex(re[k], im[k])).Magnitude, 0, 1e-14 * input.Length);
        }

        fft.Inverse(re, im);
        Assert.All(input, (z, i) => Assert.InRange((z - new Complex(re[i], im[i]) / input.Length).Magnitude, 0, 1e-14));
    }
}
