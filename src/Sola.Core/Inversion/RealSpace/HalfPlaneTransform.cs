using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Inversion.Fourier;
using Sola.Numerics;

namespace Sola.Inversion.RealSpace;

/// <summary>
/// Between a real plane, with zero offset first, and its spectrum at a plan's wave vectors, kept among others as
/// [wave vector, plane]. It holds scratch: one for each thread.
/// </summary>
internal sealed class HalfPlaneTransform(FourierPlan plan) : IDisposable
{
    private readonly int n = plan.Problem.GridSize;
    private readonly Fft2D fft = new(plan.Problem.GridSize, plan.Problem.GridSize);
    private readonly double[] imaginary = new double[plan.Problem.GridSize * plan.Problem.GridSize];

    /// <summary>Fill this before <see cref="Forward"/>.</summary>
    public double[] Plane { get; } = new double[plan.Problem.GridSize * plan.Problem.GridSize];

    /// <summary>One wave vector's value for every plane.</summary>
    public static Span<Complex> Slot(NativeBuffer spectra, int wave, int planes) =>
        MemoryMarshal.Cast<double, Complex>(spectra.Slice(2L * wave * planes, 2 * planes));

    [MethodImpl(Simd.Hot)]
    public void Forward(NativeBuffer spectra, int plane, int planes)
    {
        Array.Clear(imaginary);
        fft.Forward(Plane, imaginary);
        for (int wave = 0; wave < plan.Waves.Length; wave++)
        {
            int at = Place(plan.Waves[wave]);
            Slot(spectra, wave, planes)[plane] = new(Plane[at], imaginary[at]);
        }
    }

    /// <summary>
    /// The normalised inverse. Counting each wave vector for its opposite too leaves the real part right.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double[] Inverse(NativeBuffer spectra, int plane, int planes)
    {
        Array.Clear(Plane);
        Array.Clear(imaginary);
        for (int wave = 0; wave < plan.Waves.Length; wave++)
        {
            int at = Place(plan.Waves[wave]);
            Complex value = Slot(spectra, wave, planes)[plane] * ((double)plan.Waves[wave].Multiplicity / Plane.Length);
            (Plane[at], imaginary[at]) = (value.Real, value.Imaginary);
        }

        fft.Inverse(Plane, imaginary);
        return Plane;
    }

    public void Dispose() => fft.Dispose();

    private int Place(WaveVector wave) => (wave.Y < 0 ? wave.Y + n : wave.Y) * n + wave.X;
}
