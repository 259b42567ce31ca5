using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Between a real plane, with zero offset first, and its spectrum at a plan's wave vectors, kept among others as
/// [wave vector, plane]. It holds scratch: one for each thread.
/// </summary>
internal sealed class HalfPlaneTransform(WavePlan plan)
{
    private readonly int n = plan.Problem.GridSize;
    private readonly double[] re = new double[Half(plan.Problem.GridSize)],
        im = new double[Half(plan.Problem.GridSize)];

    /// <summary>Fill this before <see cref="Forward"/>.</summary>
    public double[] Plane { get; } = new double[plan.Problem.GridSize * plan.Problem.GridSize];

    /// <summary>One wave vector's value for every plane.</summary>
    public static Span<Complex> Slot(NativeBuffer spectra, int wave, int planes) =>
        MemoryMarshal.Cast<double, Complex>(spectra.Slice(2L * wave * planes, 2 * planes));

    [MethodImpl(Simd.Hot)]
    public void Forward(NativeBuffer spectra, int plane, int planes)
    {
        Fft.RealForward<double>(Plane, n, n, re, im);
        for (int wave = 0; wave < plan.Waves.Length; wave++)
        {
            int at = Place(plan.Waves[wave]);
            Slot(spectra, wave, planes)[plane] = new(re[at], im[at]);
        }
    }

    /// <summary>
    /// The normalised inverse.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double[] Inverse(NativeBuffer spectra, int plane, int planes)
    {
        for (int wave = 0; wave < plan.Waves.Length; wave++)
        {
            WaveVector vector = plan.Waves[wave];
            Complex value = Slot(spectra, wave, planes)[plane] / Plane.Length;
            if (2 * vector.X % n == 0)
            {
                // The first and last columns hold each wave vector's opposite too.
                int opposite = Place(vector with { Y = -vector.Y });
                (re[opposite], im[opposite]) = (value.Real, -value.Imaginary);
            }

            (re[Place(vector)], im[Place(vector)]) = (value.Real, value.Imaginary);
        }

        Fft.RealInverse<double>(re, im, n, n, Plane);
        return Plane;
    }

    private static int Half(int n) => n * (n / 2 + 1);

    private int Place(WaveVector wave) => Planes.Wrap(wave.Y, n) * (n / 2 + 1) + wave.X;
}
