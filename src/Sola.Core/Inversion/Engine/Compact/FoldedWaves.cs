using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Inversion;

/// <summary>
/// A square of wave vectors, and the step between their complex amplitudes and the four real ones of cos x cos y,
/// cos x sin y, sin x cos y and sin x sin y, on which a separable transform works.
/// </summary>
/// <remarks>
/// A spectrum is [wave vector, (real, imaginary), measurement], conjugated, and scaled so that its sum of squares is
/// that of the weights. The real amplitudes of one X are [the four, |Y|, measurement].
/// </remarks>
internal sealed unsafe class FoldedWaves
{
    private const int WavesAhead = 4;

    private readonly int[] starts;

    /// <param name="waves">In the order of <see cref="WaveVectors.HalfPlane"/>.</param>
    /// <param name="scale">The factor on a wave vector's amplitude.</param>
    public FoldedWaves(WaveVector[] waves, Func<WaveVector, double> scale)
    {
        Waves = waves;
        Scales = Array.ConvertAll(waves, wave => scale(wave));
        Side = waves[^1].X + 1;
        starts = new int[Side + 1];
        for (int index = 0; index < waves.Length; index++)
        {
            starts[waves[index].X + 1] = index + 1;
        }
    }

    public WaveVector[] Waves { get; }

    public double[] Scales { get; }

    /// <summary>The values of X, and of |Y|.</summary>
    public int Side { get; }

    public static FoldedWaves OfGrid(WaveVector[] waves, int n) => new(waves, wave => Math.Sqrt(wave.Multiplicity) / n);

    /// <summary>
    /// The modes are orthonormal, so only a pair (X, ±Y), which shares its four amplitudes, is scaled.
    /// </summary>
    public static FoldedWaves OfModes(ModeBasis basis) =>
        new(basis.Modes, mode => mode.X != 0 && mode.Y != 0 ? Math.Sqrt(0.5) : 1);

    /// <summary>The index of the first wave vector with this X.</summary>
    public int Start(int x) => starts[x];

    /// <summary>Writes the wave vectors of one X.</summary>
    /// <param name="partStride">From one of the four real amplitudes to the next.</param>
    /// <param name="width">The measurements of a spectrum, padded.</param>
    /// <param name="count">How many of them are at hand.</param>
    [MethodImpl(Simd.Hot)]
    public void ToComplex(int x, double* parts, nint partStride, double* spectrum, nint width, int count)
    {
        for (int index = starts[x]; index < starts[x + 1]; index++)
        {
            double scale = Scales[index],
                signed = Waves[index].Y < 0 ? -scale : scale;
            double* cc = parts + Math.Abs(Waves[index].Y) * count,
                cs = cc + partStride;
            double* sc = cs + partStride,
                ss = sc + partStride,
                re = spectrum + 2 * index * width,
                im = re + width;
            Simd.Prefetch(re + 2 * WavesAhead * width, count);
            Simd.Prefetch(im + 2 * WavesAhead * width, count);
            for (int a = 0; a < count; a += Lanes.Count)
            {
                (scale * Vector.Load(cc + a) - signed * Vector.Load(ss + a)).Store(re + a);
                (scale * Vector.Load(sc + a) + signed * Vector.Load(cs + a)).Store(im + a);
            }
        }
    }

    /// <summary>The transpose of <see cref="ToComplex"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void ToReal(int x, double* parts, nint partStride, double* spectrum, nint width, int count)
    {
        // Each +Y comes before its −Y.
        for (int index = starts[x]; index < starts[x + 1]; index++)
        {
            double scale = Scales[index];
            double* cc = parts + Math.Abs(Waves[index].Y) * count,
                cs = cc + partStride;
            double* sc = cs + partStride,
                ss = sc + partStride,
                re = spectrum + 2 * index * width,
                im = re + width;
            Simd.Prefetch(re + 2 * WavesAhead * width, count);
            Simd.Prefetch(im + 2 * WavesAhead * width, count);
            bool second = Waves[index].Y < 0;
            for (int a = 0; a < count; a += Lanes.Count)
            {
                Lanes real = scale * Vector.Load(re + a),
                    imaginary = scale * Vector.Load(im + a);
                (second ? Vector.Load(cc + a) + real : real).Store(cc + a);
                (second ? Vector.Load(ss + a) + real : -real).Store(ss + a);
                (second ? Vector.Load(sc + a) + imaginary : imaginary).Store(sc + a);
                (second ? Vector.Load(cs + a) - imaginary : imaginary).Store(cs + a);
            }
        }
    }
}
