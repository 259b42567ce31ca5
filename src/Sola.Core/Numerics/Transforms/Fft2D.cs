namespace Sola.Numerics;

/// <summary><see cref="Fft"/> for complex planes of one size.</summary>
internal sealed class Fft2D(int rows, int columns) : IDisposable
{
    public static int FastSize(int least) => Fft.FastSize(least);

    public void Forward(Span<double> real, Span<double> imaginary) => Fft.Forward(real, imaginary, rows, columns);

    public void Inverse(Span<double> real, Span<double> imaginary) => Fft.Inverse(real, imaginary, rows, columns);

    public void Dispose() { }
}
