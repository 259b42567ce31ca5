using System.Numerics;
using MathNet.Numerics.Distributions;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>A random periodic flow in the plane, of supergranular size, whose components have an rms of 1.</summary>
internal sealed class CellPattern
{
    /// <summary>The centre and the standard deviation of its potential's spectrum, in rad/Mm.</summary>
    private const double Wavenumber = 0.15,
        Spread = 0.05;

    /// <summary>The swirling part over the diverging part.</summary>
    private const double Swirl = 0.4;

    private readonly int size;
    private readonly double pixelSize,
        scale;

    /// <summary>vx, vy and their divergence, on the pixels.</summary>
    private readonly double[][] planes;

    public CellPattern(int size, double pixelSize, Random random)
    {
        (this.size, this.pixelSize) = (size, pixelSize);
        double[] New() => new double[size * size];
        planes = [New(), New(), New()];
        double[][] imaginary = [New(), New(), New()];
        double step = Math.Tau / (size * pixelSize);
        int most = Math.Min((int)((Wavenumber + 4 * Spread) / step), (size - 1) / 2);
        Complex Draw() => new(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
        for (int y = -most; y <= most; y++)
        {
            for (int x = -most; x <= most; x++)
            {
                (double kx, double ky) = (x * step, y * step);
                Complex factor = new(0, Math.Exp(-0.5 * Math.Pow((double.Hypot(kx, ky) - Wavenumber) / Spread, 2))),
                    potential = factor * Draw(),
                    stream = factor * Swirl * Draw(),
                    vx = kx * potential - ky * stream,
                    vy = ky * potential + kx * stream;
                Complex[] values = [vx, vy, Complex.ImaginaryOne * (kx * vx + ky * vy)];
                for (int part = 0, i = Planes.Wrap(y, size) * size + Planes.Wrap(x, size); part < values.Length; part++)
                {
                    (planes[part][i], imaginary[part][i]) = (values[part].Real, values[part].Imaginary);
                }
            }
        }

        for (int part = 0; part < planes.Length; part++)
        {
            Fft.Inverse<double>(planes[part], imaginary[part], size, size);
        }

        scale = size * Math.Sqrt(2 / (Vectors.Dot(planes[0], planes[0]) + Vectors.Dot(planes[1], planes[1])));
    }

    /// <summary>Exact on the pixels, and cubic between them.</summary>
    /// <param name="part">0 for vx, 1 for vy, and 2 for their divergence, per Mm.</param>
    /// <param name="x">In Mm.</param>
    /// <param name="y">In Mm.</param>
    public double At(int part, double x, double y)
    {
        (double column, double row) = (x / pixelSize % size, y / pixelSize % size);
        double Pixel(double i, double j) => planes[part][Planes.Wrap((int)j, size) * size + Planes.Wrap((int)i, size)];
        if (Math.Abs(column - Math.Round(column)) + Math.Abs(row - Math.Round(row)) < 1e-9)
        {
            return scale * Pixel(Math.Round(column), Math.Round(row));
        }

        return scale * Cubic(row, j => Cubic(column, i => Pixel(i, j)));
    }

    private static double Cubic(double place, Func<double, double> sample)
    {
        double first = Math.Floor(place) - 1;
        return Stencil
            .Value([0, 1, 2, 3], 0, Stencil.Cubic, place - first)
            .Weights.Select((weight, i) => weight * sample(first + i))
            .Sum();
    }
}
