using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed;

/// <summary>A periodic grid on which whole planes are filtered. A spectrum is the half with kx ≥ 0.</summary>
internal sealed class FourierGrid
{
    private readonly int half;

    public FourierGrid(int width, int height, double pixelSize)
    {
        (Width, Height, half) = (width, height, width / 2 + 1);
        Wavenumbers = new double[height * half];
        for (int i = 0; i < Wavenumbers.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, half);
            Wavenumbers[i] =
                Math.Tau / pixelSize * double.Hypot((double)x / width, (double)Math.Min(y, height - y) / height);
        }
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>In rad/Mm.</summary>
    public double[] Wavenumbers { get; }

    public double HighestWavenumber => Wavenumbers[Height / 2 * half + half - 1];

    /// <summary>Large enough that nothing within the margin, in pixels, wraps round a map.</summary>
    public static FourierGrid Round(Box map, int margin, double pixelSize) =>
        new(Fft.FastSize(map.Width + margin), Fft.FastSize(map.Height + margin), pixelSize);

    public static int Wrap(int index, int length) => (index % length + length) % length;

    /// <summary>How many wave vectors of the whole plane an element of a spectrum stands for.</summary>
    public int Multiplicity(int index) => index % half == 0 || 2 * (index % half) == Width ? 1 : 2;

    /// <summary>Of a plane whose centre goes to the origin. What does not fit wraps round.</summary>
    [MethodImpl(Simd.Hot)]
    public Complex[] Spectrum(ReadOnlySpan<double> values, Box box)
    {
        var plane = new double[Width * Height];
        int[] columns = Places(box.Width, box.CentreX, Width);
        for (int y = 0; y < box.Height; y++)
        {
            int row = Wrap(y - box.CentreY, Height) * Width;
            for (int x = 0; x < box.Width; x++)
            {
                plane[row + columns[x]] += values[y * box.Width + x];
            }
        }

        double[] re = new double[Wavenumbers.Length],
            im = new double[Wavenumbers.Length];
        Fft.RealForward<double>(plane, Height, Width, re, im);
        var spectrum = new Complex[re.Length];
        for (int i = 0; i < spectrum.Length; i++)
        {
            spectrum[i] = new(re[i], im[i]);
        }

        return spectrum;
    }

    /// <summary>The part of a spectrum's plane that lies in a box about the origin.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Plane(Func<int, Complex> spectrum, Box box)
    {
        double[] re = new double[Wavenumbers.Length],
            im = new double[Wavenumbers.Length],
            plane = new double[Width * Height],
            values = new double[box.Area];
        for (int i = 0; i < re.Length; i++)
        {
            Complex value = spectrum(i);
            (re[i], im[i]) = (value.Real / plane.Length, value.Imaginary / plane.Length);
        }

        Fft.RealInverse<double>(re, im, Height, Width, plane);
        int[] columns = Places(box.Width, box.CentreX, Width);
        for (int y = 0; y < box.Height; y++)
        {
            int row = Wrap(y - box.CentreY, Height) * Width;
            for (int x = 0; x < box.Width; x++)
            {
                values[y * box.Width + x] = plane[row + columns[x]];
            }
        }

        return values;
    }

    /// <summary>The values, blurred by a Gaussian whose standard deviation is in Mm.</summary>
    public double[] Smoothed(ReadOnlySpan<double> values, Box box, double sigma)
    {
        Complex[] spectrum = Spectrum(values, box);
        return Plane(i => spectrum[i] * Math.Exp(-0.5 * sigma * sigma * Wavenumbers[i] * Wavenumbers[i]), box);
    }

    private static int[] Places(int count, int centre, int length) =>
        [.. Enumerable.Range(0, count).Select(i => Wrap(i - centre, length))];
}
